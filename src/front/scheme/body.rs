//! Bodies and top levels, where definitions and expressions mix.
//!
//! Both take two passes. The first expands each form only far enough to tell whether it is a
//! definition, and binds its name; the second expands the rest, with every name in scope. At a top
//! level a name may be defined again: for a variable that is an assignment, and for a keyword it
//! affects only the forms that follow.

use exprsc_ir::Span;

use super::Expander;
use super::entries::{Body, Destination, Entry, Initialiser, Rebinding};
use super::forms::Role;
use super::names::{Meaning, PROGRAM};
use crate::core::{Binding, Expression, Form, Variable};
use crate::diagnostic::Diagnostic;
use crate::reader::{Item, Symbol};

impl Expander {
    /// Expands the forms of a body, in a scope of their own. It fails if there are none.
    pub(super) fn body(&mut self, items: &[Item], span: Span) -> Option<Expression> {
        items.first()?;
        Some(self.scoped(|this| {
            this.names.enter();
            let mut body = Body::default();
            items.iter().for_each(|&item| this.scan(item, &mut body));
            this.finish_body(&body.entries, span)
        }))
    }

    fn finish_body(&mut self, entries: &[Entry], span: Span) -> Expression {
        let defines = |entry: &Entry| matches!(entry.destination, Destination::Define(_));
        let (steps, result) = match entries.split_last() {
            Some((last, steps)) if !defines(last) => (steps, Some(last)),
            _ => (entries, None),
        };
        let mut definitions: Vec<Binding> = steps.iter().map(|entry| self.binding(entry)).collect();
        let effects =
            definitions.split_off(steps.iter().rposition(defines).map_or(0, |last| last + 1));
        let result = match result {
            Some(last) => self.initialiser(last.value, last.span),
            None => self.void(span),
        };
        if let Some(last) = entries.last().filter(|last| defines(last)) {
            let warning =
                Diagnostic::warning(last.span, "this definition is the last form of its body");
            self.diagnostics
                .report(warning.hint("a body ends with an expression, which gives its value"));
        }
        let rest = self.after(effects, result, span);
        if definitions.is_empty() {
            rest
        } else {
            self.tree.add(Form::Letrec(definitions, rest), span)
        }
    }

    /// The first pass over one form.
    pub(super) fn scan(&mut self, item: Item, body: &mut Body) {
        let mut pending: smallvec::SmallVec<[Item; 2]> = smallvec::smallvec![item];
        while let Some(item) = pending.pop() {
            let (item, keyword) = self.expand_head_unless(item, Self::may_be_replaced);
            if keyword.is_none() && self.assume_keyword(item, true) {
                pending.push(item);
                continue;
            }
            let span = item.span;
            match keyword
                .or_else(|| self.program_keyword(item))
                .map(|keyword| (keyword, keyword.role))
            {
                Some((keyword, Role::Definition(handler))) => {
                    self.handle(keyword, item, |this, items| handler(this, items, span, body));
                }
                Some((keyword, Role::Splice(handler))) => {
                    let items =
                        self.handle(keyword, item, |this, items| handler(this, items, span));
                    pending.extend(items.into_iter().flatten().rev());
                }
                _ => {
                    let (destination, value) = (Destination::Nowhere, Initialiser::Item(item));
                    body.entries.push(Entry { destination, value, span });
                }
            }
        }
    }

    /// Whether `head` is a name that a definition further on would take over even here. The first
    /// pass leaves its form alone, unless the name says that it defines something.
    fn may_be_replaced(&self, head: Symbol) -> bool {
        let (meaning, place) = self.names.find(head);
        self.names.here == PROGRAM
            && place == PROGRAM
            && self.names.is_implicit(self.names.original(head))
            && self.is_added(meaning)
            && !self.syntax.name(head).starts_with("def")
    }

    /// The second pass over one entry.
    pub(super) fn binding(&mut self, entry: &Entry) -> Binding {
        let mut value = self.initialiser(entry.value, entry.span);
        match entry.destination {
            Destination::Define(variable) => return (variable, value),
            Destination::Assign(variable) => value = self.write(variable, value, entry.span),
            Destination::Nowhere => {}
        }
        self.effect(value)
    }

    fn initialiser(&mut self, initialiser: Initialiser, span: Span) -> Expression {
        match initialiser {
            Initialiser::Item(item) => self.expression(item),
            Initialiser::Record(part) => self.record_part(part, span),
            Initialiser::Unspecified => self.void(span),
        }
    }

    /// Defines the variable `name` in `body`. It gives the variable, if that is a new one.
    pub(super) fn define_variable(
        &mut self,
        name: Item,
        value: Initialiser,
        span: Span,
        body: &mut Body,
    ) -> Option<Variable> {
        if let Some((_, Meaning::Variable(variable))) = self.redefined(name) {
            body.entries.push(Entry { destination: Destination::Assign(variable), value, span });
            return None;
        }
        let variable = self.variable_named(name);
        self.tree.variables[variable].top_level = self.names.here.is_top_level();
        self.define_name(name, Meaning::Variable(variable), body);
        body.entries.push(Entry { destination: Destination::Define(variable), value, span });
        Some(variable)
    }

    /// Gives `name` a meaning in `body`.
    pub(super) fn define_name(&mut self, name: Item, new: Meaning, body: &mut Body) {
        let Some((symbol, old)) = self.redefined(name) else { return self.bind(name, new) };
        match (self.resolved(old), new) {
            (Meaning::Variable(_) | Meaning::Primitive(_), Meaning::Variable(variable)) => {
                body.shadows.push((variable, symbol, old));
            }
            (Meaning::Unbound(_), _) => {}
            _ if self.names.here == PROGRAM
                && self.names.is_implicit(symbol)
                && self.is_added(old) => {}
            _ => body.rebindings.push(Rebinding { entry: body.entries.len(), symbol, old, new }),
        }
        self.names.bind(symbol, new);
    }

    /// What `name` has meant so far, if it is being defined again at one of the user's top levels.
    fn redefined(&self, name: Item) -> Option<(Symbol, Meaning)> {
        let here = self.names.here;
        let symbol = name.symbol().filter(|_| here.is_top_level() && !here.is_standard())?;
        Some((symbol, self.names.bound_here(symbol)?))
    }
}
