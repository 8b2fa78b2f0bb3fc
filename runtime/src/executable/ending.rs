//! The ways in which the runtime ends a process.

use core::fmt::Display;

use super::libc::hosted;
use super::system;
use crate::report;

/// What to do last of all, however the process ends.
pub(super) static mut LAST_WORDS: Option<fn()> = None;

/// Ends the process with a line on standard error.
pub(super) fn fail(status: u8, message: &dyn Display) -> ! {
    exit(report::failure(status, message))
}

pub(super) fn exit(status: u8) -> ! {
    // SAFETY: the process has one thread.
    if let Some(last_words) = unsafe { LAST_WORDS } {
        last_words();
    }
    if let Some(host) = hosted() {
        (host.exit)(status);
    }
    system::exit(status)
}
