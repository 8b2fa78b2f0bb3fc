//! Lowers a call of a primitive from its row: first the checks, then the action.

use exprsc_ir::{Callee, Condition, Constant, Field, Kind, Operand, Operation, Shape};
use exprsc_runtime::service::Service;

use super::Lowering;
use super::expression::{Destination, Outcome};
use crate::core::primitive::{Action, Check, Primitive, Sense};

/// One check, and the error value for failing it.
pub(super) struct Guard<'a> {
    pub(super) condition: Condition,
    /// The first is the value under test.
    pub(super) operands: &'a [Operand],
    /// The answer that passes.
    pub(super) wanted: bool,
    pub(super) code: u8,
    pub(super) message: &'a str,
}

impl Lowering<'_, '_> {
    /// Lowers `primitive` on one argument for each of its checks. `remark` ends each message.
    pub(super) fn primitive(
        &mut self,
        primitive: &Primitive,
        arguments: &[Operand],
        remark: &str,
        destination: Destination,
    ) -> Outcome {
        self.check(primitive, arguments, remark, destination);
        let operation = match primitive.action {
            Action::Test(condition, sense) => {
                return self.test(condition, sense, arguments, destination);
            }
            Action::Same if self.unit.literals_share_codes => {
                return self.same(arguments, destination);
            }
            Action::Same => {
                return self.test(Condition::Equal, Sense::Plain, arguments, destination);
            }
            Action::IsFalse => {
                let operands = [arguments[0], Constant::Boolean(false).into()];
                return self.test(Condition::Equal, Sense::Plain, &operands, destination);
            }
            Action::Store(field) => {
                self.builder.store(field, arguments.iter().copied());
                return Some(Constant::Void.into());
            }
            Action::Compute(arithmetic) => Operation::Arithmetic(arithmetic),
            Action::Cons => Operation::Allocate(Shape::Pair),
            Action::MakeVector => Operation::Call(Callee::Service(Service::MakeVector)),
            Action::Load(field) => Operation::Load(field),
        };
        Some(self.compute(operation, arguments))
    }

    /// Goes on in a new block if the check passes. If not, the error value goes to `destination`.
    pub(super) fn guard(&mut self, guard: Guard<'_>, destination: Destination) {
        let (passed, failed) = (self.builder.block(), self.builder.cold_block());
        let targets = if guard.wanted { [passed, failed] } else { [failed, passed] };
        self.builder.branch(guard.condition, guard.operands, targets);
        self.builder.enter(failed);
        if let Destination::Test([then, _]) = destination {
            self.builder.jump(then, []);
        } else {
            let failure = self.unit.failure(guard.code, self.builder.span, guard.message);
            let error = match guard.condition {
                Condition::Is(_) => self.compute(Operation::Fail(failure), &guard.operands[..1]),
                _ => Constant::Error(failure).into(),
            };
            self.deliver(error, destination);
        }
        self.builder.enter(passed);
    }

    fn check(
        &mut self,
        primitive: &Primitive,
        arguments: &[Operand],
        remark: &str,
        destination: Destination,
    ) {
        let mut codes = primitive.code..;
        let mut guard = |this: &mut Self,
                         condition,
                         operands: &[Operand],
                         wanted,
                         index: usize,
                         fault: &str| {
            let code = codes.next().unwrap_or(u8::MAX);
            if let (Condition::Is(Kind::Fixnum), Some(_)) = (condition, operands[0].integer()) {
                return;
            }
            let argument = if arguments.len() == 1 {
                "the"
            } else {
                ["the first", "the second", "the third"][index]
            };
            let message = &format!("{}: {argument} argument {fault}{remark}", primitive.name);
            this.guard(Guard { condition, operands, wanted, code, message }, destination);
        };
        for (index, (&check, &argument)) in primitive.checks.iter().zip(arguments).enumerate() {
            let kind = match check {
                Check::Any => continue,
                Check::Is(kind) => kind,
                Check::Length | Check::Index => Kind::Fixnum,
            };
            guard(self, Condition::Is(kind), &[argument], true, index, is_not(kind));
            if check == Check::Length {
                guard(
                    self,
                    Condition::Less,
                    &[argument, Constant::Fixnum(0).into()],
                    false,
                    index,
                    "is negative",
                );
            } else if check == Check::Index {
                let length = self.compute(Operation::Load(Field::Length), &arguments[..1]);
                guard(self, Condition::Below, &[argument, length], true, index, "is out of range");
            }
        }
    }

    fn test(
        &mut self,
        condition: Condition,
        sense: Sense,
        arguments: &[Operand],
        destination: Destination,
    ) -> Outcome {
        let mut operands = arguments.to_vec();
        if matches!(sense, Sense::Swapped | Sense::SwappedNegated) {
            operands.reverse();
        }
        let negated = matches!(sense, Sense::Negated | Sense::SwappedNegated);
        if let Destination::Test([then, otherwise]) = destination {
            let targets = if negated { [otherwise, then] } else { [then, otherwise] };
            self.builder.branch(condition, &operands, targets);
            return None;
        }
        operands.extend([!negated, negated].map(|answer| Operand::from(Constant::Boolean(answer))));
        Some(self.compute(Operation::Select(condition), &operands))
    }

    /// `eq?` in a program where error literals with one code differ in their bits.
    fn same(&mut self, arguments: &[Operand], destination: Destination) -> Outcome {
        let [same, different] = [self.builder.block(), self.builder.block()];
        let unequal = self.builder.block();
        self.builder.branch(Condition::Equal, arguments, [same, unequal]);
        self.builder.enter(unequal);
        for &argument in arguments {
            let error = self.builder.cold_block();
            self.builder.branch(Condition::Is(Kind::Error), &[argument], [error, different]);
            self.builder.enter(error);
        }
        self.builder.branch(Condition::SameCode, arguments, [same, different]);
        for (block, answer) in [(same, true), (different, false)] {
            self.builder.enter(block);
            self.deliver(Constant::Boolean(answer).into(), destination);
        }
        None
    }
}

fn is_not(kind: Kind) -> &'static str {
    match kind {
        Kind::Fixnum => "is not a fixnum",
        Kind::Pair => "is not a pair",
        Kind::Vector => "is not a vector",
        Kind::Procedure => "is not a procedure",
        _ => "is of the wrong type",
    }
}
