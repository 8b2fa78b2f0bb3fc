//! The ways in which a compilation can fail.

use std::fmt;
use std::ops::RangeInclusive;

use crate::diagnostic::quoted;
use crate::limits::MAX_SOURCE_BYTES;

/// Why a compilation gave no result.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The program has errors, which [`Compilation::diagnostics`](crate::Compilation::diagnostics)
    /// describes.
    Rejected,
    /// The source is longer than [`MAX_SOURCE_BYTES`].
    TooLarge,
    /// The target cannot work with the number of registers asked for, only with these numbers.
    Registers(RangeInclusive<usize>),
    /// A stage before SSA was asked of IR text.
    NoTree,
    /// Something that only native code has was asked of bytecode.
    NotNative,
    /// No procedure has the name that was asked for.
    NoProcedure {
        /// That name.
        name: String,
        /// A name like it that a procedure does have.
        nearest: Option<String>,
    },
    /// A stage has no such part as was asked for, as this says.
    Selection(String),
    /// The usual linker is not installed, as this says.
    NoLinker(String),
    /// The object file could not be made or linked.
    Output(String),
}

impl Error {
    pub(crate) fn output(cause: impl fmt::Display) -> Error {
        Error::Output(cause.to_string())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Rejected => write!(f, "the program has errors"),
            Error::TooLarge => {
                write!(f, "the source is larger than the limit of {} MB", MAX_SOURCE_BYTES >> 20)
            }
            Error::Registers(counts) => {
                write!(f, "this target needs from {} to {} registers", counts.start(), counts.end())
            }
            Error::NoTree => write!(f, "IR text has no stage before `ssa`"),
            Error::NotNative => write!(
                f,
                "bytecode has no registers and no object file; `dump asm` shows its locals and roots"
            ),
            Error::NoProcedure { name, nearest } => {
                write!(f, "no procedure is named {} at this stage", quoted(name))?;
                match nearest {
                    Some(nearest) => write!(f, "; did you mean `{nearest}`?"),
                    None => write!(f, "; if it was inlined, `-O0` keeps it"),
                }
            }
            Error::Selection(message) | Error::NoLinker(message) | Error::Output(message) => {
                f.write_str(message)
            }
        }
    }
}

impl std::error::Error for Error {}
