//! `import`, and the import sets that choose and rename what a library exports.

use super::{Exports, catalogue};
use crate::diagnostic::{Diagnostic, quoted};
use crate::front::scheme::Expander;
use crate::front::scheme::names::{Meaning, PROGRAM};
use crate::hash::{Map, Set};
use crate::reader::{Item, Symbol};
use crate::stack::deeper;

impl Expander {
    pub(super) fn import(&mut self, sets: &[Item]) {
        for &set in sets {
            let Some(exports) = self.import_set(set) else {
                self.libraries.is_incomplete = true;
                continue;
            };
            exports.iter().for_each(|&(name, meaning)| self.import_name(name, meaning, set));
        }
    }

    /// Of two imports of one name, the user's wins over a built-in library's, and the report's
    /// silently over a SRFI's. Otherwise the later does.
    fn import_name(&mut self, name: Symbol, meaning: Meaning, set: Item) {
        let is_new = self.names.here == PROGRAM && self.names.is_implicit(name);
        let old = self.names.bound_here(name);
        let Some(old) = old.filter(|&old| !(is_new && self.is_added(old))) else {
            return self.names.bind(name, meaning);
        };
        if old == meaning || matches!(old, Meaning::Variable(_)) {
            return;
        }
        if let (Meaning::Standard(earlier, _), Meaning::Standard(later, _)) = (old, meaning) {
            let [earlier, later] =
                [earlier, later].map(|it| catalogue::is_of_report(self.standard.name(it)));
            let is_same = self.origin(old) == self.origin(meaning);
            if is_same || earlier != later && !self.names.here.is_standard() {
                return self.names.bind(name, if earlier { old } else { meaning });
            }
        }
        let message = format!(
            "{} is imported twice, with different meanings",
            quoted(self.syntax.name(name))
        );
        let hint = "leave one out with `(except library name)`";
        self.diagnostics.report(Diagnostic::warning(set.span, message).hint(hint));
        if matches!(old, Meaning::Standard(..)) || !matches!(meaning, Meaning::Standard(..)) {
            self.names.bind(name, meaning);
        }
    }

    fn import_set(&mut self, set: Item) -> Option<Exports> {
        let items = self.syntax.elements(set).unwrap_or_default();
        let (head, inner, operands) = match items[..] {
            [head, inner, ref operands @ ..] if inner.is_proper_list() => (head, inner, operands),
            _ => return self.library_name(set).and_then(|name| self.exports(&name)),
        };
        let exports = deeper(|| self.import_set(inner))?;
        self.spend(exports.len(), set.span)?;
        let chosen = match (self.syntax.spelling(head), operands) {
            (Some("only"), _) => self.select(&exports, operands, true),
            (Some("except"), _) => self.select(&exports, operands, false),
            (Some("prefix"), &[prefix]) => self.prefix(&exports, prefix),
            (Some("rename"), _) => self.rename(&exports, operands),
            _ => None,
        };
        if chosen.is_none() {
            let hint = "write `(only set name ...)`, `(except set name ...)`, `(prefix set name)` or `(rename set (name new-name) ...)`";
            self.report(Diagnostic::error(set.span, "this import set is malformed").hint(hint));
        }
        chosen
    }

    fn select(&mut self, exports: &Exports, names: &[Item], keep: bool) -> Option<Exports> {
        let names: Set<Symbol> = self.among(exports, names)?.into_iter().collect();
        Some(exports.iter().copied().filter(|(name, _)| names.contains(name) == keep).collect())
    }

    fn prefix(&mut self, exports: &Exports, prefix: Item) -> Option<Exports> {
        let text = self.syntax.spelling(prefix)?.to_owned();
        let prefixed = |&(name, meaning): &(Symbol, Meaning)| {
            let name = format!("{text}{}", self.syntax.name(name));
            self.spend(name.len(), prefix.span)?;
            Some((self.syntax.intern(&name), meaning))
        };
        exports.iter().map(prefixed).collect()
    }

    fn rename(&mut self, exports: &Exports, pairs: &[Item]) -> Option<Exports> {
        let pair = |&item: &Item| match self.syntax.elements(item)?[..] {
            [old, new] => Some((old, self.plain(new)?)),
            _ => None,
        };
        let (old, new): (Vec<Item>, Vec<Symbol>) = pairs.iter().map(pair).collect::<Option<_>>()?;
        let renaming: Map<Symbol, Symbol> =
            self.among(exports, &old)?.into_iter().zip(new).collect();
        Some(
            exports
                .iter()
                .map(|(name, meaning)| (*renaming.get(name).unwrap_or(name), *meaning))
                .collect(),
        )
    }

    /// The symbols of `names`, each of which must be one of the `exports`.
    fn among(&mut self, exports: &Exports, names: &[Item]) -> Option<Vec<Symbol>> {
        let known: Set<Symbol> = exports.iter().map(|&(name, _)| name).collect();
        let symbol = |&item: &Item| {
            let symbol = self.plain(item)?;
            if !known.contains(&symbol) {
                self.error(
                    item.span,
                    format!("{} is not among the names of this import", self.shown(item)),
                );
            }
            Some(symbol)
        };
        names.iter().map(symbol).collect()
    }
}
