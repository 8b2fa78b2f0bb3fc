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
//! | flonum    | header, the bits of a double            |
//! | bignum    | header, digits from the lowest...       |
//! | record    | header, fields...                       |
//! | string    | header, a 32-bit code point each...     |
//! | bytevector| header, bytes...                        |
//! | uniform   | header, raw numbers of one [`Element`]  |
//!
//! Code is aligned, so its address looks like a fixnum, and a header looks like an immediate. Every
//! word of a pair, a procedure, a vector or a record is therefore a valid value, and the collector
//! scans those without knowing where each begins. A continuation has a header too; what follows
//! it is the runtime's own business.
//!
//! Most flonums are no object, but [tag themselves](self_tagged).

use core::ops::RangeInclusive;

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
/// Tags a reference to a flonum.
pub const FLONUM_TAG: u64 = 0b011;
/// Tags a reference to a vector.
pub const VECTOR_TAG: u64 = 0b100;
/// Tags a reference to an object that is told apart by the low byte of its header.
pub const HEADED_TAG: u64 = 0b101;
/// Tags a value that is told apart by its whole low byte.
pub const IMMEDIATE_TAG: u64 = 0b110;
/// Tags a flonum that is all in its word.
pub const SELF_TAG: u64 = 0b111;
/// Selects the bits of a tag in which both forms of flonum are [`FLONUM_TAG`].
pub const FLONUM_MASK: u64 = !(FLONUM_TAG ^ SELF_TAG) & TAG_MASK;

/// What is added to the bits of a double to clear those that the tag will take.
pub const SELF_TAG_BIAS: u64 = 1 << 58;
/// How far to the left the sum is then rotated.
pub const SELF_TAG_ROTATION: u32 = 5;
/// What a self-tagged flonum has in excess of its double, once it is rotated back.
pub const SELF_TAG_EXCESS: u64 = SELF_TAG_BIAS + SELF_TAG.rotate_right(SELF_TAG_ROTATION);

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
/// Where the rest of a word begins, if its low byte says what it is.
pub const PAYLOAD_SHIFT: u32 = 8;
/// The low byte of a character; its code point is above.
pub const CHARACTER_BYTE: u64 = 0x2e;
/// The low byte of a symbol; its number is above.
pub const SYMBOL_BYTE: u64 = 0x36;
/// The low byte of an error value; above it are a byte of code and the index of its message.
pub const ERROR_BYTE: u64 = 0x3e;

/// The low byte of a record's header.
pub const RECORD_BYTE: u64 = 0x46;
/// The low byte of a string's header.
pub const STRING_BYTE: u64 = 0x4e;
/// The low byte of a bytevector's header.
pub const BYTEVECTOR_BYTE: u64 = 0x56;
/// The low byte of a bignum's header.
pub const BIGNUM_BYTE: u64 = 0x5e;
/// The low byte of a continuation's header.
pub const CONTINUATION_BYTE: u64 = 0x66;
/// The whole header of a flonum.
pub const FLONUM_HEADER: u64 = 0x6e;
/// The low byte of the first word of an object that the collector has moved. Its address is above.
pub const FORWARD_BYTE: u64 = 0x76;
/// The bit of a bignum's header that is set if it is negative.
pub const BIGNUM_SIGN: u64 = 1 << PAYLOAD_SHIFT;
/// The whole header of a positive bignum of one digit.
pub const UNSIGNED_HEADER: u64 = bignum_header(false, 1);
/// The low byte of a uniform vector's header, if its [`Element`] is the first. Those of the others
/// follow it.
pub const UNIFORM_BYTE: u64 = 0xb6;
/// How many bits of a record's header, above its low byte, count its fields. Its type is the rest.
pub const RECORD_FIELD_BITS: u32 = 12;

/// The word of an object that holds its header.
pub const HEADER: usize = 0;
/// The first word after a header.
pub const CONTENTS: usize = 1;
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

/// What a uniform vector holds: signed or unsigned integers, or floats, of so many bits. Unsigned
/// bytes make a bytevector. Bytecode files depend on the order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Element {
    S8,
    S16,
    U16,
    S32,
    U32,
    F32,
    S64,
    U64,
    F64,
}

impl Element {
    /// Every one, in the order of their discriminants.
    pub const ALL: [Element; 9] = {
        use Element::*;
        [S8, S16, U16, S32, U32, F32, S64, U64, F64]
    };

    /// Its tag in SRFI 4.
    pub const fn name(self) -> &'static str {
        ["s8", "s16", "u16", "s32", "u32", "f32", "s64", "u64", "f64"][self as usize]
    }

    /// The low byte of the header of a vector of these.
    pub const fn header_byte(self) -> u64 {
        UNIFORM_BYTE + ((self as u64) << TAG_BITS)
    }

    /// The base-two logarithm of its size in bytes.
    pub const fn size_shift(self) -> u32 {
        match self {
            Element::S8 => 0,
            Element::S16 | Element::U16 => 1,
            Element::S32 | Element::U32 | Element::F32 => 2,
            Element::S64 | Element::U64 | Element::F64 => 3,
        }
    }

    /// The integers that it can be, unless it is a float.
    pub const fn range(self) -> Option<RangeInclusive<i128>> {
        let count = 1 << (8 << self.size_shift());
        match self {
            Element::F32 | Element::F64 => None,
            Element::U16 | Element::U32 | Element::U64 => Some(0..=count - 1),
            _ => Some(-count / 2..=count / 2 - 1),
        }
    }
}

/// The same for the string, bytevector or uniform vector whose header has this low byte.
#[inline(always)]
pub(crate) const fn element_size_shift(byte: u64) -> u32 {
    /// Two bits for each byte, which takes less code in the collector than a case for each.
    const TABLE: u64 = {
        let (mut table, mut index) = (2 << (STRING_BYTE >> TAG_BITS << 1), 0);
        while index < Element::ALL.len() {
            let element = Element::ALL[index];
            table |= (element.size_shift() as u64) << (element.header_byte() >> TAG_BITS << 1);
            index += 1;
        }
        table
    };
    (TABLE >> (byte >> TAG_BITS << 1) & 0b11) as u32
}

/// The fixnum `n`, wrapped to 61 bits.
#[inline]
pub const fn fixnum(n: i64) -> u64 {
    (n as u64) << TAG_BITS
}

/// The flonum for the double with these bits, if it needs no object.
///
/// That is so if the four bits after the first of its exponent are alike: for sizes from 2^-63 up
/// to 2^65, below 2^-959, and from 2^961 on, and for what is not a number. The method is that of
/// Melançon, Serrano and Feeley, "Float Self-Tagging" (2024).
#[inline]
pub const fn self_tagged(bits: u64) -> Option<u64> {
    let rotated = bits.wrapping_add(SELF_TAG_BIAS).rotate_left(SELF_TAG_ROTATION);
    if rotated & TAG_MASK == 0 { Some(rotated | SELF_TAG) } else { None }
}

/// The header of a bignum with so many digits.
pub const fn bignum_header(negative: bool, digits: usize) -> u64 {
    sized_header(BIGNUM_BYTE, digits) | if negative { BIGNUM_SIGN } else { 0 }
}

/// The words of the bignum `n`.
pub fn bignum_words(n: i128) -> impl Iterator<Item = u64> {
    let [low, high] = [0, u64::BITS].map(|shift| (n.unsigned_abs() >> shift) as u64);
    let digits = 1 + usize::from(high != 0);
    [bignum_header(n < 0, digits), low, high].into_iter().take(CONTENTS + digits)
}

/// The character `c`.
#[inline]
pub const fn character(c: char) -> u64 {
    (c as u64) << 8 | CHARACTER_BYTE
}

/// The error value with exit status `code` that the program's message number `message` describes.
pub const fn error(code: u8, message: u32) -> u64 {
    (message as u64) << 16 | (code as u64) << 8 | ERROR_BYTE
}

/// The symbol with this number.
pub const fn symbol(number: u32) -> u64 {
    (number as u64) << 8 | SYMBOL_BYTE
}

/// The header of a string, a bytevector or a uniform vector of `size` elements, with low `byte`.
/// Shifting that byte out leaves the size as a fixnum.
pub const fn sized_header(byte: u64, size: usize) -> u64 {
    fixnum(size as i64) << 8 | byte
}

/// The header of every record of the type with this number.
pub const fn record_header(number: u32, fields: u32) -> u64 {
    ((number as u64) << RECORD_FIELD_BITS | fields as u64) << 8 | RECORD_BYTE
}
