//! Arithmetic on integers of any size.
//!
//! Operands are copied out of the heap before the result is allocated, so none needs to be a root.

use alloc::string::{String, ToString};
use core::cmp::Ordering;
use core::sync::atomic::{self, AtomicPtr};

use dashu_int::ops::{BitTest, Gcd, SquareRoot, UnsignedAbs};
use dashu_int::{IBig, Sign};

use crate::layout::{FIXNUM_MAX, FIXNUM_MIN, FIXNUM_TAG, TAG_MASK, fixnum};
use crate::mutator::{Made, Mutator};
use crate::value::{self, boolean, index};

/// The value of a valid integer.
#[inline(never)]
pub(super) unsafe fn load(integer: u64) -> IBig {
    if is_fixnum(integer) {
        return value::integer(integer).into();
    }
    // SAFETY: an integer that is no fixnum is a bignum.
    let (negative, digits) = unsafe { value::bignum(integer) };
    IBig::from_sign_words(negative.into(), digits)
}

/// The fixnum or new bignum with a value. The program is stopped at a safepoint.
#[inline(never)]
pub(super) unsafe fn store(mutator: &mut impl Mutator, number: &IBig) -> Made {
    if let Ok(small @ FIXNUM_MIN..=FIXNUM_MAX) = i64::try_from(number) {
        return Ok(fixnum(small));
    }
    allow_spelling();
    let (sign, digits) = number.as_sign_words();
    // SAFETY: as the caller promises.
    unsafe { mutator.bignum_from(sign == Sign::Negative, digits.iter().copied()) }
}

/// The value of a valid integer, if that fits 128 bits. Most bignums are words that have outgrown a
/// fixnum, and the processor's own arithmetic is several times as quick on those.
#[inline(always)]
pub(crate) unsafe fn load_short(integer: u64) -> Option<i128> {
    if is_fixnum(integer) {
        return Some(value::integer(integer).into());
    }
    // SAFETY: an integer that is no fixnum is a bignum.
    let (negative, digits) = unsafe { value::bignum(integer) };
    let magnitude = match *digits {
        [low] => low.into(),
        [low, high] => i128::from(i64::try_from(high).ok()?) << u64::BITS | i128::from(low),
        _ => return None,
    };
    Some(if negative { -magnitude } else { magnitude })
}

/// As [`store`].
#[inline(never)]
pub(crate) unsafe fn store_short(mutator: &mut impl Mutator, number: i128) -> Made {
    if let Ok(small @ FIXNUM_MIN..=FIXNUM_MAX) = i64::try_from(number) {
        return Ok(fixnum(small));
    }
    // SAFETY: as the caller promises.
    unsafe { mutator.short_bignum(number < 0, number.unsigned_abs()) }
}

fn is_fixnum(integer: u64) -> bool {
    integer & TAG_MASK == FIXNUM_TAG
}

type Spell = unsafe fn(u64, u8) -> String;

/// Holds [`spell`] once there is a long bignum. Every program can print one, and printing takes
/// most of the arithmetic, but so the linker leaves that out of a program that cannot make one.
static SPELL: AtomicPtr<()> = AtomicPtr::new(core::ptr::null_mut());

fn allow_spelling() {
    // LLVM would otherwise see that this is the only value, and call it directly.
    SPELL.store(core::hint::black_box(spell as Spell as *mut ()), atomic::Ordering::Relaxed);
}

unsafe fn spell(bignum: u64, radix: u8) -> String {
    // SAFETY: the caller passes a bignum.
    unsafe { load(bignum) }.in_radix(radix).to_string()
}

/// Long division, half a digit at a time.
fn spell_short(negative: bool, digits: &[u64], radix: u32) -> String {
    let mut halves = [3, 2, 1, 0].map(|at| digits.get(at / 2).map_or(0, |it| it >> (at % 2 * 32)));
    let mut backwards = String::new();
    while halves != [0; 4] {
        let last = halves.iter_mut().fold(0, |carried, half| {
            let dividend = carried << 32 | u64::from(*half as u32);
            *half = dividend / u64::from(radix);
            dividend % u64::from(radix)
        });
        backwards.extend(char::from_digit(last as u32, radix));
    }
    negative.then_some('-').into_iter().chain(backwards.chars().rev()).collect()
}

/// `radix` is a fixnum from 2 to 36.
pub(crate) unsafe fn bignum_to_string(mutator: &mut impl Mutator, bignum: u64, radix: u64) -> Made {
    // SAFETY: what made a long bignum has set the pointer. A service may allocate.
    unsafe {
        if let (negative, digits @ ([_] | [_, _])) = value::bignum(bignum) {
            return mutator.string_from(&spell_short(negative, digits, index(radix) as u32));
        }
        let spell = core::mem::transmute::<*mut (), Spell>(SPELL.load(atomic::Ordering::Relaxed));
        mutator.string_from(&spell(bignum, index(radix) as u8))
    }
}

/// What follows `short` gives the same result from 128 bits, unless it would overflow them.
macro_rules! arithmetic {
    ($($name:ident $operands:tt = $result:expr $(, short $short:expr)?;)*) => {
        $(arithmetic!(@ $name $operands $result $(, $operands $short)?);)*
    };
    (@ $name:ident($($operand:ident),+) $result:expr $(, ($a:ident, $b:ident) $short:expr)?) => {
        pub(crate) unsafe fn $name(mutator: &mut impl Mutator, $($operand: u64),+) -> Made {
            // SAFETY: the operands are integers, and a service may allocate.
            unsafe {
                $(if let (Some($a), Some($b)) = (load_short($a), load_short($b))
                    && let Some(result) = $short
                {
                    return store_short(mutator, result);
                })?
                $(let $operand = load($operand);)+
                store(mutator, &$result)
            }
        }
    };
}

arithmetic! {
    integer_add(a, b) = a + b, short a.checked_add(b);
    integer_subtract(a, b) = a - b, short a.checked_sub(b);
    integer_multiply(a, b) = a * b, short a.checked_mul(b);
    integer_quotient(a, b) = a / b, short short_quotient(a, b);
    integer_remainder(a, b) = a % b, short short_quotient(a, b).map(|q| a - q * b);
    integer_gcd(a, b) = a.gcd(b).into(), short short_gcd(a, b);
    integer_and(a, b) = a & b, short Some(a & b);
    integer_or(a, b) = a | b, short Some(a | b);
    integer_xor(a, b) = a ^ b, short Some(a ^ b);
    integer_root(a) = a.sqrt().into();
    integer_length(a) = a.unsigned_abs().bit_len().into();
}

/// Divides magnitudes, as the arithmetic on bignums does, so that no second routine is linked.
fn short_quotient(a: i128, b: i128) -> Option<i128> {
    let magnitude = a.unsigned_abs().checked_div(b.unsigned_abs())? as i128;
    Some(if (a < 0) == (b < 0) { magnitude } else { -magnitude })
}

/// One division brings both within a word, if either is there, and Stein's method does the rest.
fn short_gcd(a: i128, b: i128) -> Option<i128> {
    let (a, b) = (a.unsigned_abs(), b.unsigned_abs());
    let mut lesser = u64::try_from(a.min(b)).ok()?;
    let mut rest = a.max(b).checked_rem(lesser.into())? as u64;
    let twos = (lesser | rest).trailing_zeros();
    lesser >>= lesser.trailing_zeros();
    while rest != 0 {
        rest >>= rest.trailing_zeros();
        (lesser, rest) = (lesser.min(rest), lesser.abs_diff(rest));
    }
    Some((lesser << twos).into())
}

/// `exponent` is a fixnum that is not negative.
pub(crate) unsafe fn integer_power(mutator: &mut impl Mutator, base: u64, exponent: u64) -> Made {
    // SAFETY: the base is an integer, and a service may allocate.
    unsafe { store(mutator, &load(base).pow(index(exponent))) }
}

/// At least one of the integers is a bignum.
pub(crate) unsafe fn integer_compare(_: &mut impl Mutator, a: u64, b: u64) -> Made {
    // SAFETY: an integer that is no fixnum is a bignum.
    let parts = |integer| (!is_fixnum(integer)).then(|| unsafe { value::bignum(integer) });
    let signed = |negative, order: Ordering| if negative { order.reverse() } else { order };
    let order = match (parts(a), parts(b)) {
        (Some((negative, a)), Some((other, b))) if negative == other => {
            signed(negative, a.len().cmp(&b.len()).then_with(|| a.iter().rev().cmp(b.iter().rev())))
        }
        (Some((negative, _)), _) => signed(negative, Ordering::Greater),
        (None, b) => signed(b.is_some_and(|(negative, _)| negative), Ordering::Less),
    };
    Ok(fixnum(order as i64))
}

pub(crate) unsafe fn bignum_is_odd(_: &mut impl Mutator, bignum: u64) -> Made {
    // SAFETY: the caller passes a bignum.
    let (_, digits) = unsafe { value::bignum(bignum) };
    Ok(boolean(digits.first().is_some_and(|lowest| lowest & 1 == 1)))
}
