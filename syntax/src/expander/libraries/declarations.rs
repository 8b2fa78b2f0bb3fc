//! Expands one of the user's libraries. The words of its declarations are known by their spelling,
//! as in the report.

use core::mem::replace;

use super::{Exports, features, files, import, standard};
use crate::expander::entries::Body;
use crate::expander::names::{Environment, Meaning};
use crate::expander::{Expander, program};
use crate::hash::Map;
use crate::prelude::*;
use crate::reader::Item;

/// An identifier of a library, and the name that it is exported by.
type Export = (Item, Item);

pub(super) fn expand_library(expander: &mut Expander, mut pending: Vec<Item>) -> Exports {
    let module = Environment::top(expander.names.add_module());
    let (importer, fuel) = (replace(&mut expander.names.here, module), expander.reporter.fuel);
    let (mut body, mut forms, mut exports) = (Body::default(), Vec::new(), Vec::new());
    pending.reverse();
    while let Some(item) = pending.pop() {
        expander.reporter.refuel(item.span);
        match declaration(expander, item, &mut forms, &mut exports) {
            Some(more) => pending.extend(more.into_iter().rev()),
            None => expander.reporter.expected(item, "a declaration: `export`, `import`, `begin`, `include`, `include-ci`, `include-library-declarations` or `cond-expand`"),
        }
    }
    program::scan_top_level(expander, &forms, &mut body);
    program::finish_top_level(expander, body);
    let exports = exported(expander, &exports);
    if expander.scopes.current.is_none() {
        expander.procedural.phase.finished.insert(module.module);
    }
    (expander.names.here, expander.reporter.fuel) = (importer, fuel);
    exports
}

/// Takes one declaration, and gives those that it stands for.
fn declaration(
    expander: &mut Expander,
    item: Item,
    forms: &mut Vec<Item>,
    exports: &mut Vec<Export>,
) -> Option<Vec<Item>> {
    let items = expander.syntax.elements(item)?;
    let (&head, operands) = items.split_first()?;
    match expander.syntax.spelling(head)? {
        "export" => exports.extend(operands.iter().filter_map(|&item| export(expander, item))),
        "import" => import::import(expander, operands),
        "begin" => forms.extend(operands),
        "include" => forms.extend(files::include(expander, operands, item.span)?),
        "include-ci" => forms.extend(files::include_folded(expander, operands, item.span)?),
        "include-library-declarations" => return files::include(expander, operands, item.span),
        "cond-expand" => return features::cond_expand(expander, operands, item.span),
        _ => return None,
    }
    Some(Vec::new())
}

pub(super) fn export(expander: &mut Expander, item: Item) -> Option<Export> {
    let (inner, outer) = match expander.syntax.after("rename", item) {
        Some(&[inner, outer]) => (inner, outer),
        _ => (item, item),
    };
    let export = inner.symbol().and(outer.symbol()).map(|_| (inner, outer));
    if export.is_none() {
        expander.reporter.expected(item, "a name, or `(rename name new-name)`");
    }
    export
}

fn exported(expander: &mut Expander, exports: &[Export]) -> Exports {
    let (mut meanings, mut list) = (Map::default(), Vec::new());
    for &(inner, outer) in exports {
        let (Some(symbol), Some(name)) = (inner.symbol(), expander.syntax.plain(outer)) else {
            continue;
        };
        let is_literal =
            |symbol| expander.macros.iter().any(|it| it.has_literal(symbol, expander.names.here));
        let meaning = match expander.names.find(symbol).0 {
            Meaning::Variable(variable) => Meaning::Imported(variable),
            // A macro's literal needs no binding, and whoever imports it can rename it.
            literal @ Meaning::Unbound(_) if is_literal(symbol) => literal,
            Meaning::Unbound(_) => {
                if !expander.libraries.is_incomplete {
                    let message =
                        format!("{} is exported, but not defined", expander.syntax.shown(inner));
                    expander.reporter.warn(inner.span, message, "nothing is exported by that name");
                }
                Meaning::Unbound(symbol)
            }
            meaning => meaning,
        };
        match meanings.insert(name, meaning) {
            None => list.push((name, meaning)),
            Some(other)
                if standard::origin(expander, other) == standard::origin(expander, meaning) => {}
            Some(_) => expander
                .reporter
                .error(outer.span, format!("{} is exported twice", expander.syntax.shown(outer))),
        }
    }
    list.into()
}
