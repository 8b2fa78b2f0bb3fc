//! Typed views of tagged words.
//!
//! A word is *valid* if it is a fixnum, an immediate, or a reference to an initialised object that
//! is laid out as [`layout`](crate::layout) says. A collection ends the validity of every reference
//! that is not among its roots.

use core::slice;

use crate::frame::{Frame, SLOTS};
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

impl Failure {
    /// The parts of an error value.
    #[inline]
    pub const fn of(value: u64) -> Self {
        Failure { code: (value >> 8) as u8, message: (value >> 16) as u32 }
    }
}

/// Takes a value of Exprs apart.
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
        CHARACTER_BYTE => View::Character(character(value)),
        ERROR_BYTE => View::Error(Failure::of(value)),
        _ => View::Void,
    }
}

/// Whether a value refers to an object.
pub(crate) fn is_reference(value: u64) -> bool {
    (PAIR_TAG..IMMEDIATE_TAG).contains(&(value & TAG_MASK))
}

/// The first word of the object that a reference refers to.
#[inline]
pub fn object(reference: u64) -> *mut u64 {
    (reference & !TAG_MASK) as *mut u64
}

/// The size of an object in words.
///
/// # Safety
///
/// The reference is valid.
#[inline(always)]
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
            VECTOR_TAG => ELEMENTS + index(*object.add(LENGTH)),
            _ => headed_words(object),
        }
    }
}

#[inline(always)]
unsafe fn headed_words(object: *mut u64) -> usize {
    // SAFETY: the caller passes an object with a header, which for a continuation names a map.
    unsafe {
        let header = *object.add(HEADER);
        match header & 0xff {
            RECORD_BYTE => CONTENTS + (header >> 8) as usize % (1 << RECORD_FIELD_BITS),
            FLONUM_HEADER => CONTENTS + 1,
            BIGNUM_BYTE => CONTENTS + header_size(header),
            CONTINUATION_BYTE => SLOTS + Frame::in_continuation(object, header).words(),
            byte => bytevector_words(header_size(header) << element_size_shift(byte)),
        }
    }
}

/// Which words of an object, after the first, hold values.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Contents {
    /// All.
    Values,
    /// Its caller, and those that its stack map names.
    Frame,
    /// None.
    Data,
}

impl Contents {
    /// The contents of the object that `reference` refers to, whose first word is `first`.
    #[inline(always)]
    pub(crate) fn of(reference: u64, first: u64) -> Self {
        if matches!(reference & TAG_MASK, PAIR_TAG | PROCEDURE_TAG | VECTOR_TAG)
            || first & 0xff == RECORD_BYTE
        {
            Contents::Values
        } else if first & 0xff == CONTINUATION_BYTE {
            Contents::Frame
        } else {
            Contents::Data
        }
    }
}

/// The size in words of a string of `length` characters.
pub const fn string_words(length: usize) -> usize {
    CONTENTS + length.div_ceil(WORD / size_of::<char>())
}

/// The size in words of a bytevector of `length` bytes.
pub const fn bytevector_words(length: usize) -> usize {
    CONTENTS + length.div_ceil(WORD)
}

/// `#t` or `#f`.
pub const fn boolean(truth: bool) -> u64 {
    if truth { TRUE } else { FALSE }
}

/// The integer that a fixnum stands for.
#[inline]
pub const fn integer(fixnum: u64) -> i64 {
    fixnum as i64 >> TAG_BITS
}

/// The same for a fixnum that is not negative.
pub const fn index(fixnum: u64) -> usize {
    (fixnum >> TAG_BITS) as usize
}

/// The character that a value stands for.
pub fn character(value: u64) -> char {
    char::from_u32((value >> 8) as u32).unwrap_or(char::REPLACEMENT_CHARACTER)
}

/// The size that [`sized_header`] put in a header.
pub(crate) const fn header_size(header: u64) -> usize {
    index(header >> 8)
}

/// Whether a value is a flonum, of either form.
#[inline]
pub const fn is_flonum(value: u64) -> bool {
    value & FLONUM_MASK == FLONUM_TAG
}

/// The number that a flonum stands for.
///
/// # Safety
///
/// The value is a valid flonum.
#[inline]
pub unsafe fn flonum(value: u64) -> f64 {
    f64::from_bits(if value & !FLONUM_MASK & TAG_MASK != 0 {
        value.rotate_right(SELF_TAG_ROTATION).wrapping_sub(SELF_TAG_EXCESS)
    } else {
        // SAFETY: a flonum that is not self-tagged is an object.
        unsafe { *object(value).add(CONTENTS) }
    })
}

/// The elements that start at `word` of an object with a [`sized_header`].
#[inline]
unsafe fn elements<T>(reference: u64, word: usize) -> *mut [T] {
    let object = object(reference);
    // SAFETY: the caller passes such an object.
    let size = header_size(unsafe { *object.add(HEADER) });
    core::ptr::slice_from_raw_parts_mut(object.wrapping_add(word).cast(), size)
}

/// The characters of a string.
///
/// # Safety
///
/// The value is a valid string, which is neither moved nor written during `'heap`.
#[inline]
pub unsafe fn string<'heap>(value: u64) -> &'heap [char] {
    // SAFETY: as the caller promises.
    unsafe { &*elements(value, CONTENTS) }
}

/// A copy of a string.
///
/// # Safety
///
/// The value is a valid string.
pub unsafe fn text(value: u64) -> alloc::string::String {
    // SAFETY: as the caller promises.
    unsafe { string(value) }.iter().collect()
}

/// The characters of a string, to be written.
///
/// # Safety
///
/// The value is a valid string, which is neither moved nor otherwise used during `'heap`.
#[inline]
pub unsafe fn string_mut<'heap>(value: u64) -> &'heap mut [char] {
    // SAFETY: as the caller promises.
    unsafe { &mut *elements(value, CONTENTS) }
}

/// The bytes of a bytevector.
///
/// # Safety
///
/// The value is a valid bytevector, which is neither moved nor written during `'heap`.
#[inline]
pub unsafe fn bytevector<'heap>(value: u64) -> &'heap [u8] {
    // SAFETY: as the caller promises.
    unsafe { &*elements(value, CONTENTS) }
}

/// The bytes of a bytevector, to be written.
///
/// # Safety
///
/// The value is a valid bytevector, which is neither moved nor otherwise used during `'heap`.
#[inline]
pub unsafe fn bytevector_mut<'heap>(value: u64) -> &'heap mut [u8] {
    // SAFETY: as the caller promises.
    unsafe { &mut *elements(value, CONTENTS) }
}

/// Whether a bignum is negative, and the digits of its magnitude, lowest first.
///
/// # Safety
///
/// The value is a valid bignum, which is not moved during `'heap`.
#[inline]
pub unsafe fn bignum<'heap>(value: u64) -> (bool, &'heap [u64]) {
    // SAFETY: as the caller promises.
    unsafe { (*object(value).add(HEADER) & BIGNUM_SIGN != 0, &*elements(value, CONTENTS)) }
}
