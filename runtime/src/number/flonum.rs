//! The elementary functions, and conversions between flonums and exact numbers.

use dashu_int::ops::{BitTest, DivRem, UnsignedAbs};
use dashu_int::{IBig, Sign, UBig};

use super::integer::{load, load_short, store};
use crate::layout::fixnum;
use crate::mutator::{Made, Mutator};
use crate::value::{self, flonum};

/// How many bits a significand has.
const PRECISION: i64 = f64::MANTISSA_DIGITS as i64;
/// The least flonum above zero is two to this power.
const LEAST_EXPONENT: i64 = f64::MIN_EXP as i64 - PRECISION;

macro_rules! elementary {
    ($($name:ident($($operand:ident),+);)*) => {$(
        pub(crate) unsafe fn $name(mutator: &mut impl Mutator, $($operand: u64),+) -> Made {
            // SAFETY: the operands are flonums, and a service may allocate.
            unsafe { mutator.new_flonum(libm::$name($(flonum($operand)),+)) }
        }
    )*};
}

elementary! {
    exp(x); log(x); pow(x, y); hypot(x, y);
    sin(x); cos(x); tan(x); sinh(x); cosh(x); asin(x); acos(x); atan(x); atan2(y, x);
    exp2(x); expm1(x); log1p(x); log2(x); log10(x); cbrt(x);
    tanh(x); asinh(x); acosh(x); atanh(x); tgamma(x); lgamma(x); erf(x); erfc(x);
    copysign(x, y); nextafter(x, y); fmod(x, y); remainder(x, y); fma(x, y, z);
}

macro_rules! bessel {
    ($($name:ident),*) => {$(
        /// `order` is a fixnum that fits 32 bits.
        pub(crate) unsafe fn $name(mutator: &mut impl Mutator, order: u64, x: u64) -> Made {
            // SAFETY: `x` is a flonum, and a service may allocate.
            unsafe { mutator.new_flonum(libm::$name(value::integer(order) as i32, flonum(x))) }
        }
    )*};
}

bessel!(jn, yn);

pub(crate) unsafe fn quotient_bits(_: &mut impl Mutator, x: u64, y: u64) -> Made {
    // SAFETY: both are flonums.
    let (_, bits) = unsafe { libm::remquo(flonum(x), flonum(y)) };
    Ok(fixnum(bits.into()))
}

pub(crate) unsafe fn exponent(_: &mut impl Mutator, x: u64) -> Made {
    // SAFETY: the caller passes a flonum.
    Ok(fixnum(libm::ilogb(unsafe { flonum(x) }).into()))
}

/// `power` is a fixnum.
pub(crate) unsafe fn scale(mutator: &mut impl Mutator, x: u64, power: u64) -> Made {
    // SAFETY: `x` is a flonum, and a service may allocate.
    unsafe { mutator.new_flonum(scaled(flonum(x), value::integer(power))) }
}

fn scaled(x: f64, power: i64) -> f64 {
    libm::scalbn(x, power.clamp(i32::MIN.into(), i32::MAX.into()) as i32)
}

/// An odd number, or zero, and the power of two by which that must be scaled to give a finite `x`.
fn decompose(x: f64) -> (i64, i64) {
    let (fraction, exponent) = libm::frexp(x);
    let significand = scaled(fraction, PRECISION) as i64;
    let zeros = i64::from(significand.trailing_zeros()).min(PRECISION);
    (significand >> zeros, i64::from(exponent) - PRECISION + zeros)
}

/// `x` is a finite flonum.
pub(crate) unsafe fn binary_places(_: &mut impl Mutator, x: u64) -> Made {
    // SAFETY: as the caller promises.
    let (_, power) = decompose(unsafe { flonum(x) });
    Ok(fixnum((-power).max(0)))
}

/// `x` is a flonum that is an integer.
pub(crate) unsafe fn flonum_to_integer(mutator: &mut impl Mutator, x: u64) -> Made {
    // SAFETY: as the caller promises, and a service may allocate.
    unsafe {
        let (significand, power) = decompose(flonum(x));
        store(mutator, &(IBig::from(significand) << power as usize))
    }
}

pub(crate) unsafe fn integer_to_flonum(mutator: &mut impl Mutator, integer: u64) -> Made {
    // SAFETY: the caller passes an integer, and a service may allocate.
    unsafe {
        let nearest = match load_short(integer).and_then(|short| u64::try_from(short).ok()) {
            Some(unsigned) => unsigned as f64,
            None => load(integer).to_f64().value(),
        };
        mutator.new_flonum(nearest)
    }
}

/// Both are integers; `above` is not zero, and `below` is positive.
pub(crate) unsafe fn ratio_to_flonum(mutator: &mut impl Mutator, above: u64, below: u64) -> Made {
    // SAFETY: as the caller promises.
    unsafe { scaled_ratio(mutator, above, below, fixnum(0)) }
}

/// The same, and `power` is a fixnum.
#[inline(never)]
pub(crate) unsafe fn scaled_ratio(
    mutator: &mut impl Mutator,
    above: u64,
    below: u64,
    power: u64,
) -> Made {
    // SAFETY: as the caller promises, and a service may allocate.
    unsafe {
        let (sign, above) = load(above).into_parts();
        let magnitude = nearest(above, load(below).unsigned_abs(), value::integer(power));
        mutator.new_flonum(if sign == Sign::Negative { -magnitude } else { magnitude })
    }
}

/// The flonum nearest to a quotient times two to `scale`, or the even one of two. It rounds once,
/// even if subnormal.
fn nearest(above: UBig, below: UBig, scale: i64) -> f64 {
    // This leaves two or three bits more than a significand holds.
    let power = above.bit_len() as i64 - below.bit_len() as i64 - (PRECISION + 2);
    let (quotient, remainder) =
        (above << (-power).max(0) as usize).div_rem(below << power.max(0) as usize);
    let power = power + scale;
    let bits = quotient.as_words()[0] | u64::from(!remainder.is_zero());
    let excess = (quotient.bit_len() as i64 - PRECISION).max(LEAST_EXPONENT - power).min(63);
    let rounded = (bits + (1 << (excess - 1)) - 1 + (bits >> excess & 1)) >> excess;
    scaled(rounded as f64, power + excess)
}
