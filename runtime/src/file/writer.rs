//! A file that is written. Its buffer is outside the heap, so that it outlives a lack of memory.

use alloc::vec::Vec;

use rustix::fd::BorrowedFd;
use rustix::io::Result;
use rustix::termios::isatty;

use super::descriptor::write_all;

const BUFFER_SIZE: usize = 32 << 10;

/// When output is written, besides when the buffer is full.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Buffering {
    Blocks,
    /// As soon as a line is complete.
    Lines,
    /// At once.
    None,
}

pub(super) struct Writer {
    file: BorrowedFd<'static>,
    /// What is yet to be written.
    pending: Vec<u8>,
    pub(super) buffering: Buffering,
}

impl Writer {
    pub(super) fn new(file: BorrowedFd<'static>) -> Writer {
        let buffering = if isatty(file) { Buffering::Lines } else { Buffering::Blocks };
        Writer { file, pending: Vec::new(), buffering }
    }

    /// Takes `byte` if the buffer needs neither to grow nor to be flushed for it.
    #[inline]
    pub(super) fn only_buffer(&mut self, byte: u8) -> bool {
        let room = self.pending.capacity().min(BUFFER_SIZE - 1);
        let fits = self.buffering == Buffering::Blocks && self.pending.len() < room;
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
            if self.is_due(|| part.contains(&'\n')) {
                self.flush()?;
            }
        }
        Ok(())
    }

    #[inline]
    pub(super) fn put_bytes(&mut self, bytes: &[u8]) -> Result<()> {
        self.pending.extend_from_slice(bytes);
        let ends_line = || bytes.iter().rev().any(|&byte| byte == b'\n');
        if self.is_due(ends_line) { self.flush() } else { Ok(()) }
    }

    #[inline]
    fn is_due(&self, ends_line: impl FnOnce() -> bool) -> bool {
        self.pending.len() >= BUFFER_SIZE
            || match self.buffering {
                Buffering::Blocks => false,
                Buffering::Lines => ends_line(),
                Buffering::None => true,
            }
    }

    /// What cannot be written is dropped, so that one failure is reported once.
    #[inline(never)]
    pub(super) fn flush(&mut self) -> Result<()> {
        let outcome = write_all(self.file, &self.pending);
        self.pending.clear();
        outcome
    }
}
