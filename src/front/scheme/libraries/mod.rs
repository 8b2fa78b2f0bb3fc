//! `define-library`, and finding the library that a name stands for.
//!
//! A library is expanded when it is first imported, so its definitions come before those of
//! whatever imports it. The words of declarations are known by their spelling, as in the report.

mod catalogue;
mod features;
mod files;
mod import;
mod standard;

use std::mem::replace;
use std::sync::Arc;

use exprsc_ir::Span;

pub(super) use files::Files;
pub(super) use standard::Standard;

use super::Expander;
use super::entries::Body;
use super::forms::{self, Keyword, Role, row};
use super::names::{Environment, Meaning, PROGRAM};
use crate::diagnostic::{Diagnostic, nearest};
use crate::hash::{Map, TextMap};
use crate::reader::{Item, Shape, Symbol};
use crate::stack::deeper;

/// The libraries of the report that need a compiler at run time.
const UNSUPPORTED: [&str; 3] = ["(scheme eval)", "(scheme load)", "(scheme repl)"];

static IMPORT: Keyword = row(
    "import",
    "(library name) ...",
    Role::Definition(|this, sets, span, body| {
        // Forms that came before any import may rely on every standard name.
        if body.entries.is_empty() && !this.files.is_loaded(this.sources.file(span).start) {
            this.names.implicit.clear();
        }
        this.import(sets);
        Some(())
    }),
);
static DEFINE_LIBRARY: Keyword = row(
    "define-library",
    "(library name) declaration ...",
    Role::Definition(|this, items, _, _| {
        this.register(items.first()?, &items[1..]);
        Some(())
    }),
);
static LOAD: Keyword = row("load", "\"file\"", Role::Splice(Expander::load));

/// The names that a library gives to those who import it.
pub(super) type Exports = Arc<[(Symbol, Meaning)]>;

/// The user's libraries, by their names as they are written.
#[derive(Default)]
pub(super) struct Libraries {
    states: TextMap<String, State>,
    /// Their names, in the order that they were met.
    names: Vec<LibraryName>,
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

/// An identifier of a library, and the name that it is exported by.
type Export = (Item, Item);

impl LibraryName {
    fn text(&self) -> String {
        format!("({})", self.parts.join(" "))
    }
}

impl Expander {
    /// The keyword that begins `item`, if it is one that a program has without importing it.
    pub(super) fn program_keyword(&mut self, item: Item) -> Option<&'static Keyword> {
        let (head, _) = self.syntax.split(item).filter(|_| self.names.here == PROGRAM)?;
        let Meaning::Unbound(_) = self.names.find(head.symbol()?).0 else { return None };
        match self.syntax.spelling(head)? {
            "import" => Some(&IMPORT),
            "define-library" => Some(&DEFINE_LIBRARY),
            name @ "cond-expand" => forms::find(name),
            "load" => self.loaded_file(&self.syntax.elements(item)?[1..]).map(|_| &LOAD),
            _ => None,
        }
    }

    /// Takes note of the libraries among the top-level `items` of a file, and gives the rest.
    pub(super) fn register_libraries(&mut self, mut items: Vec<Item>) -> Vec<Item> {
        items.retain(|&item| {
            match self.syntax.after("define-library", item).map(<[Item]>::to_vec).as_deref() {
                Some([name, declarations @ ..]) => {
                    self.register(name, declarations);
                    false
                }
                _ => true,
            }
        });
        items
    }

    /// Looks for mistakes in the libraries that nothing imports, and leaves them out.
    pub(super) fn check_unused_libraries(&mut self) {
        let used = self.top_level.definitions.len();
        for name in self.libraries.names.clone() {
            self.exports(&name);
        }
        self.top_level.definitions.truncate(used);
    }

    fn register(&mut self, name: &Item, declarations: &[Item]) {
        let Some(name) = self.library_name(*name) else { return };
        if self.libraries.states.contains_key(&name.text()) {
            return self
                .error(name.span, format!("the library `{}` is defined twice", name.text()));
        }
        self.libraries.states.insert(name.text(), State::Declared(declarations.to_vec()));
        self.libraries.names.push(name);
    }

    fn library_name(&mut self, item: Item) -> Option<LibraryName> {
        let part = |part: Item| match part.shape {
            Shape::Symbol(symbol) => Some(self.syntax.name(symbol).to_string()),
            Shape::Integer(integer) => {
                u64::try_from(self.syntax.integer(integer)).ok().map(|it| it.to_string())
            }
            _ => None,
        };
        let parts = self.syntax.elements(item).filter(|parts| !parts.is_empty());
        let parts = parts.and_then(|parts| parts.into_iter().map(part).collect());
        if parts.is_none() {
            self.expected(item, "the name of a library, such as `(scheme base)`");
        }
        Some(LibraryName { parts: parts?, span: item.span })
    }

    fn has_library(&self, name: &LibraryName) -> bool {
        self.libraries.states.contains_key(&name.text())
            || catalogue::is_public(&name.text())
            || self.files.library(&name.parts).is_some()
    }

    /// What the library `name` exports. It gives nothing once the reason has been reported.
    fn exports(&mut self, name: &LibraryName) -> Option<Exports> {
        let text = name.text();
        if self.names.here.is_standard() {
            let exports = self.standard_exports(&text);
            return exports.or_else(|| {
                self.report(self.missing(name));
                None
            });
        }
        if !self.libraries.states.contains_key(&text) {
            let is_own = || self.files.library(&name.parts).is_some();
            if catalogue::is_established(&text) || catalogue::is_public(&text) && !is_own() {
                return self.standard_exports(&text);
            }
            self.read_library(name)?;
        }
        let exports = match replace(self.libraries.states.get_mut(&text)?, State::Expanding) {
            State::Declared(declarations) => deeper(|| self.expand_library(declarations)),
            State::Ready(exports) => exports,
            State::Expanding => {
                self.error(
                    name.span,
                    format!("the library `{text}` imports itself, by way of this"),
                );
                return None;
            }
        };
        self.libraries.states.insert(text, State::Ready(exports.clone()));
        Some(exports)
    }

    fn read_library(&mut self, name: &LibraryName) -> Option<()> {
        let text = name.text();
        let Some(path) = self.files.library(&name.parts) else {
            self.report(self.missing(name));
            return None;
        };
        let items = self.read_file(&path, false, name.span)?;
        for other in self.register_libraries(items) {
            self.expected(other, "`define-library`, which is all that a library's file holds");
        }
        if !self.libraries.states.contains_key(&text) {
            self.error(
                name.span,
                format!("{} does not define the library `{text}`", path.display()),
            );
        }
        Some(())
    }

    fn missing(&self, name: &LibraryName) -> Diagnostic {
        let text = name.text();
        if UNSUPPORTED.contains(&text.as_str()) {
            return Diagnostic::error(name.span, format!("the library `{text}` is not supported"))
                .hint("programs are compiled ahead of time, and have no evaluator when they run");
        }
        let place = format!(
            "it would be {}.sld, beside the program or under a folder given with -I",
            name.parts.join("/")
        );
        let public = catalogue::public_names();
        let alike = public.iter().map(String::as_str).filter(|_| name.parts[0] != "srfi");
        let meant = nearest(&text, alike).filter(|meant| strsim::osa_distance(meant, &text) <= 2);
        Diagnostic::error(name.span, format!("there is no library `{text}`"))
            .hint(meant.map_or(place, |meant| format!("did you mean `{meant}`?")))
    }

    fn expand_library(&mut self, mut pending: Vec<Item>) -> Exports {
        let module = Environment::top(self.names.add_module());
        let (importer, fuel) = (replace(&mut self.names.here, module), self.fuel);
        let (mut body, mut forms, mut exports) = (Body::default(), Vec::new(), Vec::new());
        pending.reverse();
        while let Some(item) = pending.pop() {
            self.refuel(item.span);
            match self.declaration(item, &mut forms, &mut exports) {
                Some(more) => pending.extend(more.into_iter().rev()),
                None => self.expected(item, "a declaration: `export`, `import`, `begin`, `include`, `include-ci`, `include-library-declarations` or `cond-expand`"),
            }
        }
        self.scan_top_level(&forms, &mut body);
        self.finish_top_level(body);
        let exports = self.exported(&exports);
        (self.names.here, self.fuel) = (importer, fuel);
        exports
    }

    /// Takes one declaration, and gives those that it stands for.
    fn declaration(
        &mut self,
        item: Item,
        forms: &mut Vec<Item>,
        exports: &mut Vec<Export>,
    ) -> Option<Vec<Item>> {
        let items = self.syntax.elements(item)?;
        let (&head, operands) = items.split_first()?;
        match self.syntax.spelling(head)? {
            "export" => exports.extend(operands.iter().filter_map(|&item| self.export(item))),
            "import" => self.import(operands),
            "begin" => forms.extend(operands),
            "include" => forms.extend(self.include(operands, item.span)?),
            "include-ci" => forms.extend(self.include_folded(operands, item.span)?),
            "include-library-declarations" => return self.include(operands, item.span),
            "cond-expand" => return self.cond_expand(operands, item.span),
            _ => return None,
        }
        Some(Vec::new())
    }

    fn export(&mut self, item: Item) -> Option<Export> {
        let (inner, outer) = match self.syntax.after("rename", item) {
            Some(&[inner, outer]) => (inner, outer),
            _ => (item, item),
        };
        let export = inner.symbol().and(outer.symbol()).map(|_| (inner, outer));
        if export.is_none() {
            self.expected(item, "a name, or `(rename name new-name)`");
        }
        export
    }

    fn exported(&mut self, exports: &[Export]) -> Exports {
        let (mut meanings, mut list) = (Map::default(), Vec::new());
        for &(inner, outer) in exports {
            let (Some(symbol), Some(name)) = (inner.symbol(), self.plain(outer)) else { continue };
            let meaning = match self.names.find(symbol).0 {
                Meaning::Variable(variable) => Meaning::Imported(variable),
                Meaning::Unbound(_) => {
                    if !self.libraries.is_incomplete {
                        let message = format!("{} is exported, but not defined", self.shown(inner));
                        self.error(inner.span, message);
                    }
                    Meaning::Imported(self.variable_named(inner))
                }
                meaning => meaning,
            };
            match meanings.insert(name, meaning) {
                None => list.push((name, meaning)),
                Some(other) if self.origin(other) == self.origin(meaning) => {}
                Some(_) => {
                    self.error(outer.span, format!("{} is exported twice", self.shown(outer)))
                }
            }
        }
        list.into()
    }

    /// The identifier that is spelled like `item`, and that no macro has renamed.
    fn plain(&mut self, item: Item) -> Option<Symbol> {
        let name = self.syntax.name(item.symbol()?).clone();
        Some(self.syntax.intern(&name))
    }
}
