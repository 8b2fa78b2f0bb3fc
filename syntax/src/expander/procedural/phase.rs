//! Expands code that runs during expansion, apart from the program's own tree.
//!
//! A transformer may use the top-level definitions that have been met. They are expanded again, and
//! evaluated in their order, when something first needs them. So are the expressions in the body of
//! a library that is finished. The program itself gets other instances of them all when it runs.

use core::mem::{replace, take};

use exprsc_base::{Constant, Span};

use super::evaluator::{self, Failure};
use crate::diagnostic::{Diagnostic, quoted};
use crate::expander::builder::Builder;
use crate::expander::entries::{Destination, Entry};
use crate::expander::names::{Environment, Module};
use crate::expander::program::{self, Definition};
use crate::expander::{Expander, body};
use crate::hash::{Map, Set};
use crate::prelude::*;
use crate::tree::{Expression, Form, Variable};

#[derive(Default)]
pub(in crate::expander) struct Phase {
    /// While a transformer is expanded: the place whose names its templates mean.
    pub(in crate::expander) boundary: Option<Environment>,
    /// The user's top-level forms so far.
    entries: Vec<(Environment, Entry)>,
    /// Those of them that define each variable, among so many of the first.
    definitions: (Map<Variable, Vec<usize>>, usize),
    /// Those that have been evaluated, or are being expanded for that.
    taken: Set<usize>,
    /// The libraries that are finished, and whose expressions have not been evaluated.
    pub(in crate::expander) finished: Set<Module>,
    /// Evaluated code keeps here the index among `places` of the last call that it has begun.
    pub(super) place: Option<Variable>,
    pub(super) places: Vec<Span>,
}

impl Phase {
    pub(in crate::expander) fn note(&mut self, here: Environment, entry: Entry) {
        if here.is_top_level() && !here.is_standard() && self.boundary.is_none() {
            self.entries.push((here, entry));
        }
    }

    /// Forgets the forms so far, which have been evaluated in the ordinary way.
    pub(in crate::expander) fn forget(&mut self) {
        *self = Phase { place: self.place, places: take(&mut self.places), ..Phase::default() };
    }

    /// Whether the next definition of `variable` has been evaluated. Each is asked about once.
    pub(in crate::expander) fn has_evaluated_next(&mut self, variable: Variable) -> bool {
        let indices = self.definitions.0.get_mut(&variable).filter(|it| !it.is_empty());
        indices.is_some_and(|it| self.taken.contains(&it[0]) && self.taken.contains(&it.remove(0)))
    }

    /// The entries that `variable` needs, and that have not been evaluated.
    fn needed(&mut self, variable: Variable) -> Vec<usize> {
        let (definitions, count) = &mut self.definitions;
        for (index, (_, entry)) in
            self.entries.iter().enumerate().skip(replace(count, self.entries.len()))
        {
            if let Destination::Define(it) | Destination::Assign(it) = entry.destination {
                definitions.entry(it).or_default().push(index);
            }
        }
        let Some(mut needed) = definitions.get(&variable).cloned() else { return Vec::new() };
        if let Some(module) = needed.first().map(|&it| self.entries[it].0.module)
            && self.finished.remove(&module)
        {
            let is_expression = |&it: &usize| {
                let (environment, entry) = self.entries[it];
                environment.module == module && matches!(entry.destination, Destination::Nowhere)
            };
            needed.extend((0..self.entries.len()).filter(is_expression));
        }
        needed.retain(|index| !self.taken.contains(index));
        needed
    }
}

/// Runs `work` in `environment`, a top level, with the scopes that are open put aside.
pub(super) fn at_top_level<T>(
    expander: &mut Expander,
    environment: Environment,
    work: impl FnOnce(&mut Expander) -> T,
) -> T {
    let scopes = expander.names.suspend(environment);
    let result = work(expander);
    expander.names.resume(scopes);
    result
}

/// Evaluates the expression that `make` makes in `environment`. The variable has its value.
pub(super) fn evaluate(
    expander: &mut Expander,
    environment: Environment,
    make: impl FnOnce(&mut Expander) -> Expression,
) -> Result<Variable, Failure> {
    let inner = Builder::for_evaluator(&mut expander.builder);
    let mut outer = replace(&mut expander.builder, inner);
    let boundary = expander.procedural.phase.boundary.replace(environment);
    let uses = take(&mut expander.top_level.standard_uses);
    let (hoisted, assignments) =
        (take(&mut expander.top_level.hoisted), take(&mut expander.scopes.definitions));

    let (first, errors) = (expander.builder.tree.variables.next_idx(), expander.reporter.errors);
    let own = program::definition(expander, |expander| {
        let value = make(expander);
        (expander.builder.temporary("transformer", Span::default()), value)
    });
    refuse_outer_variables(expander, first);
    let variable = own.variable;
    let definitions = with_what_it_needs(expander, own);
    let outcome = match expander.reporter.errors == errors {
        true => {
            mark_calls(expander);
            evaluator::run(expander, definitions)
        }
        false => Err(Failure::Reported),
    };

    (expander.top_level.standard_uses, expander.top_level.hoisted) = (uses, hoisted);
    (expander.scopes.definitions, expander.procedural.phase.boundary) = (assignments, boundary);
    outer.take_declarations(&mut expander.builder);
    expander.builder = outer;
    outcome.map(|()| variable)
}

/// Those that were declared before `first` have no values yet, unless they are top-level ones.
fn refuse_outer_variables(expander: &mut Expander, first: Variable) {
    let tree = &expander.builder.tree;
    for (expression, form) in tree.forms.iter_enumerated() {
        if let &(Form::Variable(variable) | Form::Assign(variable, _)) = form
            && variable < first
            && !tree.variables[variable].top_level
        {
            let message = format!(
                "{} has no value while macros are expanded",
                quoted(&tree.variables[variable].name)
            );
            let hint = "a transformer can use its own variables, and those of a top level";
            expander.reporter.report(Diagnostic::error(tree.spans[expression], message).hint(hint));
        }
    }
}

fn with_what_it_needs(expander: &mut Expander, own: Definition) -> Vec<Definition> {
    let (mut wanted, mut found) = (own.references.clone(), Map::default());
    while let Some(variable) = wanted.pop() {
        for index in expander.procedural.phase.needed(variable) {
            if found.contains_key(&index) {
                continue;
            }
            let phase = &mut expander.procedural.phase;
            let (environment, mut entry) = phase.entries[index];
            if let Destination::Assign(variable) = entry.destination {
                entry.destination = Destination::Define(variable);
            }
            let boundary = phase.boundary.replace(environment);
            phase.taken.insert(index);
            let expand =
                |it: &mut Expander| program::definition(it, |it| body::binding(it, &entry));
            let mut definition = at_top_level(expander, environment, expand);
            definition.is_effect = matches!(entry.destination, Destination::Nowhere);
            // A macro within a later one may need it before this phase is over.
            expander.procedural.phase.taken.remove(&index);
            expander.procedural.phase.boundary = boundary;
            wanted.extend(&definition.references);
            found.insert(index, definition);
        }
    }
    let mut found: Vec<_> = found.into_iter().collect();
    found.sort_unstable_by_key(|&(index, _)| index);
    found.retain(|&(index, _)| expander.procedural.phase.taken.insert(index));
    let (indices, found): (Vec<_>, Vec<_>) = found.into_iter().unzip();
    // A variable that an earlier transformer has needed keeps the value that it has.
    let is_new = |expander: &Expander, index: usize, _| {
        let (definitions, _) = &expander.procedural.phase.definitions;
        indices.binary_search(&definitions[&found[index].variable][0]).is_ok()
    };
    let imports = program::hidden_imports(expander, &found, is_new).into_iter().map(|it| it.1);
    let literals = take(&mut expander.top_level.hoisted).into_values();
    literals.chain(imports).chain(found).chain([own]).collect()
}

/// Makes each call note its place, once its operands have their values, for a failure to be shown
/// at.
fn mark_calls(expander: &mut Expander) {
    if expander.scopes.current.is_some() {
        return;
    }
    let (builder, phase) = (&mut expander.builder, &mut expander.procedural.phase);
    let place = *phase.place.get_or_insert_with(|| builder.temporary("place", Span::default()));
    builder.tree.variables[place].top_level = true;
    for call in builder.tree.forms.indices() {
        let Form::Call(operator, mut operands) = builder.tree.forms[call].clone() else { continue };
        let (span, mut bindings) = (builder.tree.spans[call], Vec::new());
        if operands
            .iter()
            .any(|&it| !matches!(builder.tree.forms[it], Form::Variable(_) | Form::Constant(_)))
        {
            for operand in &mut operands {
                let variable = builder.temporary("operand", span);
                bindings.push((variable, replace(operand, builder.read(variable, span))));
            }
        }
        let index = builder.constant(Constant::Fixnum(phase.places.len() as i64), span);
        phase.places.push(span);
        let note = builder.write(place, index, span);
        expander.scopes.definitions.insert(note);
        let (note, inner) = (builder.effect(note), builder.call(operator, operands, span));
        let inner = builder.after(vec![note], inner, span);
        builder.tree.forms[call] = Form::Let(bindings, inner);
    }
}
