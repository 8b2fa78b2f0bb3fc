//! Integers as bits in two's complement, although a bignum is a sign and a magnitude.
//!
//! Negating a magnitude keeps its lowest one and the zeros below it, and flips all the rest.

use super::integer::{load, load_short, store, store_short};
use crate::layout::fixnum;
use crate::mutator::{Made, Mutator};
use crate::value::{self, boolean, index};

const DIGIT_BITS: usize = u64::BITS as usize;

/// `count` is a fixnum, and is negative for a shift to the right.
pub(crate) unsafe fn integer_shift(mutator: &mut impl Mutator, integer: u64, count: u64) -> Made {
    let count = value::integer(count);
    let places = count.unsigned_abs() as usize;
    // SAFETY: the caller passes an integer, and a service may allocate.
    unsafe {
        match load_short(integer) {
            Some(short) if count < 0 => return store_short(mutator, short >> places.min(127)),
            Some(short) if places < 128 && short << places >> places == short => {
                return store_short(mutator, short << places);
            }
            _ => {}
        }
        let integer = load(integer);
        store(mutator, &if count < 0 { integer >> places } else { integer << places })
    }
}

fn trailing_zeros(digits: &[u64]) -> usize {
    let lowest = digits.iter().position(|&digit| digit != 0).unwrap_or_default();
    lowest * DIGIT_BITS + digits[lowest].trailing_zeros() as usize
}

pub(crate) unsafe fn bignum_first_bit(_: &mut impl Mutator, bignum: u64) -> Made {
    // SAFETY: the caller passes a bignum.
    let (_, digits) = unsafe { value::bignum(bignum) };
    Ok(fixnum(trailing_zeros(digits) as i64))
}

pub(crate) unsafe fn bignum_bit_count(_: &mut impl Mutator, bignum: u64) -> Made {
    // SAFETY: the caller passes a bignum.
    let (negative, digits) = unsafe { value::bignum(bignum) };
    let ones: usize = digits.iter().map(|digit| digit.count_ones() as usize).sum();
    Ok(fixnum(if negative { ones - 1 + trailing_zeros(digits) } else { ones } as i64))
}

/// `place` is a fixnum that is not negative.
pub(crate) unsafe fn bignum_bit(_: &mut impl Mutator, bignum: u64, place: u64) -> Made {
    // SAFETY: the caller passes a bignum.
    let ((negative, digits), place) = (unsafe { value::bignum(bignum) }, index(place));
    let digit = digits.get(place / DIGIT_BITS).copied().unwrap_or_default();
    let is_flipped = negative && place > trailing_zeros(digits);
    Ok(boolean((digit >> (place % DIGIT_BITS) & 1 == 1) != is_flipped))
}
