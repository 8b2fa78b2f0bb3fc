//! Tells what an atom of Scheme means: a string, a name, a number, a character or a boolean.

use exprsc_base::Span;

use super::syntax::{Shape, Syntax};
use super::{atom, number};
use crate::diagnostic::{Diagnostic, quoted};
use crate::prelude::*;
use crate::source::UNDECODABLE;

/// The meaning of `text`, which is not empty and stands at `span`.
pub(super) fn parse(
    text: &str,
    span: Span,
    fold_case: bool,
    syntax: &mut Syntax,
) -> Result<Shape, Diagnostic> {
    let error = |message: &str| Diagnostic::error(span, format!("{} {message}", quoted(text)));
    match text.as_bytes() {
        [b'"', ..] => return Ok(Shape::String(syntax.texts.push(unescape(text, span)?.into()))),
        [b'|', ..] => return Ok(Shape::Symbol(syntax.intern(&unescape(text, span)?))),
        [b'#', b'\\', ..] if !text.contains(UNDECODABLE) => {
            let character = atom::character(&text[2..]).map(Shape::Character);
            return character.ok_or_else(|| atom::no_character(text, span));
        }
        _ => atom::refuse_impostors(text, span)?,
    }
    if let Some(number) = number::parse(text, syntax) {
        return number.map_err(error);
    }
    if !text.starts_with('#') || is_marked_name(text) {
        let symbol = if fold_case { syntax.intern(&folded(text)) } else { syntax.intern(text) };
        return Ok(Shape::Symbol(symbol));
    }
    match text.to_ascii_lowercase().as_str() {
        "#t" | "#true" => Ok(Shape::Boolean(true)),
        "#f" | "#false" => Ok(Shape::Boolean(false)),
        _ => Err(error("is not a literal")
            .hint(r"`#` begins `#t`, `#f`, `#\a`, `#x1f`, `#e1.5`, `#(1 2)` and `#u8(1 2)`")),
    }
}

/// Whether `text` is one of the words that MIT Scheme, Guile or Racket begin with `#`.
fn is_marked_name(text: &str) -> bool {
    const WORDS: [&str; 6] =
        ["#!optional", "#!rest", "#!default", "#!eof", "#!void", "#!unspecific"];
    WORDS.contains(&text) || text.len() > 2 && matches!(text.as_bytes()[1], b':' | b'%')
}

/// Going by way of upper case makes `ß` and `ss` alike, and both forms of sigma.
fn folded(name: &str) -> String {
    name.to_uppercase().chars().flat_map(char::to_lowercase).collect()
}

/// The characters between the marks at the two ends of `text`.
fn unescape(text: &str, span: Span) -> Result<String, Diagnostic> {
    let mut rest = &text[1..text.len() - 1];
    let mut characters = String::with_capacity(rest.len());
    while let Some(offset) = rest.find(['\\', UNDECODABLE]) {
        characters.push_str(&rest[..offset]);
        let start = span.end - 1 - (rest.len() - offset) as u32;
        let error = |message| Diagnostic::error(Span { start, end: start + 1 }, message);
        let Some(after) = rest[offset..].strip_prefix('\\') else {
            let hint = r"save the file as UTF-8, or write U+FFFD as `\xfffd;`";
            return Err(error("this text is not valid UTF-8").hint(hint));
        };
        let hint = r#"the escapes are `\a \b \t \n \r \" \\ \|` and `\x41;`"#;
        let (character, after) =
            escape(after).ok_or_else(|| error("this is not an escape").hint(hint))?;
        characters.extend(character);
        rest = after;
    }
    Ok(characters + rest)
}

/// What the escape after a backslash stands for, and the text that follows it.
fn escape(text: &str) -> Option<(Option<char>, &str)> {
    const BLANKS: [char; 2] = [' ', '\t'];
    let character = match text.bytes().next()? {
        b'a' => '\x07',
        b'b' => '\x08',
        b'e' => '\x1b',
        b'f' => '\x0c',
        b'v' => '\x0b',
        b't' => '\t',
        b'n' => '\n',
        b'r' => '\r',
        mark @ (b'"' | b'\\' | b'|') => mark.into(),
        b'x' | b'X' => {
            let (digits, rest) =
                text[1..].split_at(text[1..].find(|c: char| !c.is_ascii_hexdigit())?);
            let character = char::from_u32(u32::from_str_radix(digits, 16).ok()?)?;
            return Some((Some(character), rest.strip_prefix(';')?));
        }
        _ => {
            let next_line = text.trim_start_matches(BLANKS).strip_prefix('\n')?;
            return Some((None, next_line.trim_start_matches(BLANKS)));
        }
    };
    Some((Some(character), &text[1..]))
}
