//! Runs operations on constants. Each gives nothing where the operation has no defined result.

use exprsc_runtime::layout::{FIXNUM_MAX, FIXNUM_MIN};

use crate::{
    Arithmetic, Condition, Constant, Conversion, FloatArithmetic, FloatOrder, Operand, Unsigned,
};

/// The result in 64 bits, which the caller wraps if it is a fixnum.
pub(super) fn integer(arithmetic: Arithmetic, a: i64, b: i64) -> Option<i64> {
    let shift = || u32::try_from(b).ok().filter(|&count| count < u64::BITS);
    Some(match arithmetic {
        Arithmetic::Add => a.wrapping_add(b),
        Arithmetic::Subtract => a.wrapping_sub(b),
        Arithmetic::Multiply => a.wrapping_mul(b),
        Arithmetic::Quotient => a.checked_div(b)?,
        Arithmetic::Remainder => a.checked_rem(b)?,
        Arithmetic::And => a & b,
        Arithmetic::Or => a | b,
        Arithmetic::ExclusiveOr => a ^ b,
        Arithmetic::ShiftLeft => a << shift()?,
        Arithmetic::ShiftRight => a >> shift()?,
    })
}

pub(super) fn unsigned(operator: Unsigned, operands: &[Operand]) -> Option<Constant> {
    let word = |index: usize| operands[index].integer().map(i64::cast_unsigned);
    let (a, b) = (word(0)?, word(1)?);
    let product = u128::from(a) * u128::from(b);
    let result = match operator {
        Unsigned::ShiftRight => a.wrapping_shr(b as u32),
        Unsigned::Rotate => a.rotate_right(b as u32),
        Unsigned::RotateHalf => (a as u32).rotate_right(b as u32).into(),
        Unsigned::MultiplyHigh => (product >> u64::BITS) as u64,
        Unsigned::Quotient => a.checked_div(b)?,
        Unsigned::Remainder => a.checked_rem(b)?,
        Unsigned::ProductRemainder => product.checked_rem(word(2)?.into())? as u64,
    };
    Some(Constant::Word(result.cast_signed()))
}

/// A result that is not a number is left to the machine, whose bits for it may differ from these.
pub(super) fn float(arithmetic: FloatArithmetic, operands: &[Operand]) -> Option<Constant> {
    let (a, b) = (as_float(operands[0])?, as_float(*operands.last()?)?);
    let result = match arithmetic {
        FloatArithmetic::Add => a + b,
        FloatArithmetic::Subtract => a - b,
        FloatArithmetic::Multiply => a * b,
        FloatArithmetic::Divide => a / b,
        FloatArithmetic::SquareRoot => a.sqrt(),
        FloatArithmetic::Absolute => a.abs(),
    };
    (!result.is_nan()).then_some(Constant::Float(result.to_bits()))
}

/// The reciprocal of a power of two. The product with that is the quotient, to the last bit.
pub(super) fn exact_reciprocal(divisor: Operand) -> Option<Constant> {
    let divisor = as_float(divisor)?;
    let is_power = divisor.to_bits().trailing_zeros() >= f64::MANTISSA_DIGITS - 1;
    (is_power && divisor.is_normal() && divisor.recip().is_normal())
        .then(|| Constant::Float(divisor.recip().to_bits()))
}

pub(super) fn conversion(conversion: Conversion, operand: Constant) -> Option<Constant> {
    Some(match (conversion, operand) {
        (Conversion::ToFloat, Constant::Fixnum(n)) => Constant::Float((n as f64).to_bits()),
        (Conversion::ToFixnum | Conversion::ToNatural, Constant::Word(n)) if is_fixnum(n) => {
            Constant::Fixnum(n)
        }
        (Conversion::ToNumber, Constant::Character(c)) => Constant::Fixnum(u32::from(c).into()),
        (Conversion::ToNumber, Constant::Symbol(symbol)) => Constant::Fixnum(symbol.raw().into()),
        (Conversion::ToCharacter, Constant::Fixnum(n)) => {
            Constant::Character(char::from_u32(u32::try_from(n).ok()?)?)
        }
        _ => return None,
    })
}

/// The answer to a test for overflow or a comparison of floats.
pub(super) fn condition(condition: Condition, operands: &[Operand]) -> Option<bool> {
    match (condition, operands[0].integer(), operands[1].integer()) {
        (Condition::Float(order), _, _) => {
            let (a, b) = (as_float(operands[0])?, as_float(operands[1])?);
            Some(match order {
                FloatOrder::Equal => a == b,
                FloatOrder::Less => a < b,
                FloatOrder::AtMost => a <= b,
            })
        }
        (Condition::Overflows(Arithmetic::Multiply), Some(a), Some(b)) => {
            Some(!a.checked_mul(b).is_some_and(is_fixnum))
        }
        (Condition::Overflows(arithmetic), Some(a), Some(b)) => {
            Some(!is_fixnum(integer(arithmetic, a, b)?))
        }
        (Condition::Overflows(_), _, Some(0))
        | (Condition::Overflows(Arithmetic::Multiply), _, Some(1)) => Some(false),
        _ => None,
    }
}

fn is_fixnum(n: i64) -> bool {
    (FIXNUM_MIN..=FIXNUM_MAX).contains(&n)
}

fn as_float(operand: Operand) -> Option<f64> {
    let Constant::Float(bits) = operand.constant()? else { return None };
    Some(f64::from_bits(bits))
}
