//! `define-record-type`: its procedures are small lambdas over the core tree's record operations.
//!
//! A definition in a body makes a new type each time it is evaluated. Its records all share one
//! type in the tree, and have a last, hidden field with a token of that evaluation.

use exprsc_base::{Constant, Record, RecordId, Span};

use crate::diagnostic::Diagnostic;
use crate::expander::Expander;
use crate::expander::body;
use crate::expander::entries::{Body, Destination, Entry, Initialiser, RecordPart};
use crate::expander::names::Meaning;
use crate::hash::Set;
use crate::limits::MOST_FIELDS;
use crate::prelude::*;
use crate::reader::{Item, Shape, Symbol};
use crate::tree::{Expression, Form, RecordOperation, Variable};

pub(in crate::expander) struct RecordType {
    pub(in crate::expander) fields: Vec<Item>,
    /// The field that each argument of the constructor fills.
    arguments: Vec<usize>,
    token: Option<Variable>,
}

impl RecordType {
    /// One whose procedures are compiled already.
    pub(in crate::expander) fn with_fields(fields: Vec<Item>) -> RecordType {
        RecordType { fields, arguments: Vec::new(), token: None }
    }
}

pub(in crate::expander) fn define_record_type(
    expander: &mut Expander,
    items: &[Item],
    span: Span,
    body: &mut Body,
) -> Option<()> {
    let &[name, constructor, predicate, ref specifications @ ..] = items else { return None };
    let specifications =
        specifications.iter().map(|&item| names_in(expander, item).filter(|it| it.len() <= 3));
    let specifications: Vec<Vec<Item>> = specifications.collect::<Option<_>>()?;
    let fields: Vec<Item> = specifications.iter().map(|names| names[0]).collect();
    let is_absent = |item: Item| matches!(item.shape, Shape::Boolean(false));
    let mut procedures = Vec::new();
    let mut arguments = fields.clone();
    if !is_absent(constructor) {
        let names = names_in(expander, constructor)?;
        procedures.push((names[0], RecordOperation::Make));
        if constructor.symbol().is_none() {
            arguments = names[1..].to_vec();
        }
    }
    if !is_absent(predicate) {
        procedures.push((predicate, RecordOperation::Test));
    }
    for (index, names) in (0..).zip(&specifications) {
        let operations = [RecordOperation::Read(index), RecordOperation::Write(index)];
        procedures.extend(names[1..].iter().copied().zip(operations));
    }

    let record = add_record_type(expander, name.symbol()?, fields, &arguments, span);
    let part = |name, operation| Initialiser::Record(RecordPart { record, name, operation });
    if let Some(token) = expander.record_types[record].token {
        body.entries.push(Entry {
            destination: Destination::Define(token),
            value: part(name, None),
            span,
        });
    }
    // A built-in library may give a procedure the name that its records print with.
    if !expander.names.here.is_standard()
        && procedures.iter().all(|(procedure, _)| procedure.symbol() != name.symbol())
    {
        body::define_name(expander, name, Meaning::Record(record), body);
    }
    for (name, operation) in procedures {
        if let Some(variable) =
            body::define_variable(expander, name, part(name, Some(operation)), name.span, body)
        {
            expander.builder.tree.variables[variable].library = true;
        }
    }
    Some(())
}

/// One name, or a list of at least one.
fn names_in(expander: &Expander, item: Item) -> Option<Vec<Item>> {
    let names = expander.syntax.elements(item).unwrap_or(vec![item]);
    (!names.is_empty() && names.iter().all(|name| name.symbol().is_some())).then_some(names)
}

fn add_record_type(
    expander: &mut Expander,
    name: Symbol,
    fields: Vec<Item>,
    arguments: &[Item],
    span: Span,
) -> RecordId {
    let token =
        (!expander.names.here.is_top_level()).then(|| expander.builder.temporary("token", span));
    let count = fields.len() + usize::from(token.is_some());
    let arguments = if count > MOST_FIELDS {
        let most = MOST_FIELDS - usize::from(token.is_some());
        expander
            .reporter
            .error(span, format!("this record has more fields than the limit of {most}"));
        Vec::new()
    } else {
        positions(expander, arguments, &fields)
    };
    let (tree, syntax) = (&mut expander.builder.tree, &expander.syntax);
    let record =
        tree.records.push(Record { name: syntax.name(name).clone(), fields: count as u32 });
    if !expander.names.here.is_standard() {
        let names = fields.iter().filter_map(|field| Some(syntax.name(field.symbol()?).clone()));
        tree.field_names.push((record, names.collect()));
    }
    expander.record_types.push(RecordType { fields, arguments, token });
    record
}

/// Where each of the constructor's `arguments` is among the `fields`.
fn positions(expander: &mut Expander, arguments: &[Item], fields: &[Item]) -> Vec<usize> {
    for names in [fields, arguments] {
        let mut seen = Set::default();
        for &name in names.iter().filter(|name| !seen.insert(name.symbol())) {
            expander.reporter.error(
                name.span,
                format!("the field {} is named twice", expander.syntax.shown(name)),
            );
        }
    }
    let position = |&argument: &Item| {
        let position = fields.iter().position(|field| field.symbol() == argument.symbol());
        if position.is_none() {
            let message =
                format!("{} is not a field of this record", expander.syntax.shown(argument));
            let hint = "list it after the predicate, as `(field accessor)`";
            expander.reporter.report(Diagnostic::error(argument.span, message).hint(hint));
        }
        position
    };
    arguments.iter().filter_map(position).collect()
}

pub(in crate::expander) fn record_part(
    expander: &mut Expander,
    part: RecordPart,
    span: Span,
) -> Expression {
    let Some(operation) = part.operation else {
        let filler = expander.builder.constant(Constant::Fixnum(0), span);
        return expander.builder.add(Form::Vector(vec![filler]), span);
    };
    let names: &[&str] = match operation {
        RecordOperation::Make => return constructor(expander, part.record, span),
        RecordOperation::Test | RecordOperation::Read(_) => &["record"],
        RecordOperation::Write(_) => &["record", "value"],
    };
    let parameters: Vec<Variable> =
        names.iter().map(|name| expander.builder.temporary(name, span)).collect();
    let body = match operation {
        RecordOperation::Test => is_record(expander, part.record, parameters[0], span),
        _ => access(expander, part, operation, &parameters, span),
    };
    expander.builder.add(Form::Lambda(parameters, body), span)
}

fn constructor(expander: &mut Expander, record: RecordId, span: Span) -> Expression {
    let RecordType { ref fields, ref arguments, token } = expander.record_types[record];
    let (fields, arguments) = (fields.clone(), arguments.clone());
    let mut sources = vec![None; fields.len()];
    let parameter = |index: usize| *sources[index].insert(expander.variable_named(fields[index]));
    let parameters = arguments.into_iter().map(parameter).collect();
    let value = |source| match source {
        Some(variable) => expander.builder.read(variable, span),
        None => expander.builder.boolean(false, span),
    };
    let values = sources.into_iter().chain(token.map(Some)).map(value).collect();
    let body = expander.builder.add(Form::Record(record, RecordOperation::Make, values), span);
    expander.builder.add(Form::Lambda(parameters, body), span)
}

fn access(
    expander: &mut Expander,
    part: RecordPart,
    operation: RecordOperation,
    parameters: &[Variable],
    span: Span,
) -> Expression {
    let access = record_operation(expander, part.record, operation, parameters, span);
    if expander.record_types[part.record].token.is_none() {
        return access;
    }
    let who = expander.syntax.written(part.name);
    let expected = format!("a record of type {}", expander.builder.tree.records[part.record].name);
    let operands = [
        expander.builder.string(&who, span),
        expander.builder.string(&expected, span),
        expander.builder.read(parameters[0], span),
    ];
    let refusal = expander.call_standard("wrong-type", operands, span);
    let test = is_record(expander, part.record, parameters[0], span);
    expander.builder.branch([test, access, refusal], span)
}

/// Whether `value` is a record of this type.
pub(in crate::expander) fn is_record(
    expander: &mut Expander,
    record: RecordId,
    value: Variable,
    span: Span,
) -> Expression {
    let test = record_operation(expander, record, RecordOperation::Test, &[value], span);
    let RecordType { ref fields, token: Some(token), .. } = expander.record_types[record] else {
        return test;
    };
    let hidden = record_operation(
        expander,
        record,
        RecordOperation::Read(fields.len() as u32),
        &[value],
        span,
    );
    let operands = [hidden, expander.builder.read(token, span)];
    let parts = [
        test,
        expander.call_standard("eq?", operands, span),
        expander.builder.boolean(false, span),
    ];
    expander.builder.branch(parts, span)
}

pub(in crate::expander) fn record_operation(
    expander: &mut Expander,
    record: RecordId,
    operation: RecordOperation,
    operands: &[Variable],
    span: Span,
) -> Expression {
    let operands = operands.iter().map(|&operand| expander.builder.read(operand, span)).collect();
    expander.builder.add(Form::Record(record, operation, operands), span)
}
