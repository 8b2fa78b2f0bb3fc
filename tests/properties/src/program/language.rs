//! The languages that random programs are written in.

use super::syntax;

/// One that has a grammar and a reference interpreter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    /// A module of Exprs.
    Exprs,
    /// An R7RS program.
    Scheme,
    /// One that drops structures, and observes which have been freed.
    Space,
}

impl Language {
    /// Those whose programs are there for their results.
    pub const ALL: [Language; 2] = [Language::Exprs, Language::Scheme];

    pub(super) fn of(source: &str) -> Language {
        match syntax::read(source).as_deref() {
            Some([first, ..]) if first.form().0 == "module" => Language::Exprs,
            Some([first, ..]) if first.to_string().contains("(srfi 124)") => Language::Space,
            _ => Language::Scheme,
        }
    }
}
