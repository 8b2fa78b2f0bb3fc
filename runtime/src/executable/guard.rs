//! The guard below the stack of compiled code, which stands in for stack checks.

use core::sync::atomic::AtomicUsize;
use core::sync::atomic::Ordering::Relaxed;

use rustix::mm::{MprotectFlags, mprotect};

use super::ending::fail;
use super::system::{self, Fault};
use crate::heap::region::PAGE;
use crate::report::STATUS_EXHAUSTED;
use crate::settings::{Limit, Shortage};
use crate::stack::Stack;

const GUARD_SIZE: usize = PAGE;

// What the fault handler needs to know.
static GUARD: AtomicUsize = AtomicUsize::new(0);
static SIZE: AtomicUsize = AtomicUsize::new(0);

/// Maps a stack of `size` bytes, whose overflow ends the process with a message.
pub(super) fn guarded_stack(size: usize) -> Result<Stack, Shortage> {
    let stack = Stack::new(size, GUARD_SIZE)?;
    let guard = stack.room().start - GUARD_SIZE;
    // SAFETY: these pages were mapped just now, and hold nothing.
    unsafe { mprotect(guard as *mut _, GUARD_SIZE, MprotectFlags::empty()) }
        .map_err(|_| Shortage { limit: Limit::Stack, size, refused: true })?;
    GUARD.store(guard, Relaxed);
    SIZE.store(size, Relaxed);
    system::on_fault(report_overflow);
    Ok(stack)
}

extern "C" fn report_overflow(_signal: i32, fault: &Fault) {
    if fault.address.wrapping_sub(GUARD.load(Relaxed)) < GUARD_SIZE {
        let shortage = Shortage { limit: Limit::Stack, size: SIZE.load(Relaxed), refused: false };
        fail(STATUS_EXHAUSTED, &shortage);
    }
}
