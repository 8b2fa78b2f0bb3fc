//! Lowers expressions, each towards the place where its value is wanted.

use exprsc_ir::{
    BlockId, Callee, Condition, Constant, Datum, Field, Operand, Operation, RecordId, Shape,
    Terminator,
};
use exprsc_runtime::service::Service;

use super::Lowering;
use super::extras::Extra;
use super::failure::Fault;
use crate::closure::Home;
use crate::core::primitive::{READ_TOO_EARLY, Sense};
use crate::core::{Dialect, Expression, Form, RecordOperation};
use crate::stack::deeper;

/// A longer vector is copied from a template, so that its elements are not all live at once.
const LONGEST_INLINE_VECTOR: usize = 32;

/// What becomes of an expression's value.
#[derive(Clone, Copy)]
pub(super) enum Destination {
    /// It is the function's result, so a call is a tail call.
    Return,
    /// It goes to this entry of [`Lowering::joins`].
    Join(usize),
    /// It picks the first block if it is true and the second if it is `#f`.
    Test([BlockId; 2]),
}

/// The value of an expression whose last path is still open, in the current block. There is none
/// once every path has been sent to the destination.
pub(super) type Outcome = Option<Operand>;

impl Lowering<'_, '_> {
    /// Lowers `expression` and sends every path to `destination`.
    pub(super) fn lower(&mut self, expression: Expression, destination: Destination) {
        if let Some(value) = self.expression(expression, destination) {
            self.builder.span = self.tree.spans[expression];
            self.deliver(value, destination);
        }
    }

    /// Lowers `expression` and goes on in the block where its value is known.
    pub(super) fn value(&mut self, expression: Expression) -> Operand {
        let span = self.builder.span;
        let destination = Destination::Join(self.joins.len());
        self.joins.push(None);
        let value = match self.expression(expression, destination) {
            Some(value) if self.joins.last() == Some(&None) => value,
            outcome => {
                outcome.inspect(|&value| self.deliver(value, destination));
                let (block, value) = self.join(self.joins.len() - 1);
                self.builder.enter(block);
                value
            }
        };
        self.joins.pop();
        self.builder.span = span;
        value
    }

    pub(super) fn values(&mut self, expressions: &[Expression]) -> Vec<Operand> {
        expressions.iter().map(|&expression| self.value(expression)).collect()
    }

    /// Ends the current block by sending `value` to `destination`.
    pub(super) fn deliver(&mut self, value: Operand, destination: Destination) {
        let no = Constant::Boolean(false);
        match (destination, value) {
            (Destination::Return, _) => self.builder.terminate(Terminator::Return(value)),
            (Destination::Join(index), _) => {
                let (block, _) = self.join(index);
                self.builder.jump(block, [value]);
            }
            (Destination::Test(targets), Operand::Constant(constant)) => {
                self.builder.jump(targets[usize::from(constant == no)], []);
            }
            (Destination::Test([then, otherwise]), _) => {
                self.builder.branch(Condition::Equal, &[value, no.into()], [otherwise, then]);
            }
        }
    }

    /// Adds an instruction whose result is a value of the source language.
    pub(super) fn compute(&mut self, operation: Operation, operands: &[Operand]) -> Operand {
        self.builder.compute(self.representation, operation, operands.iter().copied())
    }

    fn join(&mut self, index: usize) -> (BlockId, Operand) {
        *self.joins[index].get_or_insert_with(|| {
            let block = self.builder.block();
            (block, self.builder.parameter(block, self.representation).into())
        })
    }

    fn expression(&mut self, expression: Expression, destination: Destination) -> Outcome {
        let span = self.tree.spans[expression];
        self.builder.span = span;
        deeper(|| match self.tree.forms[expression] {
            Form::Constant(constant) => Some(constant.into()),
            Form::Variable(variable)
                if let Home::Function(id) = self.source.homes[variable]
                    && self.source.functions[id].takes_site =>
            {
                Some(self.wrapped(Extra::Sited(id), expression))
            }
            Form::Variable(variable) => Some(self.read(variable)),
            Form::Primitive(primitive) => {
                Some(self.wrapped(Extra::Primitive(primitive), expression))
            }
            Form::Variadic(_) => unreachable!("the tree is simplified"),
            Form::Record(record, operation, ref operands) => {
                self.record(record, operation, operands, destination)
            }
            Form::Lambda(..) => Some(self.close(self.source.lambdas[&expression])),
            Form::Let(ref bindings, body) => {
                // Cells are made last, so that each return from an initialiser gets new ones.
                let values: Vec<Operand> =
                    bindings.iter().map(|&(_, value)| self.value(value)).collect();
                for (&(variable, _), value) in bindings.iter().zip(values) {
                    self.bind(variable, value);
                }
                self.expression(body, destination)
            }
            Form::Letrec(ref bindings, body) => {
                self.close_group(bindings);
                self.expression(body, destination)
            }
            Form::If([test, then, otherwise]) => {
                let targets = [self.builder.block(), self.builder.block()];
                self.lower(test, Destination::Test(targets));
                for (target, arm) in targets.into_iter().zip([then, otherwise]) {
                    self.builder.enter(target);
                    self.lower(arm, destination);
                }
                None
            }
            Form::Call(operator, ref operands) => self.call(operator, operands, destination),
            Form::Vector(ref elements) => Some(self.vector(elements)),
            Form::Assign(variable, value) => {
                let value = self.value(value);
                self.write(variable, value);
                Some(Constant::Void.into())
            }
            Form::TooEarly(variable) => {
                let name = &self.tree.variables[variable].name;
                let message = format!("`{name}` is used before its definition has run");
                self.fail(
                    Fault::new(READ_TOO_EARLY, &message),
                    Constant::Undefined.into(),
                    destination,
                );
                None
            }
        })
    }

    /// The procedure for a mention of something that has none of its own.
    fn wrapped(&mut self, extra: Extra, mention: Expression) -> Operand {
        let span = Some(self.builder.span).filter(|_| !self.library);
        Constant::Procedure(self.unit.extra(
            extra,
            span,
            span.is_some() && self.source.callbacks.contains(&mention),
        ))
        .into()
    }

    fn record(
        &mut self,
        record: RecordId,
        operation: RecordOperation,
        operands: &[Expression],
        destination: Destination,
    ) -> Outcome {
        let operands = self.values(operands);
        if let RecordOperation::Read(_) | RecordOperation::Write(_) = operation {
            let message = format!(
                "{}: the argument is not a record of type {}",
                self.name, self.tree.records[record].name
            );
            self.guard(
                Condition::Instance(record),
                &operands[..1],
                true,
                Fault::new(0, &message),
                destination,
            );
        }
        Some(match operation {
            RecordOperation::Test => {
                return self.test(
                    Condition::Instance(record),
                    Sense::Plain,
                    &operands,
                    destination,
                );
            }
            RecordOperation::Make => {
                self.compute(Operation::Allocate(Shape::Record(record)), &operands)
            }
            RecordOperation::Read(field) => {
                self.compute(Operation::Load(Field::Slot(record, field)), &operands)
            }
            RecordOperation::Write(field) => self.store(Field::Slot(record, field), &operands),
        })
    }

    fn vector(&mut self, elements: &[Expression]) -> Operand {
        // A continuation that re-enters an element must make another vector, so Scheme's is made last.
        let may_reenter = |&element: &Expression| {
            self.source.core.dialect == Dialect::Scheme
                && !matches!(self.tree.forms[element], Form::Constant(_))
        };
        if elements.len() <= LONGEST_INLINE_VECTOR || elements.iter().any(may_reenter) {
            let elements = self.values(elements);
            return self.compute(Operation::Allocate(Shape::Vector), &elements);
        }
        let forms = &self.tree.forms;
        let constant = |element: Expression| match forms[element] {
            Form::Constant(constant) => Some(constant),
            _ => None,
        };
        let template =
            elements.iter().map(|&element| constant(element).unwrap_or(Constant::Undefined));
        let template =
            Constant::Data(self.unit.program.data.push(Datum::Vector(template.collect())));
        let vector =
            self.compute(Operation::Call(Callee::Service(Service::CopyVector)), &[template.into()]);
        for (index, &element) in
            (0..).zip(elements).filter(|&(_, &element)| constant(element).is_none())
        {
            let value = self.value(element);
            self.builder.store(Field::Element, [vector, Constant::Fixnum(index).into(), value]);
        }
        vector
    }
}
