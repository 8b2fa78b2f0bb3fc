//! The compiler's own library: the files of `runtime/scheme`, which `build.rs` embeds.
//!
//! Most programs use little of it, so it is only indexed at first, by its layout: each top-level
//! form starts a line, and no other bracket does. A definition is read when its name is first
//! looked up, and expanded if the program reaches it.

use std::mem::replace;
use std::ops::Range;

use exprsc_ir::Span;

use super::Exports;
use crate::core::{Expression, Variable, primitive};
use crate::diagnostic::{Diagnostic, quoted};
use crate::front::scheme::entries::{Body, Destination};
use crate::front::scheme::names::{Meaning, STANDARD};
use crate::front::scheme::{Expander, forms};
use crate::hash::{Map, TextMap};
use crate::reader::{Item, Shape, Symbol};

/// The name and the text of each file.
const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/scheme.rs"));
/// The file that holds the export lists.
const EXPORT_LISTS: &str = "runtime/scheme/libraries.scm";

#[derive(Default)]
pub(in crate::front::scheme) struct Standard {
    libraries: Vec<(String, Exports)>,
    /// Where each name is defined.
    index: TextMap<&'static str, Place>,
    /// Where the files that are among the sources start.
    starts: Map<usize, u32>,
}

/// One of the files, and a form in it.
type Place = (usize, Range<usize>);

impl Standard {
    pub(super) fn exports(&self, library: &str) -> Option<Exports> {
        self.libraries.iter().find(|(name, _)| name == library).map(|(_, exports)| exports.clone())
    }

    pub(super) fn library_names(&self) -> impl Iterator<Item = &str> {
        self.libraries.iter().map(|(name, _)| name.as_str())
    }

    /// The first library that exports `symbol`.
    pub(in crate::front::scheme) fn exporter(&self, symbol: Symbol) -> Option<&str> {
        let has = |exports: &Exports| exports.iter().any(|&(name, _)| name == symbol);
        self.libraries.iter().find(|(_, exports)| has(exports)).map(|(name, _)| name.as_str())
    }
}

impl Expander {
    /// Indexes the library, and lets the program see what the report and the SRFIs define.
    pub(in crate::front::scheme) fn open_standard_libraries(&mut self) {
        for (file, &(name, text)) in FILES.iter().enumerate() {
            if name == EXPORT_LISTS {
                let libraries = self.read_standard((file, 0..text.len()));
                self.standard.libraries =
                    libraries.into_iter().filter_map(|it| self.export_list(it)).collect();
            } else {
                self.standard
                    .index
                    .extend(definitions(text).map(|(name, form)| (name, (file, form))));
            }
        }
        let implicit =
            self.standard.libraries.iter().filter(|(name, _)| !name.starts_with("(exprsc"));
        self.names.implicit = implicit.flat_map(|(_, exports)| exports.iter().copied()).collect();
    }

    fn export_list(&mut self, library: Item) -> Option<(String, Exports)> {
        let &[name, list] = self.syntax.after("define-library", library)? else { return None };
        let items = self.syntax.after("export", list)?.to_vec();
        let export = |item| {
            let (inner, outer) = self.export(item)?;
            Some((outer.symbol()?, Meaning::Standard(inner.symbol()?)))
        };
        let exports = items.into_iter().filter_map(export).collect();
        Some((self.library_name(name)?.text(), exports))
    }

    /// What `symbol` means in the library.
    pub(in crate::front::scheme) fn standard_meaning(&mut self, symbol: Symbol) -> Meaning {
        let here = replace(&mut self.names.here, STANDARD);
        let meaning = self.names.bound_here(symbol).or_else(|| self.load(symbol));
        self.names.here = here;
        meaning.unwrap_or(Meaning::Unbound(symbol))
    }

    pub(in crate::front::scheme) fn standard_variable(
        &mut self,
        symbol: Symbol,
    ) -> Option<Variable> {
        if let Meaning::Variable(variable) = self.standard_meaning(symbol) {
            Some(variable)
        } else {
            None
        }
    }

    pub(in crate::front::scheme) fn standard_value(
        &mut self,
        symbol: Symbol,
        span: Span,
    ) -> Expression {
        match self.standard_meaning(symbol) {
            Meaning::Unbound(_) => {
                let message =
                    format!("the compiler's library lacks {}", quoted(self.syntax.name(symbol)));
                self.reject(Diagnostic::error(span, message))
            }
            meaning => self.value(meaning, symbol, span),
        }
    }

    /// An identifier that means the library's `name` wherever it is put.
    pub(in crate::front::scheme) fn standard_identifier(&mut self, name: &str, span: Span) -> Item {
        let symbol = self.syntax.intern(name);
        Item { shape: Shape::Symbol(self.alias(symbol, STANDARD)), span }
    }

    /// This can happen within any scope of the user's, which is safe because the first pass over a
    /// top-level form enters none.
    fn load(&mut self, symbol: Symbol) -> Option<Meaning> {
        let name = self.syntax.name(symbol).clone();
        if let Some(place) = self.standard.index.remove(&*name) {
            let (fuel, items, mut body) = (self.fuel, self.read_standard(place), Body::default());
            self.scan_top_level(&items, &mut body);
            self.fuel = fuel;
            for entry in body.entries {
                match entry.destination {
                    Destination::Define(variable) => {
                        self.top_level.waiting.insert(variable, entry);
                    }
                    _ => self.error(entry.span, "the library may hold only definitions"),
                }
            }
        } else if let Some(index) = forms::find(&name) {
            self.names.bind(symbol, Meaning::Keyword(index));
        } else {
            self.primitives.push(primitive::scheme(&name)?);
            self.names.bind(symbol, Meaning::Primitive(self.primitives.len() as u32 - 1));
        }
        self.names.bound_here(symbol)
    }

    fn read_standard(&mut self, (file, part): Place) -> Vec<Item> {
        let (name, text) = FILES[file];
        let add = || self.sources.add(name, text.to_owned()).start;
        let start = *self.standard.starts.entry(file).or_insert_with(add);
        self.read_part(start, part, false).unwrap_or_default()
    }
}

/// Each name that `text` defines, and the range of the form that does.
fn definitions(text: &str) -> impl Iterator<Item = (&str, Range<usize>)> {
    let lines = text.match_indices('\n').map(|(end, _)| end + 1);
    let mut starts: Vec<usize> =
        [0].into_iter().chain(lines).filter(|&at| text[at..].starts_with('(')).collect();
    starts.push(text.len());
    (1..starts.len()).flat_map(move |next| {
        let range = starts[next - 1]..starts[next];
        defined_names(&text[range.clone()]).into_iter().map(move |name| (name, range.clone()))
    })
}

fn defined_names(form: &str) -> Vec<&str> {
    let code = form.lines().map(|line| line.split(';').next().unwrap_or(line));
    let mut words = code.flat_map(|line| line.split_inclusive(['(', ')', ' ']));
    let is_record = words.nth(1).is_some_and(|keyword| keyword.trim_end() == "define-record-type");
    let (mut names, mut lists, mut position) = (Vec::new(), 0, None);
    for word in words {
        let name = word.trim_end_matches(['(', ')', ' ']);
        if !name.is_empty() {
            // The first list of a record is its constructor and fields, and the others are a
            // field and its procedures.
            if position.is_none_or(|position| (position == 0) == (lists == 1)) {
                names.push(name);
            }
            position = position.map(|position| position + 1);
            if !is_record {
                break;
            }
        }
        match word.chars().next_back() {
            Some('(') => (lists, position) = (lists + 1, Some(0)),
            Some(')') => position = None,
            _ => {}
        }
    }
    names
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hash::Set;

    fn opened() -> Expander {
        let mut expander = Expander::default();
        expander.open_standard_libraries();
        expander
    }

    #[test]
    fn the_whole_library_expands_and_defines_each_name_once() {
        let (mut expander, mut seen, mut roots) = (opened(), Set::default(), Vec::new());
        for (file, text) in FILES.iter().filter(|(name, _)| *name != EXPORT_LISTS) {
            for (name, _) in definitions(text) {
                let is_built_in = forms::find(name).is_some() || primitive::scheme(name).is_some();
                assert!(seen.insert(name) && !is_built_in, "{file} defines {name} again");
                let symbol = expander.syntax.intern(name);
                assert!(
                    expander.standard_meaning(symbol) != Meaning::Unbound(symbol),
                    "{file}: {name}"
                );
                roots.extend(expander.standard_variable(symbol));
            }
        }
        expander.reach(roots);
        assert!(expander.top_level.waiting.is_empty(), "a definition does not start its line");
        let messages = expander.diagnostics.render(&expander.sources, false);
        assert!(messages.is_empty(), "{messages}");
    }

    #[test]
    fn every_export_is_defined() {
        let mut expander = opened();
        let mut missing = Vec::new();
        for (library, exports) in expander.standard.libraries.clone() {
            for &(name, meaning) in exports.iter() {
                if let Meaning::Unbound(_) = expander.resolved(meaning) {
                    missing.push(format!("{library} {}", expander.syntax.name(name)));
                }
            }
        }
        assert!(expander.standard.libraries.len() > 10 && missing.is_empty(), "{missing:?}");
    }
}
