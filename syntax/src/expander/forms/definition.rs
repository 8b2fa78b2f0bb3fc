//! The forms that define variables and keywords.

use exprsc_base::Span;

use crate::expander::body;
use crate::expander::entries::{Body, Initialiser};
use crate::expander::libraries::standard;
use crate::expander::names::Meaning;
use crate::expander::rules;
use crate::expander::{Expander, procedural};
use crate::prelude::*;
use crate::reader::{Item, Shape};
use crate::tree::Expression;

pub(in crate::expander) fn define(
    expander: &mut Expander,
    items: &[Item],
    span: Span,
    body: &mut Body,
) -> Option<()> {
    let (mut name, mut value) = (*items.first()?, items[1..].to_vec());
    let is_empty = value.is_empty() && name.symbol().is_none();
    // Each further pair of brackets, as in `(define ((adder n) x) ...)`, is another `lambda`.
    while let Some((inner, formals)) = expander.syntax.split(name) {
        value.splice(0..0, [standard::standard_identifier(expander, "lambda", span), formals]);
        (name, value) = (inner, vec![expander.syntax.chain(&value, None, span)]);
    }
    name.symbol()?;
    let initialiser = match value[..] {
        [value] if !is_empty => Initialiser::Item(value),
        _ => Initialiser::Unspecified,
    };
    body::define_variable(expander, name, initialiser, span, body);
    (value.len() <= 1 && !is_empty).then_some(())
}

pub(in crate::expander) fn define_syntax(
    expander: &mut Expander,
    items: &[Item],
    _: Span,
    body: &mut Body,
) -> Option<()> {
    let &[name, specification] = items else { return None };
    name.symbol()?;
    let meaning = transformer(expander, specification);
    body::define_name(expander, name, meaning, body);
    Some(())
}

pub(in crate::expander) fn let_syntax(
    expander: &mut Expander,
    items: &[Item],
    span: Span,
) -> Option<Expression> {
    let (&bindings, body) = items.split_first()?;
    let keywords = keywords(expander, bindings)?;
    expander.names.enter();
    keywords.into_iter().for_each(|(name, meaning)| expander.bind(name, meaning));
    body::body(expander, body, span)
}

pub(in crate::expander) fn letrec_syntax(
    expander: &mut Expander,
    items: &[Item],
    span: Span,
) -> Option<Expression> {
    let (&bindings, body) = items.split_first()?;
    expander.names.enter();
    keywords(expander, bindings)?
        .into_iter()
        .for_each(|(name, meaning)| expander.bind(name, meaning));
    body::body(expander, body, span)
}

pub(in crate::expander) fn syntax_error(
    expander: &mut Expander,
    items: &[Item],
    span: Span,
) -> Option<Vec<Item>> {
    // Within a transformer, other systems have a procedure of this name.
    if expander.procedural.phase.boundary.is_some() && items.first()?.span != span {
        let error = standard::standard_identifier(expander, "error", span);
        return Some(vec![expander.syntax.chain(&[&[error], items].concat(), None, span)]);
    }
    let (Item { shape: Shape::String(message), .. }, forms) = items.split_first()? else {
        return None;
    };
    let message = expander.syntax.texts[*message].to_string();
    expander.reporter.error(
        span,
        forms.iter().fold(message, |text, &form| text + " " + &expander.syntax.written(form)),
    );
    Some(vec![Item { shape: Shape::Invalid, span }])
}

fn keywords(expander: &mut Expander, bindings: Item) -> Option<Vec<(Item, Meaning)>> {
    let bindings = expander.syntax.elements(bindings)?;
    let keyword = |binding| match expander.syntax.elements(binding)?[..] {
        [name, specification] => Some((name, transformer(expander, specification))),
        _ => None,
    };
    bindings.into_iter().map(keyword).collect()
}

/// Another keyword, a `syntax-rules` form, or an expression whose value is a transformer.
fn transformer(expander: &mut Expander, item: Item) -> Meaning {
    let other = item.symbol().map(|symbol| expander.meaning(symbol));
    other.filter(|other| other.is_syntax()).unwrap_or_else(|| {
        let (item, keyword) = expander.expand_head(item);
        let is_rules = keyword.is_some_and(|keyword| keyword.name == "syntax-rules");
        Meaning::Macro(match is_rules {
            true => rules::define_macro(expander, item),
            false => procedural::define(expander, item, !expander.names.here.is_standard()),
        })
    })
}
