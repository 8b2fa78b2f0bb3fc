//! The built-in libraries, of which a program reads only as much as it needs.
//!
//! Importing one reads its declarations, up to the line that opens its `begin`. Its own imports are
//! followed when one of its names is first used, its body is read if that name is defined there,
//! and a definition is expanded if the program reaches it. So a body holds only definitions, and
//! these libraries may import one another in a circle, as the printer and the errors must.

use core::mem::{replace, take};
use core::ops::Range;

use exprsc_base::Span;

use super::Exports;
use super::catalogue::{self, Catalogue};
use crate::diagnostic::{Diagnostic, quoted};
use crate::expander::entries::{Body, Destination};
use crate::expander::libraries::files;
use crate::expander::libraries::import;
use crate::expander::names::{Environment, Meaning, Module};
use crate::expander::program;
use crate::expander::{BuiltIn, Expander, forms};
use crate::hash::Map;
use crate::prelude::*;
use crate::reader::{Item, Shape, Symbol};
use crate::tree::{Expression, PrimitiveId, Variable};

/// Exports the keywords of the expander, and the primitives that check their arguments.
const BUILTINS: &str = "(core builtins)";
/// Exports those whose names begin with `%`.
const PRIMITIVES: &str = "(core primitives)";
/// Exports what the expander's own output refers to.
const EXPANSION: &str = "(core expansion)";

pub(in crate::expander) struct Standard {
    pub(in crate::expander) catalogue: Catalogue,
    modules: Map<String, Module>,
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
    pub(in crate::expander) fn new(files: BuiltIn) -> Standard {
        let (modules, libraries) = Default::default();
        Standard { catalogue: Catalogue::new(files), modules, libraries }
    }

    /// The name of the built-in library that has this top level.
    pub(in crate::expander) fn name(&self, module: Module) -> Option<&str> {
        self.libraries.get(&module).map(|library| &*library.name)
    }

    /// Takes `module`, which an image has filled, as the library `name`.
    pub(in crate::expander) fn restore(&mut self, name: &str, module: Module) {
        self.modules.insert(name.into(), module);
        self.libraries.insert(module, Library { name: name.into(), ..Library::default() });
    }

    /// Lets evaluated code import so much of a library that has been restored.
    pub(in crate::expander) fn offer(&mut self, name: &str, exports: Exports) {
        if let Some(library) = self.modules.get(name).and_then(|it| self.libraries.get_mut(it)) {
            library.exports = exports;
            self.catalogue.add(name);
        }
    }
}

/// What the built-in library `name` exports, whether or not it is public.
pub(in crate::expander) fn standard_exports(
    expander: &mut Expander,
    name: &str,
) -> Option<Exports> {
    let module = standard_module(expander, name)?;
    Some(expander.standard.libraries[&module].exports.clone())
}

/// Lets the program see what a plain file does.
pub(in crate::expander) fn open_plain_names(expander: &mut Expander) {
    for name in expander.standard.catalogue.plain_names() {
        for &(symbol, meaning) in standard_exports(expander, &name).unwrap_or_default().iter() {
            expander.names.implicit.entry(symbol).or_insert(meaning);
        }
    }
}

/// Whether `meaning` is that of a name which gives way to the program's own, wherever that is.
pub(in crate::expander) fn is_added(expander: &Expander, meaning: Meaning) -> bool {
    matches!(meaning, Meaning::Standard(module, _)
        if !expander.standard.name(module).is_some_and(catalogue::is_established))
}

/// The public libraries that export `symbol`, the likeliest first.
pub(in crate::expander) fn exporters(
    expander: &mut Expander,
    symbol: Symbol,
) -> Vec<(String, Exports)> {
    let mut names: Vec<String> =
        expander.standard.catalogue.public_names().map(Into::into).collect();
    names.sort_by_key(|name| name == "(scheme r5rs)" || name == "(scheme small)");
    let exporter = |name: String| {
        let exports = standard_exports(expander, &name)?;
        exports.iter().any(|&(name, _)| name == symbol).then_some((name, exports))
    };
    names.into_iter().filter_map(exporter).collect()
}

/// Follows an import from a built-in library to the one that defines it.
pub(in crate::expander) fn origin(expander: &mut Expander, mut meaning: Meaning) -> Meaning {
    while let Meaning::Standard(module, symbol) = meaning {
        follow_imports(expander, module);
        match expander.names.bound_in(module, symbol) {
            Some(further @ Meaning::Standard(..)) => meaning = further,
            _ => break,
        }
    }
    meaning
}

/// What `symbol` means in a built-in library.
pub(in crate::expander) fn meaning_in(
    expander: &mut Expander,
    module: Module,
    symbol: Symbol,
) -> Meaning {
    let Meaning::Standard(module, symbol) = origin(expander, Meaning::Standard(module, symbol))
    else {
        unreachable!("an origin is a name in a library")
    };
    read_body(expander, module);
    expander.names.bound_in(module, symbol).unwrap_or(Meaning::Unbound(symbol))
}

/// What the expander's own output means by `name`.
pub(in crate::expander) fn standard_meaning(expander: &mut Expander, name: &str) -> Meaning {
    let (module, symbol) = (expansion_module(expander), expander.syntax.intern(name));
    meaning_in(expander, module, symbol)
}

pub(in crate::expander) fn standard_variable(
    expander: &mut Expander,
    name: &str,
) -> Option<Variable> {
    variable_of(expander, EXPANSION, name)
}

pub(in crate::expander) fn standard_value(
    expander: &mut Expander,
    name: &str,
    span: Span,
) -> Expression {
    value_in(expander, EXPANSION, name, span)
}

/// An identifier that has the [standard meaning](standard::standard_meaning) wherever it is put.
pub(in crate::expander) fn standard_identifier(
    expander: &mut Expander,
    name: &str,
    span: Span,
) -> Item {
    let (module, symbol) = (expansion_module(expander), expander.syntax.intern(name));
    follow_imports(expander, module);
    Item { shape: Shape::Symbol(expander.alias(symbol, Environment::standard(module))), span }
}

/// Expands all that the libraries define, and reports what they export and do not.
pub(in crate::expander) fn check_all(expander: &mut Expander) {
    let names: Vec<String> = expander.standard.catalogue.names().map(Into::into).collect();
    for name in names {
        let Some(module) = standard_module(expander, &name) else {
            return expander.reporter.error(Span::default(), format!("{name} is laid out wrongly"));
        };
        follow_imports(expander, module);
        read_body(expander, module);
        for &(symbol, meaning) in expander.standard.libraries[&module].exports.clone().iter() {
            if let Meaning::Unbound(_) = expander.resolved(meaning) {
                let message = format!("{name} lacks {}", quoted(expander.syntax.name(symbol)));
                expander.reporter.diagnostics.report(Diagnostic::error(Span::default(), message));
            }
        }
    }
    let everything = expander.top_level.waiting.keys().copied().collect();
    program::reach(expander, everything);
}

/// The variable that the built-in `library` knows as `name`.
pub(in crate::expander) fn variable_of(
    expander: &mut Expander,
    library: &str,
    name: &str,
) -> Option<Variable> {
    let (module, symbol) = (standard_module(expander, library)?, expander.syntax.intern(name));
    if let Meaning::Variable(variable) = meaning_in(expander, module, symbol) {
        Some(variable)
    } else {
        None
    }
}

/// The value of what the built-in `library` knows as `name`.
pub(in crate::expander) fn value_in(
    expander: &mut Expander,
    library: &str,
    name: &str,
    span: Span,
) -> Expression {
    let (module, symbol) = (standard_module(expander, library), expander.syntax.intern(name));
    match module.map(|module| meaning_in(expander, module, symbol)) {
        None | Some(Meaning::Unbound(_)) => {
            expander.reject(Diagnostic::error(span, format!("{library} lacks {}", quoted(name))))
        }
        Some(meaning) => expander.value(meaning, symbol, span),
    }
}

/// The library and the name that [`value_in`] finds a built-in variable or a primitive by.
pub(in crate::expander) fn place_of(expander: &Expander, meaning: Meaning) -> (String, String) {
    let (library, name) = match meaning {
        Meaning::Variable(variable) => {
            let library = expander.standard.name(expander.top_level.homes[&variable]);
            (library.unwrap_or_default(), &*expander.builder.tree.variables[variable].name)
        }
        Meaning::Primitive(id) => {
            let name = expander.settings.primitives[id.index()];
            (if name.starts_with('%') { PRIMITIVES } else { BUILTINS }, name)
        }
        _ => unreachable!("nothing else has a value"),
    };
    (library.into(), name.into())
}

/// Whether `span` is in the text of a built-in library.
pub(in crate::expander) fn is_built_in(expander: &Expander, span: Span) -> bool {
    expander.sources.file(span).name.starts_with(catalogue::FOLDER)
}

pub(in crate::expander) fn expansion_exports(expander: &mut Expander) -> Exports {
    standard_exports(expander, EXPANSION).unwrap_or_default()
}

fn expansion_module(expander: &mut Expander) -> Module {
    standard_module(expander, EXPANSION).expect("it is among the embedded files")
}

fn standard_module(expander: &mut Expander, name: &str) -> Option<Module> {
    if let Some(&module) = expander.standard.modules.get(name) {
        return Some(module);
    }
    let (module, library) = match name {
        BUILTINS | PRIMITIVES => compiler_library(expander, name == PRIMITIVES),
        _ => {
            let (path, text) = expander.standard.catalogue.library(name)?;
            read_declarations(expander, &path, text)?
        }
    };
    expander.standard.modules.insert(name.into(), module);
    expander.standard.libraries.insert(module, Library { name: name.into(), ..library });
    Some(module)
}

fn compiler_library(expander: &mut Expander, is_unchecked: bool) -> (Module, Library) {
    let keywords = forms::names().zip(0..).map(|(name, index)| (name, Meaning::Keyword(index)));
    let primitives = expander.settings.primitives.iter().zip(0..);
    let primitives = primitives.map(|(&name, at)| (name, Meaning::Primitive(PrimitiveId::new(at))));
    let (module, mut exports) = (expander.names.add_module(), Vec::new());
    for (name, meaning) in keywords.chain(primitives) {
        if name.starts_with('%') == is_unchecked {
            let symbol = expander.syntax.intern(name);
            expander.names.bind_in(module, symbol, meaning);
            exports.push((symbol, Meaning::Standard(module, symbol)));
        }
    }
    (module, Library { exports: exports.into(), ..Library::default() })
}

fn read_declarations(
    expander: &mut Expander,
    path: &str,
    text: &'static str,
) -> Option<(Module, Library)> {
    let (declarations, body) = layout(text)?;
    let start = add_standard_file(expander, path, text);
    let module = expander.names.add_module();
    let mut library = Library { body: body.map(|body| (start, body)), ..Library::default() };
    let mut exports = Vec::new();
    for item in files::read_part(expander, start, declarations, false)?.into_iter().skip(1) {
        let (keyword, operands) = expander.syntax.form(item)?;
        let operands = operands.to_vec();
        match keyword {
            "import" => library.imports.extend(operands),
            "export" => exports.extend(operands.into_iter().filter_map(|item| {
                let (inner, outer) = super::declarations::export(expander, item)?;
                Some((outer.symbol()?, Meaning::Standard(module, inner.symbol()?)))
            })),
            "include" => library.includes.extend(operands.iter().filter_map(|item| {
                let Shape::String(name) = item.shape else { return None };
                Some(format!("{}/{}", path.rsplit_once('/')?.0, expander.syntax.texts[name]))
            })),
            _ => expander
                .reporter
                .expected(item, "`export`, `import` or `include`, and then one `begin`"),
        }
    }
    Some((module, Library { exports: exports.into(), ..library }))
}

fn follow_imports(expander: &mut Expander, module: Module) {
    let imports = expander.standard.libraries.get_mut(&module).map(|it| take(&mut it.imports));
    if let Some(imports) = imports.filter(|imports| !imports.is_empty()) {
        within(expander, module, |expander| {
            expander.reporter.refuel(Span::default());
            import::import(expander, &imports);
        });
    }
}

fn read_body(expander: &mut Expander, module: Module) {
    let Some(library) = expander.standard.libraries.get_mut(&module) else { return };
    let (own, mut parts) = (library.body.take(), Vec::new());
    for path in take(&mut library.includes) {
        match expander.standard.catalogue.file(&path) {
            Some(text) => parts.push((add_standard_file(expander, &path, text), 0..text.len())),
            None => expander
                .reporter
                .error(Span::default(), format!("the library lacks the file {path}")),
        }
    }
    for (start, range) in parts.into_iter().chain(own) {
        let items = files::read_part(expander, start, range, false).unwrap_or_default();
        let mut body = Body::default();
        within(expander, module, |expander| program::scan_top_level(expander, &items, &mut body));
        for entry in body.entries {
            match entry.destination {
                Destination::Define(variable) => {
                    expander.top_level.homes.insert(variable, module);
                    expander.top_level.waiting.insert(variable, (module, entry));
                }
                _ => expander
                    .reporter
                    .error(entry.span, "a built-in library may hold only definitions"),
            }
        }
    }
}

/// This can happen within any scope of the user's, which is safe because the first pass over a
/// top-level form enters none.
fn within(expander: &mut Expander, module: Module, work: impl FnOnce(&mut Expander)) {
    let (here, fuel) =
        (replace(&mut expander.names.here, Environment::standard(module)), expander.reporter.fuel);
    work(expander);
    (expander.names.here, expander.reporter.fuel) = (here, fuel);
}

fn add_standard_file(expander: &mut Expander, path: &str, text: &str) -> u32 {
    expander.sources.add(&format!("{}{path}", catalogue::FOLDER), text.to_owned()).start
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
