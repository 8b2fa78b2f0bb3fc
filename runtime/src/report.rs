//! What a program says as it ends, and the status that it ends with.

use core::fmt::{self, Display, Write};
use core::mem::MaybeUninit;

use rustix::fd::{BorrowedFd, RawFd};
use rustix::io::Errno;
use rustix::stdio::{raw_stderr, raw_stdout};

use crate::abi::ResultKind;
use crate::exit;
use crate::file::{Cause, write_all};
use crate::layout::VOID;
use crate::printer::Printer;
use crate::runner::Site;

/// The status for a setting that makes no sense. This and the others are those of `sysexits.h`.
pub const STATUS_USAGE: u8 = 64;
/// The status for a lack of stack or heap.
pub const STATUS_EXHAUSTED: u8 = 70;
const STATUS_WRITE_FAILED: u8 = 74;

/// What a program's result comes to.
pub enum Conclusion<'program> {
    /// Nothing to print.
    Void,
    /// An untagged integer.
    Integer(i64),
    /// A value with no error in it.
    Value(Printer<'program>),
    /// The code of the first error value in it, and where that was made.
    Failure(u8, Site<'program>),
}

impl<'program> Conclusion<'program> {
    /// Looks `result` over. `site` gives the message that an error value indexes.
    ///
    /// # Safety
    ///
    /// The result is of this kind, and is from a program that will not run again.
    pub unsafe fn new(
        kind: ResultKind,
        result: u64,
        site: impl FnOnce(u32) -> Site<'program>,
    ) -> Self {
        match kind {
            ResultKind::Integer => Conclusion::Integer(result as i64),
            ResultKind::Value if result == VOID => Conclusion::Void,
            // SAFETY: as the caller promises.
            ResultKind::Value => match unsafe { Printer::new(result) } {
                Ok(printer) => Conclusion::Value(printer),
                Err(failure) => Conclusion::Failure(failure.code, site(failure.message)),
            },
        }
    }

    /// Writes it to the stream that it belongs on, and returns the exit status.
    pub fn announce(self) -> u8 {
        match self {
            Conclusion::Void => 0,
            Conclusion::Integer(integer) => success(|out| write!(out, "{integer}")),
            Conclusion::Value(printer) => success(|out| printer.write(out)),
            Conclusion::Failure(code, site) => {
                failure(code, &format_args!("{site}: {}", site.text))
            }
        }
    }
}

/// Writes a line to standard output, and returns the status. A reader that has left is no failure.
fn success(content: impl FnOnce(&mut dyn Write) -> fmt::Result) -> u8 {
    match write_line(raw_stdout(), content) {
        Ok(()) | Err(Errno::PIPE) => 0,
        Err(cause) => failure(
            STATUS_WRITE_FAILED,
            &format_args!("cannot write to standard output: {}", Cause(cause)),
        ),
    }
}

/// Writes a line to standard error, after the program's own output, and returns `status`.
#[inline(never)]
pub fn failure(status: u8, message: &dyn Display) -> u8 {
    exit::prepare();
    complain(message);
    status
}

/// Writes a line to standard error. If that fails, there is nowhere to say so.
pub fn complain(message: &dyn Display) {
    let _ = write_line(raw_stderr(), |out| write!(out, "{message}"));
}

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
    #[inline(never)]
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
    standard: RawFd,
    content: impl FnOnce(&mut dyn Write) -> fmt::Result,
) -> Result<(), Errno> {
    // SAFETY: the runtime never closes a standard stream.
    let file = unsafe { BorrowedFd::borrow_raw(standard) };
    let buffer = [const { MaybeUninit::uninit() }; BUFFER_SIZE];
    let mut stream = Stream { file, buffer, length: 0, failure: None };
    let _ =
        content(&mut stream).and_then(|()| stream.write_str("\n")).and_then(|()| stream.flush());
    stream.failure.map_or(Ok(()), Err)
}
