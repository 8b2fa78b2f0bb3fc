//! The `exprsc` command. It reads files, calls the library, and writes files.

mod arguments;
mod failure;
mod input;
mod output;

use std::fs::Metadata;
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use exprsc::Compilation;

use arguments::{Arguments, Command, Job};
use failure::{Failure, tell};
use input::Input;
use output::Output;

fn main() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Check { job } => compile(&job, |compilation, _| Ok(compilation.check()?)),
        Command::Dump { stage, job, function, output } => compile(&job, |compilation, source| {
            let output = Output::new(output.as_deref().unwrap_or(Path::new("-")), source)?;
            output.write(compilation.dump(stage, function.as_deref())?.as_bytes())
        }),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "exprsc", &mut script);
            Output::Standard.write(&script)
        }
    };
    outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

/// Reads the source, lets `work` compile it, and says what the compiler had to say.
fn compile<T>(
    job: &Job,
    work: impl FnOnce(&mut Compilation, &Metadata) -> Result<T, Failure>,
) -> Result<T, Failure> {
    let Input { name, bytes, metadata } = Input::read(job.file.as_deref())?;
    let mut compilation = Compilation::new(&name, bytes, job.options)?;
    let outcome = work(&mut compilation, &metadata);
    tell(compilation.diagnostics(true));
    if job.timings {
        tell(compilation.timings());
    }
    outcome
}
