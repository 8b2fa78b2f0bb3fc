//! The case of generic arithmetic in which the operands and the result are fixnums.

use super::calls::{FIXNUM_BITS, Number, NumericCall};
use super::expansion::{Expansion, fixnum};
use crate::{Arithmetic, Condition, Kind, Numeric, Operand, Operation, Representation};

/// The greatest count that a shift of a fixnum takes.
const LONGEST_SHIFT: i64 = FIXNUM_BITS as i64;

impl Expansion<'_> {
    /// The result of `call`, which may overflow if it `wraps`.
    pub(super) fn fixnum_case(&mut self, call: &NumericCall, wraps: bool) -> Operand {
        let operands = call.numbers.map(|number| self.of_kind(number, Kind::Fixnum));
        self.otherwise = self.general;
        self.combine_fixnums(call, operands, wraps)
    }

    /// The same, once the operands are known to be fixnums.
    pub(super) fn combine_fixnums(
        &mut self,
        call: &NumericCall,
        [a, b]: [Operand; 2],
        wraps: bool,
    ) -> Operand {
        use Arithmetic::*;
        let [first, second] = call.numbers;
        let checks = !wraps && !is_sure_to_fit(call);
        match call.numeric {
            Numeric::Add => self.exactly(Add, [a, b], checks),
            Numeric::Subtract => self.exactly(Subtract, [a, b], checks),
            Numeric::Multiply => self.exactly(Multiply, [a, b], checks),
            Numeric::Quotient
                if let Some(places) = halvings(second).filter(|_| first.is_natural()) =>
            {
                self.on_fixnums(ShiftRight, a, fixnum(places))
            }
            Numeric::Quotient | Numeric::Divide => self.divide(Quotient, a, b),
            Numeric::Remainder | Numeric::Modulo => {
                let is_floored = call.numeric == Numeric::Modulo;
                match halvings(second).filter(|_| is_floored || first.is_natural()) {
                    Some(places) => self.on_fixnums(And, a, fixnum((1 << places) - 1)),
                    None if is_floored && !first.is_natural() => self.modulo(a, b),
                    None => self.divide(Remainder, a, b),
                }
            }
            Numeric::And => self.on_fixnums(And, a, b),
            Numeric::Or => self.on_fixnums(Or, a, b),
            Numeric::ExclusiveOr => self.on_fixnums(ExclusiveOr, a, b),
            Numeric::Shift => self.shift(a, b, checks),
            Numeric::Power => {
                self.require(Condition::Equal, &[a, fixnum(2)], true);
                self.require(Condition::Below, &[b, fixnum(LONGEST_SHIFT)], true);
                self.on_fixnums(ShiftLeft, fixnum(1), b)
            }
            Numeric::Equal => self.answer(Condition::Equal, [a, b], true),
            Numeric::Less => self.answer(Condition::Less, [a, b], true),
            Numeric::AtMost => self.answer(Condition::Less, [b, a], false),
        }
    }

    fn exactly(&mut self, arithmetic: Arithmetic, [a, b]: [Operand; 2], checks: bool) -> Operand {
        if checks {
            self.require(Condition::Overflows(arithmetic), &[a, b], false);
        }
        self.on_fixnums(arithmetic, a, b)
    }

    /// A positive divisor rules out both division by zero and the one quotient that overflows.
    fn divide(&mut self, arithmetic: Arithmetic, a: Operand, b: Operand) -> Operand {
        self.require(Condition::Less, &[fixnum(0), b], true);
        self.on_fixnums(arithmetic, a, b)
    }

    fn modulo(&mut self, a: Operand, b: Operand) -> Operand {
        let remainder = self.divide(Arithmetic::Remainder, a, b);
        let raised = self.on_fixnums(Arithmetic::Add, remainder, b);
        self.tagged(Operation::Select(Condition::Less), &[remainder, fixnum(0), raised, remainder])
    }

    /// A constant count folds the direction away.
    fn shift(&mut self, a: Operand, count: Operand, checks: bool) -> Operand {
        use Arithmetic::{ShiftLeft, ShiftRight, Subtract};
        let [zero, most] = [0, LONGEST_SHIFT].map(fixnum);
        self.either(Representation::Tagged, (Condition::Less, &[count, zero]), |this, is_down| {
            if is_down {
                let places = this.on_fixnums(Subtract, zero, count);
                let places =
                    this.tagged(Operation::Select(Condition::Below), &[places, most, places, most]);
                return this.on_fixnums(ShiftRight, a, places);
            }
            this.require(Condition::Less, &[most, count], false);
            let doubled = this.on_fixnums(ShiftLeft, a, count);
            if checks {
                let back = this.on_fixnums(ShiftRight, doubled, count);
                this.require(Condition::Equal, &[back, a], true);
            }
            doubled
        })
    }
}

/// The exponent of a divisor that is a constant power of two, and a fixnum.
fn halvings(divisor: Number) -> Option<i64> {
    divisor.logarithm().map(i64::from).filter(|&places| places < LONGEST_SHIFT)
}

/// Whether the operands are too short for the result to overflow.
fn is_sure_to_fit(call: &NumericCall) -> bool {
    let [Some(a), Some(b)] = call.numbers.map(Number::bits) else { return false };
    let bits = match (call.numeric, call.numbers[1].constant) {
        (Numeric::Multiply, _) => (a + b).into(),
        (Numeric::Shift, count) => count.map_or(i128::MAX, |count| count + i128::from(a)),
        _ => i128::from(a.max(b)) + 1,
    };
    bits <= FIXNUM_BITS.into()
}
