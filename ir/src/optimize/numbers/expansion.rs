//! The function that is built to take the place of one call of generic arithmetic.
//!
//! It tries its cases in turn, and ends with a cold block that calls the general routine.

use exprsc_runtime::layout::{FIXNUM_MAX, FIXNUM_MIN};

use super::calls::{Number, NumericCall};
use crate::hash::Set;
use crate::optimize::types::Kinds;
use crate::{
    Arithmetic, BlockId, Builder, Callee, Condition, Constant, Function, Kind, Operand, Operands,
    Operation, Representation, Span, Terminator, Value,
};

pub(super) struct Expansion<'a> {
    pub builder: Builder,
    /// Where the present case goes if it does not apply.
    pub otherwise: BlockId,
    pub general: BlockId,
    /// The results that earlier expansions have made from words, and that may be bignums.
    wide: &'a Set<Value>,
    /// The values of the function that it takes as parameters, and those.
    imports: Vec<(Operand, Operand)>,
}

impl Expansion<'_> {
    pub(super) fn new(wide: &Set<Value>) -> Expansion<'_> {
        let mut builder = Builder::new("".into(), Span::default(), Representation::Tagged);
        let general = builder.cold_block();
        Expansion { builder, otherwise: general, general, wide, imports: Vec::new() }
    }

    /// Adds a case, whose result `work` gives. The last falls back on the general routine.
    pub(super) fn case(&mut self, is_last: bool, work: impl FnOnce(&mut Self) -> Operand) {
        let next = if is_last { self.general } else { self.builder.block() };
        self.otherwise = next;
        let result = work(self);
        self.builder.terminate(Terminator::Return(result));
        self.builder.enter(next);
    }

    /// Ends the general block with `call` of `first`, and gives the function with its arguments.
    pub(super) fn finish(mut self, call: &NumericCall, first: Operand) -> (Function, Operands) {
        let second = self.import(call.numbers[1].operand);
        let arguments = self.arguments(call, [first, second]);
        self.builder.terminate(Terminator::TailCall(Callee::Function(call.site.callee), arguments));
        (self.builder.finish(), self.imports.iter().map(|&(outer, _)| outer).collect())
    }

    /// The arguments of `call`, with these numbers.
    pub(super) fn arguments(&mut self, call: &NumericCall, numbers: [Operand; 2]) -> Operands {
        numbers.into_iter().chain(call.others.iter().map(|&other| self.import(other))).collect()
    }

    /// What stands here for an operand of the function.
    pub(super) fn import(&mut self, outer: Operand) -> Operand {
        let known = self.imports.iter().find(|&&(other, _)| other == outer);
        known.map(|&(_, inner)| inner).or(outer.constant().map(Operand::from)).unwrap_or_else(
            || {
                let inner = self.builder.parameter(Function::ENTRY, Representation::Tagged).into();
                self.imports.push((outer, inner));
                inner
            },
        )
    }

    pub(super) fn is_wide(&self, number: Number) -> bool {
        number.is_wide || number.operand.value().is_some_and(|value| self.wide.contains(&value))
    }

    /// Goes on if the condition's answer is `wanted`, and else gives up the case.
    pub(super) fn require(&mut self, condition: Condition, operands: &[Operand], wanted: bool) {
        let mut targets = [self.builder.block(), self.otherwise];
        let next = targets[0];
        targets.rotate_left((!wanted).into());
        self.builder.branch(condition, operands, targets);
        self.builder.enter(next);
    }

    /// Goes on with `number` if it is of `kind`.
    pub(super) fn of_kind(&mut self, number: Number, kind: Kind) -> Operand {
        if let (Kind::Fixnum, Some(Ok(small @ FIXNUM_MIN..=FIXNUM_MAX))) =
            (kind, number.constant.map(i64::try_from))
        {
            return fixnum(small);
        }
        let operand = self.import(number.operand);
        if !number.values.is(Kinds::of(kind)) {
            self.require(Condition::Is(kind), &[operand], true);
        }
        operand
    }

    /// What `arm` gives for the answer to a condition.
    pub(super) fn either(
        &mut self,
        representation: Representation,
        (condition, operands): (Condition, &[Operand]),
        mut arm: impl FnMut(&mut Self, bool) -> Operand,
    ) -> Operand {
        let [yes, no, joined] = [(); 3].map(|()| self.builder.block());
        self.builder.branch(condition, operands, [yes, no]);
        for (block, answer) in [(yes, true), (no, false)] {
            self.builder.enter(block);
            let result = arm(self, answer);
            self.builder.jump(joined, [result]);
        }
        self.builder.enter(joined);
        self.builder.parameter(joined, representation).into()
    }

    pub(super) fn tagged(&mut self, operation: Operation, operands: &[Operand]) -> Operand {
        self.builder.compute(Representation::Tagged, operation, operands.iter().copied())
    }

    pub(super) fn on_fixnums(&mut self, arithmetic: Arithmetic, a: Operand, b: Operand) -> Operand {
        self.tagged(Operation::Arithmetic(arithmetic), &[a, b])
    }

    /// The boolean that is `if_so` if the condition holds.
    pub(super) fn answer(
        &mut self,
        condition: Condition,
        [a, b]: [Operand; 2],
        if_so: bool,
    ) -> Operand {
        let [yes, no] = [if_so, !if_so].map(|truth| Constant::Boolean(truth).into());
        self.tagged(Operation::Select(condition), &[a, b, yes, no])
    }
}

pub(super) fn fixnum(n: i64) -> Operand {
    Constant::Fixnum(n).into()
}
