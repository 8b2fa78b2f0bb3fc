//! The types of Scheme's generic arithmetic, which are known without reading its routines.

use super::{Kinds, Type};
use crate::Numeric;

impl Kinds {
    pub(crate) const INTEGERS: Kinds = Kinds::FIXNUM.or(Kinds::BIGNUM);
    /// Ratios and complex numbers are records.
    pub(crate) const NUMBERS: Kinds = Kinds::INTEGERS.or(Kinds::FLONUM).or(Kinds::RECORD);
}

impl Numeric {
    /// Whether it takes only exact integers.
    pub(crate) fn is_bitwise(self) -> bool {
        matches!(self, Numeric::And | Numeric::Or | Numeric::ExclusiveOr | Numeric::Shift)
    }
}

/// The type of `a` and `b` combined, if that does not raise.
pub(crate) fn numeric_result(numeric: Numeric, a: Type, b: Type) -> Type {
    let domain = if numeric.is_bitwise() { Kinds::INTEGERS } else { Kinds::NUMBERS };
    let [a, b] = [a, b].map(|operand| operand.meet(Type::of(domain)));
    if a.is_never() || b.is_never() {
        return Type::NEVER;
    }
    let exact = Kinds::INTEGERS.or(Kinds::RECORD);
    let has_records = a.may_be(Kinds::RECORD) || b.may_be(Kinds::RECORD);
    let are_fixnums = a.is(Kinds::FIXNUM) && b.is(Kinds::FIXNUM);
    let is_mask = |operand: Type| operand.integer().is_some_and(|mask| mask >= 0);
    let of_exact = match numeric {
        Numeric::And | Numeric::Or | Numeric::ExclusiveOr if are_fixnums => Kinds::FIXNUM,
        Numeric::And if is_mask(a) || is_mask(b) => Kinds::FIXNUM,
        Numeric::Shift if are_fixnums && b.integer().is_some_and(|count| count <= 0) => {
            Kinds::FIXNUM
        }
        Numeric::Equal | Numeric::Less | Numeric::AtMost => {
            return Type::of(Kinds::TRUE.or(Kinds::FALSE));
        }
        Numeric::Remainder | Numeric::Modulo if !b.may_be(Kinds::BIGNUM) => Kinds::FIXNUM,
        Numeric::Quotient if !a.may_be(Kinds::BIGNUM) && b.integer().is_some_and(|b| b > 0) => {
            Kinds::FIXNUM
        }
        Numeric::Quotient | Numeric::Remainder | Numeric::Modulo => Kinds::INTEGERS,
        Numeric::Divide => exact,
        _ if has_records => exact,
        _ => Kinds::INTEGERS,
    };
    let mut result =
        if a.may_be(exact) && b.may_be(exact) { Type::of(of_exact) } else { Type::NEVER };
    if a.may_be(Kinds::FLONUM) || b.may_be(Kinds::FLONUM) {
        result = result.join(Type::of(Kinds::FLONUM));
    }
    if has_records
        && matches!(numeric, Numeric::Add | Numeric::Subtract | Numeric::Multiply | Numeric::Divide)
    {
        result = result.join(Type::of(Kinds::RECORD));
    }
    result
        .floating_if(a.is_floating() || b.is_floating())
        .counting_if(numeric.is_bitwise() || (a.is_counting() && b.is_counting()))
}
