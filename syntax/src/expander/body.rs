//! Bodies and top levels, where definitions and expressions mix.
//!
//! Both take two passes. The first expands each form only far enough to tell whether it is a
//! definition, and binds its name; the second expands the rest, with every name in scope. At a top
//! level a name may be defined again: for a variable that is an assignment, and for a keyword it
//! affects only the forms that follow.

use exprsc_base::Span;

use super::Expander;
use super::entries::{Body, Destination, Entry, Initialiser, Rebinding};
use super::evaluation::scopes;
use super::forms::Role;
use super::names::{Meaning, PROGRAM};
use crate::diagnostic::Diagnostic;
use crate::expander::forms::{foreign, record};
use crate::expander::libraries;
use crate::expander::libraries::standard;
use crate::expander::unbound;
use crate::prelude::*;
use crate::reader::{Item, Symbol};
use crate::tree::{Binding, Expression, Form, Variable};

/// Expands the forms of a body, in a scope of their own. It fails if there are none.
pub(super) fn body(expander: &mut Expander, items: &[Item], span: Span) -> Option<Expression> {
    items.first()?;
    Some(expander.scoped(|expander| {
        expander.names.enter();
        let mut body = Body::default();
        items.iter().for_each(|&item| scan(expander, item, &mut body));
        finish_body(expander, &body.entries, span)
    }))
}

fn finish_body(expander: &mut Expander, entries: &[Entry], span: Span) -> Expression {
    let defines = |entry: &Entry| matches!(entry.destination, Destination::Define(_));
    let (steps, result) = match entries.split_last() {
        Some((last, steps)) if !defines(last) => (steps, Some(last)),
        _ => (entries, None),
    };
    let mut definitions: Vec<Binding> =
        steps.iter().map(|entry| binding(expander, entry)).collect();
    let effects = definitions.split_off(steps.iter().rposition(defines).map_or(0, |last| last + 1));
    let result = match result {
        Some(last) => initialiser(expander, last.value, last.span),
        None => expander.builder.void(span),
    };
    if let Some(last) = entries.last().filter(|last| defines(last)) {
        let warning =
            Diagnostic::warning(last.span, "this definition is the last form of its body");
        expander
            .reporter
            .diagnostics
            .report(warning.hint("a body ends with an expression, which gives its value"));
    }
    let rest = expander.builder.after(effects, result, span);
    if definitions.is_empty() {
        rest
    } else {
        expander.builder.add(Form::Letrec(definitions, rest), span)
    }
}

/// The first pass over one form.
pub(super) fn scan(expander: &mut Expander, item: Item, body: &mut Body) {
    let mut pending: smallvec::SmallVec<[Item; 2]> = smallvec::smallvec![item];
    while let Some(item) = pending.pop() {
        let (item, keyword) = expander.expand_head_unless(item, may_be_replaced);
        if keyword.is_none() && unbound::assume_keyword(expander, item, true) {
            pending.push(item);
            continue;
        }
        let span = item.span;
        match keyword
            .or_else(|| libraries::program_keyword(expander, item))
            .map(|keyword| (keyword, keyword.role))
        {
            Some((keyword, Role::Definition(handler))) => {
                expander
                    .handle(keyword, item, |expander, items| handler(expander, items, span, body));
            }
            Some((keyword, Role::Splice(handler))) => {
                let items = expander
                    .handle(keyword, item, |expander, items| handler(expander, items, span));
                pending.extend(items.into_iter().flatten().rev());
            }
            _ => {
                let (destination, value) = (Destination::Nowhere, Initialiser::Item(item));
                add_entry(expander, body, Entry { destination, value, span });
            }
        }
    }
}

/// Whether `head` is a name that a definition further on would take over even here. The first
/// pass leaves its form alone, unless the name says that it defines something.
fn may_be_replaced(expander: &Expander, head: Symbol) -> bool {
    expander.names.here == PROGRAM
        && expander.is_added(head)
        && !expander.syntax.name(head).starts_with("def")
}

fn add_entry(expander: &mut Expander, body: &mut Body, entry: Entry) {
    expander.procedural.phase.note(expander.names.here, entry);
    body.entries.push(entry);
}

/// The second pass over one entry.
pub(super) fn binding(expander: &mut Expander, entry: &Entry) -> Binding {
    let mut value = initialiser(expander, entry.value, entry.span);
    match entry.destination {
        Destination::Define(variable) => {
            // So that a bad argument is blamed on the call.
            if foreign::is_procedure(expander, value) {
                expander.builder.tree.variables[variable].library = true;
            }
            return (variable, value);
        }
        Destination::Assign(variable) => {
            value = expander.builder.write(variable, value, entry.span);
            expander.scopes.definitions.insert(value);
        }
        Destination::Nowhere => {}
    }
    expander.builder.effect(value)
}

fn initialiser(expander: &mut Expander, initialiser: Initialiser, span: Span) -> Expression {
    match initialiser {
        Initialiser::Item(item) => expander.expression(item),
        Initialiser::Record(part) => record::record_part(expander, part, span),
        Initialiser::Unspecified => expander.builder.void(span),
    }
}

/// Defines the variable `name` in `body`. It gives the variable, if that is a new one.
pub(super) fn define_variable(
    expander: &mut Expander,
    name: Item,
    value: Initialiser,
    span: Span,
    body: &mut Body,
) -> Option<Variable> {
    name.symbol().into_iter().for_each(|symbol| scopes::settle(expander, symbol));
    let earlier = name.symbol().and_then(|symbol| expander.names.bound_here(symbol));
    let is_top_level = expander.names.here.is_top_level();
    if let Some(Meaning::Variable(variable)) = earlier
        && (expander.names.is_plain() || redefined(expander, name).is_some())
    {
        if !is_top_level {
            let message = format!("{} is defined twice in this body", expander.syntax.shown(name));
            expander.reporter.warn(
                name.span,
                message,
                "this definition assigns it, as `set!` would",
            );
        }
        add_entry(
            expander,
            body,
            Entry { destination: Destination::Assign(variable), value, span },
        );
        return None;
    }
    let variable = expander.variable_named(name);
    expander.builder.tree.variables[variable].top_level = expander.names.here.is_top_level();
    define_name(expander, name, Meaning::Variable(variable), body);
    add_entry(expander, body, Entry { destination: Destination::Define(variable), value, span });
    Some(variable)
}

/// Gives `name` a meaning in `body`.
pub(super) fn define_name(expander: &mut Expander, name: Item, new: Meaning, body: &mut Body) {
    let Some((symbol, old)) = redefined(expander, name) else { return expander.bind(name, new) };
    match (expander.resolved(old), new) {
        (Meaning::Variable(_) | Meaning::Primitive(_), Meaning::Variable(variable)) => {
            expander.top_level.shadows.insert(variable, (symbol, old));
        }
        (Meaning::Unbound(_), _) => {}
        _ if expander.names.here == PROGRAM
            && expander.names.is_implicit(symbol)
            && standard::is_added(expander, old) => {}
        _ => body.rebindings.push(Rebinding { entry: body.entries.len(), symbol, old, new }),
    }
    expander.names.bind(symbol, new);
}

/// What `name` has meant so far, if it is being defined again at one of the user's top levels.
fn redefined(expander: &Expander, name: Item) -> Option<(Symbol, Meaning)> {
    let here = expander.names.here;
    let symbol = name.symbol().filter(|_| here.is_top_level() && !here.is_standard())?;
    Some((symbol, expander.names.bound_here(symbol)?))
}
