//! Conversions between text and the numbers that are no records. The library checks the syntax.

use alloc::string::String;

use dashu_int::IBig;

use super::integer::store;
use crate::mutator::{Made, Mutator};
use crate::value::{self, index};

pub(crate) unsafe fn flonum_to_string(mutator: &mut impl Mutator, x: u64) -> Made {
    // SAFETY: `x` is a flonum, and a service may allocate.
    unsafe { mutator.string_from(&decimal(value::flonum(x))) }
}

/// The fewest digits that read back as `x`, always with a point, and a sign on any exponent.
fn decimal(x: f64) -> String {
    if !x.is_finite() {
        let infinity = if x < 0.0 { "-inf.0" } else { "+inf.0" };
        return if x.is_nan() { "+nan.0" } else { infinity }.into();
    }
    let mut buffer = ryu::Buffer::new();
    let shortest = buffer.format_finite(x);
    let Some((digits, exponent)) = shortest.split_once('e') else { return shortest.into() };
    let point = if digits.contains('.') { "" } else { ".0" };
    [digits, point, if exponent.starts_with('-') { "e" } else { "e+" }, exponent].concat()
}

/// `digits` is a string of one or more digits of `radix`, a fixnum from 2 to 36.
pub(crate) unsafe fn parse_integer(mutator: &mut impl Mutator, digits: u64, radix: u64) -> Made {
    // SAFETY: as the caller promises, and a service may allocate.
    unsafe {
        let number = IBig::from_str_radix(&value::text(digits), index(radix) as u32);
        store(mutator, &number.unwrap_or_default())
    }
}

/// `numeral` is a string that holds a decimal, with any letter to mark its exponent.
pub(crate) unsafe fn parse_flonum(mutator: &mut impl Mutator, numeral: u64) -> Made {
    let plain = |&c: &char| if c.is_ascii_alphabetic() { 'e' } else { c };
    // SAFETY: as the caller promises, and a service may allocate.
    unsafe {
        let text: String = value::string(numeral).iter().map(plain).collect();
        mutator.new_flonum(text.parse().unwrap_or(f64::NAN))
    }
}
