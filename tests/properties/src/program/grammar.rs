//! The rules of `grammar.scm`, and the matching of their types.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use super::syntax::{self, Syntax};

pub(super) static GRAMMAR: LazyLock<Grammar> = LazyLock::new(Grammar::read);

pub(super) struct Grammar {
    /// The bindings that every program begins with.
    pub(super) prelude: Vec<Syntax>,
    pub(super) rules: Vec<Rule>,
}

pub(super) struct Rule {
    pub(super) leaf: bool,
    pub(super) weight: usize,
    pub(super) result: Syntax,
    pub(super) template: Syntax,
}

/// What the type variables and `$` names of a rule stand for in one use of it.
pub(super) type Substitution = BTreeMap<String, Syntax>;

impl Grammar {
    fn read() -> Grammar {
        let forms = syntax::read(include_str!("grammar.scm")).expect("the brackets balance");
        let rules = forms[1..].iter().map(|form| match form.form() {
            (kind @ ("rule" | "leaf"), [Syntax::Atom(weight, _), result, template]) => Rule {
                leaf: kind == "leaf",
                weight: weight.parse().expect("a weight is a number"),
                result: result.clone(),
                template: template.clone(),
            },
            _ => panic!("not a rule: {form}"),
        });
        Grammar { prelude: forms[0].form().1.to_vec(), rules: rules.collect() }
    }
}

impl Rule {
    /// The types for its variables with which it makes `wanted`, if there are any.
    pub(super) fn making(&self, wanted: &Syntax) -> Option<Substitution> {
        let mut substitution = Substitution::new();
        matches(&self.result, wanted, &mut substitution).then_some(substitution)
    }
}

pub(super) fn is_type_variable(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_uppercase())
}

/// Whether `wanted` is a piece of syntax, not a type.
pub(super) fn is_fragment(wanted: &Syntax) -> bool {
    wanted.atom().is_some_and(|name| name.starts_with('%'))
}

fn matches(pattern: &Syntax, wanted: &Syntax, substitution: &mut Substitution) -> bool {
    match pattern.atom() {
        Some(name) if is_type_variable(name) && !is_fragment(wanted) => {
            substitution.entry(name.into()).or_insert_with(|| wanted.clone()) == wanted
        }
        Some(_) => pattern == wanted,
        None => {
            let (patterns, parts) = (pattern.items(), wanted.items());
            patterns.len() == parts.len()
                && patterns.iter().zip(parts).all(|(a, b)| matches(a, b, substitution))
        }
    }
}
