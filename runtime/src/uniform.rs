//! Uniform vectors, which hold raw numbers of one [`Element`].
//!
//! Compiled code reads and writes them in line. The services are for making them, for integers
//! that are no fixnums, and for code that serves every element alike, such as the printer.

use crate::layout::*;
use crate::mutator::{Made, Mutator};
use crate::number::integer::{load_short, store_short};
use crate::value::{self, boolean, bytevector_words, header_size, index, integer, object};

unsafe fn place<T>(vector: u64, at: u64) -> *mut T {
    // SAFETY: the caller passes an index within a vector of `T`.
    unsafe { object(vector).add(CONTENTS).cast::<T>().add(index(at)) }
}

/// What the IR's load yields: a fixnum, a word if the integer has 64 bits, or a double's bits.
///
/// # Safety
///
/// `vector` is a valid vector of `element`, and `at` is a fixnum within it.
#[inline]
pub unsafe fn read(element: Element, vector: u64, at: u64) -> u64 {
    // SAFETY: as the caller promises.
    unsafe {
        match element {
            Element::S8 => fixnum((*place::<i8>(vector, at)).into()),
            Element::S16 => fixnum((*place::<i16>(vector, at)).into()),
            Element::U16 => fixnum((*place::<u16>(vector, at)).into()),
            Element::S32 => fixnum((*place::<i32>(vector, at)).into()),
            Element::U32 => fixnum((*place::<u32>(vector, at)).into()),
            Element::F32 => f64::from(*place::<f32>(vector, at)).to_bits(),
            Element::S64 | Element::U64 | Element::F64 => *place(vector, at),
        }
    }
}

/// Stores what [`read`] would yield.
///
/// # Safety
///
/// As for [`read`].
#[inline]
pub unsafe fn write(element: Element, vector: u64, at: u64, bits: u64) {
    // SAFETY: as the caller promises.
    unsafe {
        match element {
            Element::S8 => *place(vector, at) = integer(bits) as u8,
            Element::S16 | Element::U16 => *place(vector, at) = integer(bits) as u16,
            Element::S32 | Element::U32 => *place(vector, at) = integer(bits) as u32,
            Element::F32 => *place(vector, at) = f64::from_bits(bits) as f32,
            Element::S64 | Element::U64 | Element::F64 => *place(vector, at) = bits,
        }
    }
}

/// The element and the length of a valid uniform vector.
unsafe fn shape(vector: u64) -> (Element, usize) {
    // SAFETY: as the caller promises.
    let header = unsafe { *object(vector).add(HEADER) };
    (Element::ALL[index((header & 0xff) - UNIFORM_BYTE)], header_size(header))
}

/// `element` is the number of one, and `length` is a fixnum that is not negative.
pub(crate) unsafe fn make_uniform(mutator: &mut impl Mutator, element: u64, length: u64) -> Made {
    let (element, length) = (Element::ALL[index(element)], index(length));
    let header = sized_header(element.header_byte(), length);
    let words = bytevector_words(length << element.size_shift());
    // SAFETY: a service may allocate.
    unsafe { mutator.new_object(HEADED_TAG, header, words) }
}

/// The same for elements of 64 bits, each of them `fill`, which is a flonum or an unsigned integer.
pub(crate) unsafe fn make_filled_uniform(
    mutator: &mut impl Mutator,
    element: u64,
    length: u64,
    fill: u64,
) -> Made {
    // SAFETY: as the caller promises, and `fill` is read before the allocation.
    unsafe {
        let bits = match value::is_flonum(fill) {
            true => value::flonum(fill).to_bits(),
            false => load_short(fill).unwrap_or_default() as u64,
        };
        let vector = make_uniform(mutator, element, length)?;
        if bits != 0 {
            core::slice::from_raw_parts_mut(place(vector, 0), index(length)).fill(bits);
        }
        Ok(vector)
    }
}

pub(crate) unsafe fn uniform_tag(mutator: &mut impl Mutator, vector: u64) -> Made {
    // SAFETY: the caller passes a uniform vector, and a service may allocate.
    unsafe { mutator.string_from(shape(vector).0.name()) }
}

/// `at` is a fixnum within the vector.
pub(crate) unsafe fn uniform_ref(mutator: &mut impl Mutator, vector: u64, at: u64) -> Made {
    // SAFETY: as the caller promises, and the vector is read before the allocation.
    unsafe {
        let (element, _) = shape(vector);
        match element {
            Element::F32 | Element::F64 => {
                mutator.new_flonum(f64::from_bits(read(element, vector, at)))
            }
            Element::S64 | Element::U64 => wide_ref(mutator, vector, at),
            _ => Ok(read(element, vector, at)),
        }
    }
}

/// The same for a vector of integers of 64 bits.
pub(crate) unsafe fn wide_ref(mutator: &mut impl Mutator, vector: u64, at: u64) -> Made {
    // SAFETY: as the caller promises, and the vector is read before the allocation.
    unsafe {
        let (bits, is_signed) = (*place::<u64>(vector, at), shape(vector).0 == Element::S64);
        store_short(mutator, if is_signed { bits.cast_signed().into() } else { bits.into() })
    }
}

/// `at` is a fixnum within the vector, and `number` is any value.
pub(crate) unsafe fn uniform_set(_: &mut impl Mutator, vector: u64, at: u64, number: u64) -> Made {
    // SAFETY: as the caller promises, and the tag of `number` says what it is.
    unsafe {
        let (element, _) = shape(vector);
        let bits = match element.range() {
            None => value::is_flonum(number).then(|| value::flonum(number).to_bits()),
            Some(range) => (short_integer(number).filter(|whole| range.contains(whole)))
                .map(|whole| if element.size_shift() == 3 { whole as u64 } else { number }),
        };
        Ok(boolean(bits.map(|bits| write(element, vector, at, bits)).is_some()))
    }
}

/// What a valid value stands for, if that is an integer that fits 128 bits.
pub(crate) unsafe fn short_integer(number: u64) -> Option<i128> {
    // SAFETY: the tag says whether there is a header, and the header whether this is a bignum.
    unsafe {
        let is_integer = match number & TAG_MASK {
            HEADED_TAG => *object(number).add(HEADER) & 0xff == BIGNUM_BYTE,
            tag => tag == FIXNUM_TAG,
        };
        if is_integer { load_short(number) } else { None }
    }
}

/// Both are uniform vectors. As for `eqv?`, the two zeros differ and all NaNs are alike.
pub(crate) unsafe fn same_uniform(_: &mut impl Mutator, a: u64, b: u64) -> Made {
    // SAFETY: as the caller promises, and the elements are read only if the shapes agree.
    unsafe {
        let (element, length) = shape(a);
        let is_nan = |bits| element.range().is_none() && f64::from_bits(bits).is_nan();
        let agree = |at| {
            let [x, y] = [a, b].map(|vector| read(element, vector, fixnum(at as i64)));
            x == y || (is_nan(x) && is_nan(y))
        };
        Ok(boolean(shape(b) == (element, length) && (0..length).all(agree)))
    }
}
