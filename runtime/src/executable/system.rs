//! What libc would do for an executable: its exit, the handling of signals, and its name.
//!
//! The structures here are the kernel's, and are the same on both targets.

pub(super) use crate::kernel::exit;
use crate::kernel::{number, system_call};

const PR_SET_NAME: usize = 15;
const SIGSEGV: usize = 11;
const SIGPIPE: usize = 13;
const SIGXFSZ: usize = 25;
const SIG_IGN: usize = 1;
const SA_SIGINFO: usize = 0x4;
const SA_RESTORER: usize = 0x0400_0000;
const SA_ONSTACK: usize = 0x0800_0000;
const SA_RESETHAND: usize = 0x8000_0000;

unsafe extern "C" {
    /// Where a signal handler returns to.
    fn exprsc_signal_return();
}

/// The start of `siginfo_t`.
#[repr(C)]
pub(super) struct Fault {
    signal_error_code: [i32; 3],
    pub(super) address: usize,
}

/// Gives the process the last part of `path` as the name that `ps` shows. The kernel has named it
/// after the file that was run, which for `exprsc run` is the number of a descriptor.
pub(super) fn take_name(path: &[u8]) {
    let mut name = [0_u8; 16];
    let last = path.rsplit(|&byte| byte == b'/').next().unwrap_or_default();
    name.iter_mut().zip(last).take(15).for_each(|(to, &byte)| *to = byte);
    // SAFETY: the name ends with a null byte.
    unsafe { system_call(number::PRCTL, [PR_SET_NAME, name.as_ptr() as usize, 0, 0]) };
}

/// Sets what a signal does. `handler` is `SIG_IGN` or a function that suits `flags`.
unsafe fn set_action(signal: usize, handler: usize, flags: usize) {
    let mask = 0;
    let action = [handler, flags | SA_RESTORER, exprsc_signal_return as *const () as usize, mask];
    // SAFETY: those four words are a `struct sigaction`, whose mask has 8 bytes.
    unsafe { system_call(number::RT_SIGACTION, [signal, action.as_ptr() as usize, 0, 8]) };
}

/// Makes a write to a closed pipe, or past the limit on file size, fail like any other.
pub(super) fn ignore_write_signals() {
    for signal in [SIGPIPE, SIGXFSZ] {
        // SAFETY: an ignored signal runs no code.
        unsafe { set_action(signal, SIG_IGN, 0) };
    }
}

/// The same by handlers, which unlike ignoring are not passed on to a child that C starts.
pub(super) fn survive_write_signals() {
    extern "C" fn nothing(_signal: i32) {}
    [SIGPIPE, SIGXFSZ].into_iter().for_each(|signal| on_signal(signal as i32, nothing));
}

/// Gives signal handlers a stack of their own.
pub(super) fn set_signal_stack() {
    /// Room for the handler and for the widest vector registers, which the kernel saves there.
    const SIZE: usize = 128 << 10;
    static mut SIGNAL_STACK: [u8; SIZE] = [0; SIZE];
    let stack = [&raw mut SIGNAL_STACK as usize, 0, SIZE];
    // SAFETY: those three words are a `stack_t` for memory with no other use.
    unsafe { system_call(number::SIGALTSTACK, [stack.as_ptr() as usize, 0, 0, 0]) };
}

/// Runs `handler`, on that stack, at the next bad access to memory only. If it returns, the access
/// is tried again.
pub(super) fn on_fault(handler: extern "C" fn(i32, &Fault)) {
    // SAFETY: the handler takes what `SA_SIGINFO` passes.
    unsafe { set_action(SIGSEGV, handler as usize, SA_SIGINFO | SA_ONSTACK | SA_RESETHAND) };
}

/// Runs `handler`, on that stack, at each `signal`, which also ends any wait in a system call.
pub(crate) fn on_signal(signal: i32, handler: extern "C" fn(i32)) {
    // SAFETY: the handler takes what a plain action passes.
    unsafe { set_action(signal as usize, handler as usize, SA_ONSTACK) };
}

/// The same for the next `signal` only.
pub(super) fn on_signal_once(signal: i32, handler: extern "C" fn(i32)) {
    // SAFETY: the handler takes what a plain action passes.
    unsafe { set_action(signal as usize, handler as usize, SA_ONSTACK | SA_RESETHAND) };
}
