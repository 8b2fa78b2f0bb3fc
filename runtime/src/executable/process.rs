//! The state that compiled code, the stubs and Rust code share. There is one thread, so it is one
//! static, whose fields the stubs reach by their offsets.

use core::mem::{MaybeUninit, offset_of};

use super::frames::Frames;
use super::output::{STATUS_EXHAUSTED, fail};
use crate::heap::{Heap, Roots};
use crate::layout::WORD;
use crate::mutator::Mutator;
use crate::settings::Shortage;

/// All that changes as the program runs.
#[repr(C)]
pub(crate) struct Process {
    pub(super) heap: Heap,
    pub(super) frames: Frames,
    /// The stack pointer for Rust code that compiled code calls.
    pub(super) system_stack: usize,
}

impl Mutator for Process {
    #[inline(always)]
    fn memory(&mut self) -> (&mut Heap, &mut dyn Roots) {
        (&mut self.heap, &mut self.frames)
    }
}

/// Compiled code knows it as its first field, the heap's bounds.
#[unsafe(export_name = "exprsc_bounds")]
pub(super) static mut PROCESS: MaybeUninit<Process> = MaybeUninit::uninit();
const _: () = assert!(offset_of!(Process, heap.bounds) == 0);

/// Does `work` for compiled code, or ends the process if memory runs out.
///
/// # Safety
///
/// A stub has stopped compiled code at a safepoint, and saved its state in [`PROCESS`].
#[inline(always)]
pub(crate) unsafe fn serve<T>(work: impl FnOnce(&mut Process) -> Result<T, Shortage>) -> T {
    // SAFETY: `main` has initialised it, and no other Rust code that uses it is active.
    let process = unsafe { &mut *(&raw mut PROCESS).cast::<Process>() };
    work(process).unwrap_or_else(run_out)
}

/// What `exprsc_collect` calls, with the registers saved.
pub(super) unsafe extern "C" fn collect(bytes: usize) {
    // SAFETY: the stack maps make the frames exact roots.
    unsafe { serve(|process| process.heap.allocate(bytes / WORD, &mut process.frames)) };
}

#[cold]
pub(super) fn run_out<T>(shortage: Shortage) -> T {
    fail(STATUS_EXHAUSTED, &shortage)
}
