//! Quasiquotation. Only the parts of a template that lead to an unquote are built at run time.

use exprsc_base::{Constant, Span};

use super::literal::Literal;
use crate::diagnostic::Diagnostic;
use crate::expander::Expander;
use crate::expander::forms::literal;
use crate::prelude::*;
use crate::reader::{Item, Sequence, Shape};
use crate::stack::deeper;
use crate::tree::Expression;

/// One element of a list or a vector.
#[derive(Clone, Copy)]
enum Part {
    One(Literal),
    Spliced(Expression),
}

/// A form that changes the level of quotation.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Quasiquote,
    Unquote,
    Splice,
}

pub(in crate::expander) fn quasiquote(
    expander: &mut Expander,
    items: &[Item],
    span: Span,
) -> Option<Expression> {
    let &[template] = items else { return None };
    let literal = quasi(expander, template, 0);
    Some(literal::evaluate(expander, literal, span))
}

/// `level` counts the inner quasiquotes that are around `item`.
fn quasi(expander: &mut Expander, item: Item, level: usize) -> Literal {
    if expander.reporter.spend(1, item.span).is_none() {
        return Literal::Static(Constant::Void);
    }
    deeper(|| match (mark(expander, item), item.shape) {
        (Some((Mark::Unquote, operand)), _) if level == 0 => {
            Literal::Computed(expander.expression(operand))
        }
        (Some((Mark::Splice, _)), _) if level == 0 => {
            let error = Diagnostic::error(item.span, "there is no list to splice this into");
            Literal::Computed(expander.reject(error.hint("use `,` to put in one value")))
        }
        (Some((mark, _)), _) => {
            quasi_list(expander, item, if mark == Mark::Quasiquote { level + 1 } else { level - 1 })
        }
        (_, Shape::Vector(items)) => quasi_vector(expander, items, level, item.span),
        _ if expander.syntax.split(item).is_some() => quasi_list(expander, item, level),
        _ => literal::literal(expander, item),
    })
}

fn quasi_list(expander: &mut Expander, list: Item, level: usize) -> Literal {
    let (mut parts, mut rest) = (Vec::new(), list);
    while let Some((first, next)) = expander.syntax.split(rest) {
        parts.push(quasi_part(expander, first, level));
        rest = next;
        // `(a . ,b)` is the same list as `(a unquote b)`.
        if mark(expander, rest).is_some() {
            break;
        }
    }
    let tail = quasi(expander, rest, level);
    join(expander, &parts, tail, list.span)
}

fn quasi_vector(expander: &mut Expander, items: Sequence, level: usize, span: Span) -> Literal {
    let items = expander.syntax.items(items).to_vec();
    let parts: Vec<Part> = items.iter().map(|&item| quasi_part(expander, item, level)).collect();
    let single = |part: &Part| if let Part::One(literal) = *part { Some(literal) } else { None };
    if let Some(elements) = parts.iter().map(single).collect::<Option<Vec<_>>>() {
        return literal::vector(expander, &elements, span);
    }
    let list = join(expander, &parts, Literal::Static(Constant::Empty), span);
    let list = literal::evaluate(expander, list, span);
    Literal::Computed(expander.call_standard("list->vector", [list], span))
}

fn quasi_part(expander: &mut Expander, item: Item, level: usize) -> Part {
    match mark(expander, item) {
        Some((Mark::Splice, operand)) if level == 0 => Part::Spliced(expander.expression(operand)),
        _ => Part::One(quasi(expander, item, level)),
    }
}

fn join(expander: &mut Expander, parts: &[Part], tail: Literal, span: Span) -> Literal {
    parts.iter().rfold(tail, |rest, &part| match (part, rest) {
        (Part::One(first), _) => literal::pair(expander, first, rest, span),
        (Part::Spliced(list), Literal::Static(Constant::Empty)) => Literal::Computed(list),
        (Part::Spliced(list), _) => {
            let operands = [list, literal::evaluate(expander, rest, span)];
            Literal::Computed(expander.call_standard(
                "append",
                operands,
                expander.builder.tree.spans[list],
            ))
        }
    })
}

/// The mark that `item` is, and its operand.
fn mark(expander: &mut Expander, item: Item) -> Option<(Mark, Item)> {
    let (head, rest) = expander.syntax.split(item)?;
    let (operand, end) = expander.syntax.split(rest)?;
    expander.syntax.list(end).filter(|more| more.is_empty())?;
    let marks = [
        (Mark::Unquote, "unquote"),
        (Mark::Splice, "unquote-splicing"),
        (Mark::Quasiquote, "quasiquote"),
    ];
    marks
        .into_iter()
        .find(|(_, name)| expander.is_keyword(head, name))
        .map(|(mark, _)| (mark, operand))
}
