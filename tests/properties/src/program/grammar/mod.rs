//! The rules in this folder's `.scm` files, and the matching of their types.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use super::language::Language;
use super::syntax::{self, Syntax};

const COMMON: &str = include_str!("common.scm");
static EXPRS: LazyLock<Grammar> =
    LazyLock::new(|| Grammar::read(&[COMMON, include_str!("exprs.scm")]));
static SCHEME: LazyLock<Grammar> = LazyLock::new(|| {
    Grammar::read(&[COMMON, include_str!("scheme.scm"), include_str!("numbers.scm")])
});
static SPACE: LazyLock<Grammar> = LazyLock::new(|| Grammar::read(&[include_str!("space.scm")]));

#[derive(Default)]
pub(super) struct Grammar {
    /// The bindings that every program begins with.
    pub(super) prelude: Vec<Syntax>,
    /// The types that variables are given. The parts of a compound one stand for any types.
    pub(super) types: Vec<Syntax>,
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
    pub(super) fn of(language: Language) -> &'static Grammar {
        match language {
            Language::Exprs => &EXPRS,
            Language::Scheme => &SCHEME,
            Language::Space => &SPACE,
        }
    }

    fn read(files: &[&str]) -> Grammar {
        let text = files.concat();
        let mut grammar = Grammar::default();
        for form in syntax::read(&text).expect("the brackets balance") {
            match form.form() {
                ("prelude", bindings) => grammar.prelude.extend_from_slice(bindings),
                ("types", types) => grammar.types.extend_from_slice(types),
                (kind @ ("rule" | "leaf"), [Syntax::Atom(weight, _), result, template]) => {
                    grammar.rules.push(Rule {
                        leaf: kind == "leaf",
                        weight: weight.parse().expect("a weight is a number"),
                        result: result.clone(),
                        template: template.clone(),
                    })
                }
                _ => panic!("not a rule: {form}"),
            }
        }
        grammar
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
