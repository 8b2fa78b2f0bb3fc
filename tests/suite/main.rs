//! Tests of exprsc as it is used: through its command line, and the executables that it makes.

mod case;
mod cases;
mod command_line;
mod diagnostics;
mod documentation;
mod dumps;
mod encodings;
mod limits;
mod outputs;
mod sandbox;
