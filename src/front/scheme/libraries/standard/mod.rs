//! The built-in libraries, of which a program reads only as much as it needs.
//!
//! Importing one reads its declarations, up to the line that opens its `begin`. Its own imports are
//! followed when one of its names is first used, its body is read if that name is defined there,
//! and a definition is expanded if the program reaches it. So a body holds only definitions, and
//! these libraries may import one another in a circle, as the printer and the errors must.

use std::mem::{replace, take};
use std::ops::Range;

use exprsc_ir::Span;

use super::{Exports, catalogue};
use crate::core::{Expression, Variable, primitive};
use crate::diagnostic::{Diagnostic, quoted};
use crate::front::scheme::entries::{Body, Destination};
use crate::front::scheme::names::{Environment, Meaning, Module};
use crate::front::scheme::{Expander, forms};
use crate::hash::{Map, TextMap};
use crate::reader::{Item, Shape, Symbol};

/// Exports the keywords of the expander, and the primitives that check their arguments.
const BUILTINS: &str = "(core builtins)";
/// Exports those whose names begin with `%`.
const PRIMITIVES: &str = "(core primitives)";
/// Exports what the expander's own output refers to.
const EXPANSION: &str = "(core expansion)";

#[derive(Default)]
pub(in crate::front::scheme) struct Standard {
    modules: TextMap<String, Module>,
    libraries: Map<Module, Library>,
}

#[derive(Default)]
struct Library {
    name: String,
    exports: Exports,
    /// The import sets that have not been followed yet.
    imports: Vec<Item>,
    /// The parts of its body that have not been read yet: the start of a file, and a range in it.
    body: Option<(u32, Range<usize>)>,
    includes: Vec<String>,
}

impl Standard {
    /// The name of the built-in library that has this top level.
    pub(super) fn name(&self, module: Module) -> &str {
        &self.libraries[&module].name
    }
}

impl Expander {
    /// What the built-in library `name` exports, whether or not it is public.
    pub(super) fn standard_exports(&mut self, name: &str) -> Option<Exports> {
        let module = self.standard_module(name)?;
        Some(self.standard.libraries[&module].exports.clone())
    }

    /// Lets the program see what a plain file does.
    pub(in crate::front::scheme) fn open_plain_names(&mut self) {
        for name in catalogue::plain_names() {
            for &(symbol, meaning) in self.standard_exports(&name).unwrap_or_default().iter() {
                self.names.implicit.entry(symbol).or_insert(meaning);
            }
        }
    }

    /// Whether `meaning` is that of a name which gives way to the program's own, wherever that is.
    pub(in crate::front::scheme) fn is_added(&self, meaning: Meaning) -> bool {
        matches!(meaning, Meaning::Standard(module, _)
            if !catalogue::is_established(self.standard.name(module)))
    }

    /// The public libraries that export `symbol`, the likeliest first.
    pub(in crate::front::scheme) fn exporters(&mut self, symbol: Symbol) -> Vec<(String, Exports)> {
        let exporter = |name: String| {
            let exports = self.standard_exports(&name)?;
            exports.iter().any(|&(name, _)| name == symbol).then_some((name, exports))
        };
        catalogue::public_names().into_iter().filter_map(exporter).collect()
    }

    /// Follows an import from a built-in library to the one that defines it.
    pub(super) fn origin(&mut self, mut meaning: Meaning) -> Meaning {
        while let Meaning::Standard(module, symbol) = meaning {
            self.follow_imports(module);
            match self.names.bound_in(module, symbol) {
                Some(further @ Meaning::Standard(..)) => meaning = further,
                _ => break,
            }
        }
        meaning
    }

    /// What `symbol` means in a built-in library.
    pub(in crate::front::scheme) fn meaning_in(
        &mut self,
        module: Module,
        symbol: Symbol,
    ) -> Meaning {
        let Meaning::Standard(module, symbol) = self.origin(Meaning::Standard(module, symbol))
        else {
            unreachable!("an origin is a name in a library")
        };
        self.read_body(module);
        self.names.bound_in(module, symbol).unwrap_or(Meaning::Unbound(symbol))
    }

    /// What the expander's own output means by `name`.
    pub(in crate::front::scheme) fn standard_meaning(&mut self, name: &str) -> Meaning {
        let (module, symbol) = (self.expansion_module(), self.syntax.intern(name));
        self.meaning_in(module, symbol)
    }

    pub(in crate::front::scheme) fn standard_variable(&mut self, name: &str) -> Option<Variable> {
        match self.standard_meaning(name) {
            Meaning::Variable(variable) => Some(variable),
            _ => None,
        }
    }

    pub(in crate::front::scheme) fn standard_value(
        &mut self,
        name: &str,
        span: Span,
    ) -> Expression {
        match (self.standard_meaning(name), self.syntax.intern(name)) {
            (Meaning::Unbound(_), _) => {
                self.reject(Diagnostic::error(span, format!("{EXPANSION} lacks {}", quoted(name))))
            }
            (meaning, symbol) => self.value(meaning, symbol, span),
        }
    }

    /// An identifier that has the [standard meaning](Self::standard_meaning) wherever it is put.
    pub(in crate::front::scheme) fn standard_identifier(&mut self, name: &str, span: Span) -> Item {
        let (module, symbol) = (self.expansion_module(), self.syntax.intern(name));
        self.follow_imports(module);
        Item { shape: Shape::Symbol(self.alias(symbol, Environment::standard(module))), span }
    }

    fn expansion_module(&mut self) -> Module {
        self.standard_module(EXPANSION).expect("it is among the embedded files")
    }

    fn standard_module(&mut self, name: &str) -> Option<Module> {
        if let Some(&module) = self.standard.modules.get(name) {
            return Some(module);
        }
        let (module, library) = match name {
            BUILTINS | PRIMITIVES => self.compiler_library(name == PRIMITIVES),
            _ => {
                let (path, text) = catalogue::library(name)?;
                self.read_declarations(&path, text)?
            }
        };
        self.standard.modules.insert(name.into(), module);
        self.standard.libraries.insert(module, Library { name: name.into(), ..library });
        Some(module)
    }

    fn compiler_library(&mut self, is_unchecked: bool) -> (Module, Library) {
        let keywords = forms::names().zip(0..).map(|(name, index)| (name, Meaning::Keyword(index)));
        let primitives = primitive::all_of_scheme().iter().zip(0..);
        let primitives = primitives.map(|(row, index)| (row.name, Meaning::Primitive(index)));
        let (module, mut exports) = (self.names.add_module(), Vec::new());
        for (name, meaning) in keywords.chain(primitives) {
            if name.starts_with('%') == is_unchecked {
                let symbol = self.syntax.intern(name);
                self.names.bind_in(module, symbol, meaning);
                exports.push((symbol, Meaning::Standard(module, symbol)));
            }
        }
        (module, Library { exports: exports.into(), ..Library::default() })
    }

    fn read_declarations(&mut self, path: &str, text: &'static str) -> Option<(Module, Library)> {
        let (declarations, body) = layout(text)?;
        let start = self.add_standard_file(path, text);
        let module = self.names.add_module();
        let mut library = Library { body: body.map(|body| (start, body)), ..Library::default() };
        let mut exports = Vec::new();
        for item in self.read_part(start, declarations, false)?.into_iter().skip(1) {
            let (keyword, operands) = self.syntax.form(item)?;
            let operands = operands.to_vec();
            match keyword {
                "import" => library.imports.extend(operands),
                "export" => exports.extend(operands.into_iter().filter_map(|item| {
                    let (inner, outer) = self.export(item)?;
                    Some((outer.symbol()?, Meaning::Standard(module, inner.symbol()?)))
                })),
                "include" => library.includes.extend(operands.iter().filter_map(|item| {
                    let Shape::String(name) = item.shape else { return None };
                    Some(format!("{}/{}", path.rsplit_once('/')?.0, self.syntax.texts[name]))
                })),
                _ => self.expected(item, "`export`, `import` or `include`, and then one `begin`"),
            }
        }
        Some((module, Library { exports: exports.into(), ..library }))
    }

    fn follow_imports(&mut self, module: Module) {
        let imports = self.standard.libraries.get_mut(&module).map(|it| take(&mut it.imports));
        if let Some(imports) = imports.filter(|imports| !imports.is_empty()) {
            self.within(module, |this| {
                this.refuel(Span::default());
                this.import(&imports);
            });
        }
    }

    fn read_body(&mut self, module: Module) {
        let Some(library) = self.standard.libraries.get_mut(&module) else { return };
        let (own, mut parts) = (library.body.take(), Vec::new());
        for path in take(&mut library.includes) {
            match catalogue::file(&path) {
                Some(text) => parts.push((self.add_standard_file(&path, text), 0..text.len())),
                None => self.error(Span::default(), format!("the library lacks the file {path}")),
            }
        }
        for (start, range) in parts.into_iter().chain(own) {
            let items = self.read_part(start, range, false).unwrap_or_default();
            let mut body = Body::default();
            self.within(module, |this| this.scan_top_level(&items, &mut body));
            for entry in body.entries {
                match entry.destination {
                    Destination::Define(variable) => {
                        self.top_level.waiting.insert(variable, (module, entry));
                    }
                    _ => self.error(entry.span, "a built-in library may hold only definitions"),
                }
            }
        }
    }

    /// This can happen within any scope of the user's, which is safe because the first pass over a
    /// top-level form enters none.
    fn within(&mut self, module: Module, work: impl FnOnce(&mut Self)) {
        let (here, fuel) =
            (replace(&mut self.names.here, Environment::standard(module)), self.fuel);
        work(self);
        (self.names.here, self.fuel) = (here, fuel);
    }

    fn add_standard_file(&mut self, path: &str, text: &str) -> u32 {
        self.sources.add(&format!("{}{path}", catalogue::FOLDER), text.to_owned()).start
    }
}

/// Where the name and the declarations of a library are in its file, and what its `begin` holds.
fn layout(text: &str) -> Option<(Range<usize>, Option<Range<usize>>)> {
    const OPENING: &str = "\n(define-library";
    const BEGIN: &str = "\n  (begin";
    let (start, end) = (text.find(OPENING)? + OPENING.len(), text.rfind(')')?);
    Some(match text.find(BEGIN) {
        Some(begin) => (start..begin, Some(begin + BEGIN.len()..text[..end].rfind(')')?)),
        None => (start..end, None),
    })
}

#[cfg(test)]
mod tests;
