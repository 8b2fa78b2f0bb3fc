//! A cursor over the tokens that knows what each symbol names.
//!
//! It skims the text for definitions first, so a symbol may be used before it is defined.

use std::str::FromStr;

use super::Error;
use super::lexer::{
    DATUM, FAILURE, FOREIGN, FUNCTION, GLOBAL, Lexer, RECORD, SYMBOL, Symbol, Token,
};
use crate::Span;
use crate::hash::Map;

pub(super) type Result<T> = std::result::Result<T, Error>;

/// The keyword that defines each kind of symbol.
const DEFINERS: [(&str, char); 7] = [
    ("function", FUNCTION),
    ("global", GLOBAL),
    ("data", DATUM),
    ("failure", FAILURE),
    ("symbol", SYMBOL),
    ("record", RECORD),
    ("foreign", FOREIGN),
];

pub(super) struct Reader<'a> {
    lexer: Lexer<'a>,
    /// The token that comes next, and its place.
    pub(super) token: Token<'a>,
    pub(super) span: Span,
    previous_end: u32,
    symbols: Map<char, Symbols<'a>>,
}

/// The symbols with one sigil, numbered in the order of their definitions.
#[derive(Default)]
struct Symbols<'a> {
    /// How many of the first are named by their own numbers, as millions of printed data may be.
    numbered: usize,
    named: Map<Symbol<'a>, usize>,
}

impl<'a> Symbols<'a> {
    fn push(&mut self, symbol: &Symbol<'a>) {
        if self.named.is_empty() && symbol.numeral() == Some(self.numbered) {
            self.numbered += 1;
        } else {
            self.named.insert(symbol.clone(), self.numbered + self.named.len());
        }
    }

    fn find(&self, symbol: &Symbol<'a>) -> Option<usize> {
        let numbered = symbol.numeral().filter(|&number| number < self.numbered);
        numbered.or_else(|| self.named.get(symbol).copied())
    }
}

impl<'a> Reader<'a> {
    /// A reader that knows no symbols yet.
    pub(super) fn new(text: &'a str) -> Result<Reader<'a>> {
        if u32::try_from(text.len()).is_err() {
            return Err(Error::new(Span::default(), "the text is longer than 4 GB"));
        }
        let mut lexer = Lexer::new(text);
        let (token, span) = lexer.token()?;
        Ok(Reader { lexer, token, span, previous_end: 0, symbols: Map::default() })
    }

    /// Numbers the symbols that the rest of the text defines.
    pub(super) fn skim(&mut self) -> Result<()> {
        let (mut lexer, mut previous) = (self.lexer.clone(), self.token.clone());
        let mut in_body = false;
        while previous != Token::End {
            let (token, span) = lexer.token()?;
            match (&previous, &token) {
                (_, Token::Mark(brace @ ("{" | "}"))) => in_body = *brace == "{",
                (&Token::Word(word), Token::Symbol(symbol))
                    if !in_body && DEFINERS.contains(&(word, symbol.sigil)) =>
                {
                    self.define(symbol, span)?;
                }
                _ => {}
            }
            previous = token;
        }
        Ok(())
    }

    fn define(&mut self, symbol: &Symbol<'a>, span: Span) -> Result<()> {
        if self.find(symbol).is_some() {
            return Err(self.defined_twice(span));
        }
        self.symbols.entry(symbol.sigil).or_default().push(symbol);
        Ok(())
    }

    fn find(&self, symbol: &Symbol<'a>) -> Option<usize> {
        self.symbols.get(&symbol.sigil)?.find(symbol)
    }

    pub(super) fn advance(&mut self) -> Result<Token<'a>> {
        let (token, span) = self.lexer.token()?;
        self.previous_end = std::mem::replace(&mut self.span, span).end;
        Ok(std::mem::replace(&mut self.token, token))
    }

    /// The token after the next.
    pub(super) fn second(&self) -> Result<Token<'a>> {
        Ok(self.lexer.clone().token()?.0)
    }

    /// From the beginning of `first` to the end of the last token read.
    pub(super) fn since(&self, first: Span) -> Span {
        Span { start: first.start, end: self.previous_end }
    }

    /// Whether this keyword or mark comes next.
    pub(super) fn at(&self, text: &str) -> bool {
        matches!(self.token, Token::Word(next) | Token::Mark(next) if next == text)
    }

    pub(super) fn eat(&mut self, text: &str) -> Result<bool> {
        if self.at(text) { self.advance().map(|_| true) } else { Ok(false) }
    }

    pub(super) fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text)? { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    /// Reads a token from which `accept` gets something.
    pub(super) fn take<T>(
        &mut self,
        what: &str,
        accept: impl FnOnce(&Token<'a>) -> Option<T>,
    ) -> Result<T> {
        let found = accept(&self.token).ok_or_else(|| self.expected(what))?;
        self.advance()?;
        Ok(found)
    }

    pub(super) fn number<T: FromStr>(&mut self, what: &str) -> Result<T> {
        self.take(
            what,
            |token| if let Token::Word(word) = token { word.parse().ok() } else { None },
        )
    }

    /// Reads a symbol, and gives its name and its number.
    pub(super) fn symbol(&mut self, sigil: char) -> Result<(Symbol<'a>, usize)> {
        let symbol = match &self.token {
            Token::Symbol(symbol) if symbol.sigil == sigil => symbol.clone(),
            _ => return Err(self.expected(&format!("a name that begins with `{sigil}`"))),
        };
        let number = self.find(&symbol).ok_or_else(|| self.undefined(self.span))?;
        self.advance()?;
        Ok((symbol, number))
    }

    /// Reads items between parentheses. An empty list may be left out.
    pub(super) fn list<T, C: Default + Extend<T>>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<C> {
        let mut items = C::default();
        if self.eat("(")? && !self.eat(")")? {
            items.extend([item(self)?]);
            while self.eat(",")? {
                items.extend([item(self)?]);
            }
            self.expect(")")?;
        }
        Ok(items)
    }

    pub(super) fn expected(&self, what: &str) -> Error {
        let message = match self.token {
            Token::End => format!("expected {what}, but the text ends"),
            _ => format!("expected {what}, found `{}`", self.lexer.slice(self.span)),
        };
        Error::new(self.span, message)
    }

    pub(super) fn undefined(&self, name: Span) -> Error {
        Error::new(name, format!("`{}` is not defined", self.lexer.slice(name)))
    }

    pub(super) fn defined_twice(&self, name: Span) -> Error {
        Error::new(name, format!("`{}` is defined twice", self.lexer.slice(name)))
    }
}
