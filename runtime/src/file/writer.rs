//! A file that is written. Its buffer is outside the heap, so that it outlives a lack of memory.

use alloc::vec::Vec;

use rustix::fd::BorrowedFd;
use rustix::io::Result;

use super::descriptor::write_all;

const BUFFER_SIZE: usize = 32 << 10;

pub(super) struct Writer {
    file: BorrowedFd<'static>,
    /// What is yet to be written.
    pending: Vec<u8>,
    /// Whether each line is written as soon as it is complete.
    by_lines: bool,
}

impl Writer {
    pub(super) fn new(file: BorrowedFd<'static>) -> Writer {
        Writer { file, pending: Vec::new(), by_lines: rustix::termios::isatty(file) }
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
        let outcome = write_all(self.file, &self.pending);
        self.pending.clear();
        outcome
    }
}
