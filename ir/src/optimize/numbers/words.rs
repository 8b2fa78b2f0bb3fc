//! The case of generic arithmetic in which it is done on unsigned words.
//!
//! A result that may outgrow a fixnum is boxed, and folding cancels each box that the next
//! operation opens.

use super::calls::{FIXNUM_BITS, Number, NumericCall, WORD_BITS};
use super::expansion::{Expansion, fixnum};
use super::needs::{Need, mask_of};
use crate::optimize::types::Kinds;
use crate::{
    Arithmetic, Condition, Constant, Conversion, Field, Kind, Numeric, Operand, Operation,
    Representation, Shape, Unsigned,
};

/// An unsigned word, and the most bits that it can have.
#[derive(Clone, Copy)]
pub(super) struct Word {
    pub operand: Operand,
    pub bits: u32,
}

impl Word {
    pub(super) fn constant(n: u64) -> Word {
        Word {
            operand: Constant::Word(n.cast_signed()).into(),
            bits: WORD_BITS - n.leading_zeros(),
        }
    }

    pub(super) fn value(self) -> Option<u64> {
        self.operand.integer().map(i64::cast_unsigned)
    }

    /// The same word, which is known to have no more than `bits`.
    pub(super) fn within(self, bits: u32) -> Word {
        Word { bits: self.bits.min(bits), ..self }
    }
}

/// For each operand of `call`, whether its low word will do for any integer. Otherwise it has to
/// be unsigned.
fn truncations(call: &NumericCall, need: Need) -> [bool; 2] {
    let needed = if let Need::Low(bits) = need { Some(bits) } else { None };
    let second = call.numbers[1];
    match call.numeric {
        Numeric::And => [0, 1].map(|index| needed.is_some() || index != mask_of(call)),
        Numeric::Or | Numeric::ExclusiveOr => [needed.is_some(); 2],
        _ if call.is_ring_operation() => [needed.is_some(); 2],
        Numeric::Shift => {
            let dropped = call.places_dropped().or(second.is_natural().then_some(0));
            [needed.zip(dropped).is_some_and(|(a, b)| a.saturating_add(b) <= WORD_BITS), true]
        }
        Numeric::Modulo | Numeric::Remainder | Numeric::Quotient => {
            let is_power = second.logarithm().is_some_and(|places| places <= WORD_BITS);
            [is_power && call.numeric == Numeric::Modulo, is_power]
        }
        _ => [false; 2],
    }
}

impl Expansion<'_> {
    /// Whether `call` is likely to need words, and can be done on them.
    pub(super) fn suits_words(&self, call: &NumericCall, need: Need) -> bool {
        let wraps = matches!(need, Need::Low(_));
        let [first, second] = call.numbers;
        let may_outgrow = call.is_ring_operation()
            || (call.numeric == Numeric::Shift && call.places_dropped().is_none());
        let is_wide = self.is_wide(first)
            || self.is_wide(second)
            || (may_outgrow && matches!(need, Need::Low(bits) if bits > FIXNUM_BITS));
        let fits = |(number, truncates): (Number, bool)| {
            truncates || number.constant.is_none() || number.bits().is_some()
        };
        is_wide
            && call.is_on_integers()
            && call.numbers.into_iter().zip(truncations(call, need)).all(fits)
            && match call.numeric {
                Numeric::Divide | Numeric::Power => false,
                Numeric::Multiply => wraps,
                Numeric::Shift => {
                    second.constant.is_none_or(|count| count.unsigned_abs() < WORD_BITS.into())
                }
                Numeric::Quotient | Numeric::Remainder | Numeric::Modulo => {
                    second.constant != Some(0)
                }
                _ => true,
            }
    }

    /// The result of `call`, and whether that may be a bignum.
    pub(super) fn word_case(&mut self, call: &NumericCall, need: Need) -> (Operand, bool) {
        use Arithmetic::*;
        let (truncates, wraps) = (truncations(call, need), need != Need::Whole);
        let [a, b] = [0, 1].map(|index| self.word(call.numbers[index], truncates[index]));
        let (operands, logarithm) = ([a.operand, b.operand], call.numbers[1].logarithm());
        let result = match call.numeric {
            Numeric::Equal => return (self.answer(Condition::Equal, operands, true), false),
            Numeric::Less => return (self.answer(Condition::Below, operands, true), false),
            Numeric::AtMost => {
                return (self.answer(Condition::Below, [b.operand, a.operand], false), false);
            }
            Numeric::Add => {
                let sum = self.on_words(Add, a, b);
                if !wraps {
                    self.require(Condition::Below, &[sum.operand, a.operand], false);
                }
                sum
            }
            Numeric::Subtract => {
                if !wraps {
                    self.require(Condition::Below, &operands, false);
                }
                self.on_words(Subtract, a, b)
            }
            Numeric::Multiply => self.on_words(Multiply, a, b),
            Numeric::And => self.on_words(And, a, b).within(a.bits.min(b.bits)),
            Numeric::Or => self.on_words(Or, a, b).within(a.bits.max(b.bits)),
            Numeric::ExclusiveOr => self.on_words(ExclusiveOr, a, b).within(a.bits.max(b.bits)),
            _ if let Some(places) = call.places_dropped() => self.shift_down(a, places),
            Numeric::Shift => self.shift_word(a, call.numbers[1], wraps),
            _ if let Some(places) = logarithm => {
                let mask = Word::constant(((1_u128 << places) - 1) as u64);
                self.on_words(And, a, mask).within(a.bits.min(places))
            }
            numeric => {
                self.require(Condition::Equal, &[b.operand, Word::constant(0).operand], false);
                let [quotient, remainder] = self.divide_words(a, b);
                if numeric == Numeric::Quotient { quotient } else { remainder }
            }
        };
        self.integer(result)
    }

    /// Goes on with the word of `number`, which has to be unsigned unless it may be `truncated`.
    pub(super) fn word(&mut self, number: Number, truncated: bool) -> Word {
        if let Some(constant) = number.constant {
            return Word::constant(constant as u64);
        }
        if number.bits() == Some(WORD_BITS)
            || (self.is_wide(number) && !number.values.is(Kinds::FIXNUM))
        {
            let integer = self.import(number.operand);
            if number.bits().is_none() {
                self.require(Condition::Unsigned, &[integer], true);
            }
            return self.compute(Operation::Load(Field::Unsigned), &[integer]);
        }
        let integer = self.of_kind(number, Kind::Fixnum);
        if !truncated && !number.is_natural() {
            self.require(Condition::Less, &[integer, fixnum(0)], false);
        }
        let word = self.compute(Operation::Convert(Conversion::ToWord), &[integer]);
        word.within(number.bits().unwrap_or(if truncated { WORD_BITS } else { FIXNUM_BITS }))
    }

    /// The integer for a word, and whether that may be a bignum.
    pub(super) fn integer(&mut self, word: Word) -> (Operand, bool) {
        let (operation, is_wide) = match word.bits {
            0..=FIXNUM_BITS => (Operation::Convert(Conversion::ToNatural), false),
            _ => (Operation::Allocate(Shape::Unsigned), true),
        };
        (self.tagged(operation, &[word.operand]), is_wide)
    }

    fn compute(&mut self, operation: Operation, operands: &[Operand]) -> Word {
        let operand =
            self.builder.compute(Representation::Word, operation, operands.iter().copied());
        Word { operand, bits: WORD_BITS }
    }

    pub(super) fn on_words(&mut self, arithmetic: Arithmetic, a: Word, b: Word) -> Word {
        self.compute(Operation::Arithmetic(arithmetic), &[a.operand, b.operand])
    }

    pub(super) fn unsigned<const N: usize>(
        &mut self,
        operator: Unsigned,
        words: [Word; N],
    ) -> Word {
        self.compute(Operation::Unsigned(operator), &words.map(|word| word.operand))
    }

    /// The third if the first is below the second, and else the fourth.
    pub(super) fn if_below(&mut self, words: [Word; 4]) -> Word {
        self.compute(Operation::Select(Condition::Below), &words.map(|word| word.operand))
    }

    /// What `arm` gives for the answer to a condition on two words.
    pub(super) fn either_word(
        &mut self,
        (condition, words): (Condition, [Word; 2]),
        mut arm: impl FnMut(&mut Self, bool) -> Word,
    ) -> Word {
        let question = (condition, &words.map(|word| word.operand)[..]);
        let operand = self.either(Representation::Word, question, |this, it| arm(this, it).operand);
        Word { operand, bits: WORD_BITS }
    }

    pub(super) fn shift_down(&mut self, word: Word, places: u32) -> Word {
        if places >= WORD_BITS {
            return Word::constant(0);
        }
        let shifted = self.unsigned(Unsigned::ShiftRight, [word, Word::constant(places.into())]);
        shifted.within(word.bits.saturating_sub(places))
    }

    fn shift_word(&mut self, word: Word, count: Number, wraps: bool) -> Word {
        let count = self.of_kind(count, Kind::Fixnum);
        let count = self.compute(Operation::Convert(Conversion::ToWord), &[count]);
        let [zero, limit] = [0, WORD_BITS.into()].map(Word::constant);
        self.either_word((Condition::Less, [count, zero]), |this, is_down| {
            let places =
                if is_down { this.on_words(Arithmetic::Subtract, zero, count) } else { count };
            this.require(Condition::Below, &[places.operand, limit.operand], true);
            if is_down {
                return this.unsigned(Unsigned::ShiftRight, [word, places]);
            }
            let doubled = this.on_words(Arithmetic::ShiftLeft, word, places);
            if !wraps {
                let back = this.unsigned(Unsigned::ShiftRight, [doubled, places]);
                this.require(Condition::Equal, &[back.operand, word.operand], true);
            }
            doubled
        })
    }

    /// The quotient and the remainder by a divisor that is not zero.
    ///
    /// The product with the reciprocal of a constant is at most one short of the quotient.
    pub(super) fn divide_words(&mut self, dividend: Word, divisor: Word) -> [Word; 2] {
        use Arithmetic::{Add, Multiply, Subtract};
        let Some(constant) = divisor.value() else {
            let [quotient, remainder] = [Unsigned::Quotient, Unsigned::Remainder]
                .map(|operator| self.unsigned(operator, [dividend, divisor]));
            return [quotient.within(dividend.bits), remainder.within(divisor.bits)];
        };
        let estimate =
            self.unsigned(Unsigned::MultiplyHigh, [dividend, Word::constant(u64::MAX / constant)]);
        let multiple = self.on_words(Multiply, estimate, divisor);
        let rest = self.on_words(Subtract, dividend, multiple);
        let (more, less) = (
            self.on_words(Add, estimate, Word::constant(1)),
            self.on_words(Subtract, rest, divisor),
        );
        let quotient = self.if_below([rest, divisor, estimate, more]);
        let remainder = self.if_below([rest, divisor, rest, less]);
        [
            quotient.within(dividend.bits.saturating_sub(constant.ilog2())),
            remainder.within(divisor.bits),
        ]
    }
}
