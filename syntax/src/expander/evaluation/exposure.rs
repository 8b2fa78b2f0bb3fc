//! Lets evaluated code reach the compiled program.
//!
//! Each variable that it may use gets a cell: a static pair of a value and a name. One that never
//! changes is copied there once it is initialised. Any other *lives* there, and compiled code reads
//! and writes the pair. The evaluator is ordinary Scheme that holds the table of cells, so the
//! optimiser sees all that escapes to it, and needs no rule of its own.

use core::mem::take;

use exprsc_base::{Constant, Datum, RecordId, Span};

use super::image::Image;
use super::plan::{self, Plan};
use crate::expander::Expander;
use crate::expander::forms::{foreign, record};
use crate::expander::libraries::standard;
use crate::expander::names::Meaning;
use crate::expander::program::{self, Definition};
use crate::hash::{Map, Set};
use crate::prelude::*;
use crate::reader::Item;
use crate::tree::{Expression, Form, RecordOperation, Variable};

/// Has the procedures on cells.
const CELLS: &str = "(core evaluation cells)";
/// The symbol in a cell that has no value.
const UNBOUND: &str = "#<unbound>";

/// The uses of `(%image)`, which the evaluator starts from.
#[derive(Default)]
pub(in crate::expander) struct Exposure {
    uses: Vec<Expression>,
}

/// `(%image)` is a pair of the image's bytes and a vector of the cells. Until then, both are empty.
pub(in crate::expander) fn image(
    expander: &mut Expander,
    _: &[Item],
    span: Span,
) -> Option<Expression> {
    let tree = &mut expander.builder.tree;
    let parts = [Datum::Bytevector([].into()), Datum::Vector(Vec::new())];
    let parts = parts.map(|part| Constant::Data(tree.data.push(part)));
    let empty = Constant::Data(tree.data.push(Datum::Pair(parts)));
    let expression = expander.builder.constant(empty, span);
    expander.exposure.uses.push(expression);
    Some(expression)
}

/// Does so if the program can reach the evaluator. Its own definitions begin at `start`, after
/// those of its libraries. It gives the built-in definitions that it has expanded to find that out.
pub(in crate::expander) fn expose(expander: &mut Expander, start: usize) -> Vec<Definition> {
    let live = program::live_references(&expander.top_level.definitions, &expander.builder.tree);
    let reached = program::reach(expander, live);
    if expander.exposure.uses.is_empty() {
        return reached;
    }
    // The plan may bring in more libraries, which must come first.
    let own = expander.top_level.definitions.split_off(start);
    let mut plan = plan::plan(expander);
    expander.top_level.definitions.extend(own);
    if plan.shares_top_level {
        plan.top_level.extend(expander.unbound.share());
        take_copies(expander, &mut plan);
    }
    let mut image = Image::gather(expander, &plan);
    let bytes = image.write(expander, &plan);
    let cells = make_cells(expander, &image, bytes);
    fill_cells(expander, &image, &plan, &cells);
    reached
}

/// A standard name that the program assigns means its copy.
fn take_copies(expander: &mut Expander, plan: &mut Plan) {
    for &(symbol, meaning) in &plan.implicit {
        let resolved = expander.resolved(meaning);
        let copy =
            expander.top_level.copies.get(&resolved).filter(|_| expander.names.is_implicit(symbol));
        plan.top_level.extend(copy.map(|&copy| (symbol, Meaning::Variable(copy))));
    }
}

fn make_cells(expander: &mut Expander, image: &Image, bytes: Vec<u8>) -> Vec<Constant> {
    let unbound = expander.builder.symbol(&UNBOUND.into());
    let cell = |&member: &Meaning| {
        let name = Image::name(expander, member).into();
        let pair = Datum::Pair([unbound, expander.builder.symbol(&name)]);
        Constant::Data(expander.builder.tree.data.push(pair))
    };
    let cells: Vec<Constant> = image.cells.members.iter().map(cell).collect();
    let tree = &mut expander.builder.tree;
    let parts = [Datum::Bytevector(bytes.into()), Datum::Vector(cells.clone())];
    let parts = parts.map(|part| Constant::Data(tree.data.push(part)));
    let whole = Constant::Data(tree.data.push(Datum::Pair(parts)));
    expander.exposure.uses.iter().for_each(|&it| tree.forms[it] = Form::Constant(whole));
    cells
}

/// What is built in goes into its cell before anything of the user's runs, and each variable of the
/// user's straight after its definition. No macro of a built-in library mentions one that changes.
fn fill_cells(expander: &mut Expander, image: &Image, plan: &Plan, cells: &[Constant]) {
    let span = plan.span;
    let users = expander.top_level.first_values.iter().chain(&expander.top_level.definitions);
    let mut own: Set<Variable> = users.map(|definition| definition.variable).collect();
    let mut shared: Set<Variable> = Set::default();
    for &(_, meaning) in plan.top_level.iter().filter(|_| plan.shares_top_level) {
        if let Meaning::Variable(variable) = meaning {
            shared.insert(variable);
        }
    }
    own.extend(&shared);

    let assigned = expander.builder.tree.assigned();
    let (mut exposed, mut living, mut built_in) = (Map::default(), Map::default(), Vec::new());
    for (&member, &cell) in image.cells.members.iter().zip(cells) {
        match member {
            Meaning::Variable(it) if own.contains(&it) => {
                exposed.insert(it, cell);
                if assigned[it] || shared.contains(&it) || image.mentioned.contains(&it) {
                    living.insert(it, cell);
                }
            }
            _ => built_in.push((member, cell)),
        }
    }

    let first = program::effect(expander, |expander| {
        move_to_cells(expander, &living);
        let table = Datum::Vector(built_in.iter().map(|&(_, cell)| cell).collect());
        let table = Constant::Data(expander.builder.tree.data.push(table));
        let values = built_in.iter().map(|&(member, _)| value(expander, member, span)).collect();
        let values = expander.builder.add(Form::Vector(values), span);
        let fill = call(expander, "fill-cells!", table, Some(values), span);
        let test = call(expander, "empty-cells?", table, None, span);
        rarely(expander, test, fill, span)
    });
    let mut definitions = vec![first];
    let earlier = take(&mut expander.top_level.first_values).into_iter();
    for definition in earlier.chain(take(&mut expander.top_level.definitions)) {
        let variable = definition.variable;
        definitions.push(definition);
        definitions.extend(exposed.get(&variable).map(|&cell| {
            program::effect(expander, |expander| {
                let value = expander.builder.read(variable, span);
                call(expander, "define-cell!", cell, Some(value), span)
            })
        }));
    }
    expander.top_level.definitions = definitions;
}

/// Puts `action` on a cold path. The library code that nothing else names is then *rare*, and the
/// optimiser spends little time on it.
fn rarely(expander: &mut Expander, test: Expression, action: Expression, span: Span) -> Expression {
    let exports = standard::standard_exports(expander, "(core primitives)").unwrap_or_default();
    let name = expander.syntax.intern("%unlikely");
    let (_, unlikely) = *exports.iter().find(|it| it.0 == name).expect("it is a primitive");
    let unlikely = expander.resolved(unlikely);
    let operator = value(expander, unlikely, span);
    let test = expander.builder.call(operator, vec![test], span);
    let nothing = expander.builder.void(span);
    expander.builder.branch([test, action, nothing], span)
}

fn move_to_cells(expander: &mut Expander, living: &Map<Variable, Constant>) {
    for expression in expander.builder.tree.forms.indices() {
        let (procedure, variable, value) = match expander.builder.tree.forms[expression] {
            Form::Variable(variable) => ("cell-value", variable, None),
            Form::Assign(variable, value) => ("define-cell!", variable, Some(value)),
            _ => continue,
        };
        if let Some(&cell) = living.get(&variable) {
            let span = expander.builder.tree.spans[expression];
            let access = call(expander, procedure, cell, value, span);
            expander.builder.tree.move_to(access, expression);
        }
    }
}

fn call(
    expander: &mut Expander,
    name: &str,
    first: Constant,
    second: Option<Expression>,
    span: Span,
) -> Expression {
    let procedure = standard::variable_of(expander, CELLS, name).expect("the library defines it");
    let (operator, first) =
        (expander.builder.read(procedure, span), expander.builder.constant(first, span));
    let operands: Vec<Expression> = [first].into_iter().chain(second).collect();
    expander.builder.call(operator, operands, span)
}

fn value(expander: &mut Expander, member: Meaning, span: Span) -> Expression {
    match member {
        Meaning::Variable(variable) => expander.builder.read(variable, span),
        Meaning::Primitive(primitive) => foreign::refusal(expander, primitive, span)
            .unwrap_or_else(|| expander.builder.add(Form::Primitive(primitive), span)),
        Meaning::Record(id) => record_procedures(expander, id, span),
        _ => unreachable!("nothing else has a cell"),
    }
}

/// A vector of the predicate of a record type, and a reader for each field.
fn record_procedures(expander: &mut Expander, id: RecordId, span: Span) -> Expression {
    let readers = (0..expander.builder.tree.records[id].fields).map(RecordOperation::Read);
    let procedure = |operation| {
        let parameter = expander.builder.temporary("record", span);
        let body = record::record_operation(expander, id, operation, &[parameter], span);
        expander.builder.add(Form::Lambda(vec![parameter], body), span)
    };
    let procedures = [RecordOperation::Test].into_iter().chain(readers).map(procedure).collect();
    expander.builder.add(Form::Vector(procedures), span)
}
