//! Buffered writing to the standard streams, and the ways in which the runtime ends a process.

use core::fmt::{self, Display, Write};
use core::mem::MaybeUninit;

use rustix::fd::BorrowedFd;
use rustix::io::Errno;

use super::system;
use crate::file::{Cause, write_all};

// The statuses of `sysexits.h`.
pub(super) const STATUS_USAGE: u8 = 64;
pub(super) const STATUS_EXHAUSTED: u8 = 70;
const STATUS_WRITE_FAILED: u8 = 74;

/// What to do last of all, however the process ends.
pub(super) static mut LAST_WORDS: Option<fn()> = None;

const BUFFER_SIZE: usize = 16 << 10;

/// A stream that allocates nothing, so that it can report a lack of memory.
struct Stream {
    file: BorrowedFd<'static>,
    buffer: [MaybeUninit<u8>; BUFFER_SIZE],
    length: usize,
    failure: Option<Errno>,
}

impl Stream {
    fn flush(&mut self) -> fmt::Result {
        let length = core::mem::take(&mut self.length);
        // SAFETY: that many bytes have been written.
        let bytes = unsafe { core::slice::from_raw_parts(self.buffer.as_ptr().cast(), length) };
        self.failure = write_all(self.file, bytes).err();
        self.failure.map_or(Ok(()), |_| Err(fmt::Error))
    }
}

impl Write for Stream {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for byte in text.bytes() {
            if self.length == BUFFER_SIZE {
                self.flush()?;
            }
            self.buffer[self.length].write(byte);
            self.length += 1;
        }
        Ok(())
    }
}

/// Writes what `content` writes, and a newline.
fn write_line(
    file: BorrowedFd<'static>,
    content: impl FnOnce(&mut dyn Write) -> fmt::Result,
) -> Result<(), Errno> {
    let buffer = [const { MaybeUninit::uninit() }; BUFFER_SIZE];
    let mut stream = Stream { file, buffer, length: 0, failure: None };
    let _ =
        content(&mut stream).and_then(|()| stream.write_str("\n")).and_then(|()| stream.flush());
    stream.failure.map_or(Ok(()), Err)
}

/// Ends the process with a line on standard output. A reader that has left is no failure.
pub(super) fn succeed(content: impl FnOnce(&mut dyn Write) -> fmt::Result) -> ! {
    // SAFETY: the runtime never closes the stream, and has no file open that could take its number.
    match write_line(unsafe { rustix::stdio::stdout() }, content) {
        Ok(()) | Err(Errno::PIPE) => exit(0),
        Err(failure) => fail(
            STATUS_WRITE_FAILED,
            &format_args!("cannot write to standard output: {}", Cause(failure)),
        ),
    }
}

/// Ends the process with a line on standard error, after the program's own output.
#[inline(never)]
pub(super) fn fail(status: u8, message: &dyn Display) -> ! {
    crate::exit::prepare();
    complain(message);
    exit(status)
}

/// Writes a line to standard error. If that fails, there is nowhere to say so.
pub(super) fn complain(message: &dyn Display) {
    // SAFETY: as for standard output.
    let _ = write_line(unsafe { rustix::stdio::stderr() }, |out| write!(out, "{message}"));
}

pub(super) fn exit(status: u8) -> ! {
    // SAFETY: the process has one thread.
    if let Some(last_words) = unsafe { LAST_WORDS } {
        last_words();
    }
    system::exit(status)
}
