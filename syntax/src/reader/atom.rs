//! Tells what an atom means: a number, a boolean, a character or a name.
//!
//! Characters that a word processor puts in place of ASCII are refused by name, because they would
//! otherwise make an unbound name that looks correct.

use core::num::IntErrorKind::{NegOverflow, PosOverflow};

use exprsc_base::Span;

use super::syntax::{Shape, Syntax};
use crate::diagnostic::{Diagnostic, quoted};
use crate::prelude::*;
use crate::source::UNDECODABLE;

/// The names of characters in R7RS, then those that Racket adds.
const CHARACTER_NAMES: &[(&str, char)] = &[
    ("alarm", '\x07'),
    ("backspace", '\x08'),
    ("delete", '\x7f'),
    ("escape", '\x1b'),
    ("newline", '\n'),
    ("null", '\0'),
    ("return", '\r'),
    ("space", ' '),
    ("tab", '\t'),
    ("linefeed", '\n'),
    ("nul", '\0'),
    ("page", '\x0c'),
    ("altmode", '\x1b'),
    ("nl", '\n'),
    ("esc", '\x1b'),
    ("rubout", '\x7f'),
    ("vtab", '\x0b'),
];

/// The meaning of `text`, which is not empty and stands at `span`.
pub(super) fn parse(text: &str, span: Span, syntax: &mut Syntax) -> Result<Shape, Diagnostic> {
    let error = |message: &str| Diagnostic::error(span, format!("{} {message}", quoted(text)));
    if text.starts_with('"') {
        return Err(Diagnostic::error(span, "this language has no strings")
            .hint(r"use a list of characters, such as '(#\h #\i)"));
    }
    if let Some(name) = text.strip_prefix("#\\").filter(|name| !name.contains(UNDECODABLE)) {
        return character(name).map(Shape::Character).ok_or_else(|| no_character(text, span));
    }
    refuse_impostors(text, span)?;
    if let Some(shape) = integer(text, syntax) {
        return Ok(shape);
    }
    match text.as_bytes()[0] {
        b'#' => match text {
            "#t" | "#T" | "#true" => Ok(Shape::Boolean(true)),
            "#f" | "#F" | "#false" => Ok(Shape::Boolean(false)),
            "#lang" => Err(error("must come first in the file, before the name of a language")),
            _ => Err(error("is not a literal")
                .hint(r"`#` begins `#t`, `#f`, `#\a`, `#x1f`, `#b101` and `#(1 2)`")),
        },
        b'`' | b',' => Err(Diagnostic::error(span, "this language has no quasiquotation")
            .hint("quote a constant with ', and build other data with `cons`")),
        b'|' if text.len() == 2 => Err(error("is an empty name")),
        b'|' => Ok(Shape::Symbol(syntax.intern(&text[1..text.len() - 1]))),
        _ if is_fraction(text) => {
            Err(error("is not an integer").hint("this language has no other numbers"))
        }
        _ => Ok(Shape::Symbol(syntax.intern(text))),
    }
}

pub(super) fn no_character(text: &str, span: Span) -> Diagnostic {
    Diagnostic::error(span, format!("{} is not a character", quoted(text)))
        .hint(r"characters are written like `#\a`, `#\space` and `#\x41`")
}

pub(super) fn integer(text: &str, syntax: &mut Syntax) -> Option<Shape> {
    let (radix, signed) = match text.as_bytes() {
        [b'#', b'x' | b'X', ..] => (16, &text[2..]),
        [b'#', b'd' | b'D', ..] => (10, &text[2..]),
        [b'#', b'o' | b'O', ..] => (8, &text[2..]),
        [b'#', b'b' | b'B', ..] => (2, &text[2..]),
        _ => (10, text),
    };
    match i64::from_str_radix(signed, radix) {
        Ok(value) => Some(Shape::Integer(syntax.add_integer(value))),
        Err(error) => {
            let overflows = matches!(error.kind(), PosOverflow | NegOverflow);
            (overflows && signed[1..].chars().all(|c| c.is_digit(radix))).then_some(Shape::Huge)
        }
    }
}

/// Whether it is a number like `1.5`, `1e3` or `1/2`, as opposed to a name like `1+` or `inf`.
fn is_fraction(text: &str) -> bool {
    let is_number = |part: &str| {
        part.ends_with(|c: char| c.is_ascii_digit() || c == '.') && part.parse::<f64>().is_ok()
    };
    text.splitn(2, '/').all(is_number)
}

pub(super) fn character(name: &str) -> Option<char> {
    let mut characters = name.chars();
    let (first, rest) = (characters.next()?, characters.as_str());
    if rest.is_empty() {
        return Some(first);
    }
    if matches!(first, 'x' | 'X' | 'u') && rest.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        return char::from_u32(u32::from_str_radix(rest, 16).ok()?);
    }
    let named = CHARACTER_NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
    named.map(|&(_, character)| character)
}

pub(super) fn refuse_impostors(text: &str, span: Span) -> Result<(), Diagnostic> {
    if text.bytes().all(|byte| byte.is_ascii_graphic()) {
        return Ok(());
    }
    for (offset, character) in text.char_indices().filter(|(_, c)| !c.is_ascii_graphic()) {
        let (what, hint) = match character {
            UNDECODABLE => ("", "save the file as UTF-8"),
            '‘' | '’' | '“' | '”' | '„' | '´' | '′' => {
                ("a curly quote", "quote with the plain apostrophe '")
            }
            '−' | '－' | '﹣' => ("a Unicode minus sign", "write the ASCII `-`"),
            '\u{2010}'..='\u{2015}' => ("a Unicode dash, not a minus sign", "write the ASCII `-`"),
            '\u{ff01}'..='\u{ff5e}' => ("a full-width character", "write its ASCII form"),
            '\u{ad}'
            | '\u{200b}'..='\u{200f}'
            | '\u{202a}'..='\u{202e}'
            | '\u{2060}'..='\u{2069}' => ("an invisible character", "delete it"),
            _ if character.is_control() => ("a control character", "delete it"),
            _ => continue,
        };
        let message = match character {
            UNDECODABLE => "this text is not valid UTF-8".to_owned(),
            _ => format!("U+{:04X} is {what}", u32::from(character)),
        };
        let start = span.start + offset as u32;
        let span = Span { start, end: start + character.len_utf8() as u32 };
        return Err(Diagnostic::error(span, message).hint(hint));
    }
    Ok(())
}
