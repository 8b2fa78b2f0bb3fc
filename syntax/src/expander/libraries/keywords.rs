//! The keywords that the top level of a program has without importing them.

use super::{files, import, register, standard};
use crate::expander::Expander;
use crate::expander::evaluation::scopes;
use crate::expander::forms::{self, Keyword, Role, row};
use crate::expander::names::{Meaning, PROGRAM};
use crate::prelude::*;
use crate::reader::Item;

static IMPORT: Keyword = row(
    "import",
    "(library name) ...",
    Role::Definition(|expander, sets, span, body| {
        let (plain, sets): (Vec<Item>, Vec<Item>) =
            sets.iter().partition(|&&it| is_whole_system(expander, it));
        // Forms that came before any import may rely on every standard name.
        let is_first =
            body.entries.is_empty() && !expander.files.is_loaded(expander.sources.file(span).start);
        if !plain.is_empty() {
            standard::open_plain_names(expander);
        } else if is_first
            && expander.scopes.current.is_none()
            && !expander.libraries.is_whole_system
        {
            expander.names.implicit.clear();
        }
        expander.libraries.is_whole_system |= !plain.is_empty();
        import::import(expander, &sets);
        Some(())
    }),
);
static DEFINE_LIBRARY: Keyword = row(
    "define-library",
    "(library name) declaration ...",
    Role::Definition(|expander, items, _, _| {
        register(expander, items.first()?, &items[1..]);
        Some(())
    }),
);
static LOAD: Keyword = row("load", "\"file\"", Role::Splice(files::load));

/// Whether `set` is how a program for Chez Scheme asks for everything, as a plain file has it.
fn is_whole_system(expander: &Expander, set: Item) -> bool {
    let text = expander.syntax.written(set);
    let parts = [text.trim_matches(['(', ')']).to_owned()];
    ["(chezscheme)", "(scheme)", "(rnrs)", "(rnrs (6))"].contains(&&*text)
        && !expander.libraries.has(&text)
        && expander.files.library(&parts).is_none()
}

/// The keyword that begins `item`, if it is one that a program has without importing it.
pub(in crate::expander) fn program_keyword(
    expander: &mut Expander,
    item: Item,
) -> Option<&'static Keyword> {
    let is_program = expander.names.here == PROGRAM
        || expander.names.here.is_top_level() && scopes::is_within(expander);
    let (head, operands) = expander.syntax.split(item).filter(|_| is_program)?;
    match (expander.syntax.spelling(head)?, expander.names.find(head.symbol()?).0) {
        ("import", Meaning::Unbound(_)) => Some(&IMPORT),
        ("define-library", Meaning::Unbound(_)) => Some(&DEFINE_LIBRARY),
        (name @ "cond-expand", Meaning::Unbound(_)) => forms::find(name),
        ("load" | "load-relative", Meaning::Unbound(_) | Meaning::Standard(..))
            if expander.scopes.current.is_none()
                && !expander.libraries.imports("(scheme load)") =>
        {
            files::loaded_file(expander, &expander.syntax.elements(operands)?).map(|_| &LOAD)
        }
        _ => None,
    }
}
