//! The types of Scheme's generic arithmetic, which are known without reading its routines.

use exprsc_runtime::layout::FIXNUM_MAX;

use super::{Extent, Kinds, Type};
use crate::optimize::Context;
use crate::{Constant, Datum, Numeric};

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

impl Type {
    /// The fixnums that are not negative.
    pub(super) const NATURAL: Type = Type::FIXNUM.bounded(Extent::Word);
    /// Those below 2^32.
    pub(super) const HALF: Type = Type::FIXNUM.bounded(Extent::Half);

    /// The integers that fit an unsigned word.
    pub(super) fn unsigned() -> Type {
        Type::of(Kinds::INTEGERS).bounded(Extent::Word).counting_if(true).wide_if(true)
    }
}

impl Context<'_> {
    /// The only value of a type, if that is an integer.
    pub(crate) fn only_integer(&self, of: Type) -> Option<i128> {
        match of.immediate()? {
            Constant::Fixnum(n) => Some(n.into()),
            Constant::Data(datum) if let Datum::Bignum(n) = self.data[datum] => Some(n),
            _ => None,
        }
    }

    /// The type of `a` and `b` combined, if that does not raise.
    pub(super) fn numeric_result(&self, numeric: Numeric, a: Type, b: Type) -> Type {
        use Numeric::*;
        let domain = if numeric.is_bitwise() { Kinds::INTEGERS } else { Kinds::NUMBERS };
        let [a, b] = [a, b].map(|operand| operand.within(domain));
        if a.is_never() || b.is_never() {
            return Type::NEVER;
        }
        let exact = Kinds::INTEGERS.or(Kinds::RECORD);
        let has_records = a.may_be(Kinds::RECORD) || b.may_be(Kinds::RECORD);
        let of_exact = match numeric {
            Equal | Less | AtMost => return Type::of(Kinds::TRUE.or(Kinds::FALSE)),
            Power if b.extent() == Extent::Signed => Type::of(exact),
            Add | Subtract | Multiply | Power if has_records => Type::of(exact),
            Divide => Type::of(exact),
            _ => self.integer_result(numeric, a, b),
        };
        let mut result = if a.may_be(exact) && b.may_be(exact) { of_exact } else { Type::NEVER };
        if a.may_be(Kinds::FLONUM) || b.may_be(Kinds::FLONUM) {
            result = result.join(Type::of(Kinds::FLONUM));
        }
        if has_records && matches!(numeric, Add | Subtract | Multiply | Divide | Power) {
            result = result.join(Type::of(Kinds::RECORD));
        }
        if numeric == Power && !b.is(Kinds::INTEGERS) {
            result = Type::of(Kinds::NUMBERS);
        }
        result
            .floating_if(a.is_floating() || b.is_floating())
            .counting_if(numeric.is_bitwise() || (a.is_counting() && b.is_counting()))
    }

    /// The same for their integers.
    ///
    /// A sum or a product has no bound, even of small operands, or a counter would take several
    /// visits to reach its type.
    fn integer_result(&self, numeric: Numeric, a: Type, b: Type) -> Type {
        use Extent::{Half, Natural, Signed, Word};
        use Numeric::*;
        let [a, b] = [a, b].map(|operand| operand.within(Kinds::INTEGERS));
        let ([left, right], constant) = ([a.extent(), b.extent()], self.only_integer(b));
        let [a_is_small, b_is_small] = [a, b].map(|operand| !operand.may_be(Kinds::BIGNUM));
        let below = constant.filter(|&n| n > 0).map(|n| n - 1);
        // How many of its low bits the first operand loses at least, if it can only shrink.
        let dropped = match numeric {
            Shift => constant.filter(|&count| count <= 0).map(i128::unsigned_abs),
            Quotient => below.map(|n| (n + 1).ilog2().into()),
            _ => None,
        };
        let becomes_fixnum = dropped.is_some_and(|bits| bits >= FIXNUM_MAX.leading_zeros().into());
        let extent = match numeric {
            And => left.min(right),
            Or | ExclusiveOr => left.max(right),
            Add | Multiply | Power => left.max(right).max(Natural),
            Shift | Quotient if left <= Word && dropped >= Some(u32::BITS.into()) => Half,
            Shift if dropped.is_some() => left,
            Shift => left.max(Natural),
            Quotient if right <= Natural => left,
            Modulo => below.map_or(right, Extent::of),
            Remainder if left <= Natural => left.min(below.map_or(right, Extent::of)),
            _ => Signed,
        };
        let is_fixnum = extent == Half
            || match numeric {
                And | Or | ExclusiveOr if a_is_small && b_is_small => true,
                And => (a_is_small && left <= Word) || (b_is_small && right <= Word),
                Shift | Quotient => {
                    dropped.is_some() && (a_is_small || (left <= Word && becomes_fixnum))
                }
                Remainder | Modulo => b_is_small || below.is_some_and(|n| n <= FIXNUM_MAX.into()),
                _ => false,
            };
        let is_wide_constant = |it: Type| it.is_wide() && it.immediate().is_some();
        let is_wide = match numeric {
            And => (a.is_wide() && b.is_wide()) || is_wide_constant(a) || is_wide_constant(b),
            Or | ExclusiveOr | Add | Subtract => a.is_wide() || b.is_wide(),
            Shift | Quotient => a.is_wide() && !becomes_fixnum,
            Remainder | Modulo => b.is_wide(),
            _ => false,
        };
        Type::of(if is_fixnum { Kinds::FIXNUM } else { Kinds::INTEGERS })
            .bounded(extent)
            .wide_if(is_wide)
    }
}
