//! The services that turn values into C's and back, where code in line would be too long.

use alloc::ffi::CString;
use alloc::vec::Vec;
use core::ffi::{CStr, c_char};

use crate::file::names;
use crate::layout::{FALSE, fixnum};
use crate::mutator::{Made, Mutator};
use crate::number::integer::store_short;
use crate::runner::Runner;
use crate::uniform::short_integer;
use crate::value;

/// `string` is a string.
pub(crate) unsafe fn string_to_foreign(mutator: &mut impl Mutator, string: u64) -> Made {
    // SAFETY: as the caller promises, and the string is read before the allocation.
    unsafe {
        c_string(string).map_or(Ok(FALSE), |it| mutator.bytevector_from(it.as_bytes_with_nul()))
    }
}

/// `address` is a fixnum: 0, or the address of bytes that a zero ends. The same goes for the next.
pub(crate) unsafe fn foreign_string(mutator: &mut impl Mutator, address: u64) -> Made {
    // SAFETY: as the caller promises. The bytes may lie in the heap, so they are copied first.
    unsafe {
        bytes_at(address).map(names::to_text).map_or(Ok(FALSE), |it| mutator.string_from(&it))
    }
}

pub(crate) unsafe fn foreign_bytes(mutator: &mut impl Mutator, address: u64) -> Made {
    // SAFETY: as above.
    unsafe { bytes_at(address).map(Vec::from).map_or(Ok(FALSE), |it| mutator.bytevector_from(&it)) }
}

/// `number` is any value.
pub(crate) unsafe fn foreign_half(_: &mut impl Mutator, number: u64, is_high: u64) -> Made {
    // SAFETY: the value is valid.
    let whole = unsafe { short_integer(number) };
    let whole = whole.filter(|whole| (i64::MIN.into()..=u64::MAX.into()).contains(whole));
    let shift = if is_high == FALSE { 0 } else { u32::BITS };
    Ok(whole.map_or(FALSE, |whole| fixnum(((whole >> shift) as u32).into())))
}

/// Both are fixnums.
pub(crate) unsafe fn join_halves(mutator: &mut impl Mutator, high: u64, low: u64) -> Made {
    let [high, low] = [high, low].map(|half| i128::from(value::integer(half)));
    // SAFETY: a service may allocate.
    unsafe { store_short(mutator, (high << u32::BITS) + low) }
}

/// `name` is a string, and `content` is one or `#f`.
pub(crate) unsafe fn change_environment(runner: &mut impl Runner, name: u64, content: u64) -> Made {
    // SAFETY: as the caller promises, and nothing is allocated in the heap.
    let (name, content) =
        unsafe { (c_string(name), if content == FALSE { None } else { c_string(content) }) };
    Ok(value::boolean(
        name.is_some_and(|name| runner.change_environment(&name, content.as_deref())),
    ))
}

unsafe fn c_string(string: u64) -> Option<CString> {
    // SAFETY: the caller has a string.
    CString::new(names::to_bytes(unsafe { value::string(string) })).ok()
}

unsafe fn bytes_at<'c>(address: u64) -> Option<&'c [u8]> {
    let start = value::integer(address) as *const c_char;
    // SAFETY: the caller vouches for the address.
    (!start.is_null()).then(|| unsafe { CStr::from_ptr(start) }.to_bytes())
}
