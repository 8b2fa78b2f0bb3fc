//! The stack that compiled code runs on, and the guard below it that stands in for stack checks.

use core::sync::atomic::AtomicUsize;
use core::sync::atomic::Ordering::Relaxed;

use rustix::mm::{MprotectFlags, mprotect};

use super::output::{STATUS_EXHAUSTED, fail};
use super::system::{self, Fault};
use crate::heap::region::{self, PAGE};
use crate::settings::{Limit, Shortage};

const GUARD_SIZE: usize = PAGE;
/// How deep the stack goes in small pages before the program counts as deeply recursive.
const SHALLOW: usize = 256 << 10;

// What the fault handler needs to know.
static GUARD: AtomicUsize = AtomicUsize::new(0);
static SIZE: AtomicUsize = AtomicUsize::new(0);

pub(super) struct Stack {
    base: usize,
    size: usize,
}

impl Stack {
    /// Maps a stack of `size` bytes, whose overflow ends the process with a message.
    pub(super) fn new(size: usize) -> Result<Self, Shortage> {
        let refused = Shortage { limit: Limit::Stack, size, refused: true };
        let total = GUARD_SIZE + size.next_multiple_of(PAGE);
        let guard = region::map(0, total).map_err(|_| refused)?;
        // SAFETY: these pages were mapped just now, and hold nothing.
        unsafe { mprotect(guard as *mut _, GUARD_SIZE, MprotectFlags::empty()) }
            .map_err(|_| refused)?;
        region::prefer_huge_pages(guard + GUARD_SIZE..guard + total - SHALLOW);
        GUARD.store(guard, Relaxed);
        SIZE.store(size, Relaxed);
        system::on_fault(report_overflow);
        Ok(Stack { base: guard + total, size: total - GUARD_SIZE })
    }

    /// The address above the first frame.
    pub(super) fn base(&self) -> usize {
        self.base
    }

    pub(super) fn size(&self) -> usize {
        self.size
    }
}

extern "C" fn report_overflow(_signal: i32, fault: &Fault) {
    if fault.address.wrapping_sub(GUARD.load(Relaxed)) < GUARD_SIZE {
        let shortage = Shortage { limit: Limit::Stack, size: SIZE.load(Relaxed), refused: false };
        fail(STATUS_EXHAUSTED, &shortage);
    }
}
