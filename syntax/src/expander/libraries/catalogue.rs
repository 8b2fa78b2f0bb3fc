//! Which built-in libraries there are, and what their names say of them.

use alloc::collections::BTreeSet;

use crate::expander::BuiltIn;
use crate::prelude::*;

/// What messages and line tables put before the path of a built-in file.
pub(super) const FOLDER: &str = "runtime/scheme/";

/// The libraries that a file of the program's own cannot replace, and whose keywords a plain file
/// sees until it defines them again. Any other gives way to the program, so adding one breaks none.
#[rustfmt::skip]
const ESTABLISHED: &[&str] = &[
    "(scheme base)", "(scheme case-lambda)", "(scheme char)", "(scheme complex)", "(scheme cxr)",
    "(scheme file)", "(scheme inexact)", "(scheme lazy)", "(scheme process-context)",
    "(scheme read)", "(scheme time)", "(scheme write)", "(scheme r5rs)", "(srfi 1)", "(srfi 6)",
    "(srfi 8)", "(srfi 9)", "(srfi 11)", "(srfi 16)", "(srfi 23)", "(srfi 34)", "(srfi 39)",
    "(srfi 69)", "(srfi 87)", "(srfi 98)", "(exprsc control)", "(exprsc match)",
];
const EVALUATING: [&str; 3] = ["(scheme eval)", "(scheme load)", "(scheme repl)"];
const TEXTBOOK: &str = "(exprsc textbook)";

pub(in crate::expander) struct Catalogue {
    files: BuiltIn,
    /// As they are written, such as `(srfi 1)`. A hint prefers the earlier.
    names: Vec<String>,
}

impl Catalogue {
    pub(in crate::expander) fn new(files: BuiltIn) -> Catalogue {
        let name = |path: &str| Some(format!("({})", path.strip_suffix(".sld")?.replace('/', " ")));
        let mut names: Vec<String> = files.iter().filter_map(|&(path, _)| name(path)).collect();
        names.sort_by_cached_key(|name| {
            let established = ESTABLISHED.iter().position(|other| other == name);
            (established.unwrap_or(usize::MAX), srfi_number(name).unwrap_or(u32::MAX))
        });
        Catalogue { files, names }
    }

    pub(super) fn add(&mut self, name: &str) {
        self.names.push(name.into());
    }

    pub(super) fn file(&self, path: &str) -> Option<&'static str> {
        self.files.iter().find(|&&(name, _)| name == path).map(|&(_, text)| text)
    }

    /// The path and the text of the library `name`.
    pub(super) fn library(&self, name: &str) -> Option<(String, &'static str)> {
        let path = name.strip_prefix('(')?.strip_suffix(')')?.replace(' ', "/") + ".sld";
        let text = self.file(&path)?;
        Some((path, text))
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.names.iter().map(String::as_str)
    }

    /// Those that a program may import.
    pub(in crate::expander) fn public_names(&self) -> impl Iterator<Item = &str> {
        let starts = ["(scheme ", "(srfi ", "(exprsc "];
        self.names().filter(move |name| starts.iter().any(|start| name.starts_with(start)))
    }

    pub(in crate::expander) fn is_public(&self, name: &str) -> bool {
        self.public_names().any(|other| other == name)
    }

    /// The libraries that a plain file sees. Of two that share a name, it sees the earlier.
    pub(in crate::expander) fn plain_names(&self) -> Vec<String> {
        let textbook = self.names().filter(|&name| name == TEXTBOOK || name == "(exprsc syntax)");
        let srfis = self.names().filter(|name| srfi_number(name).is_some());
        let report = self.names().filter(|name| is_of_report(name));
        report.chain(textbook).chain(srfis).map(str::to_owned).collect()
    }

    pub(super) fn srfi_numbers(&self) -> impl Iterator<Item = u32> {
        self.names().filter_map(srfi_number).collect::<BTreeSet<_>>().into_iter()
    }
}

pub(in crate::expander) fn is_established(name: &str) -> bool {
    ESTABLISHED.contains(&name)
}

/// Whether `name` is that of a library of the report.
pub(in crate::expander) fn is_of_report(name: &str) -> bool {
    is_established(name) && name.starts_with("(scheme ") || EVALUATING.contains(&name)
}

/// Of two libraries that share a name, the one with the lower number keeps it.
pub(in crate::expander) fn precedence(name: &str) -> u8 {
    match name {
        _ if is_of_report(name) => 0,
        TEXTBOOK => 1,
        _ => 2,
    }
}

/// The number of the SRFI that the library `name` is, or is a part of.
fn srfi_number(name: &str) -> Option<u32> {
    name.strip_prefix("(srfi ")?.split([' ', ')']).next()?.parse().ok()
}
