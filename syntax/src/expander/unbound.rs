//! Names that nothing binds, and the one message that each cause of them gets.
//!
//! When a library that is not imported has the name, its other names are bound too, as if it were.
//! When an import has failed, nothing more is said of any name.

use exprsc_base::Span;

use super::Expander;
use super::names::Meaning;
use crate::diagnostic::{Diagnostic, nearest, quoted};
use crate::expander::forms::literal;
use crate::expander::libraries::standard;
use crate::hash::Set;
use crate::prelude::*;
use crate::reader::{Item, Shape, Symbol};
use crate::tree::Expression;

/// What has been said of such names so far.
#[derive(Default)]
pub(super) struct Unbound {
    warned: Set<Symbol>,
}

/// Names that programs for other systems use, and what to do instead.
const ADVICE: &[(&[&str], &str)] = &[
    (
        &[
            "eval",
            "environment",
            "interaction-environment",
            "scheme-report-environment",
            "null-environment",
        ],
        "programs are compiled ahead of time, so nothing can be evaluated as they run",
    ),
    (&["load"], "only `(load \"file\")` at the top level, of a file that exists, is compiled in"),
    (&["module"], "a program in Exprs is one `(module ...)`, with nothing before it"),
    (&["require", "use", "use-modules"], "libraries are loaded by `(import (name ...))`"),
    (&["import", "define-library"], "this belongs at the top level of a program"),
    (
        &["define-macro", "defmacro", "syntax-case", "er-macro-transformer"],
        "macros are written with `define-syntax` and `syntax-rules`",
    ),
];

pub(super) fn unbound(expander: &mut Expander, symbol: Symbol, span: Span) -> Expression {
    if expander.libraries.is_incomplete {
        return expander.builder.void(span);
    }
    if expander.settings.allows_unbound && !expander.names.here.is_standard() {
        return fail_when_reached(expander, symbol, span);
    }
    let error = Diagnostic::error(span, not_bound(expander, symbol));
    if !expander.reporter.would_show(span) {
        return expander.reject(error);
    }
    let (advice, is_certain) = advice(expander, symbol);
    let flag = "`--allow-unbound` makes this an error only if it is reached";
    let hint = match advice {
        Some(advice) if is_certain => advice,
        Some(advice) => format!("{advice}\n{flag}"),
        None => flag.into(),
    };
    assume_import(expander, symbol);
    expander.reject(error.hint(hint))
}

/// Reports the head of `item`, if it is a keyword of a library that is not imported, and binds
/// it. Until the first pass is over only a defining keyword is sure never to be bound.
pub(super) fn assume_keyword(expander: &mut Expander, item: Item, is_first_pass: bool) -> bool {
    let Some((head, _)) = expander.syntax.split(item) else { return false };
    let Some(Meaning::Unbound(symbol)) = head.symbol().map(|it| expander.meaning(it)) else {
        return false;
    };
    let name = expander.syntax.name(symbol);
    let is_defining = ["define", "define-syntax", "define-values", "define-record-type"];
    let may_wait = if is_first_pass {
        !is_defining.contains(&&**name)
    } else {
        expander.settings.allows_unbound
    };
    if may_wait || expander.libraries.is_incomplete || expander.names.here.is_standard() {
        return false;
    }
    let exports =
        standard::exporters(expander, symbol).into_iter().next().map(|(_, exports)| exports);
    let export = exports.and_then(|it| it.iter().find(|&&(name, _)| name == symbol).copied());
    if !export.is_some_and(|(_, meaning)| expander.resolved(meaning).is_syntax()) {
        return false;
    }
    let hint = advice(expander, symbol).0.unwrap_or_default();
    expander.reporter.report(Diagnostic::error(head.span, not_bound(expander, symbol)).hint(hint));
    assume_import(expander, symbol);
    !matches!(head.symbol().map(|it| expander.meaning(it)), Some(Meaning::Unbound(_)))
}

/// Whether `operator` may be a macro that is not known, whose operands are then not code.
pub(super) fn may_be_unknown_macro(expander: &mut Expander, operator: Item) -> bool {
    (expander.libraries.is_incomplete || expander.settings.allows_unbound)
        && matches!(operator.symbol().map(|it| expander.meaning(it)), Some(Meaning::Unbound(_)))
}

fn fail_when_reached(expander: &mut Expander, symbol: Symbol, span: Span) -> Expression {
    if expander.unbound.warned.insert(symbol) {
        let warning = Diagnostic::warning(span, not_bound(expander, symbol));
        let advice = advice(expander, symbol).0;
        expander.reporter.diagnostics.report(advice.into_iter().fold(warning, Diagnostic::hint));
    }
    let name = literal::quotation(expander, Item { shape: Shape::Symbol(symbol), span });
    expander.call_standard("unbound-variable", [name], span)
}

fn not_bound(expander: &Expander, symbol: Symbol) -> String {
    format!("{} is not bound", quoted(expander.syntax.name(symbol)))
}

fn assume_import(expander: &mut Expander, symbol: Symbol) {
    let module = expander.names.here.module;
    let Some((_, exports)) = standard::exporters(expander, symbol).into_iter().next() else {
        return;
    };
    for &(name, meaning) in exports.iter() {
        if expander.names.bound_in(module, name).is_none() {
            expander.names.bind_in(module, name, meaning);
        }
    }
}

/// What may mend it, and whether that is sure to.
fn advice(expander: &mut Expander, symbol: Symbol) -> (Option<String>, bool) {
    const MOST_LIBRARIES: usize = 3;
    let exporters = standard::exporters(expander, symbol);
    if let Some(((first, _), others)) = exporters.split_first() {
        let others: Vec<_> = others.iter().map(|(name, _)| format!("`{name}`")).collect();
        let also = match others.len() {
            1..MOST_LIBRARIES => format!("; it is also in {}", others.join(" and ")),
            _ => String::new(),
        };
        return (Some(format!("add `(import {first})`{also}")), true);
    }
    let name = expander.syntax.name(symbol);
    if let Some((_, advice)) = ADVICE.iter().find(|(names, _)| names.contains(&&**name)) {
        return (Some((*advice).to_owned()), false);
    }
    let visible = expander.names.visible().map(|symbol| &**expander.syntax.name(symbol));
    let advice = nearest(name, visible).map(|meant| match meant == &**name {
        true => {
            "macros are hygienic: a name that one binds is not seen by code passed to it".into()
        }
        false => format!("did you mean `{meant}`?"),
    });
    (advice, false)
}
