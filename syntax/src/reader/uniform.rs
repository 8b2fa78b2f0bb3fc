//! The literals of SRFI 4, such as `#f64(1.0 2.5)`.

use super::{Item, Sequence, Shape, Syntax};
use crate::diagnostic::Diagnostic;
use crate::prelude::*;

/// A `u8` vector is a bytevector, which the report has.
const TAGS: [&str; 9] = ["s8", "s16", "u16", "s32", "u32", "s64", "u64", "f32", "f64"];

/// The tag that `text` begins with, if a bracket follows it.
pub(super) fn tag(text: &str) -> Option<&'static str> {
    TAGS.into_iter().find(|tag| text.strip_prefix(tag).is_some_and(|rest| rest.starts_with('(')))
}

pub(super) fn vector(tag: &str, items: Sequence, syntax: &mut Syntax) -> Result<Shape, Diagnostic> {
    let items = syntax.items(items).to_vec();
    if let Some(misfit) = items.iter().find(|item| !fits(tag, item.shape, syntax)) {
        return Err(Diagnostic::error(misfit.span, format!("this does not fit a `{tag}` vector")));
    }
    let shape = Shape::String(syntax.texts.push(tag.into()));
    let tag = Item { shape, span: Default::default() };
    Ok(Shape::Uniform(syntax.add_sequence([tag].into_iter().chain(items))))
}

fn fits(tag: &str, shape: Shape, syntax: &Syntax) -> bool {
    let (kind, bits) = (&tag[..1], tag[1..].parse().unwrap_or(64));
    let range = if kind == "s" { -1 << (bits - 1)..1 << (bits - 1) } else { 0..1_i128 << bits };
    match shape {
        Shape::Integer(integer) => kind == "f" || range.contains(&syntax.integer(integer).into()),
        Shape::Real(_) => kind == "f",
        // One that is spelled in another way is checked as the program starts.
        Shape::Number(text) => {
            kind == "f" || syntax.texts[text].parse().ok().is_none_or(|it| range.contains(&it))
        }
        _ => matches!(shape, Shape::Invalid),
    }
}
