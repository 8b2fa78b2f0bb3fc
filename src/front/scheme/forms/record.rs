//! `define-record-type`: its procedures are small lambdas over the core tree's record operations.
//!
//! A definition in a body makes a new type each time it is evaluated. Its records all share one
//! type in the tree, and have a last, hidden field with a token of that evaluation.

use exprsc_ir::{Constant, Record, RecordId, Span};
use exprsc_runtime::layout::RECORD_FIELD_BITS;

use crate::core::{Expression, Form, RecordOperation, Variable};
use crate::diagnostic::Diagnostic;
use crate::front::scheme::Expander;
use crate::front::scheme::entries::{Body, Destination, Entry, Initialiser, RecordPart};
use crate::front::scheme::names::Meaning;
use crate::hash::Set;
use crate::reader::{Item, Shape, Symbol};

/// As many as an object's header can count.
const MOST_FIELDS: usize = (1 << RECORD_FIELD_BITS) - 1;

pub(in crate::front::scheme) struct RecordType {
    pub(super) fields: Vec<Item>,
    /// The field that each argument of the constructor fills.
    arguments: Vec<usize>,
    token: Option<Variable>,
}

impl Expander {
    pub(super) fn define_record_type(
        &mut self,
        items: &[Item],
        span: Span,
        body: &mut Body,
    ) -> Option<()> {
        let &[name, constructor, predicate, ref specifications @ ..] = items else { return None };
        let specifications =
            specifications.iter().map(|&item| self.names_in(item).filter(|it| it.len() <= 3));
        let specifications: Vec<Vec<Item>> = specifications.collect::<Option<_>>()?;
        let fields: Vec<Item> = specifications.iter().map(|names| names[0]).collect();
        let is_absent = |item: Item| matches!(item.shape, Shape::Boolean(false));
        let mut procedures = Vec::new();
        let mut arguments = fields.clone();
        if !is_absent(constructor) {
            let names = self.names_in(constructor)?;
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

        let record = self.add_record_type(name.symbol()?, fields, &arguments, span);
        let part = |name, operation| Initialiser::Record(RecordPart { record, name, operation });
        if let Some(token) = self.record_types[record].token {
            body.entries.push(Entry {
                destination: Destination::Define(token),
                value: part(name, None),
                span,
            });
        }
        // A built-in library may give a procedure the name that its records print with.
        if !self.names.here.is_standard()
            && procedures.iter().all(|(procedure, _)| procedure.symbol() != name.symbol())
        {
            self.define_name(name, Meaning::Record(record), body);
        }
        for (name, operation) in procedures {
            if let Some(variable) =
                self.define_variable(name, part(name, Some(operation)), name.span, body)
            {
                self.tree.variables[variable].library = true;
            }
        }
        Some(())
    }

    /// One name, or a list of at least one.
    fn names_in(&self, item: Item) -> Option<Vec<Item>> {
        let names = self.syntax.elements(item).unwrap_or(vec![item]);
        (!names.is_empty() && names.iter().all(|name| name.symbol().is_some())).then_some(names)
    }

    fn add_record_type(
        &mut self,
        name: Symbol,
        fields: Vec<Item>,
        arguments: &[Item],
        span: Span,
    ) -> RecordId {
        let token = (!self.names.here.is_top_level()).then(|| self.temporary("token", span));
        let count = fields.len() + usize::from(token.is_some());
        let arguments = if count > MOST_FIELDS {
            let most = MOST_FIELDS - usize::from(token.is_some());
            self.error(span, format!("this record has more fields than the limit of {most}"));
            Vec::new()
        } else {
            self.positions(arguments, &fields)
        };
        self.record_types.push(RecordType { fields, arguments, token });
        self.tree
            .records
            .push(Record { name: self.syntax.name(name).clone(), fields: count as u32 })
    }

    /// Where each of the constructor's `arguments` is among the `fields`.
    fn positions(&mut self, arguments: &[Item], fields: &[Item]) -> Vec<usize> {
        for names in [fields, arguments] {
            let mut seen = Set::default();
            for &name in names.iter().filter(|name| !seen.insert(name.symbol())) {
                self.error(name.span, format!("the field {} is named twice", self.shown(name)));
            }
        }
        let position = |&argument: &Item| {
            let position = fields.iter().position(|field| field.symbol() == argument.symbol());
            if position.is_none() {
                let message = format!("{} is not a field of this record", self.shown(argument));
                let hint = "list it after the predicate, as `(field accessor)`";
                self.report(Diagnostic::error(argument.span, message).hint(hint));
            }
            position
        };
        arguments.iter().filter_map(position).collect()
    }

    pub(in crate::front::scheme) fn record_part(
        &mut self,
        part: RecordPart,
        span: Span,
    ) -> Expression {
        let Some(operation) = part.operation else {
            let filler = self.constant(Constant::Fixnum(0), span);
            return self.tree.add(Form::Vector(vec![filler]), span);
        };
        let names: &[&str] = match operation {
            RecordOperation::Make => return self.constructor(part.record, span),
            RecordOperation::Test | RecordOperation::Read(_) => &["record"],
            RecordOperation::Write(_) => &["record", "value"],
        };
        let parameters: Vec<Variable> =
            names.iter().map(|name| self.temporary(name, span)).collect();
        let body = match operation {
            RecordOperation::Test => self.is_record(part.record, parameters[0], span),
            _ => self.access(part, operation, &parameters, span),
        };
        self.tree.add(Form::Lambda(parameters, body), span)
    }

    fn constructor(&mut self, record: RecordId, span: Span) -> Expression {
        let RecordType { ref fields, ref arguments, token } = self.record_types[record];
        let (fields, arguments) = (fields.clone(), arguments.clone());
        let mut sources = vec![None; fields.len()];
        let parameter = |index: usize| *sources[index].insert(self.variable_named(fields[index]));
        let parameters = arguments.into_iter().map(parameter).collect();
        let value = |source| match source {
            Some(variable) => self.read(variable, span),
            None => self.boolean(false, span),
        };
        let values = sources.into_iter().chain(token.map(Some)).map(value).collect();
        let body = self.tree.add(Form::Record(record, RecordOperation::Make, values), span);
        self.tree.add(Form::Lambda(parameters, body), span)
    }

    fn access(
        &mut self,
        part: RecordPart,
        operation: RecordOperation,
        parameters: &[Variable],
        span: Span,
    ) -> Expression {
        let access = self.record_operation(part.record, operation, parameters, span);
        if self.record_types[part.record].token.is_none() {
            return access;
        }
        let who = self.written(part.name);
        let expected = format!("a record of type {}", self.tree.records[part.record].name);
        let operands =
            [self.string(&who, span), self.string(&expected, span), self.read(parameters[0], span)];
        let refusal = self.call_standard("wrong-type", operands, span);
        let test = self.is_record(part.record, parameters[0], span);
        self.branch([test, access, refusal], span)
    }

    /// Whether `value` is a record of this type.
    pub(super) fn is_record(
        &mut self,
        record: RecordId,
        value: Variable,
        span: Span,
    ) -> Expression {
        let test = self.record_operation(record, RecordOperation::Test, &[value], span);
        let RecordType { ref fields, token: Some(token), .. } = self.record_types[record] else {
            return test;
        };
        let hidden = self.record_operation(
            record,
            RecordOperation::Read(fields.len() as u32),
            &[value],
            span,
        );
        let operands = [hidden, self.read(token, span)];
        let parts = [test, self.call_standard("eq?", operands, span), self.boolean(false, span)];
        self.branch(parts, span)
    }

    pub(super) fn record_operation(
        &mut self,
        record: RecordId,
        operation: RecordOperation,
        operands: &[Variable],
        span: Span,
    ) -> Expression {
        let operands = operands.iter().map(|&operand| self.read(operand, span)).collect();
        self.tree.add(Form::Record(record, operation, operands), span)
    }
}
