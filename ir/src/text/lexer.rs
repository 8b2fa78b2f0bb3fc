//! Splits the text into tokens, and quotes what would not survive as one.
//!
//! Line ends are white space like any other, so a short function fits on one line.

use std::borrow::Cow;

use super::Error;
use crate::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    /// A keyword, a number, a `#` constant, or the name of a value or a block.
    Word(&'a str),
    Symbol(Symbol<'a>),
    String(Cow<'a, str>),
    Character(char),
    Mark(&'a str),
    End,
}

/// The name of something that belongs to the whole program.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Symbol<'a> {
    pub(super) sigil: char,
    pub(super) name: Cow<'a, str>,
    /// The digits after `#`, which tell apart things of one name.
    pub(super) ordinal: &'a str,
}

impl Symbol<'_> {
    /// The number that is its whole name, if that is written the usual way.
    pub(super) fn numeral(&self) -> Option<usize> {
        let usual = self.name == "0" || !self.name.starts_with(['0', '+']);
        self.name.parse().ok().filter(|_| usual && self.ordinal.is_empty())
    }
}

pub(super) const FUNCTION: char = '@';
pub(super) const GLOBAL: char = '$';
pub(super) const DATUM: char = '&';
pub(super) const FAILURE: char = '!';
pub(super) const SYMBOL: char = '%';
pub(super) const RECORD: char = '^';
pub(super) const FOREIGN: char = '~';
/// Encloses the name of a value that is not a word.
pub(super) const BAR: char = '|';

/// Whether `c` may begin the name of a value or a block that has no bars.
pub(super) fn begins_name(c: char) -> bool {
    c.is_alphabetic() || matches!(c, '_' | '*' | '+' | '/' | '<')
}

fn continues_word(c: char) -> bool {
    begins_name(c) || c.is_numeric() || matches!(c, '-' | '.' | '?' | '!' | '>')
}

/// Whether `text` can name a value as it stands.
pub(super) fn is_local_name(text: &str) -> bool {
    text.starts_with(begins_name) && text.chars().all(continues_word)
}

/// What a word that begins with a bar has before the next one.
pub(super) fn between_bars(word: &str) -> Option<Cow<'_, str>> {
    Lexer::new(word.strip_prefix(BAR)?).quoted(BAR).ok()
}

/// Whether `c` may be part of a symbol that has no quotes.
pub(super) fn is_bare(c: char) -> bool {
    c.is_ascii_graphic() && !matches!(c, '(' | ')' | '{' | '}' | ',' | ':' | ';' | '"' | '#')
}

/// Appends `text` between two `quote`s, escaped so that it stays on one line and can be seen.
pub(super) fn push_quoted(out: &mut String, quote: char, text: &str) {
    out.push(quote);
    for c in text.chars() {
        match c {
            _ if c == quote || c == '\\' => out.extend(['\\', c]),
            _ if c == ' ' || c.is_ascii_graphic() || c.is_alphanumeric() => out.push(c),
            _ => out.extend(c.escape_unicode()),
        }
    }
    out.push(quote);
}

/// A place in a text whose length fits a [`Span`].
#[derive(Clone)]
pub(super) struct Lexer<'a> {
    text: &'a str,
    offset: usize,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(text: &'a str) -> Lexer<'a> {
        Lexer { text, offset: 0 }
    }

    pub(super) fn slice(&self, span: Span) -> &'a str {
        &self.text[span.start as usize..span.end as usize]
    }

    pub(super) fn token(&mut self) -> Result<(Token<'a>, Span), Error> {
        self.take_while(char::is_whitespace);
        while self.eat(';') {
            self.take_while(|c| c != '\n' && c != '\r');
            self.take_while(char::is_whitespace);
        }
        let start = self.offset;
        let token = self.scan();
        let span = Span { start: start as u32, end: self.offset as u32 };
        token.map(|token| (token, span)).map_err(|message| Error::new(span, message))
    }

    fn scan(&mut self) -> Result<Token<'a>, &'static str> {
        let start = self.offset;
        let Some(first) = self.next_character() else { return Ok(Token::End) };
        Ok(match first {
            '(' | ')' | '{' | '}' | ',' | ':' | '=' => Token::Mark(&self.text[start..self.offset]),
            '-' if self.eat('>') => Token::Mark("->"),
            '"' => Token::String(self.quoted('"')?),
            '\'' => Token::Character(self.quoted('\'')?.parse().or(Err("expected one character"))?),
            FUNCTION | GLOBAL | DATUM | FAILURE | SYMBOL | RECORD | FOREIGN => {
                Token::Symbol(self.symbol(first)?)
            }
            _ if begins_name(first) || first.is_numeric() || matches!(first, '-' | '#' | BAR) => {
                if first == BAR {
                    self.quoted(BAR)?;
                }
                self.take_while(continues_word);
                Token::Word(&self.text[start..self.offset])
            }
            _ => return Err("unexpected character"),
        })
    }

    fn symbol(&mut self, sigil: char) -> Result<Symbol<'a>, &'static str> {
        let name = match self.take_while(is_bare) {
            "" if self.eat('"') => self.quoted('"')?,
            "" => return Err("expected a name after this"),
            bare => bare.into(),
        };
        let ordinal = if self.eat('#') { self.take_while(|c| c.is_ascii_digit()) } else { "" };
        Ok(Symbol { sigil, name, ordinal })
    }

    /// The rest of a text whose opening `quote` has been read.
    fn quoted(&mut self, quote: char) -> Result<Cow<'a, str>, &'static str> {
        let plain = |c| c != quote && c != '\\' && c != '\n';
        let mut text = Cow::Borrowed(self.take_while(plain));
        while self.eat('\\') {
            let escaped = self.escape().ok_or("unknown escape")?;
            text.to_mut().push(escaped);
            text.to_mut().push_str(self.take_while(plain));
        }
        if self.eat(quote) { Ok(text) } else { Err("the closing quote is missing") }
    }

    fn escape(&mut self) -> Option<char> {
        match self.next_character()? {
            itself @ ('\\' | '"' | '\'' | BAR) => Some(itself),
            'u' if self.eat('{') => {
                let code = u32::from_str_radix(self.take_while(|c| c.is_ascii_hexdigit()), 16);
                char::from_u32(code.ok()?).filter(|_| self.eat('}'))
            }
            _ => None,
        }
    }

    fn next_character(&mut self) -> Option<char> {
        let next = self.text[self.offset..].chars().next()?;
        self.offset += next.len_utf8();
        Some(next)
    }

    fn eat(&mut self, expected: char) -> bool {
        self.text[self.offset..].starts_with(expected) && self.next_character().is_some()
    }

    fn take_while(&mut self, accept: impl Fn(char) -> bool) -> &'a str {
        let rest = &self.text[self.offset..];
        let length = rest.find(|c| !accept(c)).unwrap_or(rest.len());
        self.offset += length;
        &rest[..length]
    }
}
