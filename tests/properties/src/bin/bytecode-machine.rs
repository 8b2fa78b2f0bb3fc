//! Runs the bytecode file that it is given, as `exprsc run` does. Cargo lets the tests of a package
//! depend only on that package's own commands.

use std::error::Error;
use std::process::ExitCode;

use exprsc_bytecode::{Program, run};

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let path = std::env::args_os().nth(1).ok_or("usage: bytecode-machine FILE")?;
    Ok(run(Program::load(&std::fs::read(&path)?)?, [path]).into())
}
