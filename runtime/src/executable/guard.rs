//! The guard below the stack of compiled code, which stands in for stack checks.

use super::libc::hosted;
use super::process::overflow;
use super::system::{self, Fault};
use crate::stack::{GUARD, Stack};

static mut STACK: Option<Stack> = None;

/// Makes a touch below the floor of `stack` deepen it, or else end the process with a message.
pub(super) fn watch(stack: Stack) {
    // SAFETY: the process has one thread, and the handler is not yet set.
    unsafe { (&raw mut STACK).write(Some(stack)) };
    system::set_signal_stack();
    system::on_fault(deepen);
}

/// Any other fault happens again when this returns, and then ends the process as usual.
extern "C" fn deepen(signal: i32, fault: &Fault) {
    let stack = &raw mut STACK;
    // SAFETY: nothing else uses it once `watch` has set this handler.
    if let Some(stack) = unsafe { &mut *stack }
        && (stack.floor() - GUARD..stack.floor()).contains(&fault.address)
    {
        stack.deepen().unwrap_or_else(|shortage| overflow(stack.floor(), shortage));
        system::on_fault(deepen);
    } else if let Some(host) = hosted() {
        (host.crash)(signal);
    }
}
