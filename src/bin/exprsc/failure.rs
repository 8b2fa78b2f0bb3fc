//! Why a command failed: what it says, and the status it ends with.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::builder::styling::AnsiColor;
use exprsc::Error;

pub(crate) enum Failure {
    /// The diagnostics have said all there is to say.
    Rejected,
    /// A file or the linker failed.
    Failed(String),
    /// The command itself makes no sense.
    Usage(String),
}

impl Failure {
    /// A failure to do `action` to the file at `path`.
    pub(crate) fn file(action: &str, path: &Path, cause: impl Display) -> Failure {
        let cause = cause.to_string();
        let cause = cause.split(" (os error").next().unwrap_or_default();
        Failure::Failed(format!("cannot {action} `{}`: {cause}", path.display()))
    }

    pub(crate) fn report(self) -> ExitCode {
        let (message, status) = match self {
            Failure::Rejected => return ExitCode::FAILURE,
            Failure::Failed(message) => (message, 1),
            Failure::Usage(message) => (message, 2),
        };
        let style = AnsiColor::BrightRed.on_default().bold();
        tell(format_args!("{style}error{style:#}: {}\n", message.trim_end()));
        ExitCode::from(status)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        match error {
            Error::Rejected => Failure::Rejected,
            Error::Registers(_)
            | Error::NoTree
            | Error::NotNative
            | Error::NoProcedure { .. }
            | Error::Selection(_) => Failure::Usage(error.to_string()),
            _ => Failure::Failed(error.to_string()),
        }
    }
}

/// A line that says something which is no failure.
pub(crate) fn note(message: impl Display) -> String {
    let style = AnsiColor::BrightGreen.on_default().bold();
    format!("{style}note{style:#}: {message}\n")
}

/// Writes to standard error, which keeps colour only on a terminal, and without `NO_COLOR`.
pub(crate) fn tell(message: impl Display) {
    let mut stream = anstream::AutoStream::auto(io::stderr());
    // If this fails, there is nowhere left to say so.
    stream.write_all(message.to_string().as_bytes()).ok();
}
