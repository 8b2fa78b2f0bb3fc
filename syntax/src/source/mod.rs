//! The text of a program's files, and the places in it.
//!
//! Files are laid end to end, so a [`Span`] needs no file number. Text here is already decoded:
//! it is UTF-8, and every line ends in a line feed alone. Finding a position takes constant time
//! however long its line is, because each file keeps the position of every [`STRIDE`]th byte.

mod decode;

use crate::prelude::*;
use alloc::sync::Arc;

use exprsc_base::{Position, Span};

pub use decode::{UNDECODABLE, decode};

/// The distance in bytes between the positions that a file remembers.
const STRIDE: usize = 128;

/// The files of one program.
#[derive(Default)]
pub struct Sources {
    files: Vec<File>,
}

/// One file of a program.
pub struct File {
    pub name: Arc<str>,
    pub text: String,
    /// Where its text begins among all the sources.
    pub start: u32,
    milestones: Vec<Cursor>,
}

/// A line and a column, both from 1.
#[derive(Clone, Copy)]
struct Cursor {
    line: u32,
    column: u32,
}

impl Sources {
    /// Lays decoded text after the files so far. The caller keeps the total within a `u32`.
    pub fn add(&mut self, name: &str, text: String) -> &File {
        // The gap of one byte gives the end of each file a place of its own.
        let start = self.files.last().map_or(0, |last| last.span().end + 1);
        let mut cursor = Cursor { line: 1, column: 1 };
        let mut milestones = vec![cursor];
        for stretch in text.as_bytes().chunks_exact(STRIDE) {
            cursor = cursor.after(stretch);
            milestones.push(cursor);
        }
        self.files.push(File { name: name.into(), text, start, milestones });
        &self.files[self.files.len() - 1]
    }

    /// The file that was added first.
    pub fn main(&self) -> &File {
        &self.files[0]
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.files.iter().map(|file| &*file.name)
    }

    /// Forgets every file but the first.
    pub fn keep_main(&mut self) {
        self.files.truncate(1);
    }

    /// The file in which `span` begins. There must be at least one file.
    pub fn file(&self, span: Span) -> &File {
        &self.files[self.files.partition_point(|file| file.start <= span.start) - 1]
    }

    /// Where `span` begins.
    pub fn position(&self, span: Span) -> Position {
        let file = self.file(span);
        let offset = file.text.len().min((span.start - file.start) as usize);
        let stretch = &file.text.as_bytes()[offset - offset % STRIDE..offset];
        let Cursor { line, column } = file.milestones[offset / STRIDE].after(stretch);
        Position { file: file.name.clone(), line, column }
    }
}

impl File {
    /// The whole of it.
    pub fn span(&self) -> Span {
        Span { start: self.start, end: self.start + self.text.len() as u32 }
    }
}

impl Cursor {
    /// Where it stands once it has passed `bytes`, which may begin or end within a character.
    fn after(self, bytes: &[u8]) -> Cursor {
        let lines = bytes.iter().map(|&byte| u32::from(byte == b'\n')).sum::<u32>();
        let (column, last_line) = match bytes.iter().rposition(|&byte| byte == b'\n') {
            Some(end) => (1, &bytes[end + 1..]),
            None => (self.column, bytes),
        };
        let characters = last_line.iter().filter(|&&byte| byte & 0xc0 != 0x80).count() as u32;
        Cursor { line: self.line + lines, column: column + characters }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn place(sources: &Sources, start: u32) -> String {
        sources.position(Span { start, end: start + 1 }).to_string()
    }

    #[test]
    fn columns_count_characters_across_milestones() {
        let mut sources = Sources::default();
        sources.add("a", format!("x\n{}y\nz", "λ€".repeat(300)));
        assert_eq!(place(&sources, 0), "a:1:1");
        assert_eq!(place(&sources, 2 + 1500), "a:2:601");
        assert_eq!(place(&sources, 2 + 1502), "a:3:1");
    }

    #[test]
    fn files_lie_end_to_end() {
        let mut sources = Sources::default();
        let end = sources.add("a", "1".repeat(STRIDE)).span().end;
        let start = sources.add("b", "2\n3".into()).start;
        assert_eq!(place(&sources, end), "a:1:129");
        assert_eq!(place(&sources, start + 2), "b:2:1");
    }
}
