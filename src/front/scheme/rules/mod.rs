//! `syntax-rules`. Each rule is compiled once, when its macro is defined.
//!
//! Whatever a template introduces takes the span of the macro's use, so every message and every
//! failure at run time points at text that the user wrote there.

mod matcher;
mod pattern;
mod template;
mod transcriber;

use std::sync::Arc;

use exprsc_ir::Span;

use super::Expander;
use super::names::{Environment, MacroId, Meaning};
use crate::diagnostic::Diagnostic;
use crate::hash::Set;
use crate::reader::{Item, Shape, Symbol};
use matcher::Matches;
use pattern::Pattern;
use template::Template;

/// The fuel that one use costs, beside that for its items. It bounds the depth of recursion.
const COST_OF_USE: usize = 50;

pub(super) struct Macro {
    /// None if its definition was rejected.
    rules: Option<Vec<Rule>>,
    environment: Environment,
    span: Span,
}

struct Rule {
    /// The pattern as it is written.
    source: Item,
    pattern: Pattern,
    template: Template,
}

/// The identifiers that one `syntax-rules` form treats specially.
struct Vocabulary {
    ellipsis: Option<Symbol>,
    literals: Set<Symbol>,
}

impl Vocabulary {
    fn is_ellipsis(&self, item: Item, expander: &mut Expander) -> bool {
        match self.ellipsis {
            Some(ellipsis) => item.symbol() == Some(ellipsis) && !self.literals.contains(&ellipsis),
            None => self.is_auxiliary(item, "...", expander),
        }
    }

    /// Goes by spelling, so that a library need not import `_` and `...` to use them.
    fn is_auxiliary(&self, item: Item, name: &str, expander: &mut Expander) -> bool {
        let Some(symbol) = item.symbol() else { return false };
        &**expander.syntax.name(symbol) == name
            && !self.literals.contains(&symbol)
            && !matches!(expander.meaning(symbol), Meaning::Variable(_))
    }
}

impl Expander {
    /// Makes a macro of `item`, which should be a `syntax-rules` form.
    pub(super) fn define_macro(&mut self, item: Item, is_rules: bool) -> MacroId {
        let parts = self.syntax.elements(item).filter(|_| is_rules).unwrap_or_default();
        let rules = match parts[..] {
            [_, Item { shape: Shape::Symbol(ellipsis), .. }, literals, ref rules @ ..] => {
                self.rules(Some(ellipsis), literals, rules)
            }
            [_, literals, ref rules @ ..] => self.rules(None, literals, rules),
            _ => {
                self.expected(item, "`(syntax-rules (literal ...) (pattern template) ...)`");
                None
            }
        };
        self.macros.push(Arc::new(Macro { rules, environment: self.names.here, span: item.span }))
    }

    fn rules(&mut self, ellipsis: Option<Symbol>, list: Item, rules: &[Item]) -> Option<Vec<Rule>> {
        let literals = self.syntax.elements(list);
        let Some(literals) =
            literals.and_then(|items| items.into_iter().map(Item::symbol).collect())
        else {
            self.expected(list, "a list of names, the literals of the macro");
            return None;
        };
        let vocabulary = Vocabulary { ellipsis, literals };
        let rules: Vec<_> = rules.iter().map(|&rule| self.rule(rule, &vocabulary)).collect();
        rules.into_iter().collect()
    }

    fn rule(&mut self, item: Item, vocabulary: &Vocabulary) -> Option<Rule> {
        let Some(&[source, template]) = self.syntax.elements(item).as_deref() else {
            self.expected(item, "a rule: `(pattern template)`");
            return None;
        };
        let Some((_, operands)) = self.syntax.split(source) else {
            self.expected(source, "a pattern that begins with the keyword, such as `(_ a b)`");
            return None;
        };
        let pattern = Pattern::compile(operands, vocabulary, self)?;
        let template = Template::compile(template, &pattern, vocabulary, self)?;
        Some(Rule { source, pattern, template })
    }

    /// One step of expansion. It gives nothing once the reason has been reported.
    pub(super) fn use_macro(&mut self, id: MacroId, item: Item) -> Option<Item> {
        let definition = self.macros[id].clone();
        let (keyword, operands) = self.syntax.split(item)?;
        self.spend(COST_OF_USE, item.span)?;
        let mut matches = Matches::default();
        for Rule { pattern, template, .. } in definition.rules.as_ref()? {
            if matches.attempt(pattern, operands, definition.environment, self) {
                return transcriber::transcribe(
                    template,
                    matches,
                    definition.environment,
                    item.span,
                    self,
                );
            }
        }
        if !self.syntax.unchain(item).0.iter().any(|item| matches!(item.shape, Shape::Invalid)) {
            self.report(self.mismatch(&definition, keyword, item.span));
        }
        None
    }

    fn mismatch(&self, definition: &Macro, keyword: Item, span: Span) -> Diagnostic {
        const MOST_SHOWN: usize = 4;
        let mut error =
            Diagnostic::error(span, format!("no rule of {} matches this use", self.shown(keyword)));
        if !definition.environment.is_standard() {
            error = error.related(definition.span, "the rules are here");
        }
        let rules = definition.rules.as_deref().unwrap_or_default();
        if !(1..=MOST_SHOWN).contains(&rules.len()) {
            return error;
        }
        let name = self.written(keyword);
        let shown = |rule: &Rule| {
            format!("`{}`", self.written(rule.source).replacen("(_", &format!("({name}"), 1))
        };
        error.hint(format!("write {}", rules.iter().map(shown).collect::<Vec<_>>().join(" or ")))
    }
}
