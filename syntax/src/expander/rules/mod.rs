//! `syntax-rules`. Each rule is compiled once, when its macro is defined.
//!
//! Whatever a template introduces takes the span of the macro's use, so every message and every
//! failure at run time points at text that the user wrote there.

mod matcher;
mod pattern;
mod template;
mod transcriber;

use alloc::rc::Rc;
use core::cell::Cell;

use exprsc_base::Span;

use super::Expander;
use super::names::{Environment, MacroId, Meaning};
use super::procedural::{self, Transformer};
use crate::diagnostic::Diagnostic;
use crate::hash::Set;
use crate::prelude::*;
use crate::reader::{Item, Shape, Symbol};
use matcher::Matches;
use pattern::Pattern;
use template::Template;

/// The fuel that one use costs, beside that for its items. It bounds the depth of recursion.
const COST_OF_USE: usize = 50;

pub(super) struct Macro {
    /// None if its definition was rejected.
    rules: Option<Vec<Rule>>,
    literals: Vec<Symbol>,
    pub(super) environment: Environment,
    /// Its `syntax-rules` form, or the expression of its transformer.
    pub(super) source: Item,
    pub(super) transformer: Option<Cell<Transformer>>,
}

struct Rule {
    /// The pattern as it is written.
    source: Item,
    pattern: Pattern,
    template: Template,
}

/// The identifiers that one `syntax-rules` form treats specially.
#[derive(Default)]
pub(super) struct Vocabulary {
    pub(super) ellipsis: Option<Symbol>,
    pub(super) literals: Set<Symbol>,
}

impl Macro {
    pub(super) fn procedural(
        source: Item,
        environment: Environment,
        transformer: Option<Cell<Transformer>>,
    ) -> Macro {
        Macro { rules: None, literals: Vec::new(), environment, source, transformer }
    }

    /// Whether it was defined in `environment`, with `symbol` among its literals.
    pub(super) fn has_literal(&self, symbol: Symbol, environment: Environment) -> bool {
        self.environment == environment && self.literals.contains(&symbol)
    }
}

impl Vocabulary {
    pub(super) fn is_ellipsis(&self, item: Item, expander: &mut Expander) -> bool {
        match self.ellipsis {
            Some(ellipsis) => item.symbol() == Some(ellipsis) && !self.literals.contains(&ellipsis),
            None => self.is_auxiliary(item, "...", expander),
        }
    }

    /// Goes by binding, and failing that by spelling, so that a library need not import `_` and
    /// `...` to use them.
    pub(super) fn is_auxiliary(&self, item: Item, name: &str, expander: &mut Expander) -> bool {
        let Some(symbol) = item.symbol().filter(|it| !self.literals.contains(it)) else {
            return false;
        };
        match expander.keyword_of(symbol) {
            Some(keyword) => keyword.name == name,
            None => {
                &**expander.syntax.name(symbol) == name
                    && !matches!(expander.meaning(symbol), Meaning::Variable(_))
            }
        }
    }
}

/// Makes a macro of `item`, which is a `syntax-rules` form.
pub(super) fn define_macro(expander: &mut Expander, item: Item) -> MacroId {
    let parts = expander.syntax.elements(item).unwrap_or_default();
    let rules = match parts[..] {
        [_, Item { shape: Shape::Symbol(ellipsis), .. }, literals, ref rules @ ..] => {
            compile_rules(expander, Some(ellipsis), literals, rules)
        }
        [_, literals, ref rules @ ..] => compile_rules(expander, None, literals, rules),
        _ => {
            expander
                .reporter
                .expected(item, "`(syntax-rules (literal ...) (pattern template) ...)`");
            None
        }
    };
    let list = parts.iter().skip(1).find_map(|&part| expander.syntax.elements(part));
    let literals = list.into_iter().flatten().filter_map(Item::symbol).collect();
    expander.macros.push(Rc::new(Macro {
        rules,
        literals,
        environment: expander.names.here,
        source: item,
        transformer: None,
    }))
}

fn compile_rules(
    expander: &mut Expander,
    ellipsis: Option<Symbol>,
    list: Item,
    rules: &[Item],
) -> Option<Vec<Rule>> {
    let literals = expander.syntax.elements(list);
    let Some(literals) = literals.and_then(|items| items.into_iter().map(Item::symbol).collect())
    else {
        expander.reporter.expected(list, "a list of names, the literals of the macro");
        return None;
    };
    let vocabulary = Vocabulary { ellipsis, literals };
    let rules: Vec<_> =
        rules.iter().map(|&rule| compile_rule(expander, rule, &vocabulary)).collect();
    rules.into_iter().collect()
}

fn compile_rule(expander: &mut Expander, item: Item, vocabulary: &Vocabulary) -> Option<Rule> {
    let Some(&[source, template]) = expander.syntax.elements(item).as_deref() else {
        expander.reporter.expected(item, "a rule: `(pattern template)`");
        return None;
    };
    let Some((_, operands)) = expander.syntax.split(source) else {
        expander
            .reporter
            .expected(source, "a pattern that begins with the keyword, such as `(_ a b)`");
        return None;
    };
    let pattern = Pattern::compile(operands, vocabulary, expander)?;
    let template = Template::compile(template, &pattern, vocabulary, expander)?;
    Some(Rule { source, pattern, template })
}

/// One step of expansion. It gives nothing once the reason has been reported.
pub(super) fn use_macro(expander: &mut Expander, id: MacroId, item: Item) -> Option<Item> {
    let definition = expander.macros[id].clone();
    let (keyword, operands) = expander.syntax.split(item)?;
    if definition.transformer.is_some() {
        return procedural::transform(expander, id, keyword, item, false);
    }
    expander.reporter.spend(COST_OF_USE, item.span)?;
    let mut matches = Matches::default();
    for Rule { pattern, template, .. } in definition.rules.as_ref()? {
        if matches.attempt(pattern, operands, definition.environment, expander) {
            return transcriber::transcribe(
                template,
                matches,
                definition.environment,
                item.span,
                expander,
            );
        }
    }
    if !expander.syntax.unchain(item).0.iter().any(|item| matches!(item.shape, Shape::Invalid)) {
        expander.reporter.report(mismatch(expander, &definition, keyword, item.span));
    }
    None
}

fn mismatch(expander: &Expander, definition: &Macro, keyword: Item, span: Span) -> Diagnostic {
    const MOST_SHOWN: usize = 4;
    let mut error = Diagnostic::error(
        span,
        format!("no rule of {} matches this use", expander.syntax.shown(keyword)),
    );
    if !definition.environment.is_standard() {
        error = error.related(definition.source.span, "the rules are here");
    }
    let rules = definition.rules.as_deref().unwrap_or_default();
    if !(1..=MOST_SHOWN).contains(&rules.len()) {
        return error;
    }
    let name = expander.syntax.written(keyword);
    let shown = |rule: &Rule| {
        format!("`{}`", expander.syntax.written(rule.source).replacen("(_", &format!("({name}"), 1))
    };
    error.hint(format!("write {}", rules.iter().map(shown).collect::<Vec<_>>().join(" or ")))
}
