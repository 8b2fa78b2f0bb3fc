//! The reader: from the text of a file to nested data.
//!
//! It keeps the open brackets on a stack of its own, so nesting costs no recursion. A bad atom is
//! reported and becomes [`Shape::Invalid`], which lets a front end look for further errors.
//! Brackets that do not balance end the reading, since nothing after them can be trusted.

mod atom;
mod indentation;
mod syntax;
mod token;

use exprsc_ir::Span;

pub(crate) use syntax::{Item, Sequence, Shape, Symbol, Syntax};
use token::{Bracket, Lexer, Token};

use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::limits::MAX_NESTING;
use crate::source::{File, Sources};

/// The top-level items of `file`, unless its structure is broken.
pub(crate) fn read(
    file: &File,
    sources: &Sources,
    syntax: &mut Syntax,
    diagnostics: &mut Diagnostics,
) -> Option<Vec<Item>> {
    let (open, pending, mismatches) = Default::default();
    let mut reader = Reader { sources, syntax, diagnostics, open, pending, mismatches };
    let outcome = reader.read(file);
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
    Quote,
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
    fn read(&mut self, file: &File) -> Result<(), Diagnostic> {
        refuse_binary(file)?;
        let mut lexer = Lexer::new(file)?;
        while let Some((token, span)) = lexer.next()? {
            match token {
                Token::Open(bracket) => self.begin(Waiting::List(bracket), span)?,
                Token::OpenVector(bracket) => self.begin(Waiting::Vector(bracket), span)?,
                Token::Quote => self.begin(Waiting::Quote, span)?,
                Token::DatumComment => self.begin(Waiting::DatumComment, span)?,
                Token::Close(bracket) => self.close(bracket, span)?,
                Token::Dot => self.dot(span),
                Token::Atom(text) => {
                    let shape = atom::parse(text, span, self.syntax);
                    let shape = shape.unwrap_or_else(|error| self.invalid(error));
                    self.finish(Item { shape, span });
                }
            }
        }
        self.abandon_prefixes();
        self.open.last().map_or(Ok(()), |open| Err(self.unclosed(open)))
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

    fn close(&mut self, found: Bracket, close: Span) -> Result<(), Diagnostic> {
        self.abandon_prefixes();
        let Some(Open { waiting, span: open, first, .. }) = self.open.pop() else {
            return Err(self.spare(found, close));
        };
        let end = self.pending.len();
        let items = self.syntax.add_sequence(self.pending.drain(first..));
        let (expected, shape) = match waiting {
            Waiting::List(bracket) => (bracket, Shape::List(items)),
            Waiting::Vector(bracket) => (bracket, Shape::Vector(items)),
            Waiting::Dotted(bracket, _, tail) if tail + 1 == end => (bracket, Shape::Dotted(items)),
            Waiting::Dotted(bracket, dot, _) => (bracket, self.invalid(misplaced_dot(dot))),
            Waiting::Quote | Waiting::DatumComment => unreachable!("prefixes were abandoned"),
        };
        if expected != found {
            self.mismatches.push(Mismatch { open, close, expected, found });
        }
        self.finish(Item { shape, span: Span { start: open.start, end: close.end } });
        Ok(())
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
            if let Waiting::DatumComment = prefix.waiting {
                return;
            }
            let quote =
                Item { shape: Shape::Symbol(self.syntax.intern("quote")), span: prefix.span };
            let shape = Shape::List(self.syntax.add_sequence([quote, item]));
            item = Item { shape, span: Span { start: prefix.span.start, end: item.span.end } };
        }
        self.pending.push(item);
    }

    /// Reports the prefixes that are still waiting where nothing more can follow.
    fn abandon_prefixes(&mut self) {
        while let Some(prefix) = self.open.pop_if(|open| open.waiting.is_prefix()) {
            let message = match prefix.waiting {
                Waiting::Quote => "nothing follows this quote",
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
        let mut lists = self.pending.iter().filter(|item| self.syntax.list(**item).is_some());
        match lists.next() {
            Some(&Item { span: Span { end, .. }, .. }) => {
                error.related(Span { start: end - 1, end }, "the first form ends here")
            }
            None => error,
        }
    }
}

impl Waiting {
    fn is_prefix(self) -> bool {
        matches!(self, Waiting::Quote | Waiting::DatumComment)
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
fn refuse_binary(file: &File) -> Result<(), Diagnostic> {
    let Some(offset) = file.text.find('\0') else { return Ok(()) };
    let start = file.start + offset as u32;
    Err(Diagnostic::error(Span { start, end: start + 1 }, "this file holds a NUL byte")
        .hint("it is either binary, or UTF-16 with no byte-order mark; save source as UTF-8"))
}
