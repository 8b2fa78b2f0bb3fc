//! Gathers the top-level definitions of a program and its libraries into one `letrec`.
//!
//! The compiler's library comes first, and only what the rest reaches. Then come the user's
//! libraries, each after those that it imports, and last the program.

use core::mem::take;

use exprsc_base::Span;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::Expander;
use super::entries::{Body, Destination, Entry};
use super::evaluation::exposure;
use super::names::{Environment, Meaning, Module};
use super::unbound;
use crate::expander::body;
use crate::expander::libraries;
use crate::expander::libraries::standard;
use crate::hash::{Map, Set};
use crate::prelude::*;
use crate::reader::{Item, Symbol};
use crate::tree::{Expression, FAILURE_HANDLERS, Form, Tree, Variable};

/// The imports that bring the evaluator with them. An interpreter defines such names for itself, and
/// must not pay for these merely because one of its procedures is mentioned early.
const EVALUATING: [&str; 4] = ["environment", "eval", "load", "load-relative"];

/// The top-level definitions so far.
#[derive(Default)]
pub(super) struct TopLevel {
    /// The user's, in order.
    pub(super) definitions: Vec<Definition>,
    /// Those of the library that have been read, but not reached.
    pub(super) waiting: Map<Variable, (Module, Entry)>,
    /// The built-in library that defines each variable that has been read.
    pub(super) homes: Map<Variable, Module>,
    /// The literals that have to be built at start-up.
    pub(super) hoisted: Map<Variable, Definition>,
    /// Where the user's code refers to each name of the library.
    pub(super) standard_uses: Vec<(Expression, Meaning)>,
    /// The user's own copy of each such name that is assigned.
    pub(super) copies: Map<Meaning, Variable>,
    /// The first values of those copies.
    pub(super) first_values: Vec<Definition>,
    /// The user's variables that take the name of an import, each with that name and that import.
    pub(super) shadows: Map<Variable, (Symbol, Meaning)>,
}

impl TopLevel {
    pub(super) fn is_built_in(&self, variable: Variable) -> bool {
        self.homes.contains_key(&variable)
    }
}

/// A top-level binding, and the top-level variables that it mentions.
pub(super) struct Definition {
    pub(super) variable: Variable,
    pub(super) value: Expression,
    /// Whether nothing can refer to its variable.
    pub(super) is_effect: bool,
    pub(super) references: Vec<Variable>,
}

pub(super) fn program(expander: &mut Expander, items: Vec<Item>) -> Expression {
    let span = expander.sources.main().span();
    let items = libraries::register_libraries(expander, items);
    if items.first().is_none_or(|&first| expander.syntax.after("import", first).is_none()) {
        standard::open_plain_names(expander);
    }
    let mut body = Body::default();
    scan_top_level(expander, &items, &mut body);
    let start = expander.top_level.definitions.len();
    finish_top_level(expander, body);
    redirect_to_copies(expander);
    let library = exposure::expose(expander, start);
    libraries::check_unused_libraries(expander);
    redirect_to_copies(expander);
    unbound::settle(expander);

    let exit = expander.call_standard("%exit-normally", [], Span { start: span.end, ..span });
    let mut own = take(&mut expander.top_level.first_values);
    own.append(&mut expander.top_level.definitions);
    with_library(expander, library, own, exit)
}

/// A whole program: the `own` definitions and the `body`, after all of the library that they reach.
pub(super) fn with_library(
    expander: &mut Expander,
    mut library: Vec<Definition>,
    own: Vec<Definition>,
    body: Expression,
) -> Expression {
    let mut roots = take(&mut expander.builder.references);
    roots
        .extend(FAILURE_HANDLERS.iter().filter_map(|it| standard::standard_variable(expander, it)));
    roots.extend(own.iter().flat_map(|definition| &definition.references));
    library.extend(reach(expander, roots));
    let all = in_dependency_order(library, &expander.builder.tree).into_iter().chain(own);
    let bindings = all.map(|definition| (definition.variable, definition.value)).collect();
    expander.builder.add(Form::Letrec(bindings, body), expander.sources.main().span())
}

/// Makes the user's code use its own copy of each standard name that it assigns.
fn redirect_to_copies(expander: &mut Expander) {
    for (expression, name) in take(&mut expander.top_level.standard_uses) {
        if let Some(&copy) = expander.top_level.copies.get(&name) {
            expander.builder.tree.forms[expression] = Form::Variable(copy);
        }
    }
}

pub(super) fn scan_top_level(expander: &mut Expander, items: &[Item], body: &mut Body) {
    for &item in items {
        expander.reporter.refuel(item.span);
        body::scan(expander, item, body);
    }
}

/// The second pass over one of the user's top levels.
pub(super) fn finish_top_level(expander: &mut Expander, body: Body) {
    let Body { entries, rebindings } = body;
    rebindings.iter().rev().for_each(|change| expander.names.bind(change.symbol, change.old));
    let mut rebindings = rebindings.into_iter().peekable();
    let mut definitions = Vec::with_capacity(entries.len());
    for (index, entry) in entries.iter().enumerate() {
        while let Some(change) = rebindings.next_if(|change| change.entry <= index) {
            expander.names.bind(change.symbol, change.new);
        }
        definitions.push(top_level_entry(expander, entry));
    }
    rebindings.for_each(|change| expander.names.bind(change.symbol, change.new));
    // Under `eval`, a definition that a transformer has needed is not to run a second time.
    if expander.scopes.current.is_some() {
        let mut destinations = entries.iter().map(|entry| entry.destination);
        definitions.retain(|_| {
            !matches!(destinations.next(), Some(Destination::Define(it) | Destination::Assign(it))
                if expander.procedural.phase.has_evaluated_next(it))
        });
    }
    start_as_imports(expander, &mut definitions);
    expander.top_level.definitions.append(&mut definitions);
}

/// Starts as its import each variable that needs it, and makes its definition an assignment.
fn start_as_imports(expander: &mut Expander, definitions: &mut [Definition]) {
    let is_wanted = |expander: &Expander, index: usize, symbol| {
        let (tree, variable) = (&expander.builder.tree, definitions[index].variable);
        let names_it =
            |it: &Definition| !it.is_procedure(tree) && it.references.contains(&variable);
        !EVALUATING.contains(&&**expander.syntax.name(symbol))
            || definitions[..=index].iter().any(names_it)
    };
    for (index, first) in hidden_imports(expander, definitions, is_wanted) {
        let (late, variable) = (&mut definitions[index], first.variable);
        expander.top_level.definitions.push(first);
        let span = expander.builder.tree.variables[variable].span;
        let assignment = expander.builder.add(Form::Assign(variable, late.value), span);
        (late.variable, late.value) = expander.builder.effect(assignment);
        late.is_effect = true;
    }
}

/// A variable that hides an import, and may be used before its definition, starts as that import.
/// So `(define old-map map)` can come before a new `map`.
///
/// This gives those first values, each with the index of the later definition. `is_wanted` is asked
/// with that index and the name.
pub(super) fn hidden_imports(
    expander: &mut Expander,
    definitions: &[Definition],
    is_wanted: impl Fn(&Expander, usize, Symbol) -> bool,
) -> Vec<(usize, Definition)> {
    if !definitions.iter().any(|it| expander.top_level.shadows.contains_key(&it.variable)) {
        return Vec::new();
    }
    let mut early: Vec<_> = used_early(definitions, &expander.builder.tree).into_iter().collect();
    early.sort_unstable();
    let start = |(variable, index): (Variable, usize)| {
        let hidden = expander.top_level.shadows.get(&variable);
        let &(symbol, import) = hidden.filter(|it| is_wanted(expander, index, it.0))?;
        let span = expander.builder.tree.variables[variable].span;
        let first = definition(expander, |expander| {
            let meaning = expander.resolved(import);
            (variable, expander.value(meaning, symbol, span))
        });
        Some((index, first))
    };
    early.into_iter().filter_map(start).collect()
}

/// The variable that the user's code assigns in place of the library's `name`, which
/// `item` spells.
pub(super) fn copy_of_standard(
    expander: &mut Expander,
    name: Meaning,
    symbol: Symbol,
    item: Item,
) -> Variable {
    if let Some(&copy) = expander.top_level.copies.get(&name) {
        return copy;
    }
    let copy = expander.variable_named(item);
    let first = definition(expander, |expander| (copy, expander.value(name, symbol, item.span)));
    expander.top_level.first_values.push(first);
    expander.top_level.copies.insert(name, copy);
    copy
}

/// The top-level binding that `work` makes.
pub(super) fn definition(
    expander: &mut Expander,
    work: impl FnOnce(&mut Expander) -> (Variable, Expression),
) -> Definition {
    let outer = take(&mut expander.builder.references);
    let (variable, value) = work(expander);
    let mut references = core::mem::replace(&mut expander.builder.references, outer);
    references.sort_unstable();
    references.dedup();
    expander.builder.tree.variables[variable].top_level = true;
    Definition { variable, value, is_effect: false, references }
}

fn top_level_entry(expander: &mut Expander, entry: &Entry) -> Definition {
    expander.reporter.refuel(entry.span);
    let is_effect = !matches!(entry.destination, Destination::Define(_));
    Definition { is_effect, ..definition(expander, |expander| body::binding(expander, entry)) }
}

/// A top-level form that evaluates what `work` makes.
pub(super) fn effect(
    expander: &mut Expander,
    work: impl FnOnce(&mut Expander) -> Expression,
) -> Definition {
    let binding = |expander: &mut Expander| {
        let value = work(expander);
        expander.builder.effect(value)
    };
    Definition { is_effect: true, ..definition(expander, binding) }
}

/// The variables that running the `definitions` may use. A procedure that nothing uses adds none.
pub(super) fn live_references(definitions: &[Definition], tree: &Tree) -> Vec<Variable> {
    let (procedures, others): (Vec<_>, Vec<_>) =
        definitions.iter().partition(|it| it.is_procedure(tree));
    let mut procedures: Map<_, _> =
        procedures.iter().map(|it| (it.variable, &it.references)).collect();
    let mut live: Vec<Variable> = others.iter().flat_map(|it| &it.references).copied().collect();
    let mut next = 0;
    while let Some(variable) = live.get(next) {
        live.extend(procedures.remove(variable).into_iter().flatten());
        next += 1;
    }
    live
}

/// Expands the definitions of the library that `wanted` leads to.
pub(super) fn reach(expander: &mut Expander, mut wanted: Vec<Variable>) -> Vec<Definition> {
    let (mut reached, here) = (Vec::new(), expander.names.here);
    expander.builder.is_library = true;
    while let Some(variable) = wanted.pop() {
        let definition = match expander.top_level.waiting.remove(&variable) {
            Some((module, entry)) => {
                expander.names.here = Environment::standard(module);
                Some(top_level_entry(expander, &entry))
            }
            None => expander.top_level.hoisted.remove(&variable),
        };
        wanted.extend(definition.iter().flat_map(|definition| &definition.references));
        reached.extend(definition);
    }
    (expander.builder.is_library, expander.names.here) = (false, here);
    reached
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
