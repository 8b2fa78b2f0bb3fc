//! From an object file to a static executable, by running `ld` on it and the embedded runtime.
//!
//! The executable holds only the parts of the runtime that the program uses, has no writable code
//! and no executable stack, and its bytes depend on nothing but the object and the linker.
//!
//! A program that calls C is linked by [`c`] instead.

mod archive;
pub(crate) mod c;
mod needs;
mod symbols;

use std::env::consts;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::{fmt, fs, io};

use object::Architecture;

pub(crate) use needs::Needs;

/// Options that GNU ld, gold, lld and mold all take.
const OPTIONS: [&str; 8] = [
    "-static",
    "-nostdlib",
    "--gc-sections",
    "--build-id=none",
    "-z",
    "noexecstack",
    "-z",
    "norelro",
];

/// Moves the loads and stores that an early Cortex-A53 may send to a wrong address.
const AARCH64_OPTION: &str = "--fix-cortex-a53-843419";

/// Why there is no executable.
#[derive(Debug)]
pub enum LinkError {
    /// This compiler was built without the runtime for an architecture.
    NoRuntime(Architecture),
    /// The linker could not be started.
    LinkerMissing {
        /// The program that was tried.
        linker: PathBuf,
        /// The Debian package that has it, unless the user chose the linker.
        package: Option<String>,
        /// What the system said.
        cause: io::Error,
    },
    /// The linker ran and gave no executable.
    LinkerFailed {
        /// The program that ran.
        linker: PathBuf,
        /// How it ended.
        status: ExitStatus,
        /// What it wrote to standard error.
        message: String,
    },
    /// The linker's inputs could not be written to a temporary folder.
    Io(io::Error),
}

/// Links `object` with the runtime. The linker writes straight to `output`, even if it then fails.
///
/// Without `debug` the runtime's unwind tables are dropped: they cover its unused functions too.
pub(crate) fn link(
    object: &[u8],
    architecture: Architecture,
    debug: bool,
    linker: Option<&Path>,
    output: &Path,
) -> Result<(), LinkError> {
    let runtime =
        archive::members(architecture, object).ok_or(LinkError::NoRuntime(architecture))?;
    let folder = tempfile::tempdir().map_err(LinkError::Io)?;
    let inputs = write_inputs(folder.path(), object, &runtime).map_err(LinkError::Io)?;
    let (linker, package) = match linker {
        Some(chosen) => (chosen.to_owned(), None),
        None => usual_linker(architecture),
    };
    let mut command = Command::new(&linker);
    command.args(OPTIONS).arg(if debug { "--eh-frame-hdr" } else { "--strip-debug" });
    command.args((architecture == Architecture::Aarch64).then_some(AARCH64_OPTION));
    command.arg("-o").arg(output).args(inputs).stdin(Stdio::null());
    match command.output() {
        Err(cause) => Err(LinkError::LinkerMissing { linker, package, cause }),
        // A program that is no linker may succeed and write nothing.
        Ok(ran)
            if ran.status.success() && fs::metadata(output).is_ok_and(|file| file.len() > 0) =>
        {
            Ok(())
        }
        Ok(ran) => Err(LinkError::LinkerFailed {
            linker,
            status: ran.status,
            message: String::from_utf8_lossy(&ran.stderr).trim_end().to_owned(),
        }),
    }
}

/// The files' names are fixed, since a linker may put them among the symbols.
fn write_inputs(folder: &Path, object: &[u8], runtime: &[&[u8]]) -> io::Result<Vec<PathBuf>> {
    let members =
        runtime.iter().zip(0..).map(|(&bytes, index)| (format!("runtime-{index}.o"), bytes));
    let write = |(name, bytes)| {
        let path = folder.join(name);
        fs::write(&path, bytes).map(|()| path)
    };
    [("program.o".to_owned(), object)].into_iter().chain(members).map(write).collect()
}

/// The command that links for an architecture on this machine, and the package that has it.
fn usual_linker(architecture: Architecture) -> (PathBuf, Option<String>) {
    let name = name(architecture);
    if is_this_machine(architecture) {
        ("ld".into(), Some("binutils".into()))
    } else {
        let package = format!("binutils-{}-linux-gnu", name.replace('_', "-"));
        (format!("{name}-linux-gnu-ld").into(), Some(package))
    }
}

fn is_this_machine(architecture: Architecture) -> bool {
    name(architecture) == consts::ARCH && consts::OS == "linux"
}

/// An architecture as it is spelt in target triples.
fn name(architecture: Architecture) -> String {
    format!("{architecture:?}").to_lowercase()
}

impl LinkError {
    /// Whether the user chose no linker, and the usual one is not installed.
    pub(crate) fn is_for_want_of_linker(&self) -> bool {
        matches!(self, LinkError::LinkerMissing { package: Some(_), cause, .. }
            if cause.kind() == io::ErrorKind::NotFound)
    }
}

impl fmt::Display for LinkError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            LinkError::NoRuntime(architecture) => {
                let name = name(*architecture);
                write!(
                    out,
                    "this exprsc was built without the {name} runtime, so it can write objects (`-c`) \
                     for that target but cannot link them; to add it, run this in exprsc's source folder:\n  \
                     rustup target add {name}-unknown-linux-gnu && cargo install --force --path ."
                )
            }
            LinkError::LinkerMissing { linker, package, cause } => {
                let linker = linker.display();
                match (cause.kind(), package) {
                    (io::ErrorKind::NotFound, Some(package)) => write!(
                        out,
                        "cannot find the linker `{linker}`; install it (on Debian and Ubuntu: \
                         `apt install {package}`) or name another with `--linker PATH`"
                    ),
                    (io::ErrorKind::NotFound, None) => {
                        write!(out, "cannot find the linker `{linker}`")
                    }
                    _ => write!(out, "cannot run the linker `{linker}`: {cause}"),
                }
            }
            LinkError::LinkerFailed { linker, status, message } => {
                write!(out, "the linker `{}` ", linker.display())?;
                if status.success() {
                    write!(out, "wrote no executable")?;
                } else {
                    write!(out, "failed ({status})")?;
                }
                message.lines().try_for_each(|line| write!(out, "\n  {line}"))
            }
            LinkError::Io(cause) => write!(
                out,
                "cannot write the linker's input under `{}` (TMPDIR names another place): {cause}",
                std::env::temp_dir().display()
            ),
        }
    }
}

impl std::error::Error for LinkError {}
