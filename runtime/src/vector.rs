//! The services that make vectors.

use crate::layout::{ELEMENTS, PAYLOAD_SHIFT, TAG_MASK, VECTOR_TAG};
use crate::mutator::{Made, Mutator};
use crate::value;

pub(crate) unsafe fn sequence_length(_: &mut impl Mutator, sequence: u64) -> Made {
    // SAFETY: the caller passes an object whose first word is its length, or a header with that.
    let first = unsafe { *value::object(sequence) };
    Ok(if sequence & TAG_MASK == VECTOR_TAG { first } else { first >> PAYLOAD_SHIFT })
}

/// `length` is a fixnum that is not negative.
#[inline]
pub(crate) unsafe fn make_vector(mutator: &mut impl Mutator, length: u64) -> Made {
    // SAFETY: a service may allocate.
    unsafe { mutator.new_object(VECTOR_TAG, length, ELEMENTS + value::index(length)) }
}

/// `length` is a fixnum that is not negative.
#[inline]
pub(crate) unsafe fn make_filled_vector(
    mutator: &mut impl Mutator,
    length: u64,
    fill: u64,
) -> Made {
    let mut held = [fill];
    // SAFETY: a service may allocate, and the slots filled are those of the new vector.
    unsafe {
        let vector = mutator.holding(&mut held, |mutator| make_vector(mutator, length))?;
        let elements = value::object(vector).add(ELEMENTS);
        // The pages of a large vector of zeros stay untouched until they are used.
        if held[0] != 0 {
            mutator.memory().0.fill(elements, value::index(length), held[0]);
        }
        Ok(vector)
    }
}

/// `template` is a vector in static data that is never written.
#[inline]
pub(crate) unsafe fn copy_vector(mutator: &mut impl Mutator, template: u64) -> Made {
    // SAFETY: static data does not move, and refers to nothing that the barrier would remember.
    unsafe {
        let words = value::words(template);
        let vector = mutator.new_object(VECTOR_TAG, 0, words)?;
        value::object(vector).copy_from_nonoverlapping(value::object(template), words);
        Ok(vector)
    }
}
