//! A file that is written. Its buffer is outside the heap, so that it outlives a lack of memory.

use alloc::vec::Vec;

use rustix::fd::BorrowedFd;
use rustix::io::Result;
use rustix::termios::isatty;

use super::descriptor::write_all;
use crate::unicode::is_ascii;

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

/// Adds bytes to a buffer that is not the writer's own, and then flushes that if asked to.
pub(crate) type Shared = fn(&[u8], bool) -> Result<()>;

pub(super) struct Writer {
    file: BorrowedFd<'static>,
    /// What is yet to be written.
    pending: Vec<u8>,
    buffering: Buffering,
    /// Whether a byte may stay pending with no more ado.
    is_patient: bool,
    /// If there is one, it gets all that is written at once.
    shared: Option<Shared>,
}

impl Writer {
    pub(super) fn new(file: BorrowedFd<'static>) -> Writer {
        let buffering = if isatty(file) { Buffering::Lines } else { Buffering::Blocks };
        let is_patient = buffering == Buffering::Blocks;
        Writer { file, pending: Vec::new(), buffering, is_patient, shared: None }
    }

    pub(super) fn set_buffering(&mut self, buffering: Buffering) {
        self.buffering = buffering;
        self.is_patient = buffering == Buffering::Blocks && self.shared.is_none();
    }

    #[cfg(exprsc_archive)]
    pub(super) fn share(&mut self, shared: Shared) {
        (self.shared, self.is_patient) = (Some(shared), false);
    }

    /// Takes `byte` if the buffer needs neither to grow nor to be flushed for it.
    #[inline]
    pub(super) fn only_buffer(&mut self, byte: u8) -> bool {
        let room = self.pending.capacity().min(BUFFER_SIZE - 1);
        let fits = self.is_patient && self.pending.len() < room;
        if fits {
            self.pending.push(byte);
        }
        fits
    }

    #[inline]
    pub(super) fn put_characters(&mut self, characters: &[char]) -> Result<()> {
        for part in characters.chunks(BUFFER_SIZE) {
            let start = self.pending.len();
            if is_ascii(part) {
                self.pending.extend(part.iter().map(|&c| c as u8));
            } else {
                for &c in part {
                    self.pending.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes());
                }
            }
            self.flush_if_due(start)?;
        }
        Ok(())
    }

    #[inline]
    pub(super) fn put_bytes(&mut self, bytes: &[u8]) -> Result<()> {
        let start = self.pending.len();
        self.pending.extend_from_slice(bytes);
        self.flush_if_due(start)
    }

    /// What is pending from `start` on has just been added.
    #[inline(never)]
    fn flush_if_due(&mut self, start: usize) -> Result<()> {
        let is_due = match self.buffering {
            _ if self.pending.len() >= BUFFER_SIZE => true,
            Buffering::Blocks => false,
            Buffering::Lines => self.pending.iter().skip(start).any(|&byte| byte == b'\n'),
            Buffering::None => true,
        };
        if is_due || self.shared.is_some() { self.pass_on(is_due) } else { Ok(()) }
    }

    pub(super) fn flush(&mut self) -> Result<()> {
        self.pass_on(true)
    }

    /// What cannot be written is dropped, so that one failure is reported once.
    #[inline(never)]
    fn pass_on(&mut self, flushes: bool) -> Result<()> {
        let outcome = match self.shared {
            Some(shared) => shared(&self.pending, flushes),
            None => write_all(self.file, &self.pending),
        };
        self.pending.clear();
        outcome
    }
}
