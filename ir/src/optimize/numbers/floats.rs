//! The case of generic arithmetic in which it is done on floats. A fixnum or an unsigned word that
//! meets a flonum is converted.

use super::calls::{Number, NumericCall};
use super::expansion::Expansion;
use super::words::Word;
use crate::optimize::types::Kinds;
use crate::{
    Arithmetic, Condition, Constant, Conversion, Field, FloatArithmetic, FloatOrder, Kind, Numeric,
    Operand, Operation, Representation, Shape,
};

impl Expansion<'_> {
    pub(super) fn float_case(&mut self, call: &NumericCall) -> Operand {
        let [a, b] = call.numbers;
        let floats = [self.float(call.numeric, a, b), self.float(call.numeric, b, a)];
        let arithmetic = match call.numeric {
            Numeric::Equal => {
                return self.answer(Condition::Float(FloatOrder::Equal), floats, true);
            }
            Numeric::Less => return self.answer(Condition::Float(FloatOrder::Less), floats, true),
            Numeric::AtMost => {
                return self.answer(Condition::Float(FloatOrder::AtMost), floats, true);
            }
            Numeric::Add => FloatArithmetic::Add,
            Numeric::Subtract => FloatArithmetic::Subtract,
            Numeric::Multiply => FloatArithmetic::Multiply,
            _ => FloatArithmetic::Divide,
        };
        let float = self.on_floats(Operation::Float(arithmetic), &floats);
        self.tagged(Operation::Allocate(Shape::Flonum), &[float])
    }

    /// Each half converts exactly, so only their sum is rounded.
    fn float_of_unsigned(&mut self, number: Number) -> Operand {
        let word = self.word(number, false);
        let upper = self.shift_down(word, u32::BITS);
        let lower = self.on_words(Arithmetic::And, word, Word::constant(u32::MAX.into()));
        let [upper, lower] = [upper, lower].map(|half| {
            let (fixnum, _) = self.integer(half.within(u32::BITS));
            self.on_floats(Operation::Convert(Conversion::ToFloat), &[fixnum])
        });
        let unit = Constant::Float((f64::from(u32::MAX) + 1.0).to_bits()).into();
        let scaled = self.on_floats(Operation::Float(FloatArithmetic::Multiply), &[upper, unit]);
        self.on_floats(Operation::Float(FloatArithmetic::Add), &[scaled, lower])
    }

    fn on_floats(&mut self, operation: Operation, operands: &[Operand]) -> Operand {
        self.builder.compute(Representation::Float, operation, operands.iter().copied())
    }

    /// One operand as a float. A fixnum will do only if the other operand cannot be taken as an
    /// integer too, and for a comparison only if it is small enough to convert exactly.
    fn float(&mut self, numeric: Numeric, own: Number, other: Number) -> Operand {
        let compares = matches!(numeric, Numeric::Equal | Numeric::Less | Numeric::AtMost);
        let is_exact = own.constant.is_some_and(|n| n.unsigned_abs() >> f64::MANTISSA_DIGITS == 0);
        let converts = own.values.may_be(Kinds::FIXNUM)
            && (!own.values.may_be(Kinds::FLONUM) || !other.values.may_be(Kinds::INTEGERS))
            && (!compares || is_exact);
        let is_word = self.is_wide(own) && own.constant.is_none() && own.values.is(Kinds::INTEGERS);
        if is_word && !compares {
            return self.float_of_unsigned(own);
        }
        let unbox = Operation::Load(Field::Float);
        let convert = |this: &mut Self, operation, kind| {
            let operand = this.of_kind(own, kind);
            this.on_floats(operation, &[operand])
        };
        let of_fixnum =
            |this: &mut Self| convert(this, Operation::Convert(Conversion::ToFloat), Kind::Fixnum);
        match (converts, own.values.may_be(Kinds::FLONUM)) {
            (false, _) => convert(self, unbox, Kind::Flonum),
            (true, false) => of_fixnum(self),
            (true, true) => {
                let operand = [self.import(own.operand)];
                let question = (Condition::Is(Kind::Flonum), &operand[..]);
                self.either(Representation::Float, question, |this, is_flonum| match is_flonum {
                    true => this.on_floats(unbox, &operand),
                    false => of_fixnum(this),
                })
            }
        }
    }
}
