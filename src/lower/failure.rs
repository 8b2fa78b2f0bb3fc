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
    cause: Option<Cause>,
}

/// What Scheme's library needs, besides the culprit, to say why a check has failed.
#[derive(Clone, Copy)]
pub(super) enum Cause {
    /// The culprit is an index into this sequence.
    Sequence(Operand),
    /// The culprit is a procedure, which the message names, and is given this many arguments.
    Given(usize),
    /// The culprit is a list of arguments for this procedure, or a site says what is taken.
    Taker(Operand),
}

impl Fault<'_> {
    pub(super) fn new(code: u8, message: &str) -> Fault<'_> {
        Fault { code, message, passes_errors: false, cause: None }
    }

    pub(super) fn because(self, cause: Option<Cause>) -> Self {
        Fault { cause, ..self }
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
        match (&self.source.failure_handlers, destination) {
            (Some(handlers), _) => {
                let what = Constant::Error(self.failure(fault)).into();
                let site = self.inherited_site().unwrap_or(what);
                let culprit = if culprit == Constant::Undefined.into() { what } else { culprit };
                let (handler, detail) = match fault.cause {
                    None => (handlers[0], None),
                    Some(Cause::Sequence(sequence)) => (handlers[1], Some(sequence)),
                    Some(Cause::Given(n)) => (handlers[2], Some(Constant::Fixnum(n as i64).into())),
                    Some(Cause::Taker(taker)) => (handlers[3], Some(taker)),
                };
                let arguments = [what, culprit].into_iter().chain(detail).chain([site]);
                let call = Operation::Call(Callee::Function(handler));
                self.builder.compute(self.representation, call, arguments);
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

    /// The cause of a failure whose culprit is a list of arguments, where `takes` says what fits.
    pub(super) fn takes(&mut self, takes: &str) -> Option<Cause> {
        self.source.failure_handlers.as_ref()?;
        Some(Cause::Taker(Constant::Error(self.failure(Fault::new(0, takes))).into()))
    }

    /// The place in the user's program that is to blame for what fails from here on.
    pub(super) fn site(&mut self) -> Operand {
        self.inherited_site().unwrap_or_else(|| self.own_site())
    }

    pub(super) fn own_site(&mut self) -> Operand {
        Constant::Error(self.failure(Fault::new(0, ""))).into()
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
