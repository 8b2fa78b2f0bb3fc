//! Lowers calls: in line for a primitive, direct for a known function, and checked for the rest.

use exprsc_ir::{Callee, Condition, Constant, FunctionId, Kind, Operand, Operation, Terminator};

use super::Lowering;
use super::expression::{Destination, Outcome};
use super::primitive::Guard;
use crate::core::primitive::{Action, NOT_A_PROCEDURE, WRONG_ARITY};
use crate::core::{Expression, Form};

impl Lowering<'_, '_> {
    pub(super) fn call(
        &mut self,
        operator: Expression,
        operands: &[Expression],
        destination: Destination,
    ) -> Outcome {
        if let Form::Primitive(primitive) = self.tree.forms[operator] {
            if let (Action::IsFalse, &[operand], Destination::Test([then, otherwise])) =
                (primitive.action, operands, destination)
            {
                self.lower(operand, Destination::Test([otherwise, then]));
                return None;
            }
            let arguments = self.values(operands);
            if arguments.len() != primitive.checks.len() {
                let message = self.wrong_arity(operator, arguments.len());
                return Some(
                    Constant::Error(self.unit.failure(WRONG_ARITY, self.builder.span, &message))
                        .into(),
                );
            }
            return self.primitive(primitive, &arguments, "", destination);
        }
        match self.source.known_callee(operator) {
            Some(id) if self.source.functions[id].parameters.len() == operands.len() => {
                self.known_call(id, operands, destination)
            }
            _ => self.unknown_call(operator, operands, destination),
        }
    }

    fn known_call(
        &mut self,
        id: FunctionId,
        operands: &[Expression],
        destination: Destination,
    ) -> Outcome {
        let function = &self.source.functions[id];
        let mut arguments = self.values(operands);
        arguments.extend(function.extra_arguments().iter().map(|&variable| self.local(variable)));
        self.transfer(Callee::Function(id), &arguments, destination)
    }

    fn unknown_call(
        &mut self,
        operator: Expression,
        operands: &[Expression],
        destination: Destination,
    ) -> Outcome {
        let procedure = self.value(operator);
        let mut arguments = self.values(operands);
        let count = arguments.len();
        let checks = [
            (
                Condition::Is(Kind::Procedure),
                NOT_A_PROCEDURE,
                format!("{} is not a procedure", self.describe(operator)),
            ),
            (Condition::Accepts(count as u32), WRONG_ARITY, self.wrong_arity(operator, count)),
        ];
        for (condition, code, message) in checks {
            self.guard(
                Guard { condition, operands: &[procedure], wanted: true, code, message: &message },
                destination,
            );
        }
        arguments.push(procedure);
        self.transfer(Callee::Closure, &arguments, destination)
    }

    fn transfer(
        &mut self,
        callee: Callee,
        arguments: &[Operand],
        destination: Destination,
    ) -> Outcome {
        if let Destination::Return = destination {
            self.builder.terminate(Terminator::TailCall(callee, arguments.into()));
            return None;
        }
        Some(self.compute(Operation::Call(callee), arguments))
    }

    fn wrong_arity(&self, operator: Expression, count: usize) -> String {
        let plural = if count == 1 { "" } else { "s" };
        format!("{} does not take {count} argument{plural}", self.describe(operator))
    }

    fn describe(&self, operator: Expression) -> String {
        match self.tree.forms[operator] {
            Form::Variable(variable) => format!("`{}`", self.tree.variables[variable].name),
            Form::Primitive(primitive) => format!("`{}`", primitive.name),
            _ => "the operator of this call".to_owned(),
        }
    }
}
