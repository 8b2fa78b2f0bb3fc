//! Reports mistakes, and bounds the work of expansion.
//!
//! Whether a macro ever finishes cannot be decided, so each top-level form gets fuel in proportion
//! to its size, far more than real programs use, and every step of expansion spends some.

use exprsc_base::Span;

use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::hash::Set;
use crate::prelude::*;
use crate::reader::{Item, Shape};

/// The fuel of a form, however short. One unit is about one item visited or made.
const BASE_FUEL: usize = 10_000_000;
/// The further fuel for each byte of its text.
pub(super) const FUEL_PER_BYTE: usize = 100;

#[derive(Default)]
pub(super) struct Reporter {
    pub(super) diagnostics: Diagnostics,
    /// Where errors were reported. A macro can repeat one mistake many times.
    reported: Set<Span>,
    /// The work that the current top-level form may still take.
    pub(super) fuel: usize,
    /// Whether a form has run out of fuel, after which nothing more is expanded.
    abandoned: bool,
    /// How many errors have been found, shown or not.
    pub(super) errors: usize,
    /// The fuel that every form gets for text that has no span.
    allowance: usize,
    /// The lowest address that the stack may reach, if it cannot grow.
    floor: usize,
    /// While errors are being held back: whether there has been one.
    pub(super) trial: Option<bool>,
}

impl Reporter {
    /// One for a request to evaluate, which may use so many more bytes of stack.
    pub(super) fn with_stack(stack: usize, allowance: usize) -> Reporter {
        let floor = if cfg!(feature = "std") { 0 } else { stack_address().saturating_sub(stack) };
        Reporter { allowance, floor, ..Reporter::default() }
    }

    pub(super) fn warn(&mut self, span: Span, message: impl Into<String>, hint: &str) {
        self.diagnostics.report(Diagnostic::warning(span, message).hint(hint));
    }

    /// Reports an error, unless one at that very place, or endless expansion, would explain it.
    pub(super) fn report(&mut self, error: Diagnostic) {
        self.errors += 1;
        if self.trial.is_some() {
            self.trial = Some(true);
        } else if !self.abandoned && self.reported.insert(error.span()) {
            self.diagnostics.report(error);
        }
    }

    pub(super) fn error(&mut self, span: Span, message: impl Into<String>) {
        self.report(Diagnostic::error(span, message));
    }

    /// Reports an error after which nothing more is expanded.
    pub(super) fn abandon(&mut self, span: Span, message: &str) {
        self.diagnostics.report(Diagnostic::error(span, message));
        (self.abandoned, self.errors) = (true, self.errors + 1);
    }

    /// Whether an error at `span` would be seen, so that its hint is worth a search.
    pub(super) fn would_show(&self, span: Span) -> bool {
        !self.diagnostics.is_full() && !self.reported.contains(&span)
    }

    /// Rejects `item` for not being `wanted`, unless it has been rejected already.
    pub(super) fn expected(&mut self, item: Item, wanted: &str) {
        if !matches!(item.shape, Shape::Invalid) {
            self.error(item.span, format!("expected {wanted}"));
        }
    }

    /// Starts on a top-level form.
    pub(super) fn refuel(&mut self, span: Span) {
        self.fuel = BASE_FUEL + self.allowance + FUEL_PER_BYTE * (span.end - span.start) as usize;
    }

    /// Pays for some work on the form at `span`, if it can.
    pub(super) fn spend(&mut self, amount: usize, span: Span) -> Option<()> {
        self.fuel = self.fuel.saturating_sub(amount);
        if (self.fuel == 0 || stack_address() < self.floor) && !self.abandoned {
            let hint = "check that each recursive macro comes nearer to a rule that ends it";
            let message = "this macro expansion is endless, or too large to compile";
            self.diagnostics.report(Diagnostic::error(span, message).hint(hint));
            (self.abandoned, self.errors) = (true, self.errors + 1);
        }
        (!self.abandoned).then_some(())
    }
}

fn stack_address() -> usize {
    let local = 0_u8;
    (&raw const local).addr()
}
