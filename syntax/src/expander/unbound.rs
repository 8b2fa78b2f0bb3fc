//! Names that nothing binds, and the one message that each cause of them gets.
//!
//! When a library that is not imported has the name, its other names are bound too, as if it were.
//! When an import has failed, nothing more is said of any name. In a plain file, judgement waits
//! until it is known whether the file evaluates code that could define the name.

use core::mem::take;

use exprsc_base::Span;

use super::Expander;
use super::evaluation::scopes;
use super::names::{Meaning, Module, PROGRAM};
use crate::diagnostic::{Diagnostic, nearest, quoted};
use crate::expander::forms::literal;
use crate::expander::libraries::standard;
use crate::hash::{Map, Set};
use crate::prelude::*;
use crate::reader::{Item, Shape, Symbol};
use crate::tree::{Form, Variable};

/// The names whose fate is not known until the whole program has been seen.
#[derive(Default)]
pub(super) struct Unbound {
    variables: Map<(Module, Symbol), Variable>,
    uses: Vec<Use>,
    /// Those in transformers, which are evaluated before the rest of their file has been seen.
    in_transformers: Vec<(Module, Symbol, Span)>,
    /// Whether evaluated code may define those of the program's top level.
    is_shared: bool,
    /// Whether a plain file has one that differs from a bound name only in case.
    pub(super) suspects_case: bool,
}

struct Use {
    key: (Module, Symbol),
    span: Span,
    advice: Option<String>,
}

impl Unbound {
    /// The variables of the program's top level, which evaluated code is to be given.
    pub(super) fn share(&mut self) -> Vec<(Symbol, Meaning)> {
        self.is_shared = true;
        let keys = self.uses.iter().map(|it| it.key).filter(|key| key.0 == PROGRAM.module);
        keys.map(|key| (key.1, Meaning::Variable(self.variables[&key]))).collect()
    }
}

/// Past so many uses, no message is shown, and so no advice is sought.
const MOST_ADVISED: usize = 100;

/// Names that programs for other systems use, and what to do instead.
const ADVICE: &[(&[&str], &str)] = &[
    (&["module"], "a program in Exprs is one `(module ...)`, with nothing before it"),
    (&["require", "use", "use-modules"], "libraries are loaded by `(import (name ...))`"),
    (&["import", "define-library"], "this belongs at the top level of a program"),
];

/// The variable that stands for `symbol` for now. There is none if it is reported at once.
pub(super) fn variable(expander: &mut Expander, symbol: Symbol, span: Span) -> Option<Variable> {
    if expander.libraries.is_incomplete {
        return None;
    }
    // A transformer's helper may mention what is defined further on, as long as it does not use it.
    if expander.procedural.phase.boundary.is_some_and(|it| !it.is_standard())
        && standard::exporters(expander, symbol).is_empty()
    {
        if expander.scopes.current.is_none() {
            expander.unbound.in_transformers.push((expander.names.here.module, symbol, span));
        }
        let variable = expander.variable_named(Item { shape: Shape::Symbol(symbol), span });
        expander.builder.tree.variables[variable].top_level = true;
        return Some(variable);
    }
    let is_shown = expander.reporter.would_show(span) && expander.unbound.uses.len() < MOST_ADVISED;
    let (advice, is_certain) = if is_shown { advice(expander, symbol) } else { (None, false) };
    let may_wait = expander.settings.allows_unbound || expander.names.is_plain() && !is_certain;
    if !may_wait || expander.builder.is_evaluated || expander.names.here.is_standard() {
        let has_flag = !is_certain && expander.scopes.current.is_none();
        expander.reporter.report(refusal(expander, symbol, span, advice, has_flag));
        if is_certain {
            assume_import(expander, symbol);
        }
        return None;
    }
    let key = (expander.names.here.module, symbol);
    expander.unbound.uses.push(Use { key, span, advice });
    let known = expander.unbound.variables.get(&key).copied();
    let variable = known
        .unwrap_or_else(|| expander.variable_named(Item { shape: Shape::Symbol(symbol), span }));
    expander.unbound.variables.insert(key, variable);
    Some(variable)
}

/// Reports the names that have waited. Unless evaluated code may define it, using one is an error.
pub(super) fn settle(expander: &mut Expander) {
    let Unbound { variables, uses, is_shared, .. } = &mut expander.unbound;
    let (variables, uses, is_shared) = (take(variables), take(uses), *is_shared);
    let (mut warned, mut failing) = (Set::default(), Map::default());
    for Use { key: key @ (module, symbol), span, advice } in uses {
        let is_shared = is_shared && module == PROGRAM.module;
        if !is_shared {
            failing.insert(variables[&key], symbol);
        }
        if !is_shared && !expander.settings.allows_unbound {
            if !expander.libraries.is_incomplete {
                expander.reporter.report(refusal(expander, symbol, span, advice, true));
            }
        } else if warned.insert(key) {
            let fate = is_shared.then(|| "evaluated code may define it before it is used".into());
            let warning = Diagnostic::warning(span, not_bound(expander, symbol));
            expander
                .reporter
                .diagnostics
                .report(advice.or(fate).into_iter().fold(warning, Diagnostic::hint));
        }
    }
    for (module, symbol, span) in take(&mut expander.unbound.in_transformers) {
        if expander.names.bound_in(module, symbol).is_none()
            && !expander.reporter.diagnostics.has_errors()
            && warned.insert((module, symbol))
        {
            let message = not_bound(expander, symbol);
            expander.reporter.warn(span, message, "the transformer fails if it comes here");
        }
    }
    for expression in expander.builder.tree.forms.indices().filter(|_| !failing.is_empty()) {
        if let Form::Variable(variable) | Form::Assign(variable, _) =
            expander.builder.tree.forms[expression]
            && let Some(&symbol) = failing.get(&variable)
        {
            let span = expander.builder.tree.spans[expression];
            let name = literal::quotation(expander, Item { shape: Shape::Symbol(symbol), span });
            let failure = expander.call_standard("unbound-variable", [name], span);
            expander.builder.tree.move_to(failure, expression);
        }
    }
}

fn refusal(
    expander: &Expander,
    symbol: Symbol,
    span: Span,
    advice: Option<String>,
    has_flag: bool,
) -> Diagnostic {
    let flag =
        has_flag.then(|| "`--allow-unbound` makes this an error only if it is reached".into());
    let hints: Vec<String> = advice.into_iter().chain(flag).collect();
    let error = Diagnostic::error(span, not_bound(expander, symbol));
    if hints.is_empty() { error } else { error.hint(hints.join("\n")) }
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
    if may_wait
        || scopes::is_within(expander)
        || expander.libraries.is_incomplete
        || expander.names.here.is_standard()
    {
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
    let meant = nearest(name, visible);
    expander.unbound.suspects_case |= expander.names.is_plain()
        && meant.is_some_and(|meant| meant != &**name && meant.eq_ignore_ascii_case(name));
    let advice = meant.map(|meant| match meant == &**name {
        true => {
            "macros are hygienic: a name that one binds is not seen by code passed to it".into()
        }
        false => format!("did you mean `{meant}`?"),
    });
    (advice, false)
}
