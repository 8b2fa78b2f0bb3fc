//! Cuts text into tokens, and skips the white space and comments between them.

use core::ops::Range;

use exprsc_base::Span;

use crate::diagnostic::Diagnostic;
use crate::prelude::*;
use crate::source::File;

/// Which language's tokens and literals a text is written with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Notation {
    /// That of Exprs and Values.
    Exprs,
    /// That of R7RS, section 7.1.1, as if after `#!fold-case` or not.
    Scheme { fold_case: bool },
}

/// The smallest piece of syntax.
#[derive(Clone, Copy)]
pub(super) enum Token<'a> {
    Open(Bracket),
    /// `#` and an opening bracket.
    OpenVector(Bracket),
    OpenBytevector,
    /// The like for a vector of SRFI 4, with its tag.
    OpenUniform(&'static str),
    Close(Bracket),
    /// A mark that stands for this keyword, as `'` does for `quote`.
    Quote(&'static str),
    /// The digits of a mark like `#0=`, which labels the next datum.
    Label(&'a str),
    /// `#;`, which hides the next datum.
    DatumComment,
    Dot,
    /// A name or a literal, as it is written.
    Atom(&'a str),
}

/// How far the end of a header is sought.
const MOST_HEADER_LINES: usize = 10;

/// The commonest bytes that end no atom, which are passed over without being decoded.
const IS_WITHIN_ATOM: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0_u8);
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'%' | b'>');
        byte += 1;
    }
    table
};

/// A kind of bracket, named by the character that closes it.
pub(super) type Bracket = char;

/// A place in a file, from which tokens are taken in turn.
pub(super) struct Lexer<'a> {
    rest: &'a str,
    /// Where the text ends among all the sources.
    end: u32,
    pub(super) notation: Notation,
}

impl<'a> Lexer<'a> {
    /// Starts on this `part` of a file, past any line that names its language or its interpreter.
    pub(super) fn new(
        file: &'a File,
        part: Range<usize>,
        notation: Notation,
    ) -> Result<Lexer<'a>, Diagnostic> {
        let end = file.start + part.end as u32;
        let mut lexer = Lexer { rest: &file.text[part], end, notation };
        for header in ["#!/", "#! /", "#lang "] {
            lexer.skip_atmosphere()?;
            if lexer.rest.starts_with(header) {
                lexer.skip_line();
                // Guile's header goes on to a line of its own.
                let mut lines = lexer.rest.split_inclusive('\n').take(MOST_HEADER_LINES);
                if let Some(last) = lines.position(|line| line.trim_end() == "!#") {
                    (0..=last).for_each(|_| lexer.skip_line());
                }
            }
        }
        Ok(lexer)
    }

    /// The next token, if any. It fails on a comment or a quotation that never ends.
    pub(super) fn next(&mut self) -> Result<Option<(Token<'a>, Span)>, Diagnostic> {
        self.skip_atmosphere()?;
        let (token, length) = match *self.rest.as_bytes() {
            [] => return Ok(None),
            [open @ (b'(' | b'[' | b'{'), ..] => (Token::Open(closing(open)), 1),
            [b'#', open @ (b'(' | b'[' | b'{'), ..] => (Token::OpenVector(closing(open)), 2),
            [close @ (b')' | b']' | b'}'), ..] => (Token::Close(close.into()), 1),
            [b'\'', ..] => (Token::Quote("quote"), 1),
            [b'#', b';', ..] => (Token::DatumComment, 2),
            _ if let Some(mark) = self.scheme_mark() => mark,
            _ => match &self.rest[..self.atom_length()?] {
                "." => (Token::Dot, 1),
                atom => (Token::Atom(atom), atom.len()),
            },
        };
        let span = self.ahead(length);
        self.rest = &self.rest[length..];
        Ok(Some((token, span)))
    }

    /// The punctuation that only Scheme has, and its length.
    fn scheme_mark(&self) -> Option<(Token<'a>, usize)> {
        match *self.rest.as_bytes() {
            _ if !self.is_scheme() => None,
            [b'`', ..] => Some((Token::Quote("quasiquote"), 1)),
            [b'#', b'\'', ..] => Some((Token::Quote("syntax"), 2)),
            [b'#', b'`', ..] => Some((Token::Quote("quasisyntax"), 2)),
            [b'#', b',', b'@', ..] => Some((Token::Quote("unsyntax-splicing"), 3)),
            [b'#', b',', ..] => Some((Token::Quote("unsyntax"), 2)),
            [b',', b'@', ..] => Some((Token::Quote("unquote-splicing"), 2)),
            [b',', ..] => Some((Token::Quote("unquote"), 1)),
            [b'#', b'u' | b'U', b'8', b'(', ..] => Some((Token::OpenBytevector, 4)),
            [b'#', b'v', b'u', b'8', b'(', ..] => Some((Token::OpenBytevector, 5)),
            [b'#', b's' | b'u' | b'f', b'0'..=b'9', ..] => {
                let tag = super::uniform::tag(&self.rest[1..])?;
                Some((Token::OpenUniform(tag), tag.len() + 2))
            }
            [b'#', b'0'..=b'9', ..] => {
                let end = 1 + self.rest[1..].find(|c: char| !c.is_ascii_digit())?;
                self.rest[end..]
                    .starts_with('=')
                    .then(|| (Token::Label(&self.rest[1..end]), end + 1))
            }
            _ => None,
        }
    }

    pub(super) fn is_scheme(&self) -> bool {
        self.notation != Notation::Exprs
    }

    /// The span of the next `length` bytes.
    fn ahead(&self, length: usize) -> Span {
        let start = self.end - self.rest.len() as u32;
        Span { start, end: start + length as u32 }
    }

    fn atom_length(&self) -> Result<usize, Diagnostic> {
        let taken = match *self.rest.as_bytes() {
            [b'"', ..] => return self.quotation_length(b'"'),
            [b'|', ..] => return self.quotation_length(b'|'),
            // The first character after `#\` stands for itself, even if it is a delimiter.
            [b'#', b'\\', b' ' | b'(' | b')', ..] if self.is_scheme() => return Ok(3),
            [b'#', b'\\', ..] => self.rest.ceil_char_boundary(3),
            ref bytes => bytes.iter().take_while(|&&it| IS_WITHIN_ATOM[usize::from(it)]).count(),
        };
        let ends = |c| is_delimiter(c) || self.is_scheme() && matches!(c, '"' | '|' | '`' | ',');
        Ok(self.rest[taken..].find(ends).map_or(self.rest.len(), |length| taken + length))
    }

    /// The length of a string, or of a name between bars, with both of its marks.
    fn quotation_length(&self, mark: u8) -> Result<usize, Diagnostic> {
        let mut bytes = self.rest.bytes().enumerate().skip(1);
        while let Some((offset, byte)) = bytes.next() {
            if byte == mark {
                return Ok(offset + 1);
            } else if byte == b'\\' && (mark == b'"' || self.is_scheme()) {
                bytes.next();
            }
        }
        Err(Diagnostic::error(self.ahead(1), format!("this `{}` is never closed", mark as char)))
    }

    fn skip_atmosphere(&mut self) -> Result<(), Diagnostic> {
        loop {
            self.rest = self.rest.trim_ascii_start();
            if !self.rest.as_bytes().first().is_some_and(u8::is_ascii_graphic) {
                self.rest = self.rest.trim_start_matches(is_space);
            }
            match self.rest.as_bytes() {
                [b';', ..] => self.skip_line(),
                [b'#', b'|', ..] => self.skip_block_comment()?,
                [b'#', b'!', ..] if self.is_scheme() => {
                    let (directive, rest) = self.rest.split_at(self.atom_length()?);
                    let fold_case = match directive.to_ascii_lowercase().as_str() {
                        "#!fold-case" => true,
                        "#!no-fold-case" | "#!r7rs" | "#!r6rs" | "#!chezscheme" => false,
                        _ => return Ok(()),
                    };
                    (self.rest, self.notation) = (rest, Notation::Scheme { fold_case });
                }
                _ => return Ok(()),
            }
        }
    }

    fn skip_line(&mut self) {
        self.rest = self.rest.split_once('\n').map_or("", |(_, rest)| rest);
    }

    fn skip_block_comment(&mut self) -> Result<(), Diagnostic> {
        let (mut depth, mut bytes) = (1, &self.rest.as_bytes()[2..]);
        while depth > 0 {
            (depth, bytes) = match bytes {
                [b'#', b'|', rest @ ..] => (depth + 1, rest),
                [b'|', b'#', rest @ ..] => (depth - 1, rest),
                [_, rest @ ..] => (depth, rest),
                [] => {
                    let error = Diagnostic::error(self.ahead(2), "this comment is never closed");
                    return Err(error.hint("end it with `|#`; block comments nest"));
                }
            };
        }
        self.rest = &self.rest[self.rest.len() - bytes.len()..];
        Ok(())
    }
}

fn closing(open: u8) -> Bracket {
    match open {
        b'(' => ')',
        b'[' => ']',
        _ => '}',
    }
}

/// Beside Unicode's white space: a byte-order mark left by joining files, and DOS's end of file.
fn is_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{1a}')
}

fn is_delimiter(character: char) -> bool {
    matches!(character, '(' | ')' | '[' | ']' | '{' | '}' | '\'' | ';') || is_space(character)
}
