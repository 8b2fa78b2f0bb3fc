//! The forms that choose. Each becomes a chain of `if`s, built from its end without recursion.

use exprsc_base::{Constant, Span};

use super::literal::Literal;
use crate::expander::Expander;
use crate::expander::body;
use crate::expander::forms::literal;
use crate::prelude::*;
use crate::reader::Item;
use crate::tree::{Binding, Expression, Variable};

/// One link of a chain.
struct Arm {
    /// What is bound before the test.
    binding: Option<Binding>,
    test: Expression,
    result: Expression,
    span: Span,
}

pub(in crate::expander) fn if_(
    expander: &mut Expander,
    items: &[Item],
    span: Span,
) -> Option<Expression> {
    let parts = match expander.expressions(items)[..] {
        [test, consequent] => [test, consequent, expander.builder.void(span)],
        [test, consequent, alternative] => [test, consequent, alternative],
        _ => return None,
    };
    Some(expander.builder.branch(parts, span))
}

pub(in crate::expander) fn when(
    expander: &mut Expander,
    items: &[Item],
    span: Span,
) -> Option<Expression> {
    let (&test, body) = items.split_first()?;
    let parts =
        [expander.expression(test), body::body(expander, body, span)?, expander.builder.void(span)];
    Some(expander.builder.branch(parts, span))
}

pub(in crate::expander) fn unless(
    expander: &mut Expander,
    items: &[Item],
    span: Span,
) -> Option<Expression> {
    let (&test, body) = items.split_first()?;
    let parts =
        [expander.expression(test), expander.builder.void(span), body::body(expander, body, span)?];
    Some(expander.builder.branch(parts, span))
}

pub(in crate::expander) fn and(
    expander: &mut Expander,
    items: &[Item],
    span: Span,
) -> Option<Expression> {
    let mut tests = expander.expressions(items);
    let last = tests.pop().unwrap_or_else(|| expander.builder.boolean(true, span));
    Some(tests.into_iter().rfold(last, |rest, test| {
        let otherwise = expander.builder.boolean(false, span);
        expander.builder.branch([test, rest, otherwise], span)
    }))
}

pub(in crate::expander) fn or(
    expander: &mut Expander,
    items: &[Item],
    span: Span,
) -> Option<Expression> {
    let mut tests = expander.expressions(items);
    let last = tests.pop().unwrap_or_else(|| expander.builder.boolean(false, span));
    let arms = tests.into_iter().map(|test| keeping(expander, test, None, span)).collect();
    Some(chain(expander, arms, last))
}

pub(in crate::expander) fn cond(
    expander: &mut Expander,
    items: &[Item],
    span: Span,
) -> Option<Expression> {
    chain_clauses(expander, items, None, span, |expander, test, body, span| {
        let test = expander.expression(test);
        Some(match (body, receiver(expander, body)) {
            ([], receiver) | (_, receiver @ Some(_)) => keeping(expander, test, receiver, span),
            _ => Arm { binding: None, test, result: body::body(expander, body, span)?, span },
        })
    })
}

pub(in crate::expander) fn case(
    expander: &mut Expander,
    items: &[Item],
    span: Span,
) -> Option<Expression> {
    let (&key, clauses) = items.split_first()?;
    let (value, key) = (expander.expression(key), expander.builder.temporary("key", key.span));
    let choice =
        chain_clauses(expander, clauses, Some(key), span, |expander, data, body, span| {
            let data = expander.syntax.elements(data)?;
            let mut tests: Vec<Expression> =
                data.iter().map(|&datum| is_datum(expander, key, datum, "eqv?")).collect();
            let last = tests.pop().unwrap_or_else(|| expander.builder.boolean(false, span));
            let test = tests.into_iter().rfold(last, |rest, test| {
                let found = expander.builder.boolean(true, span);
                expander.builder.branch([test, found, rest], span)
            });
            Some(Arm {
                binding: None,
                test,
                result: consequent(expander, body, Some(key), span)?,
                span,
            })
        })?;
    Some(expander.builder.after(vec![(key, value)], choice, span))
}

/// Chains the arms that `arm` makes of each clause's head and body, and then any `else`.
fn chain_clauses(
    expander: &mut Expander,
    clauses: &[Item],
    key: Option<Variable>,
    span: Span,
    mut arm: impl FnMut(&mut Expander, Item, &[Item], Span) -> Option<Arm>,
) -> Option<Expression> {
    let (mut arms, mut otherwise) = (Vec::new(), None);
    for (index, &clause) in clauses.iter().enumerate() {
        let parts = expander.syntax.elements(clause).unwrap_or_default();
        let outcome = match parts.split_first() {
            Some((&head, body)) if expander.is_keyword(head, "else") => {
                if index + 1 < clauses.len() && expander.names.is_plain() {
                    let hint = "`else` must begin the last clause";
                    expander.reporter.warn(head.span, "the clauses after this never run", hint);
                    otherwise = consequent(expander, body, key, clause.span);
                    break;
                } else if body.is_empty() && index + 1 == clauses.len() {
                    break;
                } else if index + 1 < clauses.len() {
                    expander.reporter.error(head.span, "`else` must begin the last clause");
                }
                consequent(expander, body, key, clause.span).map(|result| otherwise = Some(result))
            }
            Some((&head, body)) => arm(expander, head, body, clause.span).map(|arm| arms.push(arm)),
            None => None,
        };
        if outcome.is_none() {
            let head = if key.is_some() { "(datum ...)" } else { "test" };
            expander.reporter.expected(clause, &format!("a clause: `({head} body ...)`"));
        }
    }
    let otherwise = otherwise.unwrap_or_else(|| expander.builder.void(span));
    Some(chain(expander, arms, otherwise))
}

/// The body of a clause, which may pass on the key of a `case`.
fn consequent(
    expander: &mut Expander,
    body: &[Item],
    key: Option<Variable>,
    span: Span,
) -> Option<Expression> {
    match key.and_then(|key| Some((key, receiver(expander, body)?))) {
        Some((key, receiver)) => Some(pass(expander, key, Some(receiver), span)),
        None => body::body(expander, body, span),
    }
}

/// The procedure in `=> procedure`.
fn receiver(expander: &mut Expander, body: &[Item]) -> Option<Item> {
    let &[arrow, receiver] = body else { return None };
    expander.is_keyword(arrow, "=>").then_some(receiver)
}

/// An arm whose result is the value of its test, or what `receiver` makes of that.
fn keeping(expander: &mut Expander, test: Expression, receiver: Option<Item>, span: Span) -> Arm {
    let kept = expander.builder.temporary("test", span);
    let binding = Some((kept, test));
    Arm {
        binding,
        test: expander.builder.read(kept, span),
        result: pass(expander, kept, receiver, span),
        span,
    }
}

fn pass(
    expander: &mut Expander,
    variable: Variable,
    receiver: Option<Item>,
    span: Span,
) -> Expression {
    let value = expander.builder.read(variable, span);
    let Some(receiver) = receiver else { return value };
    let operator = expander.expression(receiver);
    expander.builder.call(operator, [value], span)
}

/// Whether `key` is `datum`, by the library's `comparison` unless `eq?` is enough.
pub(in crate::expander) fn is_datum(
    expander: &mut Expander,
    key: Variable,
    datum: Item,
    comparison: &str,
) -> Expression {
    let literal = literal::literal(expander, datum);
    let is_immediate = matches!(literal, Literal::Static(it) if !matches!(it, Constant::Data(_)));
    let operands =
        [expander.builder.read(key, datum.span), literal::evaluate(expander, literal, datum.span)];
    expander.call_standard(if is_immediate { "eq?" } else { comparison }, operands, datum.span)
}

fn chain(expander: &mut Expander, arms: Vec<Arm>, otherwise: Expression) -> Expression {
    arms.into_iter().rfold(otherwise, |rest, Arm { binding, test, result, span }| {
        let choice = expander.builder.branch([test, result, rest], span);
        expander.builder.after(binding.into_iter().collect(), choice, span)
    })
}
