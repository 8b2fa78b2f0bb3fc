//! `cond-expand`, and the features that it tests.

use std::collections::BTreeSet;

use exprsc_ir::Span;

use super::catalogue;
use crate::core::Expression;
use crate::diagnostic::Diagnostic;
use crate::front::scheme::Expander;
use crate::reader::{Item, Shape};
use crate::stack::deeper;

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
    "exprsc",
    concat!("exprsc-", env!("CARGO_PKG_VERSION")),
];

impl Expander {
    /// The forms of the first clause whose requirement holds, and none if there is no such clause.
    pub(in crate::front::scheme) fn cond_expand(
        &mut self,
        clauses: &[Item],
        span: Span,
    ) -> Option<Vec<Item>> {
        for &clause in clauses {
            let (requirement, forms) = self.syntax.split(clause)?;
            let forms = self.syntax.elements(forms)?;
            if self.syntax.spelling(requirement) == Some("else") || self.holds(requirement) {
                return Some(forms);
            }
        }
        if self.names.here.is_top_level() {
            let warning = Diagnostic::warning(span, "no clause of this `cond-expand` applies");
            let hint = "add a clause for `r7rs` or `exprsc`, or an `else`";
            self.diagnostics.report(warning.hint(hint));
        }
        Some(Vec::new())
    }

    /// `(%features)` is the list of their names.
    pub(in crate::front::scheme) fn features(
        &mut self,
        _: &[Item],
        span: Span,
    ) -> Option<Expression> {
        let names = self.feature_names();
        let items: Vec<Item> = names
            .iter()
            .map(|name| Item { shape: Shape::Symbol(self.syntax.intern(name)), span })
            .collect();
        let list = self.syntax.chain(&items, None, span);
        Some(self.quotation(list))
    }

    fn feature_names(&self) -> Vec<String> {
        let architecture = self.architecture.map(|target| target.to_string().replace('_', "-"));
        let numbers: BTreeSet<u32> =
            catalogue::names().filter_map(|name| catalogue::srfi_number(&name)).collect();
        let srfis = numbers.iter().map(|number| format!("srfi-{number}"));
        FEATURES.iter().map(|&name| name.to_owned()).chain(srfis).chain(architecture).collect()
    }

    fn holds(&mut self, requirement: Item) -> bool {
        if let Some(name) = self.syntax.spelling(requirement) {
            return self.feature_names().iter().any(|feature| feature == name);
        }
        let items = self.syntax.elements(requirement).unwrap_or_default();
        if self.spend(items.len(), requirement.span).is_none() {
            return false;
        }
        deeper(|| match (items.first().and_then(|&head| self.syntax.spelling(head)), &items[..]) {
            (Some("and"), [_, parts @ ..]) => parts.iter().all(|&part| self.holds(part)),
            (Some("or"), [_, parts @ ..]) => parts.iter().any(|&part| self.holds(part)),
            (Some("not"), &[_, part]) => !self.holds(part),
            (Some("library"), &[_, name]) => {
                self.library_name(name).is_some_and(|name| self.has_library(&name))
            }
            _ => {
                self.expected(
                    requirement,
                    "a feature, or a use of `and`, `or`, `not` or `library`",
                );
                false
            }
        })
    }
}
