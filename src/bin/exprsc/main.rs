//! The `exprsc` command. It reads files, calls the library, and writes files.

mod arguments;
mod cache;
mod failure;
mod input;
mod launch;
mod output;
mod prepare;
mod repl;

use std::ffi::OsString;
use std::fs::Metadata;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::CommandFactory;
use exprsc::{Compilation, Target};

use arguments::{Arguments, Command, Flags, Job};
use failure::{Failure, tell};
use input::Input;
use launch::{Form, Runnable};
use output::Output;
use prepare::Recipe;

/// The passes make and drop many small tables, which this does in far less time than the system's.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    let outcome = match Arguments::of_process().command {
        Command::Build { job, output, object_only, linker } => {
            let output = output.unwrap_or_else(|| default_output(&job, object_only));
            build(&job, &output, object_only, linker.path.as_deref())
        }
        Command::Run { job, linker, words, arguments } => {
            run(&job, linker.path, &[words, arguments].concat())
        }
        Command::Repl { session } => repl::start(session),
        Command::Check { job } => compile(&job, |compilation, _| Ok(compilation.check()?)),
        Command::Dump { stage, job, selection, output } => compile(&job, |compilation, source| {
            let output = Output::new(output.as_deref().unwrap_or(Path::new("-")), source)?;
            let dump = compilation.dump_part(stage, &selection)?;
            output.spare(compilation.other_files())?;
            dump.advice.iter().map(failure::note).for_each(tell);
            output.write(dump.text.as_bytes())
        }),
        Command::Explore { job, output } => compile(&job, |compilation, source| {
            let output = Output::new(&output.unwrap_or_else(|| named_after(&job, "html")), source)?;
            let page = compilation.explore()?;
            output.spare(compilation.other_files())?;
            output.write(page.as_bytes())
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
    if exprsc_bytecode::format::resembles(&bytes) {
        let cause = format!("it is bytecode, not source; try `exprsc run {name}`");
        return Err(Failure::file("compile", name.as_ref(), cause));
    }
    let mut compilation = Compilation::new(&name, bytes, job.flags.options)?;
    compilation.search(job.searched_folders());
    compilation.link_with(job.flags.libraries.clone());
    let outcome = work(&mut compilation, &metadata);
    tell(compilation.diagnostics(true));
    if job.flags.timings {
        tell(compilation.timings());
    }
    outcome
}

fn default_output(job: &Job, object_only: bool) -> PathBuf {
    let extension = if job.flags.options.target == Target::Bytecode { "xbc" } else { "o" };
    if object_only { named_after(job, extension) } else { "a.out".into() }
}

/// The source's name with another extension, in the current folder.
fn named_after(job: &Job, extension: &str) -> PathBuf {
    let source = job.file.as_deref().filter(|&file| file != "-").and_then(Path::file_name);
    Path::new(source.unwrap_or("a".as_ref())).with_extension(extension)
}

fn build(job: &Job, path: &Path, object_only: bool, linker: Option<&Path>) -> Result<(), Failure> {
    compile(job, |compilation, source| {
        let output = Output::new(path, source)?;
        if output.is_terminal() {
            return Err(Failure::Usage("will not write machine code to a terminal".into()));
        }
        let is_bytecode = job.flags.options.target == Target::Bytecode;
        let object = if is_bytecode { compilation.bytecode() } else { compilation.object() }?;
        output.spare(compilation.other_files())?;
        output.spare(job.flags.libraries.files.iter().filter_map(|file| file.to_str()))?;
        if object_only || is_bytecode {
            return output.write(&object);
        }
        output.make(|path| Ok(compilation.link(&object, linker, path)?))
    })
}

fn run(job: &Job, linker: Option<PathBuf>, arguments: &[OsString]) -> Result<(), Failure> {
    let target = job.flags.options.target;
    if target != Target::HOST && target != Target::Bytecode {
        let advice = "use `exprsc build`, and run the result under an emulator";
        return Err(Failure::Usage(format!("this machine cannot run {target} code; {advice}")));
    }
    let input = Input::read(job.file.as_deref())?;
    let runnable = if input.is_bytecode() {
        Runnable { form: Form::Bytecode, bytes: input.bytes }
    } else {
        let Flags { options, timings, .. } = job.flags;
        let (folders, libraries) = (job.searched_folders(), job.flags.libraries.clone());
        Recipe { options, folders, libraries, linker, timings }
            .prepare(&input.name, &input.bytes)?
    };
    runnable.launch(job.file.as_deref().unwrap_or(Path::new("main")), arguments)
}
