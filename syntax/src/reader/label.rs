//! Scheme's datum labels: `#0=` names the datum that follows, and `#0#` is that same datum.
//!
//! Items never form a cycle themselves. Each way round passes through a [`Shape::Shared`] whose
//! label is marked as circular, and such a label always stands for a list or a vector.

use exprsc_base::Span;

use super::syntax::{Item, Label, Labelled, Shape, Syntax};
use crate::diagnostic::Diagnostic;
use crate::hash::{Map, Set};
use crate::prelude::*;

/// The labels of the outermost datum that is being read.
#[derive(Default)]
pub(super) struct Labels {
    by_digits: Map<Box<str>, Label>,
    /// Those whose datum has not ended yet.
    open: Set<Label>,
}

/// The digits of `text`, if it is like `#0#`.
pub(super) fn reference(text: &str) -> Option<&str> {
    let digits = text.strip_prefix('#')?.strip_suffix('#')?;
    (!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())).then_some(digits)
}

impl Labels {
    pub(super) fn open(&mut self, digits: &str, span: Span, syntax: &mut Syntax) -> Label {
        let item = Item { shape: Shape::Invalid, span };
        let label = syntax.labels.push(Labelled { item, circular: false });
        self.by_digits.insert(digits.trim_start_matches('0').into(), label);
        self.open.insert(label);
        label
    }

    /// Gives `label` its datum, and tells what the two are read as.
    pub(super) fn close(
        &mut self,
        label: Label,
        item: Item,
        syntax: &mut Syntax,
    ) -> Result<Shape, Diagnostic> {
        self.open.remove(&label);
        match item.shape {
            Shape::Shared(other) if other == label => {
                return Err(Diagnostic::error(
                    item.span,
                    "this label stands for nothing but itself",
                ));
            }
            Shape::Shared(other) => {
                syntax.labels[other].circular |=
                    core::mem::take(&mut syntax.labels[label].circular);
            }
            _ => {}
        }
        syntax.labels[label].item = item;
        Ok(shape_of(label, syntax))
    }

    pub(super) fn refer(
        &self,
        digits: &str,
        span: Span,
        syntax: &mut Syntax,
    ) -> Result<Shape, Diagnostic> {
        let Some(&label) = self.by_digits.get(digits.trim_start_matches('0')) else {
            return Err(Diagnostic::error(span, "this label is not defined")
                .hint("`#0#` refers to a `#0=` earlier in the same outermost datum"));
        };
        if self.open.contains(&label) {
            syntax.labels[label].circular = true;
            return Ok(Shape::Shared(label));
        }
        Ok(shape_of(label, syntax))
    }

    pub(super) fn forget(&mut self) {
        if !self.by_digits.is_empty() {
            *self = Labels::default();
        }
    }
}

/// A datum with no identity of its own is simply repeated.
fn shape_of(label: Label, syntax: &Syntax) -> Shape {
    let item = syntax.labels[label].item;
    match item.shape {
        Shape::Vector(_) | Shape::String(_) | Shape::Bytevector(_) | Shape::Uniform(_) => {
            Shape::Shared(label)
        }
        _ if syntax.split(item).is_some() => Shape::Shared(label),
        shape => shape,
    }
}
