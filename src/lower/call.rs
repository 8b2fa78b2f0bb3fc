//! Lowers calls: in line for a primitive, direct for a known function, and checked for the rest.

use exprsc_ir::{
    Callee, Condition, Constant, FunctionId, Kind, Operand, Operation, Shape, Span, Terminator,
};

use super::Lowering;
use super::destination::{Destination, Outcome};
use super::failure::{Cause, Fault};
use crate::core::primitive::{Action, ForeignAction, NOT_A_PROCEDURE, Primitive, WRONG_ARITY};
use crate::core::{Counts, Dialect, Expression, Form};

impl Lowering<'_, '_> {
    pub(super) fn call(
        &mut self,
        operator: Expression,
        operands: &[Expression],
        destination: Destination,
    ) -> Outcome {
        match (&self.tree.forms[operator], self.source.known_callee(operator, operands.len())) {
            (Form::Primitive(primitive), _) => {
                self.primitive_call(operator, primitive, operands, destination)
            }
            (_, Some(id)) => self.known_call(id, operands, destination),
            (_, None) => self.unknown_call(operator, operands, destination),
        }
    }

    fn primitive_call(
        &mut self,
        operator: Expression,
        primitive: &Primitive,
        operands: &[Expression],
        destination: Destination,
    ) -> Outcome {
        match (primitive.action, operands, destination) {
            (Action::IsFalse, &[operand], Destination::Test([then, otherwise])) => {
                self.lower(operand, Destination::Test([otherwise, then]));
            }
            (Action::Unlikely, &[operand], Destination::Test([then, otherwise])) => {
                let unlikely = self.builder.cold_block();
                self.lower(operand, Destination::Test([unlikely, otherwise]));
                self.builder.enter(unlikely);
                self.builder.jump(then, []);
            }
            // The library's procedure blames its mention, as it would if it were a value.
            (Action::Pass, &[procedure, ref operands @ ..], _)
                if let Some(id) = self.source.known_callee(procedure, operands.len()) =>
            {
                let arguments = self.known_arguments(id, operands, self.tree.spans[procedure]);
                return self.transfer(Callee::Function(id), &arguments, destination);
            }
            _ => {
                let arguments = self.values(operands);
                if arguments.len() == primitive.checks.len()
                    || matches!(
                        primitive.action,
                        Action::Pass | Action::Foreign(ForeignAction::Call)
                    )
                {
                    return self.primitive(primitive, &arguments, "", destination);
                }
                let (message, list) =
                    (self.wrong_arity(operator, arguments.len()), self.list(&arguments));
                let counts = Counts::exactly(primitive.checks.len());
                let cause = self.takes(&format!("`{}` takes {counts}", primitive.name));
                self.fail(Fault::new(WRONG_ARITY, &message).because(cause), list, destination);
            }
        }
        None
    }

    fn known_call(
        &mut self,
        id: FunctionId,
        operands: &[Expression],
        destination: Destination,
    ) -> Outcome {
        let function = &self.source.functions[id];
        let arguments = self.known_arguments(id, operands, self.builder.span);
        // These never return, and a backtrace should have the procedure that calls them.
        if function.takes_site && !self.library && matches!(&*function.name, "error" | "raise") {
            self.compute(Operation::Call(Callee::Function(id)), &arguments);
            self.builder.terminate(Terminator::Unreachable);
            return None;
        }
        self.transfer(Callee::Function(id), &arguments, destination)
    }

    /// All that a direct call passes. If the function takes a site, that is at `blamed`.
    fn known_arguments(
        &mut self,
        id: FunctionId,
        operands: &[Expression],
        blamed: Span,
    ) -> Vec<Operand> {
        let function = &self.source.functions[id];
        let mut arguments = self.values(operands);
        if function.takes_site {
            let call = std::mem::replace(&mut self.builder.span, blamed);
            arguments.push(self.site());
            self.builder.span = call;
        }
        arguments.extend(function.extra_arguments().iter().map(|&variable| self.local(variable)));
        arguments
    }

    fn unknown_call(
        &mut self,
        operator: Expression,
        operands: &[Expression],
        destination: Destination,
    ) -> Outcome {
        let procedure = self.value(operator);
        let mut arguments = self.values(operands);
        let message = format!("{} is not a procedure", self.describe(operator));
        self.guard(
            Condition::Is(Kind::Procedure),
            &[procedure],
            true,
            Fault::new(NOT_A_PROCEDURE, &message),
            destination,
        );

        let (fits, misfit) = (self.builder.block(), self.builder.cold_block());
        self.builder.branch(
            Condition::Accepts(arguments.len() as u32),
            &[procedure],
            [fits, misfit],
        );
        self.builder.enter(misfit);
        if self.source.core.dialect == Dialect::Scheme {
            self.call_if_listed(procedure, &arguments, destination);
        }
        self.refuse_count(operator, procedure, arguments.len(), destination);

        self.builder.enter(fits);
        arguments.push(procedure);
        self.transfer(Callee::Closure, &arguments, destination)
    }

    pub(super) fn transfer(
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

    pub(super) fn list(&mut self, elements: &[Operand]) -> Operand {
        let cons = |tail, &head| self.compute(Operation::Allocate(Shape::Pair), &[head, tail]);
        elements.iter().rev().fold(Constant::Empty.into(), cons)
    }

    /// Fails, since `procedure`, the value of `operator`, does not take `count` arguments.
    fn refuse_count(
        &mut self,
        operator: Expression,
        procedure: Operand,
        count: usize,
        destination: Destination,
    ) {
        let message = match self.source.core.dialect {
            Dialect::Scheme => self.describe(operator),
            _ => self.wrong_arity(operator, count),
        };
        let fault = Fault::new(WRONG_ARITY, &message).because(Some(Cause::Given(count)));
        self.fail(fault, procedure, destination);
    }

    fn wrong_arity(&self, operator: Expression, count: usize) -> String {
        let plural = if count == 1 { "" } else { "s" };
        format!("{} does not take {count} argument{plural}", self.describe(operator))
    }

    fn describe(&self, operator: Expression) -> String {
        match self.tree.forms[operator] {
            // The failure is shown at the user's call, where the library's names mean nothing.
            _ if self.library => "what this form calls".to_owned(),
            Form::Variable(variable) => format!("`{}`", self.tree.variables[variable].name),
            Form::Primitive(primitive) => format!("`{}`", primitive.name),
            _ => "the operator of this call".to_owned(),
        }
    }
}
