//! The services that hash values, each to a fixnum that is not negative, and the sets of `equal?`.

use crate::layout::{FIXNUM_MAX, VOID, fixnum};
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
    // SAFETY: such an object is a header and then data, with zeros up to the end of a word.
    let words = unsafe { core::slice::from_raw_parts(value::object(object), value::words(object)) };
    let hash = words.iter().fold(0, |hash, &word| mix(hash ^ word));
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
