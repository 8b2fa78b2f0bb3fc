//! The services that make vectors.

use crate::heap::{Heap, Roots};
use crate::layout::{ELEMENTS, LENGTH, TAG_BITS, VECTOR_TAG};
use crate::settings::Shortage;
use crate::value;

/// A new vector of zeros.
///
/// # Safety
///
/// `length` is a fixnum that is not negative, and `roots` are as [`Heap::allocate`] needs them.
#[inline]
pub unsafe fn make_vector(
    heap: &mut Heap,
    roots: &mut dyn Roots,
    length: u64,
) -> Result<u64, Shortage> {
    // SAFETY: the caller vouches for the roots, and the object has a word for its length.
    unsafe {
        let vector = heap.allocate_zeroed(ELEMENTS + (length >> TAG_BITS) as usize, roots)?;
        *vector.add(LENGTH) = length;
        Ok(vector as u64 | VECTOR_TAG)
    }
}

/// A new vector with the elements of `template`.
///
/// # Safety
///
/// `template` is a vector in static data, and `roots` are as [`Heap::allocate`] needs them.
#[inline]
pub unsafe fn copy_vector(
    heap: &mut Heap,
    roots: &mut dyn Roots,
    template: u64,
) -> Result<u64, Shortage> {
    // SAFETY: static data does not move, and refers to nothing that the barrier would remember.
    unsafe {
        let words = value::words(template);
        let vector = heap.allocate_zeroed(words, roots)?;
        vector.copy_from_nonoverlapping(value::object(template), words);
        Ok(vector as u64 | VECTOR_TAG)
    }
}
