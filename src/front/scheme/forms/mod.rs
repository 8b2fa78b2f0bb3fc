//! The keywords that are built into the expander: one row each.
//!
//! A handler gets the operands of a form, and gives nothing if they do not have the shape that the
//! row shows. Scopes that it enters are closed when it returns. The other keywords of the report
//! are macros, in the library.

mod binding;
mod conditional;
mod definition;
mod literal;
mod matching;
mod quasiquote;
mod record;

use exprsc_ir::Span;

use Role::{Auxiliary, Definition, Expression, Splice};
pub(super) use record::RecordType;

use super::Expander;
use super::entries::Body;
use crate::core;
use crate::reader::Item;

pub(super) struct Keyword {
    pub(super) name: &'static str,
    /// What follows it, for messages. For an auxiliary keyword: where it belongs.
    pub(super) operands: &'static str,
    pub(super) role: Role,
}

#[derive(Clone, Copy)]
pub(super) enum Role {
    Expression(fn(&mut Expander, &[Item], Span) -> Option<core::Expression>),
    Definition(fn(&mut Expander, &[Item], Span, &mut Body) -> Option<()>),
    /// It stands for a sequence of forms, which may be definitions.
    Splice(fn(&mut Expander, &[Item], Span) -> Option<Vec<Item>>),
    /// It has a meaning only within another form.
    Auxiliary,
}

pub(super) const fn row(name: &'static str, operands: &'static str, role: Role) -> Keyword {
    Keyword { name, operands, role }
}

const BINDINGS: &str = "((name value) ...) body ...";
const TRANSFORMERS: &str = "((name (syntax-rules ...)) ...) body ...";

#[rustfmt::skip]
static KEYWORDS: &[Keyword] = &[
    row("quote",         "datum",                                      Expression(Expander::quote)),
    row("quasiquote",    "template",                                   Expression(Expander::quasiquote)),
    row("lambda",        "(parameter ...) body ...",                   Expression(Expander::lambda)),
    row("case-lambda",   "((parameter ...) body ...) ...",             Expression(Expander::case_lambda)),
    row("set!",          "name value",                                 Expression(Expander::assignment)),
    row("let",           BINDINGS,                                     Expression(Expander::let_)),
    row("let*",          BINDINGS,                                     Expression(Expander::let_star)),
    row("letrec",        BINDINGS,                                     Expression(Expander::letrec)),
    row("letrec*",       BINDINGS,                                     Expression(Expander::letrec)),
    row("do",            "((name first step) ...) (test result ...) body ...", Expression(Expander::do_)),
    row("if",            "test consequent alternative",                Expression(Expander::if_)),
    row("when",          "test body ...",                              Expression(Expander::when)),
    row("unless",        "test body ...",                              Expression(Expander::unless)),
    row("and",           "test ...",                                   Expression(Expander::and)),
    row("or",            "test ...",                                   Expression(Expander::or)),
    row("cond",          "(test body ...) ... (else body ...)",        Expression(Expander::cond)),
    row("case",          "key ((datum ...) body ...) ... (else body ...)", Expression(Expander::case)),
    row("match",         "value (pattern body ...) ...",               Expression(Expander::match_)),
    row("let-syntax",    TRANSFORMERS,                                 Expression(Expander::let_syntax)),
    row("letrec-syntax", TRANSFORMERS,                                 Expression(Expander::letrec_syntax)),
    row("%features",     "",                                           Expression(Expander::features)),
    row("define",        "name value)` or `(define (name parameter ...) body ...", Definition(Expander::define)),
    row("define-syntax", "name (syntax-rules ...)",                    Definition(Expander::define_syntax)),
    row("define-record-type", "name (constructor field ...) predicate (field accessor modifier) ...",
                                                                       Definition(Expander::define_record_type)),
    row("begin",         "form ...",                                   Splice(|_, items, _| Some(items.to_vec()))),
    row("include",       "\"file\" ...",                               Splice(Expander::include)),
    row("include-ci",    "\"file\" ...",                               Splice(Expander::include_folded)),
    row("cond-expand",   "(requirement form ...) ... (else form ...)", Splice(Expander::cond_expand)),
    row("syntax-error",  "\"message\" form ...",                       Splice(Expander::syntax_error)),
    row("syntax-rules",  "`define-syntax`, `let-syntax` or `letrec-syntax`", Auxiliary),
    row("else",          "the last clause of `cond`, `case` or `guard`", Auxiliary),
    row("=>",            "a clause of `cond`, `case` or `guard`",      Auxiliary),
    row("...",           "a pattern or a template",                    Auxiliary),
    row("_",             "a pattern",                                  Auxiliary),
    row("unquote",       "a quasiquotation",                           Auxiliary),
    row("unquote-splicing", "a list within a quasiquotation",          Auxiliary),
];

pub(super) fn keyword(index: u32) -> &'static Keyword {
    &KEYWORDS[index as usize]
}

/// The names of the keywords, in the order of their indices.
pub(super) fn names() -> impl Iterator<Item = &'static str> {
    KEYWORDS.iter().map(|keyword| keyword.name)
}

pub(super) fn find(name: &str) -> Option<&'static Keyword> {
    KEYWORDS.iter().find(|keyword| keyword.name == name)
}
