//! `import`, and the import sets that choose and rename what a library exports.

use super::{Exports, catalogue};
use crate::diagnostic::{Diagnostic, quoted};
use crate::expander::Expander;
use crate::expander::evaluation::scopes;
use crate::expander::libraries;
use crate::expander::libraries::standard;
use crate::expander::names::{Meaning, PROGRAM};
use crate::hash::{Map, Set};
use crate::prelude::*;
use crate::reader::{Item, Symbol};
use crate::stack::deeper;

pub(in crate::expander) fn import(expander: &mut Expander, sets: &[Item]) {
    for &set in sets {
        let Some(exports) = import_set(expander, set) else {
            expander.libraries.is_incomplete = true;
            continue;
        };
        expander.names.reserve(exports.len());
        exports.iter().for_each(|&(name, meaning)| import_name(expander, name, meaning, set));
    }
}

/// Of two imports of one name, the user's wins over a built-in library's, and the report's
/// and the textbook's silently over a SRFI's. Otherwise the later does.
fn import_name(expander: &mut Expander, name: Symbol, meaning: Meaning, set: Item) {
    if scopes::is_within(expander) {
        scopes::forget(expander, name);
        if let Some(Meaning::Variable(_) | Meaning::Macro(_) | Meaning::Imported(_)) =
            expander.names.bound_here(name)
        {
            return expander.names.bind(name, meaning);
        }
    }
    let old = expander.names.bound_here(name);
    let is_new =
        old.is_some() && expander.names.here == PROGRAM && expander.names.is_implicit(name);
    let Some(old) = old.filter(|&old| !(is_new && standard::is_added(expander, old))) else {
        return expander.names.bind(name, meaning);
    };
    match (old, meaning) {
        (Meaning::Variable(_), _) | (_, Meaning::Unbound(_)) => return,
        (Meaning::Unbound(_), _) => return expander.names.bind(name, meaning),
        _ if old == meaning => return,
        _ => {}
    }
    if let (Meaning::Standard(earlier, _), Meaning::Standard(later, _)) = (old, meaning) {
        let [earlier, later] =
            [earlier, later].map(|it| expander.standard.name(it).map(catalogue::precedence));
        let is_same = standard::origin(expander, old) == standard::origin(expander, meaning)
            || expander.resolved(old) == expander.resolved(meaning);
        if is_same || earlier != later && !expander.names.here.is_standard() {
            return expander.names.bind(name, if earlier < later { old } else { meaning });
        }
    }
    let message = format!(
        "{} is imported twice, with different meanings",
        quoted(expander.syntax.name(name))
    );
    let hint = "leave one out with `(except library name)`";
    expander.reporter.diagnostics.report(Diagnostic::warning(set.span, message).hint(hint));
    if matches!(old, Meaning::Standard(..)) || !matches!(meaning, Meaning::Standard(..)) {
        expander.names.bind(name, meaning);
    }
}

fn import_set(expander: &mut Expander, set: Item) -> Option<Exports> {
    let items = expander.syntax.elements(set).unwrap_or_default();
    let (head, inner, operands) = match items[..] {
        [head, inner, ref operands @ ..] if inner.is_proper_list() => (head, inner, operands),
        _ => return libraries::import_library(expander, set),
    };
    let exports = deeper(|| import_set(expander, inner))?;
    expander.reporter.spend(exports.len(), set.span)?;
    let chosen = match (expander.syntax.spelling(head), operands) {
        (Some("only"), _) => select(expander, &exports, operands, true),
        (Some("except"), _) => select(expander, &exports, operands, false),
        (Some("prefix"), &[prefix]) => add_prefix(expander, &exports, prefix),
        (Some("rename"), _) => rename(expander, &exports, operands),
        _ => None,
    };
    if chosen.is_none() {
        let hint = "write `(only set name ...)`, `(except set name ...)`, `(prefix set name)` or `(rename set (name new-name) ...)`";
        expander
            .reporter
            .report(Diagnostic::error(set.span, "this import set is malformed").hint(hint));
    }
    chosen
}

fn select(
    expander: &mut Expander,
    exports: &Exports,
    names: &[Item],
    keep: bool,
) -> Option<Exports> {
    let names: Set<Symbol> = among(expander, exports, names)?.into_iter().collect();
    Some(exports.iter().copied().filter(|(name, _)| names.contains(name) == keep).collect())
}

fn add_prefix(expander: &mut Expander, exports: &Exports, prefix: Item) -> Option<Exports> {
    let text = expander.syntax.spelling(prefix)?.to_owned();
    let prefixed = |&(name, meaning): &(Symbol, Meaning)| {
        let name = format!("{text}{}", expander.syntax.name(name));
        expander.reporter.spend(name.len(), prefix.span)?;
        Some((expander.syntax.intern(&name), meaning))
    };
    exports.iter().map(prefixed).collect()
}

fn rename(expander: &mut Expander, exports: &Exports, pairs: &[Item]) -> Option<Exports> {
    let pair = |&item: &Item| match expander.syntax.elements(item)?[..] {
        [old, new] => Some((old, expander.syntax.plain(new)?)),
        _ => None,
    };
    let (old, new): (Vec<Item>, Vec<Symbol>) = pairs.iter().map(pair).collect::<Option<_>>()?;
    let renaming: Map<Symbol, Symbol> =
        among(expander, exports, &old)?.into_iter().zip(new).collect();
    Some(
        exports
            .iter()
            .map(|(name, meaning)| (*renaming.get(name).unwrap_or(name), *meaning))
            .collect(),
    )
}

/// The symbols of `names`, each of which must be one of the `exports`.
fn among(expander: &mut Expander, exports: &Exports, names: &[Item]) -> Option<Vec<Symbol>> {
    let known: Set<Symbol> = exports.iter().map(|&(name, _)| name).collect();
    let symbol = |&item: &Item| {
        let symbol = expander.syntax.plain(item)?;
        if !known.contains(&symbol) {
            expander.reporter.error(
                item.span,
                format!("{} is not among the names of this import", expander.syntax.shown(item)),
            );
        }
        Some(symbol)
    };
    names.iter().map(symbol).collect()
}
