//! The services for the file system, the clocks and other processes.
//!
//! Each is little more than a system call, since every link pays for what is here; the library does
//! the rest. One that fails yields the number of the error, negated.

mod child;
mod errors;
mod files;
#[cfg_attr(target_os = "linux", path = "spawn/linux.rs")]
#[cfg_attr(not(target_os = "linux"), path = "spawn/libc.rs")]
mod spawn;
mod state;
mod streams;

use alloc::ffi::CString;
use alloc::vec::Vec;

use rustix::fd::BorrowedFd;
use rustix::io::{Errno, Result};

pub(crate) use self::child::*;
pub(crate) use self::errors::describe_errno;
pub(crate) use self::files::*;
pub(crate) use self::state::*;
pub(crate) use self::streams::*;
use crate::file::{self, names};
use crate::layout::{CONTENTS, fixnum};
use crate::mutator::{Made, Mutator};
use crate::value;

/// `string` is a string.
pub(crate) unsafe fn encode_name(mutator: &mut impl Mutator, string: u64) -> Made {
    // SAFETY: the string is copied before anything is allocated.
    unsafe { mutator.bytevector_from(&names::to_bytes(value::string(string))) }
}

/// `bytes` is a bytevector.
pub(crate) unsafe fn decode_name(mutator: &mut impl Mutator, bytes: u64) -> Made {
    // SAFETY: the bytes are copied before anything is allocated.
    unsafe { new_name(mutator, &Vec::from(value::bytevector(bytes))) }
}

/// The string that stands for `name`, which does not lie in the heap.
#[inline(never)]
unsafe fn new_name(mutator: &mut impl Mutator, name: &[u8]) -> Made {
    // SAFETY: the caller may allocate, and nothing else refers to the new string.
    unsafe {
        if !name.is_ascii() {
            return mutator.string_from(&names::to_text(name));
        }
        let string = mutator.new_string(name.len())?;
        value::string_mut(string).iter_mut().zip(name).for_each(|(to, &byte)| *to = byte.into());
        Ok(string)
    }
}

/// The name that a string stands for.
#[inline(never)]
unsafe fn name(string: u64) -> Result<CString> {
    // SAFETY: the caller has a string.
    CString::new(names::to_bytes(unsafe { value::string(string) })).or(Err(Errno::INVAL))
}

#[inline(never)]
fn descriptor(file: u64) -> BorrowedFd<'static> {
    file::borrow(file::number(file))
}

/// The elements of an s64vector of that length.
unsafe fn words<'heap, const LENGTH: usize>(vector: u64) -> &'heap mut [i64; LENGTH] {
    // SAFETY: the caller has such a vector, and allocates nothing while it uses the elements.
    unsafe { &mut *value::object(vector).add(CONTENTS).cast() }
}

fn failed(failure: Errno) -> Made {
    Ok(fixnum(-i64::from(failure.raw_os_error())))
}

/// What a service yields for `work` that gives a number from zero up.
fn number_from(work: impl FnOnce() -> Result<i64>) -> Made {
    work().map_or_else(failed, |number| Ok(fixnum(number)))
}

fn zero_from(work: impl FnOnce() -> Result<()>) -> Made {
    number_from(|| work().map(|()| 0))
}
