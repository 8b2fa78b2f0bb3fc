//! Starts a program: a native one in place of this process, and bytecode within it.

use std::ffi::OsString;
use std::fs::File;
use std::os::fd::AsRawFd;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process;

use exprsc_bytecode::Program;
use tempfile::TempDir;

use crate::failure::Failure;

/// The name of an executable in its temporary folder.
pub(crate) const EXECUTABLE: &str = "program";

/// A program that is ready to start.
pub(crate) enum Runnable {
    /// The folder that holds an [`EXECUTABLE`].
    Native(TempDir),
    /// The contents of a `.xbc` file.
    Bytecode(Vec<u8>),
}

impl Runnable {
    /// Becomes the program, so that its status and its signals are exactly this command's.
    pub(crate) fn launch(self, name: &Path, arguments: &[OsString]) -> Result<(), Failure> {
        match self {
            Runnable::Native(scratch) => execute(scratch, name, arguments),
            Runnable::Bytecode(file) => {
                let program =
                    Program::load(&file).map_err(|why| Failure::file("run", name, why))?;
                drop(file);
                let command_line = [name.into()].into_iter().chain(arguments.iter().cloned());
                process::exit(exprsc_bytecode::run(program, command_line).into())
            }
        }
    }
}

fn execute(scratch: TempDir, name: &Path, arguments: &[OsString]) -> Result<(), Failure> {
    let path = scratch.path().join(EXECUTABLE);
    let failure = |error| Failure::file("run", &path, error);
    // Nothing can tidy up afterwards, so the file is deleted first and run through its descriptor.
    let program = File::open(&path).map_err(failure)?;
    let descriptor = PathBuf::from(format!("/proc/self/fd/{}", program.as_raw_fd()));
    let mut command = if descriptor.exists() {
        drop(scratch);
        process::Command::new(descriptor)
    } else {
        process::Command::new(&path)
    };
    Err(failure(command.arg0(name).args(arguments).exec()))
}
