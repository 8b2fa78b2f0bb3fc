//! The languages that random programs are written in.

use super::syntax;

/// One that has a grammar and a reference interpreter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    /// A module of Exprs.
    Exprs,
    /// An R7RS program.
    Scheme,
}

impl Language {
    /// Each of them.
    pub const ALL: [Language; 2] = [Language::Exprs, Language::Scheme];

    pub(super) fn of(source: &str) -> Language {
        match syntax::read(source).as_deref() {
            Some([first, ..]) if first.form().0 == "module" => Language::Exprs,
            _ => Language::Scheme,
        }
    }
}
