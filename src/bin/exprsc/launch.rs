//! Starts a program: a native one in place of this process, and bytecode within it.

use std::ffi::OsString;
use std::fs::{File, OpenOptions};
use std::io::{self, Write};
use std::os::fd::AsRawFd;
use std::os::unix::fs::OpenOptionsExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process;

use exprsc_bytecode::Program;

use crate::failure::Failure;
use crate::output::scratch;

/// A program that is ready to start.
pub(crate) struct Runnable {
    pub(crate) form: Form,
    pub(crate) bytes: Vec<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// An executable for this machine.
    Native,
    /// The contents of a `.xbc` file.
    Bytecode,
}

impl Runnable {
    /// Becomes the program, so that its status and its signals are exactly this command's.
    pub(crate) fn launch(self, name: &Path, arguments: &[OsString]) -> Result<(), Failure> {
        let Runnable { form, bytes } = self;
        match form {
            Form::Native => execute(&bytes, name, arguments),
            Form::Bytecode => {
                let program =
                    Program::load(&bytes).map_err(|why| Failure::file("run", name, why))?;
                drop(bytes);
                let command_line = [name.into()].into_iter().chain(arguments.iter().cloned());
                process::exit(exprsc_bytecode::run(program, command_line).into())
            }
        }
    }
}

/// A file in memory needs no folder that allows programs, and no tidying. Where the system forbids
/// running one, a temporary file serves.
fn execute(program: &[u8], name: &Path, arguments: &[OsString]) -> Result<(), Failure> {
    let replace_process =
        |path: &Path| process::Command::new(path).arg0(name).args(arguments).exec();
    if let Ok(file) = in_memory(program) {
        replace_process(&descriptor_path(&file));
    }
    let scratch = scratch()?;
    let path = scratch.path().join("program");
    let failure = |error| Failure::file("run", &path, error);
    let created = OpenOptions::new().write(true).create_new(true).mode(0o700).open(&path);
    created.and_then(|mut file| file.write_all(program)).map_err(failure)?;
    // Nothing can tidy up afterwards, so the file is deleted first and run through its descriptor.
    let file = File::open(&path).map_err(failure)?;
    let descriptor = descriptor_path(&file);
    if descriptor.exists() {
        drop(scratch);
        return Err(failure(replace_process(&descriptor)));
    }
    Err(failure(replace_process(&path)))
}

fn descriptor_path(file: &File) -> PathBuf {
    format!("/proc/self/fd/{}", file.as_raw_fd()).into()
}

#[cfg(target_os = "linux")]
fn in_memory(program: &[u8]) -> io::Result<File> {
    use rustix::fs::{MemfdFlags, memfd_create};

    // Linux before 6.3 knows no `EXEC`, and needs none.
    let file = memfd_create("exprsc", MemfdFlags::CLOEXEC | MemfdFlags::EXEC)
        .or_else(|_| memfd_create("exprsc", MemfdFlags::CLOEXEC))?;
    let mut file = File::from(file);
    file.write_all(program).map(|()| file)
}

#[cfg(not(target_os = "linux"))]
fn in_memory(_: &[u8]) -> io::Result<File> {
    Err(io::ErrorKind::Unsupported.into())
}
