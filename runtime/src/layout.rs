//! How values are represented: the one definition that the compiler and the runtime share.
//!
//! A value is a 64-bit word whose three low bits are its tag. An object is a run of words, aligned
//! to a word, and a reference to it is its address plus its tag:
//!
//! | object    | words                                   |
//! |-----------|-----------------------------------------|
//! | pair      | car, cdr                                |
//! | procedure | address of its code, captured values... |
//! | vector    | length as a fixnum, elements...         |
//!
//! Code is aligned, so its address looks like a fixnum. Every word of every object is therefore a
//! valid value, and the collector scans copied objects without knowing where each begins.

/// The size of a value in bytes.
pub const WORD: usize = 8;
/// How many low bits of a value are its tag.
pub const TAG_BITS: u32 = 3;
/// Selects the tag.
pub const TAG_MASK: u64 = 0b111;

/// Tags an integer, which fills the other 61 bits.
pub const FIXNUM_TAG: u64 = 0b000;
/// Tags a reference to a pair.
pub const PAIR_TAG: u64 = 0b001;
/// Tags a reference to a procedure.
pub const PROCEDURE_TAG: u64 = 0b010;
/// Tags a reference to a vector.
pub const VECTOR_TAG: u64 = 0b011;
/// Tags a value that is told apart by its whole low byte.
pub const IMMEDIATE_TAG: u64 = 0b110;
/// Tags no value: it marks the first word of an object that the collector has moved.
pub const FORWARD_TAG: u64 = 0b111;

/// The least fixnum.
pub const FIXNUM_MIN: i64 = i64::MIN >> TAG_BITS;
/// The greatest fixnum.
pub const FIXNUM_MAX: i64 = i64::MAX >> TAG_BITS;

/// `#f`.
pub const FALSE: u64 = 0x06;
/// `#t`, which differs from [`FALSE`] in one bit.
pub const TRUE: u64 = 0x0e;
/// The empty list.
pub const EMPTY: u64 = 0x16;
/// The result of an expression that has none to give.
pub const VOID: u64 = 0x1e;
/// What a definition holds before it is initialised. No program sees it.
pub const UNDEFINED: u64 = 0x26;
/// The low byte of a character; its code point is above.
pub const CHARACTER_BYTE: u64 = 0x2e;
/// The low byte of an error value; above it are a byte of code and the index of its message.
pub const ERROR_BYTE: u64 = 0x3e;

/// The word of a pair that holds its car.
pub const CAR: usize = 0;
/// The word of a pair that holds its cdr.
pub const CDR: usize = 1;
/// The word of a procedure that holds the address of its code.
pub const CODE: usize = 0;
/// The word of a procedure that holds its first captured value.
pub const CAPTURES: usize = 1;
/// The word of a vector that holds its length.
pub const LENGTH: usize = 0;
/// The word of a vector that holds its first element.
pub const ELEMENTS: usize = 1;

/// What stands directly before the code of a procedure.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct CodeHeader {
    /// How many values its closures capture.
    pub captures: u32,
    /// How many arguments it takes.
    pub arity: u32,
}

/// The fixnum `n`, wrapped to 61 bits.
pub const fn fixnum(n: i64) -> u64 {
    (n as u64) << TAG_BITS
}

/// The character `c`.
pub const fn character(c: char) -> u64 {
    (c as u64) << 8 | CHARACTER_BYTE
}

/// The error value with exit status `code` that the program's message number `message` describes.
pub const fn error(code: u8, message: u32) -> u64 {
    (message as u64) << 16 | (code as u64) << 8 | ERROR_BYTE
}
