//! The services that hash values, each to a fixnum that is not negative, and the sets of `equal?`.

use crate::layout::{BIGNUM_BYTE, BIGNUM_SIGN, FIXNUM_MAX, FLONUM_HEADER, VOID, fixnum};
use crate::mutator::{Made, Mutator};
use crate::value;

/// `value` is any value.
#[inline]
pub(crate) unsafe fn identity_hash(mutator: &mut impl Mutator, value: u64) -> Made {
    // SAFETY: the argument of a service is valid.
    Ok(fixnum(unsafe { mutator.memory().0.identity(value) } as i64 & FIXNUM_MAX))
}

/// `object` is a flonum, a bignum, a string or a bytevector.
#[inline]
pub(crate) unsafe fn contents_hash(_: &mut impl Mutator, object: u64) -> Made {
    let absorb = |hash, &word: &u64| mix(hash ^ word);
    let hash = if value::is_flonum(object) {
        // SAFETY: the tag says so.
        absorb(mix(FLONUM_HEADER), &unsafe { value::flonum(object) }.to_bits())
    } else {
        // SAFETY: any other is a header and then data, with zeros up to the end of a word.
        match unsafe { core::slice::from_raw_parts(value::object(object), value::words(object)) } {
            [header, digits @ ..] if header & 0xff == BIGNUM_BYTE => {
                let sign = u64::from(header & BIGNUM_SIGN != 0);
                digits.iter().fold(absorb(mix(header & !BIGNUM_SIGN), &sign), absorb)
            }
            words => words.iter().fold(0, absorb),
        }
    };
    Ok(fixnum(hash as i64 & FIXNUM_MAX))
}

/// Both are objects.
pub(crate) unsafe fn unite(mutator: &mut impl Mutator, a: u64, b: u64) -> Made {
    // SAFETY: as the caller promises.
    Ok(value::boolean(unsafe { mutator.memory().0.unite(a, b) }))
}

pub(crate) unsafe fn forget_unions(mutator: &mut impl Mutator) -> Made {
    mutator.memory().0.forget_unions();
    Ok(VOID)
}

/// Folds a wide product, so that every bit of the word bears on every bit of the result.
fn mix(word: u64) -> u64 {
    let product = u128::from(word) * 0x9e37_79b9_7f4a_7c15;
    product as u64 ^ (product >> u64::BITS) as u64
}
