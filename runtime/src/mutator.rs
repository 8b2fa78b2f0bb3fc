//! How services make objects.
//!
//! Any allocation may move every object, and the arguments of a service are no roots. So a service
//! either finishes reading its arguments before it allocates, or allocates within
//! [`Mutator::holding`].

use crate::heap::{Heap, Roots, Tracer};
use crate::layout::*;
use crate::settings::Shortage;
use crate::value;

/// A value, or the lack of memory that kept it from being made.
pub type Made = Result<u64, Shortage>;

/// A program that has stopped at a safepoint.
///
/// # Safety
///
/// Each `unsafe` method allocates, and is safe to call when [`Heap::allocate`] is. No slice that is
/// passed to one lies in the heap.
#[expect(clippy::missing_safety_doc, reason = "the methods share the contract above")]
pub trait Mutator {
    /// Its heap, and the roots of that.
    fn memory(&mut self) -> (&mut Heap, &mut dyn Roots);

    /// Runs `work` with `values` among the roots, and leaves in them where they have moved to.
    #[inline]
    fn holding<T>(&mut self, values: &mut [u64], work: impl FnOnce(&mut Holding<'_>) -> T) -> T {
        let (heap, others) = self.memory();
        work(&mut Holding { heap, roots: Held { values, others } })
    }

    /// An object of any size whose words after the first are zero. It is written by
    /// [`Heap::store`].
    #[inline]
    unsafe fn new_object(&mut self, tag: u64, first: u64, words: usize) -> Made {
        let (heap, roots) = self.memory();
        // SAFETY: as the caller promises, and every object has a first word.
        unsafe {
            let object = heap.allocate_zeroed(words, roots)?;
            *object = first;
            Ok(object as u64 | tag)
        }
    }

    /// A flonum.
    #[inline]
    unsafe fn new_flonum(&mut self, number: f64) -> Made {
        if let Some(flonum) = self_tagged(number.to_bits()) {
            return Ok(flonum);
        }
        let (heap, roots) = self.memory();
        // SAFETY: as the caller promises, and these are the two words just allocated.
        unsafe {
            let object = heap.allocate(2, roots)?;
            (*object.add(HEADER), *object.add(CONTENTS)) = (FLONUM_HEADER, number.to_bits());
            Ok(object as u64 | FLONUM_TAG)
        }
    }

    /// A string of `length` null characters.
    #[inline]
    unsafe fn new_string(&mut self, length: usize) -> Made {
        let header = sized_header(STRING_BYTE, length);
        // SAFETY: as the caller promises.
        unsafe { self.new_object(HEADED_TAG, header, value::string_words(length)) }
    }

    /// A string of `length` characters, which the caller writes before it allocates again.
    #[inline]
    unsafe fn unwritten_string(&mut self, length: usize) -> Result<(u64, *mut char), Shortage> {
        let (heap, roots) = self.memory();
        // SAFETY: as the caller promises, and every object has a first word.
        unsafe {
            let object = heap.allocate_data(value::string_words(length), roots)?;
            *object.add(HEADER) = sized_header(STRING_BYTE, length);
            Ok((object as u64 | HEADED_TAG, object.add(CONTENTS).cast()))
        }
    }

    /// A string with the characters of `text`.
    unsafe fn string_from(&mut self, text: &str) -> Made {
        // SAFETY: as the caller promises, and nothing else refers to the new string.
        unsafe {
            if text.is_ascii() {
                let (string, to) = self.unwritten_string(text.len())?;
                text.bytes().enumerate().for_each(|(at, byte)| to.add(at).write(byte.into()));
                return Ok(string);
            }
            let (string, to) = self.unwritten_string(text.chars().count())?;
            text.chars().enumerate().for_each(|(at, c)| to.add(at).write(c));
            Ok(string)
        }
    }

    /// A bytevector of `length` zeros.
    #[inline]
    unsafe fn new_bytevector(&mut self, length: usize) -> Made {
        let header = sized_header(BYTEVECTOR_BYTE, length);
        // SAFETY: as the caller promises.
        unsafe { self.new_object(HEADED_TAG, header, value::bytevector_words(length)) }
    }

    /// A bytevector with a copy of `bytes`.
    unsafe fn bytevector_from(&mut self, bytes: &[u8]) -> Made {
        // SAFETY: as the caller promises, and nothing else refers to the new bytevector.
        unsafe {
            let bytevector = self.new_bytevector(bytes.len())?;
            value::bytevector_mut(bytevector).copy_from_slice(bytes);
            Ok(bytevector)
        }
    }

    /// A bignum of one digit or two.
    #[inline]
    unsafe fn short_bignum(&mut self, negative: bool, magnitude: u128) -> Made {
        let (high, (heap, roots)) = ((magnitude >> u64::BITS) as u64, self.memory());
        let count = 1 + usize::from(high != 0);
        // SAFETY: as the caller promises, and the words written are those just allocated.
        unsafe {
            let object = heap.allocate(CONTENTS + count, roots)?;
            *object.add(HEADER) = bignum_header(negative, count);
            // A single digit takes the place of the high one.
            *object.add(CONTENTS + count - 1) = high;
            *object.add(CONTENTS) = magnitude as u64;
            Ok(object as u64 | HEADED_TAG)
        }
    }

    /// A bignum with the `digits` of a magnitude, lowest first.
    #[inline]
    unsafe fn bignum_from(
        &mut self,
        negative: bool,
        digits: impl ExactSizeIterator<Item = u64>,
    ) -> Made {
        let count = digits.len();
        let header = bignum_header(negative, count);
        // SAFETY: as the caller promises, and the words written are those just allocated.
        unsafe {
            let bignum = self.new_object(HEADED_TAG, header, CONTENTS + count)?;
            let object = value::object(bignum);
            (0..count).zip(digits).for_each(|(at, digit)| *object.add(CONTENTS + at) = digit);
            Ok(bignum)
        }
    }
}

impl<R: Roots> Mutator for (&mut Heap, &mut R) {
    fn memory(&mut self) -> (&mut Heap, &mut dyn Roots) {
        (self.0, self.1)
    }
}

/// A program with some more roots.
pub struct Holding<'a> {
    heap: &'a mut Heap,
    roots: Held<'a>,
}

impl Mutator for Holding<'_> {
    #[inline]
    fn memory(&mut self) -> (&mut Heap, &mut dyn Roots) {
        (self.heap, &mut self.roots)
    }
}

struct Held<'a> {
    values: &'a mut [u64],
    others: &'a mut dyn Roots,
}

impl Roots for Held<'_> {
    fn trace(&mut self, tracer: &mut Tracer) -> usize {
        // SAFETY: whoever allocates vouches for the roots, and these are among them.
        self.values.iter_mut().for_each(|value| unsafe { tracer.visit(value) });
        self.values.len() + self.others.trace(tracer)
    }
}
