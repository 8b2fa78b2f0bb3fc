//! Guesses from the layout where a closing bracket was left out, or where one too many stands.
//!
//! The reader notices a missing bracket only at the end of the file, where the outermost form is
//! the one left open. But the list that lost its bracket has swallowed what follows it, and that
//! is usually indented no deeper than the list itself. Likewise it notices a spare bracket only
//! when nothing is left to close. But the list that ended early is followed by what it should have
//! held, and that is indented deeper.

use exprsc_base::Span;

use super::syntax::{Item, Syntax};
use crate::prelude::*;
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

/// The list that seems to end early, when a spare bracket follows these top-level `items`.
pub(super) fn cut_short(items: &[Item], syntax: &Syntax, sources: &Sources) -> Option<Span> {
    let column = |item: &Item| sources.position(item.span).column;
    let margin = items.iter().map(column).min()?;
    // The last form that begins at the margin, and what has spilled out of it.
    let spilled = &items[items.iter().rposition(|item| column(item) == margin)?..];
    let is_cut = |pair: &&[Item]| {
        syntax.list(pair[0]).is_some()
            && sources.position(closing_bracket(pair[0].span)).line
                < sources.position(pair[1].span).line
            && column(&pair[1]) > column(&pair[0])
    };
    let mut suspects: Vec<Item> = spilled.windows(2).filter(is_cut).map(|pair| pair[0]).collect();
    let mut pending = spilled.to_vec();
    while let Some(item) = pending.pop() {
        let parts = syntax.list(item).unwrap_or_default();
        // Operands may be indented deeper than an operator that is a list.
        suspects.extend(parts.windows(2).skip(1).filter(is_cut).map(|pair| pair[0]));
        pending.extend(parts);
    }
    let whole = Some(spilled[0]).filter(|&form| spilled.len() > 1 && syntax.list(form).is_some());
    suspects.into_iter().min_by_key(|list| list.span.end).or(whole).map(|list| list.span)
}

pub(super) fn closing_bracket(list: Span) -> Span {
    Span { start: list.end - 1, ..list }
}
