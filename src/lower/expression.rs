//! Lowers expressions, each towards the place where its value is wanted.

use exprsc_ir::{Binder, Constant, Operand, Operation};

use super::Lowering;
use super::destination::{Destination, Outcome};
use super::failure::Fault;
use super::synthetic::Synthetic;
use crate::closure::Home;
use crate::core::primitive::READ_TOO_EARLY;
use crate::core::{self, Expression, Form};
use crate::stack::deeper;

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

    /// Adds an instruction whose result is a value of the source language.
    pub(super) fn compute(&mut self, operation: Operation, operands: &[Operand]) -> Operand {
        self.builder.compute(self.representation, operation, operands.iter().copied())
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
                Some(self.wrapped(Synthetic::Sited(id), expression))
            }
            Form::Variable(variable) => Some(self.read(variable)),
            Form::Primitive(primitive) => {
                Some(self.wrapped(Synthetic::Primitive(primitive), expression))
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
                let scope = core::scope(self.tree, span, bindings);
                for (&(variable, _), value) in bindings.iter().zip(values) {
                    self.declare(variable, scope, Binder::Form);
                    self.bind(variable, value);
                }
                self.expression(body, destination)
            }
            Form::Letrec(ref bindings, body) => {
                bindings
                    .iter()
                    .for_each(|&(variable, _)| self.declare(variable, span, Binder::Form));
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
                self.name_value(variable, value);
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
    fn wrapped(&mut self, synthetic: Synthetic, mention: Expression) -> Operand {
        let span = Some(self.builder.span).filter(|_| !self.library);
        Constant::Procedure(self.unit.synthetic(
            synthetic,
            span,
            span.is_some() && self.source.callbacks.contains(&mention),
        ))
        .into()
    }
}
