//! The types of Scheme's generic arithmetic, which are known without reading its routines.

use super::{Kinds, Type};
use crate::Numeric;

impl Kinds {
    pub(crate) const INTEGERS: Kinds = Kinds::FIXNUM.or(Kinds::BIGNUM);
    /// Ratios and complex numbers are records.
    pub(crate) const NUMBERS: Kinds = Kinds::INTEGERS.or(Kinds::FLONUM).or(Kinds::RECORD);
}

/// The type of `a` and `b` combined, if that does not raise.
pub(crate) fn numeric_result(numeric: Numeric, a: Type, b: Type) -> Type {
    let [a, b] = [a, b].map(|operand| operand.meet(Type::of(Kinds::NUMBERS)));
    if a.is_never() || b.is_never() {
        return Type::NEVER;
    }
    let exact = Kinds::INTEGERS.or(Kinds::RECORD);
    let has_records = a.may_be(Kinds::RECORD) || b.may_be(Kinds::RECORD);
    let of_exact = match numeric {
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
        .counting_if(a.is_counting() && b.is_counting())
}
