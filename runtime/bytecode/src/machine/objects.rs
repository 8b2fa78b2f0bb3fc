//! The steps that make objects and write to them, and what steps read from headers.
//!
//! Nothing here checks a type or a bound: the branches that lead to a step have made sure.

use exprsc_runtime::layout::*;
use exprsc_runtime::value::{integer, object};

use super::cursor::Cursor;
use super::{Machine, Stop};
use crate::step::Slot;

impl Machine {
    /// Tells the runtime where the program stands, which is at a step with a landing.
    #[inline(always)]
    pub(super) fn stop_at(&mut self, at: Cursor) {
        (self.frames.stack_pointer, self.frames.return_address) = at.safepoint();
    }

    /// Makes an object of `header`, if it has one, and `fields`, and goes on past the landing.
    ///
    /// # Safety
    ///
    /// The step has a landing, whose roots are right and include the fields.
    #[inline(always)]
    pub(super) unsafe fn make(
        &mut self,
        at: Cursor,
        tag: u64,
        header: Option<u64>,
        fields: &[Slot],
    ) -> Result<Cursor, Stop> {
        let first = usize::from(header.is_some());
        // SAFETY: as the caller promises, and the words written are those just allocated.
        unsafe {
            let room = match self.heap.allocate_at_once(first + fields.len()) {
                Some(room) => room,
                None => self.collect_for(at, first + fields.len())?,
            };
            if let Some(header) = header {
                *room = header;
            }
            (first..).zip(fields).for_each(|(word, &field)| *room.add(word) = at.get(field));
            Ok(at.next().define(room as u64 | tag))
        }
    }

    #[cold]
    #[inline(never)]
    unsafe fn collect_for(&mut self, at: Cursor, words: usize) -> Result<*mut u64, Stop> {
        self.stop_at(at);
        // SAFETY: the caller vouches for the roots.
        Ok(unsafe { self.heap.allocate(words, &mut self.frames) }?)
    }

    /// Writes a value through the write barrier.
    ///
    /// # Safety
    ///
    /// The address is that of a field of an object, in the heap or static.
    #[inline(always)]
    pub(super) unsafe fn store(&mut self, address: u64, value: u64) {
        let field = address as *mut u64;
        // SAFETY: as the caller promises.
        unsafe {
            *field = value;
            if self.heap.is_young(value) {
                self.remember(field, value);
            }
        }
    }

    #[inline(never)]
    unsafe fn remember(&mut self, field: *mut u64, value: u64) {
        let statics = self.frames.code.statics.scanned();
        if (field as usize).wrapping_sub(statics.addr()) < statics.len() * WORD {
            self.frames.statics_written = true;
        } else {
            // SAFETY: a field that is not static is in the heap.
            unsafe { self.heap.store(field, value) };
        }
    }
}

/// The header of a value, or 0 if it is not told apart by one.
///
/// # Safety
///
/// The value is valid.
#[inline(always)]
pub(super) unsafe fn header(value: u64) -> u64 {
    // SAFETY: the tag says that it has one.
    if value & TAG_MASK == HEADED_TAG { unsafe { *object(value).add(HEADER) } } else { 0 }
}

/// Whether a value is an integer that fits an unsigned word.
///
/// # Safety
///
/// The value is valid.
#[inline(always)]
pub(super) unsafe fn is_unsigned(value: u64) -> bool {
    // SAFETY: as the caller promises.
    value & (TAG_MASK | 1 << 63) == FIXNUM_TAG || unsafe { header(value) } == UNSIGNED_HEADER
}

/// # Safety
///
/// The value is a fixnum or a positive bignum.
#[inline(always)]
pub(super) unsafe fn lowest_word(value: u64) -> u64 {
    match value & TAG_MASK {
        FIXNUM_TAG => integer(value) as u64,
        // SAFETY: a bignum has a digit.
        _ => unsafe { *object(value).add(CONTENTS) },
    }
}

/// What the product of `a` and `b` leaves when it is divided by `modulus`.
#[inline(never)]
pub(super) fn product_remainder(a: u64, b: u64, modulus: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(modulus)) as u64
}

/// # Safety
///
/// The value is a procedure.
#[inline(always)]
pub(super) unsafe fn arity(procedure: u64) -> u32 {
    // SAFETY: a header stands before all code.
    unsafe { (*(*object(procedure).add(CODE) as *const CodeHeader).sub(1)).arity }
}

/// The address of an element of a string or a bytevector, at a fixnum index.
#[inline(always)]
pub(super) fn element<T>(sequence: u64, index: u64) -> *mut T {
    object(sequence).wrapping_add(CONTENTS).cast::<T>().wrapping_add((index >> TAG_BITS) as usize)
}
