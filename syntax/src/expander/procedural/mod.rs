//! Procedural macros: those whose transformer is a Scheme procedure.
//!
//! A transformer is expanded like any expression, in a `phase` of its own, and run by the
//! `evaluator`. Forms go there and back as `objects`, and keep their hygiene by the same renaming
//! as `syntax-rules` uses. `patterns` and `templates` are the keywords of `syntax-case`.
//! `runtime/scheme/core/syntax` is the other side of all this.

pub(super) mod evaluator;
mod objects;
pub(super) mod patterns;
pub(super) mod phase;
pub(super) mod templates;

use alloc::rc::Rc;
use core::cell::Cell;

use exprsc_base::Span;

use self::evaluator::{Evaluator, Failure};
pub(super) use self::objects::Identifiers;
use self::phase::Phase;
use super::Expander;
use super::forms::literal;
use super::libraries::standard;
use super::names::{Environment, MacroId, Meaning};
use super::rules::Macro;
use crate::diagnostic::{Diagnostic, quoted};
use crate::hash::Map;
use crate::prelude::*;
use crate::reader::{Item, Shape, Symbol};
use crate::tree::{Expression, Variable};
use crate::wire::Writer;

/// Exports what the code that is made here calls.
pub(super) const SUPPORT: &str = "(core syntax)";
/// The fuel that one use costs, beside that for its items and its calls.
const COST_OF_USE: usize = 400;

#[derive(Default)]
pub(super) struct Procedural {
    /// How many such macros have been defined or used.
    pub(super) count: usize,
    pub(super) phase: Phase,
    pub(super) evaluator: Evaluator,
    pub(super) identifiers: Identifiers,
    /// How many ellipses each pattern variable is under.
    pattern_variables: Map<Variable, usize>,
}

impl Procedural {
    /// Forgets all but so many of the first variables, whose numbers will be used again.
    pub(super) fn forget_variables_from(&mut self, count: usize) {
        self.pattern_variables.retain(|variable, _| variable.index() < count);
    }
}

/// Where the evaluator has a macro's procedure.
#[derive(Clone, Copy)]
pub(super) enum Transformer {
    /// Nowhere yet. That of a library which is built in, or compiled, waits for its first use.
    Waiting,
    In(Variable),
    Rejected,
}

/// Makes a macro of the expression `source`.
pub(super) fn define(expander: &mut Expander, source: Item, is_eager: bool) -> MacroId {
    let environment = expander.names.here;
    let transformer =
        if is_eager { evaluate(expander, source, environment) } else { Transformer::Waiting };
    expander.procedural.count += 1;
    let transformer = Some(Cell::new(transformer));
    expander.macros.push(Rc::new(Macro::procedural(source, environment, transformer)))
}

/// The macro that `symbol` names, if it is a procedural one.
pub(super) fn named(expander: &mut Expander, symbol: Symbol) -> Option<MacroId> {
    let symbol = Some(symbol).filter(|_| expander.procedural.count > 0)?;
    let Meaning::Macro(id) = expander.meaning(symbol) else { return None };
    expander.macros[id].transformer.is_some().then_some(id)
}

/// One step of expansion: of a list that begins with `keyword`, of that alone, or of its `set!`.
/// It gives nothing once the reason has been reported.
pub(super) fn transform(
    expander: &mut Expander,
    id: MacroId,
    keyword: Item,
    form: Item,
    is_assignment: bool,
) -> Option<Item> {
    let definition = expander.macros[id].clone();
    let transformer = definition.transformer.as_ref()?;
    if let Transformer::Waiting = transformer.get() {
        transformer.set(Transformer::Rejected);
        let (source, environment) = (definition.source, definition.environment);
        transformer.set(phase::at_top_level(expander, environment, |it| {
            evaluate(it, source, environment)
        }));
    }
    let Transformer::In(variable) = transformer.get() else { return None };
    expander.reporter.spend(COST_OF_USE, form.span)?;
    expander.procedural.count += 1;

    let mark = expander.syntax.rename(keyword.symbol()?);
    let (mut out, mut usage) = (Writer::default(), objects::Usage::new(mark, form.span));
    out.form("call", 4)
        .index(expander.cells.of(variable))
        .index(mark.index())
        .boolean(is_assignment);
    usage.write(expander, form, &mut out)?;
    match evaluator::ask(expander, out.finish(), &usage) {
        Ok(result) => usage.read(expander, result),
        Err(failure) => {
            let name = expander.syntax.shown(keyword);
            report(
                expander,
                failure,
                &format!("in the macro {name}"),
                form.span,
                definition.source.span,
            );
            None
        }
    }
}

fn evaluate(expander: &mut Expander, source: Item, environment: Environment) -> Transformer {
    let outcome = phase::evaluate(expander, environment, |expander| {
        let head = expander.syntax.split(source).map_or(source, |(head, _)| head);
        let context = head.symbol().unwrap_or_else(|| expander.syntax.intern("lambda"));
        let context = constant_identifier(expander, context, source.span);
        let operands = [expander.expression(source), literal::quotation(expander, context)];
        call(expander, "transformer->procedure", operands, source.span)
    });
    outcome.map(Transformer::In).unwrap_or_else(|failure| {
        report(expander, failure, "in the definition of this macro", source.span, source.span);
        Transformer::Rejected
    })
}

fn report(expander: &mut Expander, failure: Failure, context: &str, usage: Span, definition: Span) {
    let Failure::Raised { message, culprit, place } = failure else { return };
    let error = Diagnostic::error(culprit.unwrap_or(usage), format!("{context}: {message}"));
    let place = place.unwrap_or(definition);
    let is_shown =
        place.start < place.end && place != error.span() && !standard::is_built_in(expander, place);
    expander.reporter.report(if is_shown { error.related(place, "in the macro") } else { error });
}

/// A call of the library's procedure `name`.
fn call(
    expander: &mut Expander,
    name: &str,
    operands: impl Into<Vec<Expression>>,
    span: Span,
) -> Expression {
    let Some(procedure) = standard::variable_of(expander, SUPPORT, name) else {
        let error = Diagnostic::error(span, "this executable has no procedural macros");
        return expander
            .reject(error.hint(format!("import {} in the program", quoted("(exprsc syntax)"))));
    };
    let operator = expander.builder.read(procedure, span);
    expander.builder.call(operator, operands, span)
}

/// A datum that tells the library what to do: a vector of `kind` and its `parts`.
fn instruction(expander: &mut Expander, kind: &str, parts: &[Item], span: Span) -> Item {
    let kind = Item { shape: Shape::Symbol(expander.syntax.intern(kind)), span };
    let items = expander.syntax.add_sequence([kind].into_iter().chain(parts.iter().copied()));
    Item { shape: Shape::Vector(items), span }
}

fn number(expander: &mut Expander, number: usize, span: Span) -> Item {
    Item { shape: Shape::Integer(expander.syntax.add_integer(number as i64)), span }
}

/// The instruction for `symbol` as a pattern or a template has it.
fn constant_identifier(expander: &mut Expander, symbol: Symbol, span: Span) -> Item {
    let environment =
        expander.procedural.phase.boundary.unwrap_or(expander.names.here.at_top_level());
    let index = expander.procedural.identifiers.constants.number((symbol, environment));
    let parts = [number(expander, index, span), Item { shape: Shape::Symbol(symbol), span }];
    instruction(expander, "identifier", &parts, span)
}
