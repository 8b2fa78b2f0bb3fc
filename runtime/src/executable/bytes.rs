//! The functions on bytes that Rust code expects of libc.
//!
//! The optimiser turns a plain loop that copies or fills into a call to one of these, so each loop
//! here holds an [`opaque`] step that it cannot see through.

use core::arch::asm;
use core::ffi::{c_char, c_int};

/// As much as one instruction moves on every target.
type Chunk = [u8; 16];
const CHUNK: usize = size_of::<Chunk>();

#[inline(always)]
fn opaque(mut index: usize) -> usize {
    // SAFETY: there is no instruction.
    unsafe { asm!("/* {} */", inout(reg) index, options(nomem, nostack, preserves_flags)) };
    index
}

/// Copies a `T` at an offset.
#[inline(always)]
unsafe fn copy<T>(target: *mut u8, source: *const u8, offset: usize) {
    // SAFETY: the caller keeps within both ranges.
    unsafe {
        let value = source.add(offset).cast::<T>().read_unaligned();
        target.add(offset).cast::<T>().write_unaligned(value);
    }
}

#[inline(always)]
unsafe fn copy_upwards(target: *mut u8, source: *const u8, length: usize) -> *mut u8 {
    let mut done = 0;
    // SAFETY: every offset is within `length`.
    unsafe {
        while length - done >= CHUNK {
            copy::<Chunk>(target, source, done);
            done = opaque(done + CHUNK);
        }
        if length - done >= 8 {
            copy::<u64>(target, source, done);
            done += 8;
        }
        while done < length {
            copy::<u8>(target, source, done);
            done = opaque(done + 1);
        }
    }
    target
}

#[unsafe(no_mangle)]
unsafe extern "C" fn memcpy(target: *mut u8, source: *const u8, length: usize) -> *mut u8 {
    // SAFETY: the ranges do not overlap.
    unsafe { copy_upwards(target, source, length) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn memmove(target: *mut u8, source: *const u8, length: usize) -> *mut u8 {
    let mut left = length;
    // SAFETY: every offset is within `length`, and no byte is read after it has been written.
    unsafe {
        if (target as usize).wrapping_sub(source as usize) >= length {
            return copy_upwards(target, source, length);
        }
        while left >= CHUNK {
            left = opaque(left - CHUNK);
            copy::<Chunk>(target, source, left);
        }
        while left > 0 {
            left = opaque(left - 1);
            copy::<u8>(target, source, left);
        }
    }
    target
}

#[unsafe(no_mangle)]
unsafe extern "C" fn memset(target: *mut u8, byte: c_int, length: usize) -> *mut u8 {
    let byte = byte as u8;
    let mut done = 0;
    // SAFETY: every offset is within `length`.
    unsafe {
        // The string instruction is slow to start, and then writes whole cache lines.
        #[cfg(target_arch = "x86_64")]
        if length >= 2048 {
            asm!("rep stosb", inout("rdi") target => _, inout("rcx") length => _, in("al") byte,
                options(nostack, preserves_flags));
            return target;
        }
        if length >= CHUNK {
            let fill = |offset| target.add(offset).cast::<Chunk>().write([byte; CHUNK]);
            while length - done > CHUNK {
                fill(done);
                done = opaque(done + CHUNK);
            }
            fill(length - CHUNK);
            return target;
        }
        while done < length {
            *target.add(done) = byte;
            done = opaque(done + 1);
        }
    }
    target
}

#[inline(always)]
unsafe fn compare(left: *const u8, right: *const u8, length: usize) -> c_int {
    let mut done = 0;
    while done < length {
        // SAFETY: the offset is within `length`.
        let difference = unsafe { c_int::from(*left.add(done)) - c_int::from(*right.add(done)) };
        if difference != 0 {
            return difference;
        }
        done = opaque(done + 1);
    }
    0
}

#[unsafe(no_mangle)]
unsafe extern "C" fn memcmp(left: *const u8, right: *const u8, length: usize) -> c_int {
    // SAFETY: the two have one contract.
    unsafe { compare(left, right, length) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bcmp(left: *const u8, right: *const u8, length: usize) -> c_int {
    // SAFETY: the two have one contract.
    unsafe { compare(left, right, length) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn strlen(string: *const c_char) -> usize {
    let mut length = 0;
    // SAFETY: a zero byte ends the string.
    while unsafe { *string.add(length) } != 0 {
        length = opaque(length + 1);
    }
    length
}
