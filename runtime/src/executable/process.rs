//! The state that compiled code, the stubs and Rust code share. There is one thread, so it is one
//! static, whose fields the stubs reach by their offsets.

use core::ffi::CStr;
use core::mem::{MaybeUninit, offset_of};

use super::ending::{exit, fail};
use super::invocation::Invocation;
use super::libc::hosted;
use super::tables::{self, Tables};
use crate::backtrace::{self, Occasion};
use crate::frame::Frame;
use crate::heap::{Heap, Roots};
use crate::layout::WORD;
use crate::mutator::Mutator;
use crate::report::{STATUS_EXHAUSTED, complain};
use crate::runner::{Runner, Site};
use crate::settings::Shortage;
use crate::stack::Frames;

unsafe extern "C" {
    /// Goes on with compiled code in the frame of `continuation`, whose call returns `value`.
    fn exprsc_resume(continuation: u64, value: u64) -> !;
}

/// All that changes as the program runs.
#[repr(C)]
pub(crate) struct Process {
    pub(super) heap: Heap,
    pub(super) frames: Frames<Tables>,
    /// The stack pointer for Rust code and C that compiled code calls.
    pub(super) system_stack: usize,
    pub(super) invocation: Invocation,
}

impl Mutator for Process {
    #[inline(always)]
    fn memory(&mut self) -> (&mut Heap, &mut dyn Roots) {
        (&mut self.heap, &mut self.frames)
    }
}

impl Runner for Process {
    fn ask_expander(&mut self, message: &[u8]) -> alloc::vec::Vec<u8> {
        super::expander::exchange(message)
    }

    #[inline(always)]
    unsafe fn take_frames(&mut self, take: impl FnMut(Frame, u64) -> bool) {
        // SAFETY: the two have one contract.
        unsafe { self.frames.take(take) }
    }

    #[inline(always)]
    fn callers(&mut self) -> &mut u64 {
        &mut self.frames.callers
    }

    #[inline(always)]
    unsafe fn resume(&mut self, continuation: u64, value: u64) -> u64 {
        // SAFETY: the Rust frames that this abandons have nothing left to do.
        unsafe { exprsc_resume(continuation, value) }
    }

    unsafe fn site(&self, message: u32) -> Site<'_> {
        // SAFETY: the two have one contract.
        unsafe { tables::site(self.frames.code.program, message) }
    }

    fn procedure_name(&self, code: u64) -> Option<&str> {
        tables::procedure_name(self.frames.code.program, code)
    }

    fn argument(&self, index: usize) -> Option<&[u8]> {
        self.invocation.arguments.get(index)
    }

    fn environment_entry(&self, index: usize) -> Option<&[u8]> {
        match hosted() {
            Some(host) => (host.environment_entry)(index),
            None => self.invocation.environment.get(index),
        }
    }

    fn change_environment(&mut self, name: &CStr, content: Option<&CStr>) -> bool {
        hosted().map(|host| (host.change_environment)(name, content)).is_some()
    }

    #[inline(never)]
    unsafe fn write_backtrace(&mut self, occasion: Occasion) {
        let setting = self.invocation.variable(backtrace::VARIABLE);
        // SAFETY: the two have one contract.
        unsafe { backtrace::write(&mut self.frames, occasion, setting) }
    }

    fn exit(&mut self, status: u8) -> ! {
        exit(status)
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

pub(super) fn report_statistics() {
    // SAFETY: `main` has initialised it, and the code that was using it will not go on.
    complain(&unsafe { &*(&raw const PROCESS).cast::<Process>() }.heap.statistics());
}

/// Ends a program whose code has touched the guard below `floor`.
pub(super) fn overflow(floor: usize, shortage: Shortage) {
    // SAFETY: no Rust code runs on the program's stack, and that code will not go on.
    unsafe {
        serve(|process| Ok(process.frames.code.program.trace_overflow)).inspect(|it| it(floor));
    }
    run_out(shortage)
}

#[unsafe(export_name = "exprsc_trace_overflow")]
unsafe extern "C" fn trace_overflow(floor: usize) {
    // SAFETY: only `overflow` calls this.
    unsafe {
        serve(|process| {
            process.frames.find_newest(floor as *mut u64, Tables::is_safepoint);
            process.write_backtrace(Occasion::FullStack);
            Ok(())
        })
    }
}

#[cold]
pub(super) fn run_out<T>(shortage: Shortage) -> T {
    fail(STATUS_EXHAUSTED, &shortage)
}
