//! Tests of exprsc as it is used: through its command line, and the executables that it makes.

mod diagnostics;
mod sandbox;
