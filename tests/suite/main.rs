//! Tests of exprsc as it is used: through its command line, and the executables that it makes.

mod aarch64;
mod bytecode;
mod case;
mod cases;
mod command_line;
mod debugging;
mod diagnostics;
mod documentation;
mod dumps;
mod encodings;
mod executables;
mod explorer;
mod graphs;
mod libraries;
mod limits;
mod machine_code;
mod operations;
mod outputs;
mod process;
mod sandbox;
mod scheme_files;
mod scheme_operations;
mod tools;
mod walkthrough;
