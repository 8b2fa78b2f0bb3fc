//! What each identifier means, at the place that the expander has reached.
//!
//! Hygiene is by renaming. Each use of a macro replaces the identifiers of its template with fresh
//! *aliases*, which remember the original and the place where the macro was defined. A form that
//! binds an alias captures nothing else, and an alias that nothing binds means what its original
//! means at that place.
//!
//! A macro is only used within the scope that defines it, so that place is always one of the scopes
//! that are open, and its depth is enough to name it. Each identifier has a stack of its bindings,
//! so a lookup does not slow down as scopes nest.

use exprsc_base::RecordId;
use index_vec::{IndexVec, index_vec};
use smallvec::SmallVec;

use crate::hash::Map;
use crate::prelude::*;
use crate::reader::Symbol;
use crate::tree::{PrimitiveId, Variable};

index_vec::define_index_type! {
    /// Names a top level: the program's, or a library's.
    pub(super) struct Module = u32;
}
index_vec::define_index_type! {
    /// Names a macro.
    pub(super) struct MacroId = u32;
}

/// The top level of the program.
pub(super) const PROGRAM: Environment = Environment::top(Module::from_raw_unchecked(0));

/// What an identifier is bound to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Meaning {
    Variable(Variable),
    Primitive(PrimitiveId),
    /// An index into the table of keywords.
    Keyword(u32),
    Macro(MacroId),
    Record(RecordId),
    /// Nothing. It holds the identifier as it was read.
    Unbound(Symbol),
    /// A variable of another library.
    Imported(Variable),
    /// Whatever this name means in a built-in library, which may not have been read yet.
    Standard(Module, Symbol),
}

/// A place in the program, for the purpose of looking up names.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Environment {
    pub(super) module: Module,
    /// Whether that is a built-in library.
    is_standard: bool,
    /// How many scopes are around it.
    depth: u32,
}

pub(super) struct Names {
    pub(super) here: Environment,
    /// What the program sees unless it begins by importing.
    pub(super) implicit: Map<Symbol, Meaning>,
    modules: IndexVec<Module, Map<Symbol, Meaning>>,
    /// The top levels that see all that another binds.
    parents: Map<Module, Module>,
    /// How often a top level has been made or changed.
    pub(super) changes: usize,
    /// The top level whose changes can be undone, and what each has replaced.
    watched: Option<Module>,
    replaced: Vec<(Symbol, Option<Meaning>)>,
    entries: IndexVec<Symbol, Entry>,
    /// The identifiers that the open scopes bind, outermost first, with the depth of each.
    bound: Vec<(u32, Symbol)>,
}

#[derive(Default)]
struct Entry {
    /// For an alias: what it renames, and where that was written.
    origin: Option<(Symbol, Environment)>,
    /// And what stands for the use of a macro that made it. For `syntax-rules` that is the first
    /// alias of the use, and the others follow it.
    mark: Option<Symbol>,
    /// Its local bindings, outermost first, with the depth of each.
    bindings: SmallVec<[(u32, Meaning); 1]>,
}

/// Scopes that have been put aside.
pub(super) struct Suspended(Environment, Vec<(u32, Symbol, Meaning)>);

impl Meaning {
    pub(super) fn is_keyword(self, name: &str) -> bool {
        matches!(self, Meaning::Keyword(index) if super::forms::keyword(index).name == name)
    }

    pub(super) fn is_syntax(self) -> bool {
        matches!(self, Meaning::Keyword(_) | Meaning::Macro(_))
    }
}

impl Environment {
    pub(super) const fn top(module: Module) -> Environment {
        Environment { module, is_standard: false, depth: 0 }
    }

    pub(super) fn standard(module: Module) -> Environment {
        Environment { is_standard: true, ..Environment::top(module) }
    }

    pub(super) fn at_top_level(self) -> Environment {
        Environment { depth: 0, ..self }
    }

    pub(super) fn is_top_level(self) -> bool {
        self.depth == 0
    }

    pub(super) fn is_standard(self) -> bool {
        self.is_standard
    }
}

impl Default for Names {
    fn default() -> Names {
        let (implicit, parents, changes, entries, bound) = Default::default();
        Names {
            here: PROGRAM,
            implicit,
            modules: index_vec![Map::default(); 1],
            parents,
            changes,
            watched: None,
            replaced: Vec::new(),
            entries,
            bound,
        }
    }
}

impl Names {
    pub(super) fn add_module(&mut self) -> Module {
        self.changes += 1;
        self.modules.push(Map::default())
    }

    /// A top level that sees all that `parent` binds. It counts as no change until it binds more.
    pub(super) fn add_module_within(&mut self, parent: Module) -> Module {
        let module = self.modules.push(Map::default());
        self.parents.insert(module, parent);
        module
    }

    /// Makes room for so many more names at the current top level.
    pub(super) fn reserve(&mut self, count: usize) {
        self.modules[self.here.module].reserve(count);
    }

    pub(super) fn module_count(&self) -> usize {
        self.modules.len()
    }

    /// Forgets all but so many of the first top levels and identifiers.
    pub(super) fn truncate(&mut self, modules: usize, symbols: usize) {
        (modules..self.modules.len()).for_each(|it| _ = self.parents.remove(&Module::new(it)));
        self.modules.truncate(modules);
        self.entries.truncate(symbols);
    }

    /// What `module` itself binds, in a fixed order.
    pub(super) fn bindings(&self, module: Module) -> Vec<(Symbol, Meaning)> {
        let mut bindings: Vec<_> = self.modules[module].iter().map(|(&a, &b)| (a, b)).collect();
        bindings.sort_unstable_by_key(|&(symbol, _)| symbol);
        bindings
    }

    pub(super) fn bind_in(&mut self, module: Module, symbol: Symbol, meaning: Meaning) {
        self.changes += 1;
        let old = self.modules[module].insert(symbol, meaning);
        if self.watched == Some(module) {
            self.replaced.push((symbol, old));
        }
    }

    /// Notes the changes to `module` from now on, for [`Names::undo`].
    pub(super) fn watch(&mut self, module: Module) {
        self.watched = Some(module);
        self.replaced.clear();
    }

    pub(super) fn undo(&mut self) {
        let Some(module) = self.watched else { return };
        for (symbol, old) in self.replaced.drain(..).rev() {
            match old {
                Some(meaning) => self.modules[module].insert(symbol, meaning),
                None => self.modules[module].remove(&symbol),
            };
        }
    }

    /// Makes the fresh symbol `alias` stand for `original` as that is bound in `environment`.
    pub(super) fn alias(&mut self, alias: Symbol, original: Symbol, environment: Environment) {
        self.entry(alias).origin = Some((original, environment));
    }

    pub(super) fn mark(&mut self, alias: Symbol, mark: Symbol) {
        self.entry(alias).mark = Some(mark);
    }

    /// The mark of an alias, what it renames and where that was written.
    pub(super) fn history(&self, alias: Symbol) -> Option<(Symbol, Symbol, Environment)> {
        let entry = self.entries.get(alias)?;
        entry.mark.zip(entry.origin).map(|(mark, (original, place))| (mark, original, place))
    }

    /// The alias for `original` that the use of `syntax-rules` with this `mark` has made.
    pub(super) fn sibling(&self, mark: Symbol, original: Symbol) -> Option<Symbol> {
        let aliases = (mark.index()..).map(Symbol::new);
        let mut histories =
            aliases.map_while(|it| Some((it, self.history(it).filter(|it| it.0 == mark)?)));
        histories.find(|(_, history)| history.1 == original).map(|(alias, _)| alias)
    }

    /// Puts all open scopes aside, and goes to a top level.
    pub(super) fn suspend(&mut self, top_level: Environment) -> Suspended {
        let mut bindings = Vec::new();
        while let Some((depth, symbol)) = self.bound.pop() {
            bindings.extend(self.entries[symbol].bindings.pop().map(|it| (depth, symbol, it.1)));
        }
        Suspended(core::mem::replace(&mut self.here, top_level), bindings)
    }

    pub(super) fn resume(&mut self, Suspended(here, bindings): Suspended) {
        for (depth, symbol, meaning) in bindings.into_iter().rev() {
            self.entries[symbol].bindings.push((depth, meaning));
            self.bound.push((depth, symbol));
        }
        self.here = here;
    }

    pub(super) fn enter(&mut self) {
        self.here.depth += 1;
    }

    /// Closes every scope that was entered since `outer`.
    pub(super) fn leave(&mut self, outer: Environment) {
        while let Some((_, symbol)) = self.bound.pop_if(|(depth, _)| *depth > outer.depth) {
            self.entries[symbol].bindings.pop();
        }
        self.here = outer;
    }

    /// Binds `symbol` in the innermost scope.
    pub(super) fn bind(&mut self, symbol: Symbol, meaning: Meaning) {
        let Environment { module, depth, .. } = self.here;
        if depth == 0 {
            self.bind_in(module, symbol, meaning);
        } else {
            self.entry(symbol).bindings.push((depth, meaning));
            self.bound.push((depth, symbol));
        }
    }

    /// What the innermost scope itself binds `symbol` to.
    pub(super) fn bound_here(&self, symbol: Symbol) -> Option<Meaning> {
        if self.here.is_top_level() {
            return self.bound_in(self.here.module, symbol);
        }
        let &(depth, meaning) = self.entries.get(symbol)?.bindings.last()?;
        (depth == self.here.depth).then_some(meaning)
    }

    /// What `symbol` is bound to, or [`Meaning::Unbound`], and where it was sought in the end.
    pub(super) fn find(&self, symbol: Symbol) -> (Meaning, Environment) {
        self.find_from(self.here, symbol)
    }

    pub(super) fn find_from(
        &self,
        mut environment: Environment,
        mut symbol: Symbol,
    ) -> (Meaning, Environment) {
        loop {
            let entry = self.entries.get(symbol);
            let bindings = entry.map_or(&[][..], |entry| &entry.bindings);
            let visible = bindings.partition_point(|&(depth, _)| depth <= environment.depth);
            let local = bindings[..visible].last().map(|&(_, meaning)| meaning);
            match (local.or_else(|| self.bound_in(environment.module, symbol)), entry) {
                (Some(meaning), _) => return (meaning, environment),
                (None, Some(&Entry { origin: Some(origin), .. })) => (symbol, environment) = origin,
                (None, _) => return (Meaning::Unbound(symbol), environment),
            }
        }
    }

    /// The identifiers in scope, the innermost first.
    pub(super) fn visible(&self) -> impl Iterator<Item = Symbol> {
        let mut top: Vec<Symbol> = self.modules[self.here.module].keys().copied().collect();
        top.extend(self.implicit.keys().filter(|_| self.here.module == PROGRAM.module));
        top.sort_unstable();
        self.bound.iter().rev().map(|&(_, symbol)| symbol).chain(top)
    }

    /// The identifier that was read, of which `symbol` is an alias or is the same.
    pub(super) fn original(&self, symbol: Symbol) -> Symbol {
        let origin = |&symbol: &Symbol| Some(self.entries.get(symbol)?.origin?.0);
        core::iter::successors(Some(symbol), origin).last().unwrap_or(symbol)
    }

    /// Whether this is within a program that does not begin by importing.
    pub(super) fn is_plain(&self) -> bool {
        self.here.module == PROGRAM.module && !self.implicit.is_empty()
    }

    /// Whether the program sees `symbol` only because it is a plain file.
    pub(super) fn is_implicit(&self, symbol: Symbol) -> bool {
        self.implicit.contains_key(&symbol) && !self.modules[PROGRAM.module].contains_key(&symbol)
    }

    /// What a top level binds `symbol` to.
    pub(super) fn bound_in(&self, module: Module, symbol: Symbol) -> Option<Meaning> {
        let implicit = || self.implicit.get(&symbol).filter(|_| module == PROGRAM.module);
        let inherited = || self.modules[*self.parents.get(&module)?].get(&symbol);
        self.modules[module].get(&symbol).or_else(implicit).or_else(inherited).copied()
    }

    fn entry(&mut self, symbol: Symbol) -> &mut Entry {
        if self.entries.len() <= symbol.index() {
            self.entries.resize_with(symbol.index() + 1, Entry::default);
        }
        &mut self.entries[symbol]
    }
}
