//! Reads, writes and closes a file by its number, without a buffer.

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fd::{AsRawFd, BorrowedFd, IntoRawFd, RawFd};
use rustix::io::{self, Errno, Result};
use rustix::stdio::raw_stderr;

use crate::interrupt;

/// The file of a port that is open.
pub(crate) fn borrow(number: usize) -> BorrowedFd<'static> {
    // SAFETY: only a port closes its file, and it does not use the number afterwards.
    unsafe { BorrowedFd::borrow_raw(number as RawFd) }
}

/// Reads at least one byte, unless the file has ended.
pub(super) fn read(file: BorrowedFd<'_>, to: &mut [u8]) -> Result<usize> {
    patiently(file, PollFlags::IN, |file| io::read(file, &mut *to))
}

/// Whether a read would return at once.
pub(super) fn is_ready(file: BorrowedFd<'_>) -> bool {
    poll(&mut [PollFd::new(&file, PollFlags::IN)], Some(&Timespec::default())) != Ok(0)
}

pub(crate) fn write_all(file: BorrowedFd<'_>, mut bytes: &[u8]) -> Result<()> {
    while !bytes.is_empty() {
        bytes = &bytes[patiently(file, PollFlags::OUT, |file| io::write(file, bytes))?..];
    }
    Ok(())
}

/// A network file system may tell of a failed write only now.
///
/// A standard stream stays open, so that no other file takes its number. A copy of it is closed
/// instead, which meets the same failures.
///
/// # Safety
///
/// The file is open, and its port does not use the number again.
pub(super) unsafe fn close(number: usize) -> Result<()> {
    let mut closed = number as RawFd;
    if closed <= raw_stderr() {
        let Ok(copy) = io::dup(borrow(number)) else { return Ok(()) };
        closed = copy.into_raw_fd();
    }
    // SAFETY: as the caller promises.
    match unsafe { io::try_close(closed) } {
        // A signal does not keep the file open.
        Err(Errno::INTR) => Ok(()),
        outcome => outcome,
    }
}

/// Tries again after a signal, and waits if another process has made the file non-blocking. Only
/// standard input and output give way to an interrupt, so no other file loses data by one.
fn patiently(
    file: BorrowedFd<'_>,
    awaited: PollFlags,
    mut transfer: impl FnMut(BorrowedFd<'_>) -> Result<usize>,
) -> Result<usize> {
    loop {
        if interrupt::is_pending() && file.as_raw_fd() < raw_stderr() {
            return Err(Errno::INTR);
        }
        match transfer(file) {
            Err(Errno::INTR) => {}
            Err(Errno::AGAIN) => _ = poll(&mut [PollFd::new(&file, awaited)], None),
            outcome => return outcome,
        }
    }
}
