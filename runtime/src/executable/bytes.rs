//! The functions on bytes that Rust code expects of libc.
//!
//! The optimiser turns a plain loop that copies or fills into a call to one of these, so each loop
//! here holds an [`opaque`] step that it cannot see through.

use core::arch::asm;
use core::ffi::{c_char, c_int};

/// As much as one instruction moves on every target.
type Chunk = [u8; 16];
const CHUNK: usize = size_of::<Chunk>();
/// A string instruction is slow to start, and then writes whole cache lines.
#[cfg(target_arch = "x86_64")]
const LONG: usize = 2048;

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

/// Copies from one to two `T`s' worth, as a first and a last that may overlap.
#[inline(always)]
unsafe fn copy_ends<T>(target: *mut u8, source: *const u8, length: usize) {
    let offset = length - size_of::<T>();
    // SAFETY: both lie within `length`, and are read before either is written.
    unsafe {
        let last = source.add(offset).cast::<T>().read_unaligned();
        copy::<T>(target, source, 0);
        target.add(offset).cast::<T>().write_unaligned(last);
    }
}

/// The target does not start inside the source, unless `length` is at most two chunks.
#[inline(always)]
unsafe fn copy_upwards(target: *mut u8, source: *const u8, length: usize) -> *mut u8 {
    // SAFETY: every offset is within `length`, and no byte is read after it has been written.
    unsafe {
        if length > 2 * CHUNK {
            let (mut done, end) = (0, length - CHUNK);
            let last = source.add(end).cast::<Chunk>().read();
            while done < end {
                copy::<Chunk>(target, source, done);
                done = opaque(done + CHUNK);
            }
            target.add(end).cast::<Chunk>().write(last);
        } else {
            match length {
                CHUNK.. => copy_ends::<Chunk>(target, source, length),
                8.. => copy_ends::<u64>(target, source, length),
                4.. => copy_ends::<u32>(target, source, length),
                2.. => copy_ends::<u16>(target, source, length),
                1 => copy::<u8>(target, source, 0),
                0 => {}
            }
        }
    }
    target
}

#[unsafe(no_mangle)]
unsafe extern "C" fn memcpy(target: *mut u8, source: *const u8, length: usize) -> *mut u8 {
    // SAFETY: the ranges do not overlap.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        if length >= LONG {
            asm!("rep movsb", inout("rdi") target => _, inout("rsi") source => _,
                inout("rcx") length => _, options(nostack, preserves_flags));
            return target;
        }
        copy_upwards(target, source, length)
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn memmove(target: *mut u8, source: *const u8, length: usize) -> *mut u8 {
    let mut left = length;
    // SAFETY: every offset is within `length`, and no byte is read after it has been written.
    unsafe {
        if (target as usize).abs_diff(source as usize) >= length {
            return memcpy(target, source, length);
        }
        if target.cast_const() < source {
            return copy_upwards(target, source, length);
        }
        while left > 2 * CHUNK {
            left = opaque(left - CHUNK);
            copy::<Chunk>(target, source, left);
        }
        copy_upwards(target, source, left)
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn memset(target: *mut u8, byte: c_int, length: usize) -> *mut u8 {
    let byte = byte as u8;
    let mut done = 0;
    // SAFETY: every offset is within `length`.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        if length >= LONG {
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
        if length >= 8 {
            target.cast::<[u8; 8]>().write([byte; 8]);
            target.add(length - 8).cast::<[u8; 8]>().write([byte; 8]);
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
