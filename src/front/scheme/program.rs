//! Gathers the top-level definitions of a program and its libraries into one `letrec`.
//!
//! The compiler's library comes first, and only what the rest reaches. Then come the user's
//! libraries, each after those that it imports, and last the program.

use std::mem::take;

use exprsc_ir::Span;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::Expander;
use super::entries::{Body, Entry};
use super::names::{Environment, Meaning, Module};
use crate::core::{CHECK_FAILED, Expression, Form, Tree, Variable};
use crate::hash::{Map, Set};
use crate::reader::{Item, Symbol};

/// The top-level definitions so far.
#[derive(Default)]
pub(super) struct TopLevel {
    /// The user's, in order.
    pub(super) definitions: Vec<Definition>,
    /// Those of the library that have been read, but not reached.
    pub(super) waiting: Map<Variable, (Module, Entry)>,
    /// The literals that have to be built at start-up.
    pub(super) hoisted: Map<Variable, Definition>,
    /// Where the user's code refers to each name of the library.
    pub(super) standard_uses: Vec<(Expression, Meaning)>,
    /// The user's own copy of each such name that is assigned.
    copies: Map<Meaning, Variable>,
    /// The first values of those copies.
    first_values: Vec<Definition>,
}

/// A top-level binding, and the top-level variables that it mentions.
pub(super) struct Definition {
    pub(super) variable: Variable,
    value: Expression,
    references: Vec<Variable>,
}

impl Expander {
    pub(super) fn program(&mut self, items: Vec<Item>) -> Expression {
        let span = self.sources.main().span();
        let items = self.register_libraries(items);
        if items.first().is_none_or(|&first| self.syntax.after("import", first).is_none()) {
            self.open_plain_names();
        }
        let mut body = Body::default();
        self.scan_top_level(&items, &mut body);
        self.finish_top_level(body);
        self.check_unused_libraries();
        for &(expression, name) in &self.top_level.standard_uses {
            if let Some(&copy) = self.top_level.copies.get(&name) {
                self.tree.forms[expression] = Form::Variable(copy);
            }
        }

        let exit = self.call_standard("%exit-normally", [], Span { start: span.end, ..span });
        let mut own = take(&mut self.top_level.first_values);
        own.append(&mut self.top_level.definitions);
        let mut roots = take(&mut self.references);
        roots.extend(self.standard_variable(CHECK_FAILED));
        roots.extend(own.iter().flat_map(|definition| &definition.references));
        let library = self.reach(roots);
        let all = in_dependency_order(library, &self.tree).into_iter().chain(own);
        let bindings = all.map(|definition| (definition.variable, definition.value)).collect();
        self.tree.add(Form::Letrec(bindings, exit), span)
    }

    pub(super) fn scan_top_level(&mut self, items: &[Item], body: &mut Body) {
        for &item in items {
            self.refuel(item.span);
            self.scan(item, body);
        }
    }

    /// The second pass over one of the user's top levels.
    pub(super) fn finish_top_level(&mut self, body: Body) {
        let Body { entries, rebindings, shadows } = body;
        rebindings.iter().rev().for_each(|change| self.names.bind(change.symbol, change.old));
        let mut rebindings = rebindings.into_iter().peekable();
        let mut definitions = Vec::with_capacity(entries.len());
        for (index, entry) in entries.iter().enumerate() {
            while let Some(change) = rebindings.next_if(|change| change.entry <= index) {
                self.names.bind(change.symbol, change.new);
            }
            definitions.push(self.top_level_entry(entry));
        }
        rebindings.for_each(|change| self.names.bind(change.symbol, change.new));
        if !shadows.is_empty() {
            self.start_as_imports(&mut definitions, &shadows);
        }
        self.top_level.definitions.append(&mut definitions);
    }

    /// A name that may be used before its definition hides an import starts as that import, and
    /// the definition assigns it. So `(define old-map map)` can come before a new `map`.
    fn start_as_imports(
        &mut self,
        definitions: &mut [Definition],
        shadows: &[(Variable, Symbol, Meaning)],
    ) {
        let early = used_early(definitions, &self.tree);
        for &(variable, symbol, import) in shadows {
            let Some(&index) = early.get(&variable) else { continue };
            let span = self.tree.variables[variable].span;
            let first = self.definition(|this| {
                let meaning = this.resolved(import);
                (variable, this.value(meaning, symbol, span))
            });
            self.top_level.definitions.push(first);
            let late = &mut definitions[index];
            let assignment = self.tree.add(Form::Assign(variable, late.value), span);
            (late.variable, late.value) = self.effect(assignment);
        }
    }

    /// The variable that the user's code assigns in place of the library's `name`, which
    /// `item` spells.
    pub(super) fn copy_of_standard(
        &mut self,
        name: Meaning,
        symbol: Symbol,
        item: Item,
    ) -> Variable {
        if let Some(&copy) = self.top_level.copies.get(&name) {
            return copy;
        }
        let copy = self.variable_named(item);
        let first = self.definition(|this| (copy, this.value(name, symbol, item.span)));
        self.top_level.first_values.push(first);
        self.top_level.copies.insert(name, copy);
        copy
    }

    /// The top-level binding that `work` makes.
    pub(super) fn definition(
        &mut self,
        work: impl FnOnce(&mut Self) -> (Variable, Expression),
    ) -> Definition {
        let outer = take(&mut self.references);
        let (variable, value) = work(self);
        let mut references = std::mem::replace(&mut self.references, outer);
        references.sort_unstable();
        references.dedup();
        self.tree.variables[variable].top_level = true;
        Definition { variable, value, references }
    }

    fn top_level_entry(&mut self, entry: &Entry) -> Definition {
        self.refuel(entry.span);
        self.definition(|this| this.binding(entry))
    }

    /// Expands the definitions of the library that `wanted` leads to.
    pub(super) fn reach(&mut self, mut wanted: Vec<Variable>) -> Vec<Definition> {
        let mut reached = Vec::new();
        while let Some(variable) = wanted.pop() {
            let definition = match self.top_level.waiting.remove(&variable) {
                Some((module, entry)) => {
                    self.names.here = Environment::standard(module);
                    Some(self.top_level_entry(&entry))
                }
                None => self.top_level.hoisted.remove(&variable),
            };
            wanted.extend(definition.iter().flat_map(|definition| &definition.references));
            reached.extend(definition);
        }
        reached
    }
}

impl Definition {
    fn is_procedure(&self, tree: &Tree) -> bool {
        matches!(tree.forms[self.value], Form::Lambda(..) | Form::Variadic(_))
    }
}

/// The variables that something could use before they are defined, with the index of each.
fn used_early(definitions: &[Definition], tree: &Tree) -> Map<Variable, usize> {
    let by_variable: Map<_, _> =
        definitions.iter().map(|it| (it.variable, &it.references)).collect();
    let (mut reached, mut early) = (Set::default(), Map::default());
    for (index, definition) in definitions.iter().enumerate() {
        let mut wanted =
            if definition.is_procedure(tree) { Vec::new() } else { definition.references.clone() };
        while let Some(variable) = wanted.pop() {
            if reached.insert(variable) {
                wanted.extend(by_variable.get(&variable).copied().into_iter().flatten());
            }
        }
        if reached.contains(&definition.variable) {
            early.insert(definition.variable, index);
        }
    }
    early
}

/// Procedures come first, and every other value after all that it can reach. Where several reach
/// one another, as through the procedures that report errors, each comes after those that it names.
fn in_dependency_order(mut definitions: Vec<Definition>, tree: &Tree) -> Vec<Definition> {
    let by_reach = ranks(definitions.iter());
    let by_name = ranks(definitions.iter().filter(|it| !it.is_procedure(tree)));
    definitions.sort_by_cached_key(|Definition { variable, .. }| {
        by_name.get(variable).map(|&named| (by_reach[variable], named))
    });
    definitions
}

/// Numbers the `members` so that none refers to one with a greater number.
fn ranks<'a>(members: impl Iterator<Item = &'a Definition> + Clone) -> Map<Variable, usize> {
    let mut graph = DiGraph::<Variable, ()>::new();
    let nodes: Map<_, _> =
        members.clone().map(|it| (it.variable, graph.add_node(it.variable))).collect();
    for member in members {
        for &needed in member.references.iter().filter_map(|variable| nodes.get(variable)) {
            graph.add_edge(nodes[&member.variable], needed, ());
        }
    }
    let groups = kosaraju_scc(&graph).into_iter().enumerate();
    let ranks = groups.flat_map(|(rank, group)| group.into_iter().map(move |node| (node, rank)));
    ranks.map(|(node, rank)| (graph[node], rank)).collect()
}
