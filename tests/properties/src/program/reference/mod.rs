//! What programs mean, by interpreters that share no code with the compiler.
//!
//! They give no answer for a program that is ill formed, runs too long, or depends on something
//! that the language leaves unspecified. Every `None` in this folder means that.

mod exprs;
mod scheme;

pub(super) use scheme::{HEADER as SCHEME_HEADER, SPACE_HEADER};

use super::language::Language;
use super::syntax::Position;

/// How a program ends.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// It prints this, and exits with 0.
    Output(String),
    /// The same, but that it may print `-`, for a structure that is freed, where this has `+`.
    Holding(String),
    /// It exits with this status, and names this line and column if they are specified.
    Failure(u8, Option<Position>),
}

impl Outcome {
    /// Whether `found` agrees with all that this specifies.
    pub(super) fn allows(&self, found: &Outcome) -> bool {
        match (self, found) {
            (Outcome::Failure(code, None), Outcome::Failure(status, _)) => code == status,
            (Outcome::Holding(most), Outcome::Output(found)) => {
                let mut marks = most.chars().zip(found.chars());
                most.len() == found.len() && marks.all(|(a, b)| a == b || (a, b) == ('+', '-'))
            }
            _ => self == found,
        }
    }
}

/// How the program in `source` must end.
pub fn interpret(source: &str) -> Option<Outcome> {
    match Language::of(source) {
        Language::Exprs => exprs::interpret(source),
        Language::Scheme => scheme::interpret(source),
        Language::Space => scheme::interpret_for_space(source),
    }
}
