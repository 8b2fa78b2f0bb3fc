//! Expands an expression: finds what its head means, and hands it to a macro or to a keyword.

use exprsc_base::Span;

use super::Expander;
use super::evaluation::scopes;
use super::forms::{self, Keyword, Role};
use super::names::{Environment, Meaning};
use super::procedural::{self, patterns};
use crate::diagnostic::{Diagnostic, quoted};
use crate::expander::body;
use crate::expander::forms::literal;
use crate::expander::libraries::standard;
use crate::expander::rules;
use crate::expander::unbound;
use crate::prelude::*;
use crate::reader::{Item, Shape, Symbol};
use crate::stack::deeper;
use crate::tree::{Expression, Form, Variable};

impl Expander {
    pub(super) fn expression(&mut self, item: Item) -> Expression {
        let (item, keyword) = self.expand_head(item);
        let span = item.span;
        let expression = deeper(|| match (keyword, item.shape) {
            (Some(keyword), _) => self.keyword_form(keyword, item),
            (_, Shape::Symbol(symbol)) if self.syntax.name(symbol).starts_with('#') => {
                Some(self.marked_name(symbol, item))
            }
            (_, Shape::Symbol(symbol)) => Some(self.identifier(symbol, span)),
            (_, Shape::List(_) | Shape::Joined(_) | Shape::Dotted(_)) => {
                Some(self.application(item))
            }
            _ => Some(literal::quotation(self, item)),
        });
        expression.unwrap_or_else(|| self.builder.void(span))
    }

    pub(super) fn expressions(&mut self, items: &[Item]) -> Vec<Expression> {
        items.iter().map(|&item| self.expression(item)).collect()
    }

    /// Expands `item` until it is no macro use, and tells the keyword that it then begins with.
    pub(super) fn expand_head(&mut self, item: Item) -> (Item, Option<&'static Keyword>) {
        self.expand_head_unless(item, |_, _| false)
    }

    /// The same, but it stops at a form whose head `must_wait`.
    pub(super) fn expand_head_unless(
        &mut self,
        mut item: Item,
        must_wait: fn(&Self, Symbol) -> bool,
    ) -> (Item, Option<&'static Keyword>) {
        let invalid = Item { shape: Shape::Invalid, ..item };
        while self.reporter.spend(1, item.span).is_some() {
            if let Shape::Shared(label) = item.shape {
                let labelled = self.syntax.labels[label];
                if self.syntax.split(labelled.item).is_none() {
                    return (item, None);
                } else if labelled.circular {
                    self.reporter.error(item.span, "only a quoted datum may contain itself");
                    break;
                }
                item = labelled.item;
            }
            if let Some(id) = item.symbol().and_then(|symbol| procedural::named(self, symbol)) {
                item = procedural::transform(self, id, item, item, false).unwrap_or(invalid);
                continue;
            }
            let head = self.syntax.split(item).and_then(|(head, _)| head.symbol());
            match head.filter(|&it| !must_wait(self, it)).map(|symbol| self.meaning(symbol)) {
                Some(Meaning::Macro(id)) => {
                    item = rules::use_macro(self, id, item).unwrap_or(invalid)
                }
                Some(Meaning::Keyword(index)) => return (item, Some(forms::keyword(index))),
                _ => return (item, None),
            }
        }
        (invalid, None)
    }

    /// Gives the operands of the form `item` to `handler`, which fails if they are malformed.
    pub(super) fn handle<T>(
        &mut self,
        keyword: &Keyword,
        item: Item,
        handler: impl FnOnce(&mut Self, &[Item]) -> Option<T>,
    ) -> Option<T> {
        let result = self.syntax.elements(item).and_then(|items| {
            self.reporter.spend(items.len(), item.span)?;
            handler(self, &items[1..])
        });
        if result.is_none() {
            let error =
                Diagnostic::error(item.span, format!("this `{}` is malformed", keyword.name));
            self.reporter
                .report(error.hint(format!("write `({} {})`", keyword.name, keyword.operands)));
        }
        result
    }

    fn keyword_form(&mut self, keyword: &Keyword, item: Item) -> Option<Expression> {
        let (span, name) = (item.span, keyword.name);
        match keyword.role {
            Role::Expression(handler) => self.handle(keyword, item, |this, items| {
                this.scoped(|this| handler(this, items, span))
            }),
            Role::Splice(handler) => {
                let items = self.handle(keyword, item, |this, items| handler(this, items, span))?;
                body::body(self, &items, span)
            }
            Role::Definition(_) => {
                let error =
                    Diagnostic::error(span, format!("expected an expression, but found `{name}`"));
                Some(self.reject(error.hint("definitions belong at the top level or in a body")))
            }
            Role::Auxiliary => {
                let error = Diagnostic::error(span, format!("this `{name}` is out of place"));
                Some(self.reject(error.hint(format!("it belongs in {}", keyword.operands))))
            }
        }
    }

    fn application(&mut self, item: Item) -> Expression {
        if unbound::assume_keyword(self, item, false) {
            return self.expression(item);
        }
        if let Some((operator, _)) = self.syntax.split(item)
            && unbound::may_be_unknown_macro(self, operator)
        {
            // If the rest is not code, evaluating the operator is as far as it could get anyway.
            let (operator, outer) = (self.expression(operator), self.reporter.trial.replace(false));
            let operands = self.syntax.elements(item).map(|items| self.expressions(&items[1..]));
            let is_code = core::mem::replace(&mut self.reporter.trial, outer) == Some(false);
            return match operands.filter(|_| is_code) {
                Some(operands) => self.builder.call(operator, operands, item.span),
                None => operator,
            };
        }
        let error = match self.syntax.elements(item).as_deref() {
            Some([operator, operands @ ..]) => {
                let (operator, operands) = (self.expression(*operator), self.expressions(operands));
                return self.builder.call(operator, operands, item.span);
            }
            Some([]) if self.names.is_plain() => return literal::quotation(self, item),
            Some([]) => {
                Diagnostic::error(item.span, "`()` is not an expression").hint("write `'()`")
            }
            None => Diagnostic::error(item.span, "a call cannot have a dot")
                .hint("pass a list of arguments with `apply`"),
        };
        self.reject(error)
    }

    /// The value of a name that other systems read as a literal, unless it is bound.
    fn marked_name(&mut self, symbol: Symbol, item: Item) -> Expression {
        let (name, span) = (self.syntax.name(symbol).clone(), item.span);
        match &*name {
            _ if !matches!(self.meaning(symbol), Meaning::Unbound(_)) => {
                self.identifier(symbol, span)
            }
            "#!default" => standard::standard_value(self, "default-object", span),
            "#!eof" => self.call_standard("eof-object", [], span),
            "#!void" | "#!unspecific" => self.builder.void(span),
            _ if name.starts_with("#:") => literal::quotation(self, item),
            _ => self.identifier(symbol, span),
        }
    }

    fn identifier(&mut self, symbol: Symbol, span: Span) -> Expression {
        if let Some(variable) = scopes::provisional(self, symbol) {
            return self.builder.read(variable, span);
        }
        let meaning = self.meaning(symbol);
        if let Meaning::Variable(variable) = meaning {
            patterns::refuse_as_value(self, variable, span);
        }
        let expression = self.value(meaning, symbol, span);
        if self.is_standard_import(symbol) {
            self.top_level.standard_uses.push((expression, meaning));
        }
        expression
    }

    /// Whether `symbol` is a name that the user's code has from a built-in library.
    pub(super) fn is_standard_import(&self, symbol: Symbol) -> bool {
        matches!(self.names.find(symbol), (Meaning::Standard(..), place) if !place.is_standard())
    }

    /// Whether `symbol` matches a macro's literal that means `literal`. A name that a plain file sees
    /// beyond the report's still matches the unbound literal of a library.
    pub(super) fn means(&mut self, symbol: Symbol, literal: Meaning) -> bool {
        self.meaning(symbol) == literal
            || literal == Meaning::Unbound(self.names.original(symbol)) && self.is_added(symbol)
    }

    /// Whether `symbol` has its meaning only by being one of those names.
    pub(super) fn is_added(&self, symbol: Symbol) -> bool {
        let (meaning, place) = self.names.find(symbol);
        place.module == super::names::PROGRAM.module
            && self.names.is_implicit(self.names.original(symbol))
            && standard::is_added(self, meaning)
    }

    /// The value of the identifier `symbol`, which has this resolved `meaning`.
    pub(super) fn value(&mut self, meaning: Meaning, symbol: Symbol, span: Span) -> Expression {
        match meaning {
            Meaning::Variable(variable) => self.builder.read(variable, span),
            Meaning::Primitive(primitive) if self.settings.refused.contains(&primitive) => {
                standard::value_in(
                    self,
                    procedural::evaluator::SERVER,
                    "refuse-in-transformer",
                    span,
                )
            }
            Meaning::Primitive(primitive) => self.builder.add(Form::Primitive(primitive), span),
            Meaning::Record(_) => {
                literal::quotation(self, Item { shape: Shape::Symbol(symbol), span })
            }
            Meaning::Unbound(original) => match unbound::variable(self, original, span) {
                Some(variable) => self.builder.read(variable, span),
                None => self.builder.void(span),
            },
            _ => {
                let message =
                    format!("{} is a keyword, not a value", quoted(self.syntax.name(symbol)));
                self.reject(Diagnostic::error(span, message))
            }
        }
    }

    /// What `symbol` means here, which is never an import.
    pub(super) fn meaning(&mut self, symbol: Symbol) -> Meaning {
        self.resolved(self.names.find(symbol).0)
    }

    /// What an import stands for.
    pub(super) fn resolved(&mut self, meaning: Meaning) -> Meaning {
        match meaning {
            Meaning::Imported(variable) => Meaning::Variable(variable),
            Meaning::Standard(module, name) => standard::meaning_in(self, module, name),
            _ => meaning,
        }
    }

    /// A fresh identifier that means what `symbol` does in `environment`.
    pub(super) fn alias(&mut self, symbol: Symbol, environment: Environment) -> Symbol {
        let alias = self.syntax.rename(symbol);
        self.names.alias(alias, symbol, environment);
        alias
    }

    /// A call of the library's procedure `name`, whatever that name means in the program.
    pub(super) fn call_standard(
        &mut self,
        name: &str,
        operands: impl Into<Vec<Expression>>,
        span: Span,
    ) -> Expression {
        let operator = standard::standard_value(self, name, span);
        self.builder.call(operator, operands, span)
    }

    /// Reports `error`, and gives a placeholder.
    pub(super) fn reject(&mut self, error: Diagnostic) -> Expression {
        self.reporter.report(error);
        self.builder.void(Span::default())
    }

    /// Whether `item` is an identifier that means the keyword `name`.
    pub(super) fn is_keyword(&mut self, item: Item, name: &str) -> bool {
        item.symbol().and_then(|it| self.keyword_of(it)).is_some_and(|it| it.name == name)
    }

    /// The keyword of the expander's own that `symbol` means. It reads no library's body.
    pub(super) fn keyword_of(&mut self, symbol: Symbol) -> Option<&'static Keyword> {
        let meaning = match standard::origin(self, self.names.find(symbol).0) {
            Meaning::Standard(module, symbol) => self.names.bound_in(module, symbol)?,
            meaning => meaning,
        };
        if let Meaning::Keyword(index) = meaning { Some(forms::keyword(index)) } else { None }
    }

    /// Runs `work`, and then closes the scopes that it has entered.
    pub(super) fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.names.here;
        let result = work(self);
        self.names.leave(outer);
        result
    }

    /// Binds `name` to a new variable in the innermost scope.
    pub(super) fn declare(&mut self, name: Item) -> Variable {
        let variable = self.variable_named(name);
        self.bind(name, Meaning::Variable(variable));
        variable
    }

    pub(super) fn variable_named(&mut self, name: Item) -> Variable {
        let spelling = name.symbol().map(|symbol| self.syntax.name(symbol).clone());
        let variable = self.builder.tree.declare(spelling.unwrap_or_default(), name.span);
        self.builder.tree.variables[variable].library = self.names.here.is_standard();
        variable
    }

    /// Binds `name` in the innermost scope, which must not bind it yet.
    pub(super) fn bind(&mut self, name: Item, meaning: Meaning) {
        let Some(symbol) = name.symbol() else { return self.reporter.expected(name, "a name") };
        if let Some(first) = self.names.bound_here(symbol) {
            let error =
                Diagnostic::error(name.span, format!("{} is bound twice", self.syntax.shown(name)));
            self.reporter.report(match first {
                Meaning::Variable(first) => {
                    error.related(self.builder.tree.variables[first].span, "first bound here")
                }
                _ => error,
            });
        }
        self.names.bind(symbol, meaning);
    }
}
