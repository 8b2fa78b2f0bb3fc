//! Reports mistakes, and bounds the work of expansion.
//!
//! Whether a macro ever finishes cannot be decided, so each top-level form gets fuel in proportion
//! to its size, far more than real programs use, and every step of expansion spends some.

use exprsc_ir::Span;

use super::Expander;
use crate::core::Expression;
use crate::diagnostic::{Diagnostic, quoted};
use crate::reader::{Item, Shape};

/// The fuel of a form, however short. One unit is about one item visited or made.
const BASE_FUEL: usize = 10_000_000;
/// The further fuel for each byte of its text.
pub(super) const FUEL_PER_BYTE: usize = 100;

impl Expander {
    /// Reports an error, unless one at that very place, or endless expansion, would explain it.
    pub(super) fn report(&mut self, error: Diagnostic) {
        if !self.abandoned && self.reported.insert(error.span()) {
            self.diagnostics.report(error);
        }
    }

    pub(super) fn error(&mut self, span: Span, message: impl Into<String>) {
        self.report(Diagnostic::error(span, message));
    }

    /// Reports `error`, and gives a placeholder.
    pub(super) fn reject(&mut self, error: Diagnostic) -> Expression {
        self.report(error);
        self.void(Span::default())
    }

    /// Rejects `item` for not being `wanted`, unless it has been rejected already.
    pub(super) fn expected(&mut self, item: Item, wanted: &str) {
        if !matches!(item.shape, Shape::Invalid) {
            self.error(item.span, format!("expected {wanted}"));
        }
    }

    /// The identifier `item`, as a message shows it.
    pub(super) fn shown(&self, item: Item) -> String {
        quoted(self.syntax.spelling(item).unwrap_or_default())
    }

    /// Starts on a top-level form.
    pub(super) fn refuel(&mut self, span: Span) {
        self.fuel = BASE_FUEL + FUEL_PER_BYTE * (span.end - span.start) as usize;
    }

    /// Pays for some work on the form at `span`, if it can.
    pub(super) fn spend(&mut self, amount: usize, span: Span) -> Option<()> {
        self.fuel = self.fuel.saturating_sub(amount);
        if self.fuel == 0 && !self.abandoned {
            let hint = "check that each recursive macro comes nearer to a rule that ends it";
            let message = "this macro expansion is endless, or too large to compile";
            self.diagnostics.report(Diagnostic::error(span, message).hint(hint));
            self.abandoned = true;
        }
        (!self.abandoned).then_some(())
    }

    /// `item` as it would be written, with the end left off if it is long.
    pub(super) fn written(&self, item: Item) -> String {
        const LONGEST: usize = 200;
        let mut text = String::new();
        let mut pending = vec![Ok(item)];
        while let Some(next) = pending.pop() {
            if text.len() > LONGEST {
                return text + "...";
            }
            let item = match next {
                Ok(item) => item,
                Err(punctuation) => {
                    text += punctuation;
                    continue;
                }
            };
            let (opening, (elements, tail)) = match item.shape {
                Shape::List(_) | Shape::Joined(_) | Shape::Dotted(_) => {
                    ("(", self.syntax.unchain(item))
                }
                Shape::Vector(items) => ("#(", (self.syntax.items(items).to_vec(), None)),
                Shape::Bytevector(items) => ("#u8(", (self.syntax.items(items).to_vec(), None)),
                shape => {
                    text += &self.written_atom(shape);
                    continue;
                }
            };
            let spaced = elements.into_iter().take(LONGEST).flat_map(|item| [Err(" "), Ok(item)]);
            let tail = tail.into_iter().flat_map(|tail| [Err(" . "), Ok(tail)]);
            let parts: Vec<_> = spaced.skip(1).chain(tail).chain([Err(")")]).collect();
            text += opening;
            pending.extend(parts.into_iter().rev());
        }
        text
    }

    fn written_atom(&self, shape: Shape) -> String {
        match shape {
            Shape::Symbol(symbol) => self.syntax.name(symbol).to_string(),
            Shape::Integer(integer) => self.syntax.integer(integer).to_string(),
            Shape::Real(real) => format!("{:?}", self.syntax.reals[real]),
            Shape::Number(text) => self.syntax.texts[text].to_string(),
            Shape::String(text) => format!("{:?}", self.syntax.texts[text]),
            Shape::Boolean(value) => if value { "#t" } else { "#f" }.to_owned(),
            Shape::Character(character) => format!("#\\{character}"),
            _ => "...".to_owned(),
        }
    }
}
