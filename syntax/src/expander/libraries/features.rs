//! `cond-expand`, and the features that it tests.

use exprsc_base::Span;

use crate::expander::Expander;
use crate::expander::forms::literal;
use crate::expander::libraries;
use crate::prelude::*;
use crate::reader::{Item, Shape};
use crate::stack::deeper;
use crate::tree::Expression;

/// The features besides the target and the SRFIs.
const FEATURES: &[&str] = &[
    "r7rs",
    "exact-closed",
    "exact-complex",
    "ieee-float",
    "full-unicode",
    "ratios",
    "posix",
    "unix",
    "gnu-linux",
    "lp64",
    "little-endian",
    "regexp-non-greedy",
    "regexp-look-around",
    "regexp-unicode",
    "exprsc",
    concat!("exprsc-", env!("CARGO_PKG_VERSION")),
];

/// The forms of the first clause whose requirement holds, and none if there is no such clause.
pub(in crate::expander) fn cond_expand(
    expander: &mut Expander,
    clauses: &[Item],
    span: Span,
) -> Option<Vec<Item>> {
    for &clause in clauses {
        let (requirement, forms) = expander.syntax.split(clause)?;
        let forms = expander.syntax.elements(forms)?;
        if expander.syntax.spelling(requirement) == Some("else") || holds(expander, requirement) {
            return Some(forms);
        }
    }
    if expander.names.here.is_top_level() {
        let hint = "add a clause for `r7rs` or `exprsc`, or an `else`";
        expander.reporter.warn(span, "no clause of this `cond-expand` applies", hint);
    }
    Some(Vec::new())
}

/// `(%features)` is the list of their names.
pub(in crate::expander) fn features(
    expander: &mut Expander,
    _: &[Item],
    span: Span,
) -> Option<Expression> {
    let names = feature_names(expander);
    let items: Vec<Item> = names
        .iter()
        .map(|name| Item { shape: Shape::Symbol(expander.syntax.intern(name)), span })
        .collect();
    let list = expander.syntax.chain(&items, None, span);
    Some(literal::quotation(expander, list))
}

pub(in crate::expander) fn feature_names(expander: &Expander) -> Vec<String> {
    if let Some(features) = &expander.settings.features {
        return features.clone();
    }
    let srfis = expander.standard.catalogue.srfi_numbers().map(|number| format!("srfi-{number}"));
    let architecture = expander.settings.architecture.clone();
    FEATURES.iter().map(|&name| name.to_owned()).chain(srfis).chain([architecture]).collect()
}

fn holds(expander: &mut Expander, requirement: Item) -> bool {
    if let Some(name) = expander.syntax.spelling(requirement) {
        return feature_names(expander).iter().any(|feature| feature == name);
    }
    let items = expander.syntax.elements(requirement).unwrap_or_default();
    if expander.reporter.spend(items.len(), requirement.span).is_none() {
        return false;
    }
    deeper(|| match (items.first().and_then(|&head| expander.syntax.spelling(head)), &items[..]) {
        (Some("and"), [_, parts @ ..]) => parts.iter().all(|&part| holds(expander, part)),
        (Some("or"), [_, parts @ ..]) => parts.iter().any(|&part| holds(expander, part)),
        (Some("not"), &[_, part]) => !holds(expander, part),
        (Some("library"), &[_, name]) => libraries::library_name(expander, name)
            .is_some_and(|name| libraries::has_library(expander, &name)),
        _ => {
            expander
                .reporter
                .expected(requirement, "a feature, or a use of `and`, `or`, `not` or `library`");
            false
        }
    })
}
