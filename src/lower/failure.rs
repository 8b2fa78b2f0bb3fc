//! Lowers checks, and what follows when one fails: Exprs yields an error value, and Scheme calls
//! its library, which never returns.

use std::sync::Arc;

use exprsc_ir::{Callee, Condition, Constant, Failure, FailureId, Operand, Operation, Terminator};

use super::Lowering;
use super::destination::Destination;

/// One way to fail.
#[derive(Clone, Copy)]
pub(super) struct Fault<'a> {
    code: u8,
    message: &'a str,
    /// Whether the offending value may itself be an error, which is then passed on.
    passes_errors: bool,
}

impl Fault<'_> {
    pub(super) fn new(code: u8, message: &str) -> Fault<'_> {
        Fault { code, message, passes_errors: false }
    }
}

impl Lowering<'_, '_> {
    /// Goes on in a new block if the condition's answer is `wanted`. If not, its first operand is
    /// at fault.
    pub(super) fn guard(
        &mut self,
        condition: Condition,
        operands: &[Operand],
        wanted: bool,
        fault: Fault<'_>,
        destination: Destination,
    ) {
        let (passed, failed) = (self.builder.block(), self.builder.cold_block());
        self.builder.branch(
            condition,
            operands,
            if wanted { [passed, failed] } else { [failed, passed] },
        );
        self.builder.enter(failed);
        self.fail(
            Fault { passes_errors: matches!(condition, Condition::Is(_)), ..fault },
            operands[0],
            destination,
        );
        self.builder.enter(passed);
    }

    /// Ends the current block with a failure that `culprit` has caused. Scheme's library is given
    /// the failure itself for a culprit that is [`Constant::Undefined`].
    pub(super) fn fail(&mut self, fault: Fault<'_>, culprit: Operand, destination: Destination) {
        match (self.source.check_failed, destination) {
            (Some(handler), _) => {
                let what = Constant::Error(self.failure(fault)).into();
                let site = self.inherited_site().unwrap_or(what);
                let culprit = if culprit == Constant::Undefined.into() { what } else { culprit };
                self.compute(Operation::Call(Callee::Function(handler)), &[what, culprit, site]);
                self.builder.terminate(Terminator::Unreachable);
            }
            (None, Destination::Test([then, _])) => self.builder.jump(then, []),
            (None, _) => {
                let failure = self.failure(fault);
                let error = match fault.passes_errors {
                    true => self.compute(Operation::Fail(failure), &[culprit]),
                    false => Constant::Error(failure).into(),
                };
                self.deliver(error, destination);
            }
        }
    }

    /// The place in the user's program that is to blame for what fails from here on.
    pub(super) fn site(&mut self) -> Operand {
        self.inherited_site()
            .unwrap_or_else(|| Constant::Error(self.failure(Fault::new(0, ""))).into())
    }

    fn inherited_site(&mut self) -> Option<Operand> {
        Some(self.local(self.source.site)).filter(|&site| site != Constant::Undefined.into())
    }

    fn failure(&mut self, Fault { code, message, .. }: Fault<'_>) -> FailureId {
        let unit = &mut *self.unit;
        let message = unit.messages.get(message).cloned().unwrap_or_else(|| {
            let message: Arc<str> = message.into();
            unit.messages.insert(message.clone());
            message
        });
        unit.program.failures.push(Failure {
            code,
            position: unit.sources.position(self.builder.span),
            message,
        })
    }
}
