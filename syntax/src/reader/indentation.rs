//! Guesses from the layout where a closing bracket was left out.
//!
//! The reader notices a missing bracket only at the end of the file, where the outermost form is
//! the one left open. But the list that lost its bracket has swallowed what follows it, and that
//! is usually indented no deeper than the list itself.

use exprsc_base::Span;

use super::syntax::{Item, Syntax};
use crate::source::Sources;

/// The opening bracket of the list, among `items`, that is first to swallow such an item.
pub(super) fn overrun<'a>(
    items: impl Iterator<Item = &'a Item>,
    syntax: &Syntax,
    sources: &Sources,
) -> Option<Span> {
    let swallowed = |list: &Item| {
        let last = syntax.list(*list)?.last()?;
        let column = sources.position(list.span).column;
        let outdented = sources.position(last.span).column <= column;
        outdented.then_some((last.span.start, list.span.start))
    };
    let (_, start) = items.filter_map(swallowed).min()?;
    Some(Span { start, end: start + 1 })
}
