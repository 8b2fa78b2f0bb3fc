//! The system calls for starting a program that `rustix` leaves to libc, made directly.

use core::arch::asm;
use core::ffi::{CStr, c_char};

use rustix::io::{Errno, Result};

use super::child::Launch;
pub(super) use crate::kernel::exit;
use crate::kernel::{number, system_call};

const SIGCHLD: usize = 17;
const LAST_SIGNAL: usize = 64;
const SIG_SETMASK: usize = 2;
const CLONE_VM: usize = 0x100;
const CLONE_VFORK: usize = 0x4000;
const CLOSE_RANGE_CLOEXEC: usize = 4;

/// As a `struct sigaction` this is the default action, and as a mask it blocks nothing.
static NOTHING: [usize; 4] = [0; 4];

/// Starts a process that [runs](Launch::run), and yields its number. As with `vfork`, that borrows
/// this one's memory, so the cost does not grow with the heap.
pub(super) fn start(launch: &Launch<'_>) -> Result<i32> {
    // The kernel keeps no status for a parent that was started with this ignored.
    reset_signal(SIGCHLD);
    let (flags, run) = (CLONE_VM | CLONE_VFORK | SIGCHLD, Launch::run as *const ());
    let outcome: isize;
    // SAFETY: this thread is stopped for as long as the child shares its memory. The child uses
    // only the stack below this frame, and never comes back from the call.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        asm!("syscall", "test rax, rax", "jnz 2f", "mov rdi, {launch}", "call {run}", "2:",
            launch = in(reg) launch, run = in(reg) run, inout("rax") number::CLONE => outcome,
            in("rdi") flags, in("rsi") 0_usize, out("rcx") _, out("r11") _);
        #[cfg(target_arch = "aarch64")]
        asm!("svc 0", "cbnz x0, 2f", "mov x0, {launch}", "blr {run}", "2:",
            launch = in(reg) launch, run = in(reg) run, in("x8") number::CLONE,
            inout("x0") flags => outcome, in("x1") 0_usize, out("x30") _);
    }
    if outcome < 0 { Err(Errno::from_raw_os_error(-outcome as i32)) } else { Ok(outcome as i32) }
}

fn reset_signal(signal: usize) {
    // SAFETY: a default action runs no code here.
    unsafe { system_call(number::RT_SIGACTION, [signal, NOTHING.as_ptr() as usize, 0, 8]) };
}

pub(super) fn reset_signals() {
    (1..LAST_SIGNAL + 1).for_each(reset_signal);
    // SAFETY: the mask is only read.
    unsafe { system_call(number::RT_SIGPROCMASK, [SIG_SETMASK, NOTHING.as_ptr() as usize, 0, 8]) };
}

/// Marks every descriptor from `first` up, if the kernel is new enough.
pub(super) fn close_on_execute_from(first: i32) -> bool {
    let arguments = [first as usize, u32::MAX as usize, CLOSE_RANGE_CLOEXEC, 0];
    // SAFETY: nothing is closed yet.
    unsafe { system_call(number::CLOSE_RANGE, arguments) == 0 }
}

/// Returns only if it fails. Each list has the addresses of C strings, and then a null.
pub(super) unsafe fn execute(
    path: &CStr,
    arguments: &[*const c_char],
    environment: &[*const c_char],
) -> Errno {
    let (arguments, environment) = (arguments.as_ptr() as usize, environment.as_ptr() as usize);
    // SAFETY: as the caller promises.
    let outcome =
        unsafe { system_call(number::EXECVE, [path.as_ptr() as usize, arguments, environment, 0]) };
    Errno::from_raw_os_error(-outcome as i32)
}
