//! Selects the passage between raw numbers and tagged ones, which may or may not be objects.
//!
//! A flonum is seldom an object, so that case is out of line. One unsigned word in sixteen is a
//! fixnum, too many for a branch to predict, so both cases are worked out and one is chosen.

use exprsc_ir::{Operand, Value};
use exprsc_regalloc::Variable;
use exprsc_runtime::layout::{self, CONTENTS, FIXNUM_MAX, FIXNUM_TAG, HEADED_TAG, TAG_MASK};

use super::numbers::{Source, tag};
use super::selector::{Selector, variable_of};
use crate::backend::operation::{
    Address, Base, Binary, Comparison, Immediate, Input, Operation, Relation, Symbol, Test, Width,
};

impl Selector<'_> {
    pub(super) fn box_float(&mut self, result: Value, float: Operand) {
        let float = Input::Register(self.variable(float));
        self.flonums.insert(result);
        self.builder.add(Operation::Box, Some(variable_of(result)), &[float]);
    }

    pub(super) fn unbox_float(&mut self, result: Value, flonum: Operand) {
        let flonum = Input::Register(self.variable(flonum));
        self.builder.add(Operation::Unbox, Some(variable_of(result)), &[flonum]);
    }

    /// Yields the fixnum for an unsigned word if there is one, and else the `bignum` made of it.
    pub(super) fn choose_integer(
        &mut self,
        result: Value,
        word: Operand,
        bignum: Address<Variable>,
    ) {
        let word = self.input(word);
        let bignum = self.builder.temporary(Operation::Address, &[Input::Memory(bignum)]);
        let (scale, [word, unit]) = tag(word);
        let fixnum = self.builder.binary(scale, word, unit);
        let inputs = [word, Input::number(FIXNUM_MAX + 1), fixnum, Input::Register(bignum)];
        let choice = Operation::Select(Test::compare(Relation::Below));
        self.builder.add(choice, Some(variable_of(result)), &inputs);
    }

    /// For a fixnum, the digit that goes unused is read from the bounds, which are always there.
    pub(super) fn unbox_unsigned(&mut self, result: Value, integer: Operand) {
        let integer = Input::Register(self.variable(integer));
        let if_fixnum = Operation::Select(Test::tag(FIXNUM_TAG, TAG_MASK));
        let decoy = Input::Immediate(Immediate::tagged(Symbol::Bounds, HEADED_TAG));
        let object = self.builder.temporary(if_fixnum, &[integer, decoy, integer]);
        let digit = Input::Memory(Address::field(Base::Register(object), HEADED_TAG, CONTENTS));
        let inputs = [integer, self.untag(integer), Input::Register(self.builder.variable(digit))];
        self.builder.add(if_fixnum, Some(variable_of(result)), &inputs);
    }

    /// A word that is zero just if `value` is an integer that fits an unsigned word.
    pub(super) fn unsigned_flaws(&mut self, value: Operand) -> Source {
        let value = Input::Register(self.variable(value));
        let sign_and_tag = Input::number(i64::MIN | TAG_MASK as i64);
        let as_fixnum = self.builder.binary(Binary::And, value, sign_and_tag);
        let has_header =
            Test { comparison: Comparison::Header(Width::Bits64), relation: Relation::Equal };
        let inputs =
            [value, Input::number(layout::UNSIGNED_HEADER as i64), Input::number(0), as_fixnum];
        Input::Register(self.builder.temporary(Operation::Select(has_header), &inputs))
    }
}
