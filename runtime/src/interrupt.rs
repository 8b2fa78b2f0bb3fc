//! What lets a program stop a computation and go on: Ctrl-C, and warning of a lack of memory.
//!
//! Compiled code has no checks for either. A program that cares asks now and then.

use core::sync::atomic::Ordering::Relaxed;
use core::sync::atomic::{AtomicBool, AtomicUsize};

use crate::layout::{FALSE, VOID};
use crate::mutator::Made;
use crate::runner::Runner;
use crate::value::boolean;

const SIGINT: i32 = 2;

static IS_PENDING: AtomicBool = AtomicBool::new(false);

/// Whether an interrupt has come that the program has not yet taken.
pub(crate) fn is_pending() -> bool {
    IS_PENDING.load(Relaxed)
}

pub(crate) unsafe fn catch_interrupts(_: &mut impl Runner) -> Made {
    extern "C" fn note(_signal: i32) {
        IS_PENDING.store(true, Relaxed);
    }
    on_signal(SIGINT, note);
    Ok(VOID)
}

#[cfg(exprsc_archive)]
use crate::executable::on_signal;

/// Runs `handler` at each `number`, which also ends any wait in a system call.
#[cfg(not(exprsc_archive))]
fn on_signal(number: i32, handler: extern "C" fn(i32)) {
    unsafe extern "C" {
        fn signal(number: i32, handler: extern "C" fn(i32)) -> usize;
        fn siginterrupt(number: i32, ends_waits: i32) -> i32;
    }
    // SAFETY: outside an executable there is a libc, and these are its declarations.
    unsafe {
        signal(number, handler);
        siginterrupt(number, 1);
    }
}

pub(crate) unsafe fn take_interrupt(_: &mut impl Runner) -> Made {
    Ok(boolean(IS_PENDING.swap(false, Relaxed)))
}

/// The stack is measured from the shallowest call of this, so the first should be made early.
pub(crate) unsafe fn scarce_memory(runner: &mut impl Runner) -> Made {
    static SHALLOWEST: AtomicUsize = AtomicUsize::new(0);
    let mut here = 0;
    // SAFETY: no frame is accepted, and a service may collect and allocate.
    unsafe {
        runner.take_frames(|frame, _| {
            here = frame.slots as usize;
            false
        });
        SHALLOWEST.store(SHALLOWEST.load(Relaxed).max(here), Relaxed);
        let (heap, roots) = runner.memory();
        if SHALLOWEST.load(Relaxed) - here > heap.settings().stack / 4 * 3 {
            runner.string_from("stack")
        } else if heap.is_nearly_full(roots)? {
            runner.string_from("heap")
        } else {
            Ok(FALSE)
        }
    }
}
