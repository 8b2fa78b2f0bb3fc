//! What the names that evaluated code may use mean, written down by the compiler and read back by
//! the expander in the executable.
//!
//! ```text
//! (features (name ...) (module ...) (macro ...) (record ...) (library ...) (binding ...)
//!  (constant ...))
//! module   (library-name-or-#f binding ...)      the first is the program's
//! macro    (module procedural? source)
//! record   (cell name field ...)
//! library  (name built-in? binding ...)
//! constant (module identifier)                   one of a compiled template
//! binding  (identifier kind number ...)
//! ```
//!
//! The names are those of the cells, and the last bindings are the implicit ones. A module has only
//! the bindings that an export or the text of a macro leads to.

use alloc::sync::Arc;

use exprsc_base::{Record, RecordId, Span};

use super::Cell;
use super::plan::Plan;
use crate::expander::forms::RecordType;
use crate::expander::libraries::{features, standard};
use crate::expander::names::{Environment, MacroId, Meaning, Module, PROGRAM};
use crate::expander::{Expander, procedural, rules};
use crate::hash::{Map, Set};
use crate::prelude::*;
use crate::reader::{Item, Shape, Symbol, Syntax};
use crate::tree::{FAILURE_HANDLERS, Variable};
use crate::wire::Writer;

type Bindings = Vec<(Symbol, Meaning)>;

/// Whether only the expansion of a compiled program refers to this name of the library.
fn is_compiled_only(name: &str) -> bool {
    matches!(name, "%exit-normally" | "%parse-number") || FAILURE_HANDLERS.contains(&name)
}

/// Gives things numbers in the order in which they are met.
pub(in crate::expander) struct Numbering<T> {
    pub(in crate::expander) members: Vec<T>,
    numbers: Map<T, usize>,
}

impl<T> Default for Numbering<T> {
    fn default() -> Numbering<T> {
        Numbering { members: Vec::new(), numbers: Map::default() }
    }
}

impl<T: Copy + Eq + core::hash::Hash> Numbering<T> {
    pub(in crate::expander) fn number(&mut self, member: T) -> usize {
        *self.numbers.entry(member).or_insert_with(|| {
            self.members.push(member);
            self.members.len() - 1
        })
    }
}

/// All that a plan leads to.
#[derive(Default)]
pub(super) struct Image {
    /// The variables, primitives and record types, each of which has a cell.
    pub(super) cells: Numbering<Meaning>,
    /// The variables that some macro mentions, and so may assign.
    pub(super) mentioned: Set<Variable>,
    modules: Numbering<Module>,
    macros: Numbering<MacroId>,
    records: Numbering<RecordId>,
    bindings: Map<Module, Bindings>,
    bound: Set<(Module, Symbol)>,
    /// The modules that have been searched for the symbols that the program quotes.
    renaming: Set<Module>,
    constants: Vec<(Symbol, Environment)>,
}

impl Image {
    pub(super) fn gather(expander: &mut Expander, plan: &Plan) -> Image {
        let mut image = Image::default();
        image.modules.number(PROGRAM.module);
        for &(symbol, meaning) in &plan.top_level {
            image.bind(expander, PROGRAM.module, symbol, meaning);
        }
        let exports = plan.libraries.iter().flat_map(|(_, exports)| exports);
        exports.chain(&plan.implicit).for_each(|&(_, meaning)| image.include(expander, meaning));
        let expansion = standard::expansion_exports(expander);
        let mut next = 0;
        for is_for_match in [false, true] {
            let has_match = || image.bindings.values().flatten().any(|it| it.1.is_keyword("match"));
            if !is_for_match || has_match() {
                for &(symbol, meaning) in expansion.iter() {
                    let name = &**expander.syntax.name(symbol);
                    if !is_compiled_only(name) && (is_for_match || !is_of_match(name)) {
                        image.include(expander, meaning);
                    }
                }
            }
            while let Some(&id) = image.macros.members.get(next) {
                image.include_macro(expander, id);
                next += 1;
            }
        }
        image.include_procedural(expander);
        image
    }

    /// Adds what procedural macros need, if evaluated code can define or use one.
    fn include_procedural(&mut self, expander: &mut Expander) {
        let is_procedural = |&id: &MacroId| expander.macros[id].transformer.is_some();
        let offers = |&it: &Module| expander.standard.name(it) == Some("(exprsc syntax)");
        if !self.macros.members.iter().any(is_procedural)
            && !self.modules.members.iter().any(offers)
        {
            return;
        }
        let support = standard::standard_exports(expander, procedural::SUPPORT).unwrap_or_default();
        support.iter().for_each(|&(_, meaning)| self.include(expander, meaning));
        let mut next = self.macros.members.len();
        self.constants = expander.procedural.identifiers.constants.members.clone();
        for (symbol, environment) in self.constants.clone() {
            self.include_identifier(expander, environment.at_top_level(), symbol);
        }
        while let Some(&id) = self.macros.members.get(next) {
            self.include_macro(expander, id);
            next += 1;
        }
    }

    fn include(&mut self, expander: &mut Expander, meaning: Meaning) {
        match meaning {
            Meaning::Standard(module, symbol) => {
                let resolved = expander.resolved(meaning);
                self.bind(expander, module, symbol, resolved);
            }
            Meaning::Variable(variable) | Meaning::Imported(variable) => {
                self.cells.number(Meaning::Variable(variable));
            }
            Meaning::Primitive(_) => _ = self.cells.number(meaning),
            Meaning::Macro(id) => _ = self.macros.number(id),
            Meaning::Record(id) => _ = (self.records.number(id), self.cells.number(meaning)),
            Meaning::Keyword(_) | Meaning::Unbound(_) => {}
        }
    }

    fn bind(&mut self, expander: &mut Expander, module: Module, symbol: Symbol, meaning: Meaning) {
        if self.bound.insert((module, symbol)) {
            self.modules.number(module);
            self.bindings.entry(module).or_default().push((symbol, meaning));
            self.include(expander, meaning);
        }
    }

    /// Binds each identifier of its text in its own module, however far off the binding is.
    fn include_macro(&mut self, expander: &mut Expander, id: MacroId) {
        let definition = expander.macros[id].clone();
        self.modules.number(definition.environment.module);
        for symbol in expander.syntax.identifiers(definition.source) {
            self.include_identifier(expander, definition.environment, symbol);
        }
        // A helper of its transformer may rename any symbol that it has.
        if definition.transformer.is_some() && self.renaming.insert(definition.environment.module) {
            for name in expander.builder.tree.symbols.clone() {
                let symbol = expander.syntax.intern(&name);
                self.include_identifier(expander, definition.environment, symbol);
            }
        }
    }

    fn include_identifier(
        &mut self,
        expander: &mut Expander,
        environment: Environment,
        symbol: Symbol,
    ) {
        self.modules.number(environment.module);
        let meaning = expander.names.find_from(environment, symbol).0;
        if expander.syntax.is_renamed(symbol) || !matches!(meaning, Meaning::Unbound(_)) {
            self.bind(expander, environment.module, symbol, meaning);
        }
        if let Meaning::Variable(variable) = meaning {
            self.mentioned.insert(variable);
        }
    }

    pub(super) fn name(expander: &Expander, cell: Meaning) -> &str {
        match cell {
            Meaning::Variable(variable) => &expander.builder.tree.variables[variable].name,
            Meaning::Primitive(id) => expander.settings.primitives[id.index()],
            Meaning::Record(id) => &expander.builder.tree.records[id].name,
            _ => unreachable!("nothing else has a cell"),
        }
    }

    pub(super) fn write(&mut self, expander: &Expander, plan: &Plan) -> Vec<u8> {
        let (mut out, syntax) = (Writer::default(), &expander.syntax);
        let features = features::feature_names(expander);
        out.list(8).list(features.len());
        features.iter().for_each(|name| _ = out.string(name));
        out.list(self.cells.members.len());
        self.cells.members.iter().for_each(|&cell| _ = out.symbol(Image::name(expander, cell)));

        out.list(self.modules.members.len());
        for module in self.modules.members.clone() {
            let bindings = self.bindings.remove(&module).unwrap_or_default();
            match expander.standard.name(module) {
                Some(name) => out.list(1 + bindings.len()).string(name),
                None => out.list(1 + bindings.len()).boolean(false),
            };
            self.write_bindings(&mut out, &bindings, syntax);
        }
        out.list(self.macros.members.len());
        for definition in self.macros.members.iter().map(|&id| &expander.macros[id]) {
            let module = self.modules.number(definition.environment.module);
            out.list(3)
                .index(module)
                .boolean(definition.transformer.is_some())
                .item(definition.source, syntax);
        }
        out.list(self.records.members.len());
        for &id in &self.records.members {
            let (fields, meaning) = (&expander.record_types[id].fields, Meaning::Record(id));
            out.list(2 + fields.len()).index(self.cells.number(meaning));
            out.symbol(Image::name(expander, meaning));
            fields.iter().for_each(|&field| _ = out.item(field, syntax));
        }
        out.list(plan.libraries.len());
        for (name, exports) in &plan.libraries {
            out.list(2 + exports.len()).string(name).boolean(!expander.libraries.has(name));
            self.write_bindings(&mut out, exports, syntax);
        }
        self.write_bindings(out.list(plan.implicit.len()), &plan.implicit, syntax);
        out.list(self.constants.len());
        for &(symbol, environment) in &self.constants {
            out.list(2).index(self.modules.number(environment.module)).identifier(symbol, syntax);
        }
        out.finish()
    }

    fn write_bindings(&mut self, out: &mut Writer, bindings: &Bindings, syntax: &Syntax) {
        for &(symbol, meaning) in bindings {
            let (kind, number, name) = match meaning {
                Meaning::Variable(_) | Meaning::Primitive(_) => {
                    ("variable", self.cells.number(meaning), None)
                }
                Meaning::Imported(it) => {
                    ("imported", self.cells.number(Meaning::Variable(it)), None)
                }
                Meaning::Keyword(index) => ("keyword", index as usize, None),
                Meaning::Macro(id) => ("macro", self.macros.number(id), None),
                Meaning::Record(id) => ("record", self.records.number(id), None),
                Meaning::Unbound(name) => ("unbound", 0, Some(name)),
                Meaning::Standard(module, name) => {
                    ("standard", self.modules.number(module), Some(name))
                }
            };
            out.list(3 + usize::from(name.is_some()))
                .identifier(symbol, syntax)
                .symbol(kind)
                .index(number);
            name.into_iter().for_each(|name| _ = out.identifier(name, syntax));
        }
    }
}

/// Whether only the expansion of `match` refers to this name of the library.
fn is_of_match(name: &str) -> bool {
    name.starts_with("match-") || name == "hash-table?"
}

/// What the cells of an image stand for.
pub(super) struct Restored {
    /// There is a variable for each, and these are the first.
    pub(super) count: usize,
    pub(super) records: Vec<Cell>,
}

/// Fills a new expander. It fails if `image` is malformed.
pub(super) fn restore(expander: &mut Expander, image: Item) -> Option<Restored> {
    let parts = lists(&expander.syntax, image)?;
    let [features, names, modules, macros, records, libraries, implicit, constants] = &parts[..]
    else {
        return None;
    };
    let features = features.iter().map(|&it| Some(expander.syntax.string(it)?.to_owned()));
    expander.settings.features = Some(features.collect::<Option<_>>()?);
    for &name in names {
        let variable = expander.variable_named(name);
        expander.builder.tree.variables[variable].top_level = true;
    }
    for (index, &item) in modules.iter().enumerate() {
        let module = if index == 0 { PROGRAM.module } else { expander.names.add_module() };
        let items = expander.syntax.elements(item)?;
        if let Some(name) = expander.syntax.string(*items.first()?) {
            expander.standard.restore(name, module);
        }
        for (symbol, meaning) in read_bindings(&expander.syntax, &items[1..])? {
            expander.names.bind_in(module, symbol, meaning);
        }
    }
    for &item in macros {
        let [module, is_procedural, source] = expander.syntax.elements(item)?[..] else {
            return None;
        };
        let module = Module::new(expander.syntax.index(module)?);
        expander.names.here = match expander.standard.name(module) {
            Some(_) => Environment::standard(module),
            None => Environment::top(module),
        };
        expander.reporter.refuel(Span::default());
        match is_procedural.shape {
            Shape::Boolean(true) => procedural::define(expander, source, false),
            _ => rules::define_macro(expander, source),
        };
    }
    for &item in constants {
        let [module, identifier] = expander.syntax.elements(item)?[..] else { return None };
        let environment = Environment::top(Module::new(expander.syntax.index(module)?));
        expander.procedural.identifiers.constants.members.push((identifier.symbol()?, environment));
    }
    let mut cells = Vec::new();
    for &item in records {
        let [cell, name, ref fields @ ..] = expander.syntax.elements(item)?[..] else {
            return None;
        };
        cells.push(expander.syntax.index(cell)?);
        let name = expander.syntax.name(name.symbol()?).clone();
        expander.builder.tree.records.push(Record { name, fields: fields.len() as u32 });
        expander.record_types.push(RecordType::with_fields(fields.to_vec()));
    }
    for &item in libraries {
        let [name, built_in, ref exports @ ..] = expander.syntax.elements(item)?[..] else {
            return None;
        };
        let (name, exports) =
            (expander.syntax.string(name)?, read_bindings(&expander.syntax, exports)?);
        match built_in.shape {
            Shape::Boolean(true) => expander.standard.offer(name, Arc::from(exports)),
            _ => expander.libraries.offer(name, Arc::from(exports)),
        }
    }
    expander.names.implicit = read_bindings(&expander.syntax, implicit)?.into_iter().collect();
    Some(Restored { count: names.len(), records: cells })
}

fn lists(syntax: &Syntax, item: Item) -> Option<Vec<Vec<Item>>> {
    syntax.elements(item)?.into_iter().map(|list| syntax.elements(list)).collect()
}

fn read_bindings(syntax: &Syntax, items: &[Item]) -> Option<Bindings> {
    let binding = |&item: &Item| {
        let &[identifier, kind, number, ref name @ ..] = syntax.list(item)? else { return None };
        let number = syntax.index(number)?;
        let meaning = match syntax.spelling(kind)? {
            "variable" => Meaning::Variable(Variable::new(number)),
            "imported" => Meaning::Imported(Variable::new(number)),
            "keyword" => Meaning::Keyword(number as u32),
            "macro" => Meaning::Macro(MacroId::new(number)),
            "record" => Meaning::Record(RecordId::new(number)),
            "unbound" => Meaning::Unbound(name.first()?.symbol()?),
            _ => Meaning::Standard(Module::new(number), name.first()?.symbol()?),
        };
        Some((identifier.symbol()?, meaning))
    };
    items.iter().map(binding).collect()
}
