//! Selects quotients and remainders. One by a constant takes shifts and a product, not a division.
//!
//! The method is that of Granlund and Montgomery, "Division by invariant integers using
//! multiplication". Two fixnums are divided as they are: their tags cancel in the quotient, and
//! stay in the remainder.

use exprsc_runtime::layout::TAG_MASK;

use super::numbers::{Formula, Source, tag};
use super::selector::Selector;
use crate::backend::operation::{Binary, Input, Operation, Relation, Test};

const SIGN_BIT: u32 = 63;

impl Selector<'_> {
    pub(super) fn quotient(&mut self, dividend: Source, divisor: Source, tagged: bool) -> Formula {
        let dividend = Input::Register(self.builder.variable(dividend));
        let Some(constant) = divisor.as_number().filter(|&n| n != 0) else {
            let (binary, [left, right]) = self.divide(Binary::Quotient, dividend, divisor, tagged);
            return if tagged {
                tag(self.builder.binary(binary, left, right))
            } else {
                (binary, [left, right])
            };
        };
        let quotient = self.by_constant(dividend, constant.unsigned_abs(), tagged);
        let unit = if tagged { TAG_MASK as i64 + 1 } else { 1 };
        (Binary::Multiply, [quotient, Input::number(unit * constant.signum())])
    }

    pub(super) fn remainder(&mut self, dividend: Source, divisor: Source, tagged: bool) -> Formula {
        let dividend = Input::Register(self.builder.variable(dividend));
        let Some(size) = divisor.as_number().filter(|&n| n != 0).map(i64::unsigned_abs) else {
            return self.divide(Binary::Remainder, dividend, divisor, tagged);
        };
        let multiple = if size.is_power_of_two() {
            let biased = self.bias(dividend, size);
            self.builder.binary(Binary::And, biased, Input::number(size.wrapping_neg() as i64))
        } else {
            let quotient = self.by_constant(dividend, size, tagged);
            self.builder.binary(Binary::Multiply, quotient, Input::number(size as i64))
        };
        (Binary::Subtract, [dividend, multiple])
    }

    /// The least word over -1 traps on some machines, so the signs of both are changed first.
    fn divide(
        &mut self,
        operator: Binary,
        dividend: Source,
        divisor: Source,
        tagged: bool,
    ) -> Formula {
        if tagged {
            return (operator, [dividend, divisor]);
        }
        let (divisor, minus_one) =
            (Input::Register(self.builder.variable(divisor)), Input::number(-1));
        let flip = |word| {
            let negated = self.builder.binary(Binary::Multiply, word, minus_one);
            let choice = Operation::Select(Test::compare(Relation::Equal));
            Input::Register(self.builder.temporary(choice, &[divisor, minus_one, negated, word]))
        };
        (operator, [dividend, divisor].map(flip))
    }

    /// The untagged quotient by `size`.
    fn by_constant(&mut self, dividend: Source, size: u64, tagged: bool) -> Source {
        if size.is_power_of_two() {
            let biased = self.bias(dividend, size);
            return self.shift_right(biased, size.ilog2());
        }
        // The tag's zeros make up for one bit of the reciprocal, which then fits a signed word.
        let shift = size.ilog2() - u32::from(tagged && size & TAG_MASK == 0);
        let reciprocal = ((1 << (u64::BITS + shift)) / u128::from(size) + 1) as i64;
        let mut product =
            self.builder.binary(Binary::MultiplyHigh, dividend, Input::number(reciprocal));
        if reciprocal < 0 {
            product = self.builder.binary(Binary::Add, product, dividend);
        }
        let (floor, sign) =
            (self.shift_right(product, shift), self.shift_right(dividend, SIGN_BIT));
        self.builder.binary(Binary::Subtract, floor, sign)
    }

    /// Raises a negative dividend so that rounding down to a multiple of `power` rounds to zero.
    fn bias(&mut self, dividend: Source, power: u64) -> Source {
        let sign = self.shift_right(dividend, SIGN_BIT);
        let bias = self.builder.binary(Binary::And, sign, Input::number((power - 1) as i64));
        self.builder.binary(Binary::Add, bias, dividend)
    }
}
