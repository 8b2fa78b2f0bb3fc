//! The keywords that are built into the expander: one row each.
//!
//! A handler gets the operands of a form, and gives nothing if they do not have the shape that the
//! row shows. Scopes that it enters are closed when it returns. The other keywords of the report
//! are macros, in the library.

pub(super) mod binding;
pub(super) mod conditional;
pub(super) mod definition;
pub(super) mod foreign;
pub(super) mod literal;
pub(super) mod matching;
pub(super) mod quasiquote;
pub(super) mod record;

use exprsc_base::Span;

use Role::{Auxiliary, Definition, Expression, Splice};
pub(super) use record::RecordType;

use super::Expander;
use super::entries::Body;
use super::evaluation::exposure;
use super::procedural::{patterns, templates};
use crate::expander::libraries::features;
use crate::expander::libraries::files;
use crate::prelude::*;
use crate::reader::Item;
use crate::tree;

pub(super) struct Keyword {
    pub(super) name: &'static str,
    /// What follows it, for messages. For an auxiliary keyword: where it belongs.
    pub(super) operands: &'static str,
    pub(super) role: Role,
}

#[derive(Clone, Copy)]
pub(super) enum Role {
    Expression(fn(&mut Expander, &[Item], Span) -> Option<tree::Expression>),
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
    row("quote",         "datum",                                      Expression(literal::quote)),
    row("quasiquote",    "template",                                   Expression(quasiquote::quasiquote)),
    row("lambda",        "(parameter ...) body ...",                   Expression(binding::lambda)),
    row("case-lambda",   "((parameter ...) body ...) ...",             Expression(binding::case_lambda)),
    row("set!",          "name value",                                 Expression(binding::assignment)),
    row("let",           BINDINGS,                                     Expression(binding::let_)),
    row("let*",          BINDINGS,                                     Expression(binding::let_star)),
    row("letrec",        BINDINGS,                                     Expression(binding::letrec)),
    row("letrec*",       BINDINGS,                                     Expression(binding::letrec_star)),
    row("do",            "((name first step) ...) (test result ...) body ...", Expression(binding::do_)),
    row("if",            "test consequent alternative",                Expression(conditional::if_)),
    row("when",          "test body ...",                              Expression(conditional::when)),
    row("unless",        "test body ...",                              Expression(conditional::unless)),
    row("and",           "test ...",                                   Expression(conditional::and)),
    row("or",            "test ...",                                   Expression(conditional::or)),
    row("cond",          "(test body ...) ... (else body ...)",        Expression(conditional::cond)),
    row("case",          "key ((datum ...) body ...) ... (else body ...)", Expression(conditional::case)),
    row("match",         "value (pattern body ...) ...",               Expression(matching::match_)),
    row("let-syntax",    TRANSFORMERS,                                 Expression(definition::let_syntax)),
    row("letrec-syntax", TRANSFORMERS,                                 Expression(definition::letrec_syntax)),
    row("syntax-case",   "form (literal ...) (pattern fender output) ...", Expression(patterns::syntax_case)),
    row("syntax",        "template",                                   Expression(templates::syntax)),
    row("quasisyntax",   "template",                                   Expression(templates::quasisyntax)),
    row("foreign-procedure", "\"name\" (parameter-type ...) result-type",  Expression(foreign::foreign_procedure)),
    row("%features",     "",                                           Expression(features::features)),
    row("%image",        "",                                           Expression(exposure::image)),
    row("define",        "name value)` or `(define (name parameter ...) body ...", Definition(definition::define)),
    row("define-syntax", "name (syntax-rules ...)",                    Definition(definition::define_syntax)),
    row("define-record-type", "name (constructor field ...) predicate (field accessor modifier) ...",
                                                                       Definition(record::define_record_type)),
    row("begin",         "form ...",                                   Splice(|_, items, _| Some(items.to_vec()))),
    row("include",       "\"file\" ...",                               Splice(files::include)),
    row("include-ci",    "\"file\" ...",                               Splice(files::include_folded)),
    row("cond-expand",   "(requirement form ...) ... (else form ...)", Splice(features::cond_expand)),
    row("syntax-error",  "\"message\" form ...",                       Splice(definition::syntax_error)),
    row("syntax-rules",  "`define-syntax`, `let-syntax` or `letrec-syntax`", Auxiliary),
    row("else",          "the last clause of `cond`, `case` or `guard`", Auxiliary),
    row("=>",            "a clause of `cond`, `case` or `guard`",      Auxiliary),
    row("...",           "a pattern or a template",                    Auxiliary),
    row("_",             "a pattern",                                  Auxiliary),
    row("unquote",       "a quasiquotation",                           Auxiliary),
    row("unquote-splicing", "a list within a quasiquotation",          Auxiliary),
    row("unsyntax",      "a `quasisyntax`",                            Auxiliary),
    row("unsyntax-splicing", "a list within a `quasisyntax`",          Auxiliary),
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
