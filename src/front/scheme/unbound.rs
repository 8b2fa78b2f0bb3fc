//! Names that nothing binds, and the one message that each cause of them gets.
//!
//! When a library that is not imported has the name, its other names are bound too, as if it were.
//! When an import has failed, nothing more is said of any name.

use exprsc_ir::Span;

use super::Expander;
use super::names::Meaning;
use crate::core::Expression;
use crate::diagnostic::{Diagnostic, nearest, quoted};
use crate::reader::{Item, Shape, Symbol};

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

impl Expander {
    pub(super) fn unbound(&mut self, symbol: Symbol, span: Span) -> Expression {
        if self.libraries.is_incomplete {
            return self.void(span);
        }
        if self.allows_unbound && !self.names.here.is_standard() {
            return self.fail_when_reached(symbol, span);
        }
        let error = Diagnostic::error(span, self.not_bound(symbol));
        if self.diagnostics.is_full() || self.reported.contains(&span) {
            return self.reject(error);
        }
        let (advice, is_certain) = self.advice(symbol);
        let flag = "`--allow-unbound` makes this an error only if it is reached";
        let hint = match advice {
            Some(advice) if is_certain => advice,
            Some(advice) => format!("{advice}\n{flag}"),
            None => flag.into(),
        };
        self.assume_import(symbol);
        self.reject(error.hint(hint))
    }

    /// Reports the head of `item`, if it is a keyword of a library that is not imported, and binds
    /// it. Until the first pass is over only a defining keyword is sure never to be bound.
    pub(super) fn assume_keyword(&mut self, item: Item, is_first_pass: bool) -> bool {
        let Some((head, _)) = self.syntax.split(item) else { return false };
        let Some(Meaning::Unbound(symbol)) = head.symbol().map(|it| self.meaning(it)) else {
            return false;
        };
        let name = self.syntax.name(symbol);
        let is_defining = ["define", "define-syntax", "define-values", "define-record-type"];
        let may_wait =
            if is_first_pass { !is_defining.contains(&&**name) } else { self.allows_unbound };
        if may_wait || self.libraries.is_incomplete || self.names.here.is_standard() {
            return false;
        }
        let exports = self.exporters(symbol).into_iter().next().map(|(_, exports)| exports);
        let export = exports.and_then(|it| it.iter().find(|&&(name, _)| name == symbol).copied());
        if !export.is_some_and(|(_, meaning)| self.resolved(meaning).is_syntax()) {
            return false;
        }
        let hint = self.advice(symbol).0.unwrap_or_default();
        self.report(Diagnostic::error(head.span, self.not_bound(symbol)).hint(hint));
        self.assume_import(symbol);
        !matches!(head.symbol().map(|it| self.meaning(it)), Some(Meaning::Unbound(_)))
    }

    /// Whether `operator` may be a macro that is not known, whose operands are then not code.
    pub(super) fn may_be_unknown_macro(&mut self, operator: Item) -> bool {
        (self.libraries.is_incomplete || self.allows_unbound)
            && matches!(operator.symbol().map(|it| self.meaning(it)), Some(Meaning::Unbound(_)))
    }

    fn fail_when_reached(&mut self, symbol: Symbol, span: Span) -> Expression {
        if self.warned.insert(symbol) {
            let warning = Diagnostic::warning(span, self.not_bound(symbol));
            let advice = self.advice(symbol).0;
            self.diagnostics.report(advice.into_iter().fold(warning, Diagnostic::hint));
        }
        let name = self.quotation(Item { shape: Shape::Symbol(symbol), span });
        self.call_standard("unbound-variable", [name], span)
    }

    fn not_bound(&self, symbol: Symbol) -> String {
        format!("{} is not bound", quoted(self.syntax.name(symbol)))
    }

    fn assume_import(&mut self, symbol: Symbol) {
        let module = self.names.here.module;
        let Some((_, exports)) = self.exporters(symbol).into_iter().next() else { return };
        for &(name, meaning) in exports.iter() {
            if self.names.bound_in(module, name).is_none() {
                self.names.bind_in(module, name, meaning);
            }
        }
    }

    /// What may mend it, and whether that is sure to.
    fn advice(&mut self, symbol: Symbol) -> (Option<String>, bool) {
        const MOST_LIBRARIES: usize = 3;
        let exporters = self.exporters(symbol);
        if let Some(((first, _), others)) = exporters.split_first() {
            let others: Vec<_> = others.iter().map(|(name, _)| format!("`{name}`")).collect();
            let also = match others.len() {
                1..MOST_LIBRARIES => format!("; it is also in {}", others.join(" and ")),
                _ => String::new(),
            };
            return (Some(format!("add `(import {first})`{also}")), true);
        }
        let name = self.syntax.name(symbol);
        if let Some((_, advice)) = ADVICE.iter().find(|(names, _)| names.contains(&&**name)) {
            return (Some((*advice).to_owned()), false);
        }
        let visible = self.names.visible().map(|symbol| &**self.syntax.name(symbol));
        let advice = nearest(name, visible).map(|meant| match meant == &**name {
            true => {
                "macros are hygienic: a name that one binds is not seen by code passed to it".into()
            }
            false => format!("did you mean `{meant}`?"),
        });
        (advice, false)
    }
}
