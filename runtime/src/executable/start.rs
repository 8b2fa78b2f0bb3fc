//! From the kernel's hand-over to the program's result.

use core::mem::MaybeUninit;

use super::ending::{LAST_WORDS, exit, fail};
use super::invocation::Invocation;
use super::process::{PROCESS, Process, report_statistics, run_out};
use super::{guard, system, tables};
use crate::abi::Program;
use crate::heap::Heap;
use crate::report::{Conclusion, STATUS_EXHAUSTED, STATUS_USAGE};
use crate::settings::Settings;
use crate::stack::{Frames, Stack};

unsafe extern "C" {
    static exprsc_program: Program;
    /// Calls the code at `entry` on the stack that ends at `stack`.
    fn exprsc_enter(entry: *const u8, stack: usize) -> u64;
}

/// Runs the program. `start` is where the kernel left the argument count, the arguments and the
/// environment.
pub(super) unsafe extern "C" fn main(start: *const usize) -> ! {
    system::ignore_write_signals();
    // SAFETY: `_start` passes the kernel's stack pointer.
    unsafe { run(Invocation::at(start)) }
}

/// # Safety
///
/// It is called once.
pub(super) unsafe fn run(invocation: Invocation) -> ! {
    if let Some(path) = invocation.arguments.get(0) {
        system::take_name(path);
    }
    let settings = Settings::read(|name| invocation.variable(name))
        .unwrap_or_else(|bad| fail(STATUS_USAGE, &bad));
    let stack = Stack::new(settings.stack, 0).unwrap_or_else(run_out);
    // SAFETY: the compiler defines the program as the ABI says, and nothing else is running.
    unsafe {
        let program = &exprsc_program;
        (&raw mut PROCESS).write(MaybeUninit::new(Process {
            heap: Heap::new(settings).unwrap_or_else(run_out),
            frames: Frames::new(tables::Tables::new(program), &stack),
            system_stack: 0,
            invocation,
        }));
        if settings.statistics {
            LAST_WORDS = Some(report_statistics);
        }
        let base = stack.room().end;
        guard::watch(stack);
        let result = exprsc_enter(program.entry, base);
        let site = |message| tables::site(program, message);
        exit(Conclusion::new(program.result, result, site).announce())
    }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    fail(STATUS_EXHAUSTED, &"internal error in the exprsc runtime")
}

/// The precompiled `alloc` crate names this in its cleanup code, which nothing runs: a panic ends
/// the process without unwinding.
#[unsafe(no_mangle)]
extern "C" fn _Unwind_Resume() -> ! {
    unreachable!("nothing unwinds")
}
