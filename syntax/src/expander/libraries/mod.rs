//! `define-library`, and finding the library that a name stands for.
//!
//! A library is expanded when it is first imported, so its definitions come before those of
//! whatever imports it.

pub(super) mod catalogue;
mod declarations;
pub(super) mod features;
pub(super) mod files;
pub(super) mod import;
mod keywords;
pub(super) mod standard;

use alloc::sync::Arc;
use core::mem::replace;

use exprsc_base::Span;

pub(super) use files::Files;
pub(super) use keywords::program_keyword;
pub(super) use standard::Standard;

use super::Expander;
use super::names::Meaning;
use crate::diagnostic::{Diagnostic, distance, nearest};
use crate::hash::Map;
use crate::prelude::*;
use crate::reader::{Item, Shape, Symbol};
use crate::stack::deeper;

/// The names that a library gives to those who import it.
pub(super) type Exports = Arc<[(Symbol, Meaning)]>;

/// The user's libraries, by their names as they are written.
#[derive(Default)]
pub(super) struct Libraries {
    states: Map<String, State>,
    /// Their names, in the order that they were met.
    names: Vec<LibraryName>,
    /// What evaluated code has defined anew, by the index among `names` of its replacement.
    replaced: Map<usize, State>,
    /// Those that the user's code has imported, built in or not.
    pub(super) imported: Vec<(String, Exports)>,
    /// Whether the program has imported all that a plain file sees.
    is_whole_system: bool,
    /// Whether an import or an inclusion has failed, which explains any name that is not bound.
    pub(super) is_incomplete: bool,
}

enum State {
    Declared(Vec<Item>),
    Expanding,
    Ready(Exports),
}

#[derive(Clone)]
struct LibraryName {
    parts: Vec<String>,
    span: Span,
}

impl Libraries {
    pub(super) fn has(&self, name: &str) -> bool {
        self.states.contains_key(name)
    }

    fn imports(&self, name: &str) -> bool {
        self.imported.iter().any(|(other, _)| other == name)
    }

    /// Lets evaluated code import so much of a library that is compiled.
    pub(super) fn offer(&mut self, name: &str, exports: Exports) {
        self.states.insert(name.into(), State::Ready(exports));
    }

    /// How many have been met.
    pub(super) fn count(&self) -> usize {
        self.names.len()
    }

    /// Forgets those that were met after so many, and brings back any that they replaced.
    pub(super) fn forget_from(&mut self, count: usize) {
        for (offset, name) in self.names.drain(count..).enumerate().rev() {
            match self.replaced.remove(&(count + offset)) {
                Some(state) => self.states.insert(name.text(), state),
                None => self.states.remove(&name.text()),
            };
        }
    }
}

impl LibraryName {
    fn text(&self) -> String {
        format!("({})", self.parts.join(" "))
    }
}

/// Takes note of the libraries among the top-level `items` of a file, and gives the rest.
pub(super) fn register_libraries(expander: &mut Expander, mut items: Vec<Item>) -> Vec<Item> {
    items.retain(|&item| {
        match expander.syntax.after("define-library", item).map(<[Item]>::to_vec).as_deref() {
            Some([name, declarations @ ..]) => {
                register(expander, name, declarations);
                false
            }
            _ => true,
        }
    });
    items
}

/// Looks for mistakes in the libraries that nothing imports, and leaves them out.
pub(super) fn check_unused_libraries(expander: &mut Expander) {
    let used = expander.top_level.definitions.len();
    expand_declared(expander, 0);
    expander.top_level.definitions.truncate(used);
}

/// Expands the libraries that were met after the `first` so many, if nothing has imported them.
pub(super) fn expand_declared(expander: &mut Expander, mut first: usize) {
    while let Some(name) = expander.libraries.names.get(first).cloned() {
        exports(expander, &name);
        first += 1;
    }
}

/// What the library that `item` names exports. It gives nothing once the reason has been reported.
fn import_library(expander: &mut Expander, item: Item) -> Option<Exports> {
    let name = library_name(expander, item)?;
    let (exports, text) = (exports(expander, &name)?, name.text());
    if !expander.names.here.is_standard() && !expander.libraries.imports(&text) {
        expander.libraries.imported.push((text, exports.clone()));
    }
    Some(exports)
}

/// The name and the exports of the library that `item` names, if there is one.
pub(super) fn existing(expander: &mut Expander, item: Item) -> Option<(String, Exports)> {
    let outer = expander.reporter.trial.replace(false);
    let name = library_name(expander, item);
    expander.reporter.trial = outer;
    let name = name.filter(|name| has_library(expander, name))?;
    Some((name.text(), exports(expander, &name)?))
}

fn register(expander: &mut Expander, name: &Item, declarations: &[Item]) {
    let Some(name) = library_name(expander, *name) else { return };
    if expander.libraries.has(&name.text()) && expander.scopes.current.is_none() {
        return expander
            .reporter
            .error(name.span, format!("the library `{}` is defined twice", name.text()));
    }
    let libraries = &mut expander.libraries;
    let old = libraries.states.insert(name.text(), State::Declared(declarations.to_vec()));
    libraries.replaced.extend(old.map(|state| (libraries.names.len(), state)));
    libraries.names.push(name);
}

fn library_name(expander: &mut Expander, item: Item) -> Option<LibraryName> {
    let part = |part: Item| match part.shape {
        Shape::Symbol(symbol) => Some(expander.syntax.name(symbol).to_string()),
        Shape::Integer(integer) => {
            u64::try_from(expander.syntax.integer(integer)).ok().map(|it| it.to_string())
        }
        _ => None,
    };
    let parts = expander.syntax.elements(item).filter(|parts| !parts.is_empty());
    let parts = parts.and_then(|parts| parts.into_iter().map(part).collect());
    if parts.is_none() {
        expander.reporter.expected(item, "the name of a library, such as `(scheme base)`");
    }
    let mut name = LibraryName { parts: parts?, span: item.span };
    // Guile has `(srfi srfi-1)`, and the sixth report `(srfi :1)`.
    if let [first, second] = &name.parts[..]
        && first == "srfi"
        && let Some(number) = second.strip_prefix("srfi-").or(second.strip_prefix(':'))
        && expander.files.library(&name.parts).is_none()
        && expander.standard.catalogue.is_public(&format!("(srfi {number})"))
    {
        name.parts[1] = number.into();
    }
    Some(name)
}

fn has_library(expander: &Expander, name: &LibraryName) -> bool {
    expander.libraries.states.contains_key(&name.text())
        || expander.standard.catalogue.is_public(&name.text())
        || expander.files.library(&name.parts).is_some()
}

/// What the library `name` exports. It gives nothing once the reason has been reported.
fn exports(expander: &mut Expander, name: &LibraryName) -> Option<Exports> {
    let text = name.text();
    if expander.names.here.is_standard() {
        let exports = standard::standard_exports(expander, &text);
        return exports.or_else(|| {
            expander.reporter.report(missing(expander, name));
            None
        });
    }
    if !expander.libraries.states.contains_key(&text) {
        let is_own = || expander.files.library(&name.parts).is_some();
        if expander.standard.catalogue.is_public(&text)
            && (catalogue::is_established(&text) || !is_own())
        {
            return standard::standard_exports(expander, &text);
        }
        read_library(expander, name)?;
    }
    let exports = match replace(expander.libraries.states.get_mut(&text)?, State::Expanding) {
        State::Declared(declarations) => {
            deeper(|| declarations::expand_library(expander, declarations))
        }
        State::Ready(exports) => exports,
        State::Expanding => {
            expander
                .reporter
                .error(name.span, format!("the library `{text}` imports itself, by way of this"));
            return None;
        }
    };
    expander.libraries.states.insert(text, State::Ready(exports.clone()));
    Some(exports)
}

fn read_library(expander: &mut Expander, name: &LibraryName) -> Option<()> {
    let text = name.text();
    let Some(file) = expander.files.library(&name.parts) else {
        expander.reporter.report(missing(expander, name));
        return None;
    };
    let items = files::read_file(expander, file, false, name.span)?;
    for other in register_libraries(expander, items) {
        expander
            .reporter
            .expected(other, "`define-library`, which is all that a library's file holds");
    }
    if !expander.libraries.states.contains_key(&text) {
        expander.reporter.error(
            name.span,
            format!("{} does not define the library `{text}`", expander.files.host.name(file)),
        );
    }
    Some(())
}

fn missing(expander: &Expander, name: &LibraryName) -> Diagnostic {
    let text = name.text();
    if expander.scopes.current.is_some() && !expander.files.host.has_folders() {
        let hint = "to include it, import it in the program, or name it there in a literal call of `environment`";
        let message = format!("the library `{text}` is not in this executable");
        return Diagnostic::error(name.span, message).hint(hint);
    }
    let place = format!(
        "it would be {}.sld, beside the program or under a folder given with -I",
        name.parts.join("/")
    );
    let alike = expander.standard.catalogue.public_names().filter(|_| name.parts[0] != "srfi");
    let meant = nearest(&text, alike).filter(|meant| distance(meant, &text) <= 2);
    Diagnostic::error(name.span, format!("there is no library `{text}`"))
        .hint(meant.map_or(place, |meant| format!("did you mean `{meant}`?")))
}
