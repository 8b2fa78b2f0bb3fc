//! The reasons for which a file is not run.

use std::fmt;

/// Why a file is not run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// It does not begin with the magic number.
    NotBytecode,
    /// It ends early.
    Truncated {
        /// How many bytes it has.
        found: usize,
        /// How many it should have, if it gets as far as saying so.
        expected: Option<u64>,
    },
    /// Its format is of a later version.
    Newer {
        /// That version.
        found: u32,
        /// The latest that can be read.
        known: u32,
    },
    /// It calls a service of this name, which the runtime lacks.
    UnknownService(String),
    /// It is not as the compiler wrote it, in this way.
    Damaged(&'static str),
    /// It is beyond what the machine can address.
    TooLarge,
}

pub(crate) type Result<T = ()> = std::result::Result<T, Refusal>;

pub(crate) fn require(holds: bool, damage: &'static str) -> Result {
    if holds { Ok(()) } else { Err(Refusal::Damaged(damage)) }
}

/// An entry of one of a file's tables.
pub(crate) fn entry<T>(table: &[T], index: u32) -> Result<&T> {
    table.get(index as usize).ok_or(Refusal::Damaged("an index is past the end of its table"))
}

impl fmt::Display for Refusal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        const ADVICE: &str = "upgrade exprsc, or build the file again from its source";
        match self {
            Refusal::NotBytecode => {
                write!(out, "it is not a bytecode file, or its magic number is damaged")
            }
            Refusal::Truncated { found, expected: Some(expected) } => {
                write!(out, "the bytecode file is truncated: it has {found} of {expected} bytes")
            }
            Refusal::Truncated { found, expected: None } => {
                write!(
                    out,
                    "the bytecode file is truncated: it ends in its header, at byte {found}"
                )
            }
            Refusal::Newer { found, known } => write!(
                out,
                "the bytecode file is of format version {found}, which is newer than the version \
                 {known} that this exprsc reads; {ADVICE}"
            ),
            Refusal::UnknownService(name) => write!(
                out,
                "the bytecode file needs the service `{}` of a newer runtime; {ADVICE}",
                name.escape_debug()
            ),
            Refusal::Damaged(damage) => write!(out, "the bytecode file is damaged: {damage}"),
            Refusal::TooLarge => write!(out, "the program is too large for the bytecode machine"),
        }
    }
}

impl std::error::Error for Refusal {}
