//! The case of generic arithmetic in which it is done on floats. A fixnum that meets a flonum is
//! converted.

use super::calls::{Number, NumericCall};
use super::expansion::Expansion;
use crate::optimize::types::Kinds;
use crate::{
    Condition, Conversion, Field, FloatArithmetic, FloatOrder, Kind, Numeric, Operand, Operation,
    Representation, Shape,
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
        let float =
            self.builder.compute(Representation::Float, Operation::Float(arithmetic), floats);
        self.tagged(Operation::Allocate(Shape::Flonum), &[float])
    }

    /// One operand as a float. A fixnum will do only if the other operand cannot be taken as one
    /// too, and for a comparison only if it is small enough to convert exactly.
    fn float(&mut self, numeric: Numeric, own: Number, other: Number) -> Operand {
        let compares = matches!(numeric, Numeric::Equal | Numeric::Less | Numeric::AtMost);
        let is_exact = own.constant.is_some_and(|n| n.unsigned_abs() >> f64::MANTISSA_DIGITS == 0);
        let converts = own.values.may_be(Kinds::FIXNUM)
            && (!own.values.may_be(Kinds::FLONUM) || !other.values.may_be(Kinds::FIXNUM))
            && (!compares || is_exact);
        let unbox = Operation::Load(Field::Float);
        let convert = |this: &mut Self, operation, kind| {
            let operand = this.of_kind(own, kind);
            this.builder.compute(Representation::Float, operation, [operand])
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
                    true => this.builder.compute(Representation::Float, unbox, operand),
                    false => of_fixnum(this),
                })
            }
        }
    }
}
