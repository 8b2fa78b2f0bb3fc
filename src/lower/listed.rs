//! Lowers the calls of listed procedures, which take their first arguments one by one and the
//! others in a fresh list, and what `apply` has in common with them.

use exprsc_ir::{
    Callee, Condition, Constant, FunctionId, Kind, Operand, Operation, Procedure, Terminator,
};

use super::Lowering;
use super::destination::{Destination, Outcome};
use super::failure::{Cause, Fault};
use super::synthetic::Synthetic;
use crate::core::LEADING;

/// Their arity.
pub(super) const LISTED: u32 = Procedure::listed(LEADING as u32);

/// The fault of `apply`, whose culprit is the list.
pub(super) fn wrong_count(procedure: Operand) -> Fault<'static> {
    Fault::new(0, "apply: the procedure does not take this many arguments")
        .because(Some(Cause::Taker(procedure)))
}

impl Lowering<'_, '_> {
    /// Calls `procedure` if it is listed, and otherwise goes on in a cold block.
    pub(super) fn call_if_listed(
        &mut self,
        procedure: Operand,
        arguments: &[Operand],
        destination: Destination,
    ) {
        let [listed, other] = [self.builder.block(), self.builder.cold_block()];
        self.builder.branch(Condition::Accepts(LISTED), &[procedure], [listed, other]);
        self.builder.enter(listed);
        let (singles, more) = arguments.split_at(arguments.len().min(LEADING));
        let more = self.list(more);
        let mut operands = self.padded(singles, more);
        operands.push(procedure);
        if let Some(result) = self.transfer(Callee::Listed, &operands, destination) {
            self.deliver(result, destination);
        }
        self.builder.enter(other);
    }

    /// Declares the list, the procedure and the site that `apply` takes, and checks the procedure.
    pub(super) fn receive_application(&mut self) -> [Operand; 2] {
        let [list, procedure, site] = std::array::from_fn(|_| self.parameter());
        self.locals.insert(self.source.site, site);
        let fault = Fault::new(0, "apply: the first argument is not a procedure");
        self.guard(Condition::Is(Kind::Procedure), &[procedure], true, fault, Destination::Return);
        [list, procedure]
    }

    /// Applies the first of `operands` to the others. It fails in a function of its own, as `apply`
    /// does, so that a backtrace is the same.
    pub(super) fn pass(&mut self, operands: &[Operand], destination: Destination) -> Outcome {
        let (procedure, arguments) = (operands[0], &operands[1..]);
        let [callable, fits] = [self.builder.block(), self.builder.block()];
        let [misfit, refused] = [self.builder.cold_block(), self.builder.cold_block()];
        self.builder.branch(Condition::Is(Kind::Procedure), &[procedure], [callable, refused]);
        self.builder.enter(callable);
        self.builder.branch(
            Condition::Accepts(arguments.len() as u32),
            &[procedure],
            [fits, misfit],
        );
        self.builder.enter(misfit);
        self.call_if_listed(procedure, arguments, destination);
        self.builder.jump(refused, []);

        self.builder.enter(refused);
        let refusal = Callee::Function(self.unit.synthetic(Synthetic::Refusal, None, false));
        let culprits = [self.list(arguments), procedure, self.site()];
        if self.transfer(refusal, &culprits, destination).is_some() {
            self.builder.terminate(Terminator::Unreachable);
        }

        self.builder.enter(fits);
        self.transfer(Callee::Closure, &[arguments, &[procedure]].concat(), destination)
    }

    /// Ends the function by calling a listed `procedure` with the elements of `list`. The function
    /// `copy` copies a list.
    pub(super) fn apply_listed(&mut self, procedure: Operand, mut list: Operand, copy: FunctionId) {
        let (call, mut singles) = (self.builder.block(), Vec::new());
        for count in 0..=LEADING {
            let [longer, ended] = [self.builder.block(), self.builder.block()];
            self.builder.branch(Condition::Is(Kind::Pair), &[list], [longer, ended]);
            self.builder.enter(ended);
            let operands = self.padded(&singles, Constant::Empty.into());
            self.builder.jump(call, operands);
            self.builder.enter(longer);
            if count < LEADING {
                let [head, tail] = self.uncons(list);
                singles.push(head);
                list = tail;
            }
        }
        singles.push(self.compute(Operation::Call(Callee::Function(copy)), &[list]));
        self.builder.jump(call, singles);
        self.builder.enter(call);
        let parameter = |_| self.builder.parameter(call, self.representation).into();
        let operands: Vec<Operand> = (0..=LEADING).map(parameter).chain([procedure]).collect();
        self.transfer(Callee::Listed, &operands, Destination::Return);
    }

    fn padded(&mut self, singles: &[Operand], more: Operand) -> Vec<Operand> {
        let mut operands = singles.to_vec();
        operands.resize_with(LEADING, || self.absent());
        operands.push(more);
        operands
    }

    /// What stands for an argument that is not given: a site, as no value of a program is one.
    pub(super) fn absent(&mut self) -> Operand {
        let absent = self.unit.absent.unwrap_or_else(|| self.own_site());
        *self.unit.absent.insert(absent)
    }
}
