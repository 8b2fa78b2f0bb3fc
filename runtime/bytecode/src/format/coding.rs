//! How each part of a file is written as bytes, and read back.
//!
//! A number is LEB128: seven bits to a byte, lowest first, with the top bit set in all bytes but
//! the last. A sequence is a count and its elements, a structure is its fields in order, and a
//! choice is a byte of code and its operands. Reading trusts nothing, and allocates in proportion
//! to its input.

use std::fmt;

use bitvec::field::BitField;
use bitvec::slice::BitSlice;
use bitvec::vec::BitVec;

use crate::refusal::{Refusal, Result, require};

const GROUP_BITS: usize = 7;
const MORE: u8 = 1 << GROUP_BITS;
const OUT_OF_RANGE: Refusal = Refusal::Damaged("a number is out of range");

/// A part of a file.
pub trait Coded: Sized {
    /// Appends its bytes.
    fn write(&self, out: &mut Vec<u8>);

    /// Takes one from the front of `input`.
    fn read(input: &mut &[u8]) -> Result<Self>;
}

/// Defines structures that are written as their fields, in order.
macro_rules! structures {
    ($($(#[$doc:meta])* $name:ident { $($(#[$field_doc:meta])* $field:ident: $type:ty,)* })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Debug, Default, PartialEq)]
        pub struct $name {
            $($(#[$field_doc])* pub $field: $type,)*
        }

        impl Coded for $name {
            fn write(&self, out: &mut Vec<u8>) {
                $(self.$field.write(out);)*
            }

            fn read(input: &mut &[u8]) -> Result<Self> {
                Ok($name { $($field: Coded::read(input)?,)* })
            }
        }
    )*};
}

/// Defines a choice from rows of a code, a name for listings, and operands. An `else` row takes the
/// codes of another choice as its own.
macro_rules! choice {
    ($(#[$doc:meta])* $name:ident {
        $($(#[$row_doc:meta])* $code:literal $text:literal
            $variant:ident $(($($operand:ident: $type:ty),*))?;)*
    } $(else { $(#[$other_doc:meta])* $other:ident($other_type:ty); })?) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq)]
        pub enum $name {
            $($(#[$row_doc])* #[doc = concat!("`", $text, $($(" ", stringify!($operand),)*)? "`")]
            $variant $(($($type),*))?,)*
            $($(#[$other_doc])* $other($other_type),)?
        }

        impl $name {
            /// The code, the name and the operands of each row.
            pub const ROWS: &[(u8, &str, &[&str])] =
                &[$(($code, $text, &[$($(stringify!($operand)),*)?])),*];
        }

        impl Coded for $name {
            fn write(&self, out: &mut Vec<u8>) {
                match self {
                    $(Self::$variant $(($($operand),*))? => {
                        out.push($code);
                        $($($operand.write(out);)*)?
                    })*
                    $(Self::$other(other) => other.write(out),)?
                }
            }

            fn read(input: &mut &[u8]) -> Result<Self> {
                $(if <$other_type>::ROWS.iter().any(|row| input.first() == Some(&row.0)) {
                    return Coded::read(input).map(Self::$other);
                })?
                Ok(match u8::read(input)? {
                    $($code => Self::$variant $(($(<$type>::read(input)?),*))?,)*
                    _ => return Err(Refusal::Damaged("a code means nothing")),
                })
            }
        }
    };
    (listed $(#[$doc:meta])* $name:ident {
        $($(#[$row_doc:meta])* $code:literal $text:literal
            $variant:ident $(($($operand:ident: $type:ty),*))?;)*
    } $(else { $(#[$other_doc:meta])* $other:ident($other_type:ty); })?) => {
        choice! { $(#[$doc])* $name {
            $($(#[$row_doc])* $code $text $variant $(($($operand: $type),*))?;)*
        } $(else { $(#[$other_doc])* $other($other_type); })? }

        impl std::fmt::Display for $name {
            fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                match self {
                    $(Self::$variant $(($($operand),*))? => {
                        out.write_str($text)?;
                        $($(write!(out, " {}", $operand)?;)*)?
                    })*
                    $(Self::$other(other) => other.fmt(out)?,)?
                }
                Ok(())
            }
        }
    };
}

pub(super) use {choice, structures};

impl Coded for u8 {
    fn write(&self, out: &mut Vec<u8>) {
        out.push(*self);
    }

    fn read(input: &mut &[u8]) -> Result<u8> {
        input.split_off_first().copied().ok_or(Refusal::Damaged("a part of it is cut short"))
    }
}

impl Coded for i64 {
    /// The last byte's sixth bit is the sign.
    fn write(&self, out: &mut Vec<u8>) {
        let mut rest = *self;
        while !(-64..64).contains(&rest) {
            out.push(rest as u8 | MORE);
            rest >>= GROUP_BITS;
        }
        out.push(rest as u8 & !MORE);
    }

    fn read(input: &mut &[u8]) -> Result<i64> {
        let (bits, width) = read_groups(input)?;
        let unused = i128::BITS - width;
        ((bits << unused) >> unused).try_into().or(Err(OUT_OF_RANGE))
    }
}

impl Coded for u32 {
    fn write(&self, out: &mut Vec<u8>) {
        let mut rest = *self;
        while rest >= MORE.into() {
            out.push(rest as u8 | MORE);
            rest >>= GROUP_BITS;
        }
        out.push(rest as u8);
    }

    fn read(input: &mut &[u8]) -> Result<u32> {
        read_groups(input)?.0.try_into().or(Err(OUT_OF_RANGE))
    }
}

/// The bits of a number, and how many were written.
fn read_groups(input: &mut &[u8]) -> Result<(i128, u32)> {
    let mut bits = 0;
    for shift in (0..u64::BITS).step_by(GROUP_BITS) {
        let byte = u8::read(input)?;
        bits |= i128::from(byte & !MORE) << shift;
        if byte < MORE {
            return Ok((bits, shift + GROUP_BITS as u32));
        }
    }
    Err(OUT_OF_RANGE)
}

impl<T: Coded> Coded for Vec<T> {
    fn write(&self, out: &mut Vec<u8>) {
        (self.len() as u32).write(out);
        self.iter().for_each(|element| element.write(out));
    }

    fn read(input: &mut &[u8]) -> Result<Vec<T>> {
        let count = u32::read(input)? as usize;
        require(count <= input.len(), "a count is greater than the bytes that are left")?;
        (0..count).map(|_| T::read(input)).collect()
    }
}

impl Coded for String {
    fn write(&self, out: &mut Vec<u8>) {
        self.as_bytes().to_vec().write(out);
    }

    fn read(input: &mut &[u8]) -> Result<String> {
        String::from_utf8(Vec::read(input)?).or(Err(Refusal::Damaged("a text is not UTF-8")))
    }
}

/// The bits of a double, which are written as eight bytes, lowest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Double(pub u64);

impl Coded for Double {
    fn write(&self, out: &mut Vec<u8>) {
        out.extend(self.0.to_le_bytes());
    }

    fn read(input: &mut &[u8]) -> Result<Double> {
        let mut bytes = [0; 8];
        for byte in &mut bytes {
            *byte = u8::read(input)?;
        }
        Ok(Double(u64::from_le_bytes(bytes)))
    }
}

impl fmt::Display for Double {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:?}", f64::from_bits(self.0))
    }
}

/// The slots that hold values for the collector: locals, and after all of those the operand stack.
/// They are written as the bits of one number, of any length.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Roots(BitVec<u64>);

impl Roots {
    /// Adds the slots from `first` on whose bits are set. All that it has are before `first`.
    pub fn extend(&mut self, first: usize, bits: &BitSlice) {
        const CHUNK: usize = u32::BITS as usize;
        let Some(last) = bits.last_one() else { return };
        self.0.resize(first + last + 1, false);
        for (to, from) in self.0[first..].chunks_mut(CHUNK).zip(bits.chunks(CHUNK)) {
            to.store_le(from.load_le::<u32>());
        }
    }

    /// It ends with the last slot that it has.
    pub(crate) fn bits(&self) -> &BitVec<u64> {
        &self.0
    }
}

impl Coded for Roots {
    fn write(&self, out: &mut Vec<u8>) {
        let mut groups = self.0.chunks(GROUP_BITS).map(BitField::load_le::<u8>);
        let last = groups.next_back().unwrap_or(0);
        out.extend(groups.map(|group| group | MORE).chain([last]));
    }

    fn read(input: &mut &[u8]) -> Result<Roots> {
        let count = input.iter().take_while(|&&byte| byte >= MORE).count() + 1;
        let mut bits = BitVec::repeat(false, count * GROUP_BITS);
        for group in bits.chunks_mut(GROUP_BITS) {
            group.store_le(u8::read(input)?);
        }
        bits.truncate(bits.last_one().map_or(0, |last| last + 1));
        Ok(Roots(bits))
    }
}

impl fmt::Display for Roots {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_set().entries(self.0.iter_ones()).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_coded<T: Coded + PartialEq + fmt::Debug>(value: T, bytes: &[u8]) {
        let mut written = Vec::new();
        value.write(&mut written);
        assert_eq!(written, bytes);
        assert_eq!(T::read(&mut &bytes[..]), Ok(value));
    }

    #[test]
    fn numbers_are_leb128() {
        assert_coded(127_u32, &[0x7f]);
        assert_coded(12857_u32, &[0xb9, 0x64]);
        assert_coded(-2_i64, &[0x7e]);
        assert_coded(127_i64, &[0xff, 0]);
        assert_coded(-129_i64, &[0xff, 0x7e]);
        assert_coded(i64::MIN, &[0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x7f]);
    }

    #[test]
    fn a_number_that_does_not_fit_is_refused() {
        assert_eq!(u32::read(&mut &[0x80, 0x80, 0x80, 0x80, 0x10][..]), Err(OUT_OF_RANGE));
        assert_eq!(i64::read(&mut &[0xff; 20][..]), Err(OUT_OF_RANGE));
    }

    #[test]
    fn roots_are_the_bits_of_a_number() {
        let mut roots = Roots::default();
        assert_coded(roots.clone(), &[0]);
        roots.extend(0, BitSlice::from_element(&0b101));
        roots.extend(14, BitSlice::from_element(&0b10));
        assert_coded(roots, &[0x85, 0x80, 0x02]);
    }
}
