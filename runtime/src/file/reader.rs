//! A file that is read, as characters, as bytes or as both by turns.
//!
//! A port takes a buffer's worth at a time. The bytes of the last such *delivery* are kept, so a
//! port that changes between characters and bytes can give back what it has not used, exactly.

use alloc::vec::Vec;
use core::fmt::{self, Display};

use rustix::fd::BorrowedFd;
use rustix::io::Errno;

use super::encoding::Encoding;
use super::{Cause, descriptor};

const READ_SIZE: usize = 8 << 10;

pub(super) struct Reader {
    file: BorrowedFd<'static>,
    bytes: Vec<u8>,
    next: Position,
    last_delivery: Position,
    /// Whether an end of file follows `bytes`. A terminal tells of each only once.
    has_ended: bool,
    /// Whether invalid text is a failure, and not U+FFFD.
    pub(super) is_strict: bool,
    /// Whether it may take more from the file than a byte at a time.
    pub(super) reads_ahead: bool,
}

#[derive(Clone, Copy, Default)]
struct Position {
    offset: usize,
    /// None at the start of the file, which is where a byte-order mark counts.
    encoding: Option<Encoding>,
}

/// Why nothing was read.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Unread {
    System(Errno),
    Invalid(Encoding),
}

impl Reader {
    pub(super) fn new(file: BorrowedFd<'static>) -> Reader {
        let (bytes, next, last_delivery) = Default::default();
        Reader {
            file,
            bytes,
            next,
            last_delivery,
            has_ended: false,
            is_strict: false,
            reads_ahead: true,
        }
    }

    /// Delivers at least one byte, unless the file has ended.
    pub(super) fn get_bytes(&mut self, to: &mut [u8]) -> Result<usize, Unread> {
        self.deliver(|reader| Ok(reader.copy(to)))
    }

    /// Delivers at least one character, unless the file has ended.
    pub(super) fn get_characters(&mut self, to: &mut [char]) -> Result<usize, Unread> {
        self.deliver(|reader| reader.decode(to))
    }

    /// Takes back all of the last delivery but `used`, its first bytes.
    pub(super) fn unget_bytes(&mut self, used: &mut [u8]) {
        self.next = self.last_delivery;
        self.copy(used);
    }

    /// Takes back all of the last delivery but `used`, its first characters.
    pub(super) fn unget_characters(&mut self, used: &mut [char]) {
        self.next = self.last_delivery;
        if !used.is_empty() {
            let _ = self.decode(used);
        }
    }

    /// Whether a delivery of bytes would not wait.
    pub(super) fn has_byte(&self) -> bool {
        self.has_ended || !self.rest().is_empty() || descriptor::is_ready(self.file)
    }

    /// Whether a delivery of characters would not wait. The last one is used up.
    pub(super) fn has_character(&mut self) -> bool {
        loop {
            let start = self.next;
            let decoded = self.decode(&mut ['\0']);
            self.next = start;
            if decoded != Ok(0) || self.has_ended {
                return true;
            }
            if !descriptor::is_ready(self.file) {
                return false;
            }
            if self.read_more().is_err() {
                return true;
            }
        }
    }

    fn deliver(
        &mut self,
        mut take: impl FnMut(&mut Reader) -> Result<usize, Unread>,
    ) -> Result<usize, Unread> {
        loop {
            self.last_delivery = self.next;
            let count = take(self)?;
            if count > 0 || core::mem::take(&mut self.has_ended) {
                return Ok(count);
            }
            self.read_more().map_err(Unread::System)?;
        }
    }

    fn rest(&self) -> &[u8] {
        &self.bytes[self.next.offset..]
    }

    fn read_more(&mut self) -> Result<(), Errno> {
        self.bytes.drain(..self.next.offset);
        self.next.offset = 0;
        self.last_delivery = self.next;
        let kept = self.bytes.len();
        self.bytes.resize(if self.reads_ahead { READ_SIZE } else { kept + 1 }, 0);
        let read = descriptor::read(self.file, &mut self.bytes[kept..]);
        self.bytes.truncate(kept + read.unwrap_or(0));
        self.has_ended = read? == 0;
        Ok(())
    }

    fn copy(&mut self, to: &mut [u8]) -> usize {
        let count = to.len().min(self.rest().len());
        if count > 0 {
            to[..count].copy_from_slice(&self.rest()[..count]);
            self.next.offset += count;
            self.next.encoding.get_or_insert(Encoding::Utf8);
        }
        count
    }

    /// Yields how many characters it could put in `to`. A strict reader fails only once it has
    /// delivered all that comes before the fault, so that its user can say where that is.
    fn decode(&mut self, to: &mut [char]) -> Result<usize, Unread> {
        let Some(encoding) = self.encoding() else { return Ok(0) };
        let mut count = 0;
        loop {
            let run = encoding.decode(self.rest(), &mut to[count..]);
            self.next.offset += run.bytes;
            count += run.characters;
            let cut_short = Some(self.rest().len()).filter(|&left| left > 0 && self.has_ended);
            let (Some(invalid), Some(slot)) = (run.invalid.or(cut_short), to.get_mut(count)) else {
                return Ok(count);
            };
            if self.is_strict {
                return if count > 0 { Ok(count) } else { Err(Unread::Invalid(encoding)) };
            }
            *slot = char::REPLACEMENT_CHARACTER;
            self.next.offset += invalid;
            count += 1;
        }
    }

    /// Passes the byte-order mark, if that is next.
    fn encoding(&mut self) -> Option<Encoding> {
        if self.next.encoding.is_none() {
            let (encoding, mark) = Encoding::declared_by(self.rest(), self.has_ended)?;
            self.next = Position { offset: self.next.offset + mark, encoding: Some(encoding) };
        }
        self.next.encoding
    }
}

impl Display for Unread {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Unread::System(failure) => Cause(failure).fmt(out),
            Unread::Invalid(encoding) => write!(out, "the text is not {}", encoding.name()),
        }
    }
}

#[cfg(test)]
mod tests {
    extern crate std;

    use alloc::string::String;
    use std::io::{PipeReader, PipeWriter, Write};
    use std::os::fd::AsRawFd;

    use super::*;

    const TEXT: &str = "aé\u{feff}€😀\r\n\0z";

    /// A reader, the pipe that it borrows, and the other end of that.
    fn pipe() -> (Reader, PipeReader, PipeWriter) {
        let (source, sink) = std::io::pipe().unwrap();
        (Reader::new(descriptor::borrow(source.as_raw_fd() as usize)), source, sink)
    }

    /// Reads `bytes` as they arrive in pieces of `size`, whenever a character is said to be ready.
    fn text_of(bytes: &[u8], size: usize) -> String {
        let (mut reader, _source, mut sink) = pipe();
        let (mut text, mut buffer) = (String::new(), ['\0'; 4]);
        for piece in bytes.chunks(size) {
            sink.write_all(piece).unwrap();
            while reader.has_character() {
                let count = reader.get_characters(&mut buffer).unwrap();
                text.extend(&buffer[..count]);
            }
        }
        drop(sink);
        while let Ok(count @ 1..) = reader.get_characters(&mut buffer) {
            text.extend(&buffer[..count]);
        }
        text
    }

    fn marked_forms() -> [Vec<u8>; 5] {
        let marked = alloc::format!("\u{feff}{TEXT}");
        [
            marked.bytes().collect(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            marked.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
            marked.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
        ]
    }

    #[test]
    fn a_mark_decides_the_encoding_however_the_bytes_arrive() {
        for bytes in marked_forms() {
            let least = if bytes[0] == 0 { 3 } else { 1 };
            for size in least..=bytes.len() {
                assert_eq!(text_of(&bytes, size), TEXT, "{bytes:x?} by {size}");
            }
        }
    }

    #[test]
    fn invalid_text_is_replaced_however_the_bytes_arrive() {
        for (bytes, text) in [
            (&b"caf\xe9 \xf0\x9f\x98 \xed\xa0\x80\xe2\x82"[..], "caf? ? ????"),
            (b"\xef\xbb", "?"),
            (b"\xff", "?"),
            (b"\xff\xfe", ""),
            (b"\xff\xfe\0\xd8a\0\0\xdcb\0c", "?a?b?"),
            (b"\xff\xfe\0\0\0\0\x11\0a\0\0\0", "?a"),
        ] {
            for size in 1..=bytes.len() {
                assert_eq!(text_of(bytes, size), text.replace('?', "\u{fffd}"), "{bytes:x?}");
            }
        }
    }

    #[test]
    fn a_null_character_does_not_wait_to_become_a_mark() {
        let (mut reader, _source, mut sink) = pipe();
        sink.write_all(b"\0").unwrap();
        assert!(reader.has_character());
    }

    #[test]
    fn what_is_given_back_is_read_again_as_it_was_in_the_file() {
        let file = b"\xef\xbb\xbf\xc3\xa9\xffz\xfe";
        for (used, offset) in [0, 5, 6, 7].into_iter().enumerate() {
            let (mut reader, _source, mut sink) = pipe();
            let (mut characters, mut bytes) = (['\0'; 8], [0; 8]);
            sink.write_all(file).unwrap();
            assert_eq!(reader.get_characters(&mut characters), Ok(4));
            reader.unget_characters(&mut characters[..used]);
            let count = reader.get_bytes(&mut bytes).unwrap();
            assert_eq!(bytes[..count], file[offset..]);
        }
    }
}
