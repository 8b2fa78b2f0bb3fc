//! Typed views of tagged words.
//!
//! A word is *valid* if it is a fixnum, an immediate, or a reference to an initialised object that
//! is laid out as [`layout`](crate::layout) says. A collection ends the validity of every reference
//! that is not among its roots.

use core::slice;

use crate::layout::*;

/// What a value is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View<'heap> {
    /// An integer.
    Fixnum(i64),
    /// `#t` or `#f`.
    Boolean(bool),
    /// The empty list.
    Empty,
    /// The result of an expression that has none to give.
    Void,
    /// A character.
    Character(char),
    /// An error value.
    Error(Failure),
    /// A car and a cdr.
    Pair(u64, u64),
    /// The elements of a vector.
    Vector(&'heap [u64]),
    /// A procedure.
    Procedure,
}

/// The parts of an error value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Failure {
    /// The exit status of a program that ends with it.
    pub code: u8,
    /// Its index among the program's messages.
    pub message: u32,
}

/// Takes a value apart.
///
/// # Safety
///
/// The value is valid, and its object is neither moved nor written during `'heap`.
pub unsafe fn view<'heap>(value: u64) -> View<'heap> {
    let object = object(value);
    match value & TAG_MASK {
        FIXNUM_TAG => View::Fixnum(value as i64 >> TAG_BITS),
        PROCEDURE_TAG => View::Procedure,
        // SAFETY: the tag says that these are the words of a pair.
        PAIR_TAG => unsafe { View::Pair(*object.add(CAR), *object.add(CDR)) },
        // SAFETY: a vector's length counts the elements that follow it.
        VECTOR_TAG => View::Vector(unsafe {
            slice::from_raw_parts(object.add(ELEMENTS), words(value) - ELEMENTS)
        }),
        _ => view_immediate(value),
    }
}

fn view_immediate(value: u64) -> View<'static> {
    match value & 0xff {
        FALSE | TRUE => View::Boolean(value == TRUE),
        EMPTY => View::Empty,
        CHARACTER_BYTE => View::Character(
            char::from_u32((value >> 8) as u32).unwrap_or(char::REPLACEMENT_CHARACTER),
        ),
        ERROR_BYTE => {
            View::Error(Failure { code: (value >> 8) as u8, message: (value >> 16) as u32 })
        }
        _ => View::Void,
    }
}

/// Whether a value refers to an object.
pub(crate) fn is_reference(value: u64) -> bool {
    (PAIR_TAG..IMMEDIATE_TAG).contains(&(value & TAG_MASK))
}

/// The first word of the object that a reference refers to.
pub fn object(reference: u64) -> *mut u64 {
    (reference & !TAG_MASK) as *mut u64
}

/// The size of an object in words.
///
/// # Safety
///
/// The reference is valid.
pub(crate) unsafe fn words(reference: u64) -> usize {
    let object = object(reference);
    // SAFETY: the tag says what the first word is, and a header stands before all code.
    unsafe {
        match reference & TAG_MASK {
            PAIR_TAG => 2,
            PROCEDURE_TAG => {
                let header = (*object.add(CODE) as *const CodeHeader).sub(1);
                CAPTURES + (*header).captures as usize
            }
            _ => ELEMENTS + (*object.add(LENGTH) >> TAG_BITS) as usize,
        }
    }
}
