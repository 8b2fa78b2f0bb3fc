//! The calls for starting a program, on a host whose kernel is reached only through libc.

use core::ffi::{CStr, c_char, c_int};
use core::mem::MaybeUninit;
use core::ptr::null_mut;

use rustix::io::{Errno, Result};

use super::child::Launch;

const LAST_SIGNAL: c_int = 31;

pub(super) fn checked(outcome: c_int) -> Result<c_int> {
    if outcome < 0 { Err(last_error()) } else { Ok(outcome) }
}

fn last_error() -> Errno {
    // SAFETY: this is the address of the thread's `errno`.
    Errno::from_raw_os_error(unsafe { *libc::__error() })
}

/// Starts a process that [runs](Launch::run), and yields its number.
pub(super) fn start(launch: &Launch<'_>) -> Result<i32> {
    // SAFETY: a default action runs no code here, and the child only makes system calls.
    unsafe {
        libc::signal(libc::SIGCHLD, libc::SIG_DFL);
        match checked(libc::fork())? {
            0 => launch.run(),
            child => Ok(child),
        }
    }
}

pub(super) fn reset_signals() {
    let mut none = MaybeUninit::uninit();
    // SAFETY: a default action runs no code here, and the mask is filled before it is read.
    unsafe {
        (1..=LAST_SIGNAL).for_each(|signal| _ = libc::signal(signal, libc::SIG_DFL));
        libc::sigemptyset(none.as_mut_ptr());
        libc::sigprocmask(libc::SIG_SETMASK, none.as_ptr(), null_mut());
    }
}

/// There is no call that marks many descriptors at once.
pub(super) fn close_on_execute_from(_: i32) -> bool {
    false
}

/// Returns only if it fails. Each list has the addresses of C strings, and then a null.
pub(super) unsafe fn execute(
    path: &CStr,
    arguments: &[*const c_char],
    environment: &[*const c_char],
) -> Errno {
    // SAFETY: as the caller promises.
    unsafe { libc::execve(path.as_ptr(), arguments.as_ptr(), environment.as_ptr()) };
    last_error()
}

pub(super) fn exit(status: u8) -> ! {
    // SAFETY: ending the process breaks no invariant.
    unsafe { libc::_exit(status.into()) }
}
