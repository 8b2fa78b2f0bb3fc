//! An open file and its buffer, which is outside the heap so that it outlives a lack of memory.

use alloc::vec::Vec;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fd::{BorrowedFd, RawFd};
use rustix::io::{Errno, Result};

const BUFFER_SIZE: usize = 32 << 10;

/// A file that is either read or written.
pub(super) struct Stream {
    number: RawFd,
    /// What is yet to be written, or the start of a character whose end is yet to be read.
    pending: Vec<u8>,
    is_output: bool,
    /// Whether each line is written as soon as it is complete.
    by_lines: bool,
}

impl Stream {
    /// File `number` stays open for as long as the stream is used.
    pub(super) fn new(number: RawFd, is_output: bool) -> Stream {
        let mut stream = Stream { number, pending: Vec::new(), is_output, by_lines: false };
        stream.by_lines = is_output && rustix::termios::isatty(stream.file());
        stream
    }

    fn file(&self) -> BorrowedFd<'static> {
        // SAFETY: as the maker of the stream promises.
        unsafe { BorrowedFd::borrow_raw(self.number) }
    }

    /// Takes `byte` if the buffer needs neither to grow nor to be flushed for it.
    #[inline]
    pub(super) fn only_buffer(&mut self, byte: u8) -> bool {
        let room = self.pending.capacity().min(BUFFER_SIZE - 1);
        let fits = !self.by_lines && self.pending.len() < room;
        if fits {
            self.pending.push(byte);
        }
        fits
    }

    #[inline]
    pub(super) fn put_characters(&mut self, characters: &[char]) -> Result<()> {
        for part in characters.chunks(BUFFER_SIZE) {
            for &c in part {
                match u8::try_from(c) {
                    Ok(byte @ ..128) => self.pending.push(byte),
                    _ => self.pending.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
                }
            }
            if self.pending.len() >= BUFFER_SIZE || (self.by_lines && part.contains(&'\n')) {
                self.flush()?;
            }
        }
        Ok(())
    }

    #[inline]
    pub(super) fn put_bytes(&mut self, bytes: &[u8]) -> Result<()> {
        self.pending.extend_from_slice(bytes);
        if self.pending.len() >= BUFFER_SIZE { self.flush() } else { Ok(()) }
    }

    /// What cannot be written is dropped, so that one failure is reported once.
    #[inline(never)]
    pub(super) fn flush(&mut self) -> Result<()> {
        if !self.is_output {
            return Ok(());
        }
        let outcome = write_all(self.file(), &self.pending);
        self.pending.clear();
        outcome
    }

    /// Reads at least one byte, unless the file has ended.
    pub(super) fn get_bytes(&mut self, to: &mut [u8]) -> Result<usize> {
        patiently(self.file(), PollFlags::IN, |file| rustix::io::read(file, &mut *to))
    }

    /// Reads at least one character, unless the file has ended. What is not UTF-8 becomes U+FFFD.
    pub(super) fn get_characters(&mut self, to: &mut [char]) -> Result<usize> {
        loop {
            let mut bytes = core::mem::take(&mut self.pending);
            let kept = bytes.len();
            bytes.resize(to.len(), 0);
            let read = self.get_bytes(&mut bytes[kept..])?;
            bytes.truncate(kept + read);
            self.pending = bytes.split_off(if read == 0 { kept } else { complete_length(&bytes) });
            let count = decode(&bytes, to);
            if count > 0 || read == 0 {
                return Ok(count);
            }
        }
    }

    /// Whether a read would return at once.
    pub(super) fn is_ready(&self) -> bool {
        poll(&mut [PollFd::new(&self.file(), PollFlags::IN)], Some(&Timespec::default())) != Ok(0)
    }
}

/// Yields how many characters it has put in `to`, which is no shorter than `bytes`.
fn decode(bytes: &[u8], to: &mut [char]) -> usize {
    if bytes.is_ascii() {
        to.iter_mut().zip(bytes).for_each(|(to, &byte)| *to = byte.into());
        return bytes.len();
    }
    let text = alloc::string::String::from_utf8_lossy(bytes);
    to.iter_mut().zip(text.chars()).map(|(to, c)| *to = c).count()
}

/// The length of `bytes` without a last character that more bytes may complete.
fn complete_length(bytes: &[u8]) -> usize {
    let is_cut = |&start: &usize| {
        str::from_utf8(&bytes[start..])
            .is_err_and(|error| error.valid_up_to() == 0 && error.error_len().is_none())
    };
    (bytes.len().saturating_sub(3)..bytes.len()).find(is_cut).unwrap_or(bytes.len())
}

pub(crate) fn write_all(file: BorrowedFd<'_>, mut bytes: &[u8]) -> Result<()> {
    while !bytes.is_empty() {
        bytes = &bytes[patiently(file, PollFlags::OUT, |file| rustix::io::write(file, bytes))?..];
    }
    Ok(())
}

/// Tries again after a signal, and waits if another process has made the file non-blocking.
fn patiently(
    file: BorrowedFd<'_>,
    awaited: PollFlags,
    mut transfer: impl FnMut(BorrowedFd<'_>) -> Result<usize>,
) -> Result<usize> {
    loop {
        match transfer(file) {
            Err(Errno::INTR) => {}
            Err(Errno::AGAIN) => _ = poll(&mut [PollFd::new(&file, awaited)], None),
            outcome => return outcome,
        }
    }
}
