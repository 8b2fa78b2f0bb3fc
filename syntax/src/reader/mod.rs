//! The reader: from the text of a file to nested data.
//!
//! It keeps the open brackets on a stack of its own, so nesting costs no recursion. A bad atom is
//! reported and becomes [`Shape::Invalid`], which lets a front end look for further errors.
//! Brackets that do not balance end the reading, since nothing after them can be trusted.

mod atom;
mod first_form;
mod indentation;
mod label;
pub(crate) mod number;
mod pairs;
mod scheme;
mod syntax;
mod token;
mod uniform;
mod written;

use core::ops::Range;

use exprsc_base::Span;

pub use first_form::is_scheme;
use label::Labels;
pub(crate) use syntax::Marks;
pub use syntax::{Item, Label, Sequence, Shape, Symbol, Syntax};
pub use token::Notation;
use token::{Bracket, Lexer, Token};

use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::limits::MAX_NESTING;
use crate::prelude::*;
use crate::source::{File, Sources};

/// The top-level items in this `part` of a file, unless its structure is broken.
pub fn read(
    file: &File,
    part: Range<usize>,
    notation: Notation,
    sources: &Sources,
    syntax: &mut Syntax,
    diagnostics: &mut Diagnostics,
) -> Option<Vec<Item>> {
    let (open, pending, mismatches, labels) = Default::default();
    let mut reader = Reader { sources, syntax, diagnostics, open, pending, mismatches, labels };
    let lexer = refuse_binary(file, &part).and_then(|()| Lexer::new(file, part, notation));
    let outcome = lexer.and_then(|lexer| reader.read(lexer));
    let Reader { pending, mismatches, .. } = reader;
    let mut mismatches = mismatches.into_iter().map(Mismatch::diagnostic);
    match outcome {
        Ok(()) => {
            mismatches.for_each(|mismatch| diagnostics.report(mismatch));
            Some(pending)
        }
        // A bracket is missing or spare, so all that follows the first sign of it is an echo.
        Err(error) => {
            diagnostics.report(mismatches.next().unwrap_or(error));
            None
        }
    }
}

struct Reader<'a> {
    sources: &'a Sources,
    syntax: &'a mut Syntax,
    diagnostics: &'a mut Diagnostics,
    open: Vec<Open>,
    /// The finished items of the top level, then those of each open bracket.
    pending: Vec<Item>,
    mismatches: Vec<Mismatch>,
    labels: Labels,
}

/// A token that waits for what follows it.
struct Open {
    waiting: Waiting,
    span: Span,
    /// Where its items begin among the pending ones.
    first: usize,
    /// Whether it is, or is inside, a datum comment.
    hidden: bool,
}

#[derive(Clone, Copy)]
enum Waiting {
    List(Bracket),
    /// A list that has a dot at this span, before the pending item at this index.
    Dotted(Bracket, Span, usize),
    Vector(Bracket),
    Bytevector,
    Uniform(&'static str),
    Quote(&'static str),
    Label(Label),
    DatumComment,
}

/// A bracket that is closed by one of another kind.
struct Mismatch {
    open: Span,
    close: Span,
    expected: Bracket,
    found: Bracket,
}

impl Reader<'_> {
    fn read(&mut self, mut lexer: Lexer) -> Result<(), Diagnostic> {
        while let Some((token, span)) = lexer.next()? {
            match token {
                Token::Open(bracket) => self.begin(Waiting::List(bracket), span)?,
                Token::OpenVector(bracket) => self.begin(Waiting::Vector(bracket), span)?,
                Token::OpenUniform(tag) => self.begin(Waiting::Uniform(tag), span)?,
                Token::OpenBytevector => self.begin(Waiting::Bytevector, span)?,
                Token::Quote(keyword) => self.begin(Waiting::Quote(keyword), span)?,
                Token::Label(digits) => {
                    let label = self.labels.open(digits, span, self.syntax);
                    self.begin(Waiting::Label(label), span)?;
                }
                Token::DatumComment => self.begin(Waiting::DatumComment, span)?,
                Token::Close(bracket) => self.close(bracket, span, lexer.is_scheme())?,
                Token::Dot => self.dot(span),
                Token::Atom(text) => {
                    let shape = self.atom(text, span, lexer.notation);
                    let shape = shape.unwrap_or_else(|error| self.invalid(error));
                    self.finish(Item { shape, span });
                }
            }
        }
        self.abandon_prefixes();
        self.open.last().map_or(Ok(()), |open| Err(self.unclosed(open)))
    }

    fn atom(&mut self, text: &str, span: Span, notation: Notation) -> Result<Shape, Diagnostic> {
        match notation {
            Notation::Exprs => atom::parse(text, span, self.syntax),
            Notation::Scheme { fold_case } => match label::reference(text) {
                Some(digits) => self.labels.refer(digits, span, self.syntax),
                None => scheme::parse(text, span, fold_case, self.syntax),
            },
        }
    }

    fn begin(&mut self, waiting: Waiting, span: Span) -> Result<(), Diagnostic> {
        if self.open.len() == MAX_NESTING {
            let message = format!("this is nested deeper than the limit of {MAX_NESTING} levels");
            return Err(Diagnostic::error(span, message).hint("move parts into definitions"));
        }
        let hidden = matches!(waiting, Waiting::DatumComment) || self.is_hidden();
        self.open.push(Open { waiting, span, first: self.pending.len(), hidden });
        Ok(())
    }

    fn close(&mut self, found: Bracket, close: Span, joins: bool) -> Result<(), Diagnostic> {
        self.abandon_prefixes();
        let Some(Open { waiting, span: open, first, .. }) = self.open.pop() else {
            return Err(self.spare(found, close));
        };
        let end = self.pending.len();
        let items = self.syntax.add_sequence(self.pending.drain(first..));
        let (expected, shape) = match waiting {
            Waiting::List(bracket) => (bracket, Shape::List(items)),
            Waiting::Vector(bracket) => (bracket, Shape::Vector(items)),
            Waiting::Uniform(tag) => {
                let shape = uniform::vector(tag, items, self.syntax);
                (')', shape.unwrap_or_else(|error| self.invalid(error)))
            }
            Waiting::Bytevector => (')', self.bytevector(items)),
            Waiting::Dotted(bracket, _, tail) if tail + 1 == end => {
                (bracket, if joins { self.syntax.dotted(items) } else { Shape::Dotted(items) })
            }
            Waiting::Dotted(bracket, dot, _) => (bracket, self.invalid(misplaced_dot(dot))),
            _ => unreachable!("prefixes were abandoned"),
        };
        if expected != found {
            self.mismatches.push(Mismatch { open, close, expected, found });
        }
        self.finish(Item { shape, span: Span { start: open.start, end: close.end } });
        Ok(())
    }

    fn bytevector(&mut self, items: Sequence) -> Shape {
        let is_byte = |item: &&Item| match item.shape {
            Shape::Integer(integer) => u8::try_from(self.syntax.integer(integer)).is_ok(),
            _ => false,
        };
        match self.syntax.items(items).iter().find(|item| !is_byte(item)) {
            None => Shape::Bytevector(items),
            Some(Item { shape: Shape::Invalid, .. }) => Shape::Invalid,
            Some(item) => {
                self.invalid(Diagnostic::error(item.span, "expected a byte, from 0 to 255"))
            }
        }
    }

    fn dot(&mut self, span: Span) {
        if let Some(open) = self.open.last_mut()
            && let Waiting::List(bracket) = open.waiting
            && open.first < self.pending.len()
        {
            open.waiting = Waiting::Dotted(bracket, span, self.pending.len());
        } else {
            let shape = self.invalid(misplaced_dot(span));
            self.finish(Item { shape, span });
        }
    }

    /// Hands a complete item to the prefixes that wait for it, and then to its list.
    fn finish(&mut self, mut item: Item) {
        while let Some(prefix) = self.open.pop_if(|open| open.waiting.is_prefix()) {
            let shape = match prefix.waiting {
                Waiting::Quote(keyword) => {
                    let shape = Shape::Symbol(self.syntax.intern(keyword));
                    Shape::List(self.syntax.add_sequence([Item { shape, span: prefix.span }, item]))
                }
                Waiting::Label(label) => {
                    let shape = self.labels.close(label, item, self.syntax);
                    shape.unwrap_or_else(|error| self.invalid(error))
                }
                _ => return,
            };
            item = Item { shape, span: Span { start: prefix.span.start, end: item.span.end } };
        }
        if self.open.is_empty() {
            self.labels.forget();
        }
        self.pending.push(item);
    }

    /// Reports the prefixes that are still waiting where nothing more can follow.
    fn abandon_prefixes(&mut self) {
        while let Some(prefix) = self.open.pop_if(|open| open.waiting.is_prefix()) {
            let message = match prefix.waiting {
                Waiting::Quote(_) => "nothing follows this quote",
                Waiting::Label(_) => "nothing follows this label",
                _ => "nothing follows this `#;`",
            };
            self.invalid(Diagnostic::error(prefix.span, message));
        }
    }

    fn is_hidden(&self) -> bool {
        self.open.last().is_some_and(|open| open.hidden)
    }

    /// Reports `error`, unless it lies in a comment.
    fn invalid(&mut self, error: Diagnostic) -> Shape {
        if !self.is_hidden() {
            self.diagnostics.report(error);
        }
        Shape::Invalid
    }

    fn unclosed(&self, open: &Open) -> Diagnostic {
        let error = Diagnostic::error(open.span, "this bracket is never closed");
        let items = self.syntax.nested().iter().chain(&self.pending);
        match indentation::overrun(items, self.syntax, self.sources) {
            Some(span) => error.related(span, "by its indentation, this one closes too late"),
            None => error,
        }
    }

    fn spare(&self, found: Bracket, close: Span) -> Diagnostic {
        let error = Diagnostic::error(close, format!("this `{found}` closes nothing"));
        if let Some(list) = indentation::cut_short(&self.pending, self.syntax, self.sources) {
            let end = self.sources.position(indentation::closing_bracket(list));
            return error
                .related(list, "by the layout, this form ends too early")
                .hint(format!("it is closed at {end}; look for a spare bracket there"));
        }
        match self.pending.iter().rfind(|item| self.syntax.list(**item).is_some()) {
            Some(item) => error.related(item.span, "this form has already ended"),
            None => error,
        }
    }
}

impl Waiting {
    fn is_prefix(self) -> bool {
        matches!(self, Waiting::Quote(_) | Waiting::Label(_) | Waiting::DatumComment)
    }
}

impl Mismatch {
    fn diagnostic(self) -> Diagnostic {
        let Mismatch { open, close, expected, found } = self;
        Diagnostic::error(close, format!("expected `{expected}`, but found `{found}`"))
            .related(open, "to close this")
    }
}

fn misplaced_dot(span: Span) -> Diagnostic {
    Diagnostic::error(span, "this dot is out of place")
        .hint("a dot stands before the last item of a list, as in '(1 2 . 3)")
}

/// Spares the user an error for every few bytes of a file that is not text at all.
fn refuse_binary(file: &File, part: &Range<usize>) -> Result<(), Diagnostic> {
    let Some(offset) = file.text[part.clone()].find('\0') else { return Ok(()) };
    let start = file.start + (part.start + offset) as u32;
    Err(Diagnostic::error(Span { start, end: start + 1 }, "this file holds a NUL byte")
        .hint("it is either binary, or UTF-16 with no byte-order mark; save source as UTF-8"))
}
