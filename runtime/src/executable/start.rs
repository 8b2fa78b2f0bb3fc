//! From the kernel's hand-over to the program's result.

use core::ffi::{CStr, c_char};
use core::mem::MaybeUninit;

use super::frames::Frames;
use super::output::{STATUS_EXHAUSTED, STATUS_USAGE, fail};
use super::process::{PROCESS, Process, run_out};
use super::stack::Stack;
use super::{result, system};
use crate::abi::Program;
use crate::heap::Heap;
use crate::settings::Settings;

unsafe extern "C" {
    static exprsc_program: Program;
    /// Calls the code at `entry` on the stack that ends at `stack`.
    fn exprsc_enter(entry: *const u8, stack: usize) -> u64;
}

/// Runs the program. `start` is where the kernel left the argument count, the arguments and the
/// environment.
pub(super) unsafe extern "C" fn main(start: *const usize) -> ! {
    // SAFETY: the environment follows the count, the arguments and a null pointer.
    let environment = unsafe { start.add(*start + 2) }.cast();
    system::ignore_write_signals();
    // SAFETY: that is the kernel's list, which nothing changes.
    let settings = Settings::read(|name| unsafe { variable(environment, name) })
        .unwrap_or_else(|bad| fail(STATUS_USAGE, &bad));
    let stack = Stack::new(settings.stack).unwrap_or_else(run_out);
    // SAFETY: the compiler defines the program as the ABI says, and nothing else is running.
    unsafe {
        let program = &exprsc_program;
        (&raw mut PROCESS).write(MaybeUninit::new(Process {
            heap: Heap::new(settings).unwrap_or_else(run_out),
            frames: Frames::new(program, &stack),
            system_stack: 0,
        }));
        result::finish(program, exprsc_enter(program.entry, stack.base()))
    }
}

/// The value of a variable in a list of `NAME=value` strings that a null pointer ends.
unsafe fn variable(mut entry: *const *const c_char, name: &str) -> Option<&'static [u8]> {
    // SAFETY: the caller passes such a list.
    unsafe {
        while !(*entry).is_null() {
            let text = CStr::from_ptr(*entry).to_bytes();
            if let Some([b'=', value @ ..]) = text.strip_prefix(name.as_bytes()) {
                return Some(value);
            }
            entry = entry.add(1);
        }
    }
    None
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    fail(STATUS_EXHAUSTED, &"internal error in the exprsc runtime")
}
