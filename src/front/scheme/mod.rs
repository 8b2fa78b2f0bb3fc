//! The Scheme front end: expands a program, and what it needs of the library, to the core tree.
//!
//! Expansion is depth first, and makes core forms directly. `names` keeps it hygienic, `expand`
//! and `body` drive it, `forms` has the keywords, `rules` the macros, `libraries` the imports and
//! `program` puts the pieces in order. Every mistake is reported and replaced by a placeholder, so
//! one run finds them all.

mod body;
mod build;
mod entries;
mod expand;
mod forms;
mod libraries;
mod names;
mod program;
mod report;
mod rules;
mod unbound;

use std::mem::take;
use std::path::PathBuf;
use std::sync::Arc;

use exprsc_ir::{RecordId, Span, SymbolId};
use index_vec::IndexVec;

use crate::core::{Dialect, Program, Tree, Variable};
use crate::diagnostic::Diagnostics;
use crate::hash::{Set, TextMap};
use crate::options::Options;
use crate::reader::{Item, Symbol, Syntax};
use crate::source::Sources;
use crate::target::Target;
use forms::RecordType;
use libraries::{Files, Libraries, Standard};
use names::{MacroId, Names};
use program::TopLevel;
use rules::Macro;

/// Expands the top-level `items` of the main file. It gives a program or reports an error.
/// The files that it reads from `folders` are added to `sources`.
pub(crate) fn expand(
    items: Vec<Item>,
    syntax: Syntax,
    folders: &[PathBuf],
    options: Options,
    sources: &mut Sources,
    diagnostics: &mut Diagnostics,
) -> Option<Program> {
    let mut expander = Expander {
        syntax,
        sources: take(sources),
        diagnostics: take(diagnostics),
        files: Files::new(folders),
        architecture: Some(options.target),
        allows_unbound: options.allow_unbound,
        ..Expander::default()
    };
    let body = expander.program(items);
    (*sources, *diagnostics) = (expander.sources, expander.diagnostics);
    let program = Program { tree: expander.tree, body, dialect: Dialect::Scheme };
    (!diagnostics.has_errors()).then_some(program)
}

#[derive(Default)]
struct Expander {
    syntax: Syntax,
    sources: Sources,
    diagnostics: Diagnostics,
    /// Where errors were reported. A macro can repeat one mistake many times.
    reported: Set<Span>,
    /// The work that the current top-level form may still take.
    fuel: usize,
    /// Whether a form has run out of fuel, after which nothing more is expanded.
    abandoned: bool,
    /// Whether a name that is not bound is an error only when it is reached.
    allows_unbound: bool,
    /// The names that have been warned of for that.
    warned: Set<Symbol>,

    names: Names,
    macros: IndexVec<MacroId, Arc<Macro>>,
    record_types: IndexVec<RecordId, RecordType>,

    files: Files,
    libraries: Libraries,
    standard: Standard,
    architecture: Option<Target>,

    tree: Tree,
    symbols: TextMap<Arc<str>, SymbolId>,
    /// The top-level variables that the current top-level form refers to.
    references: Vec<Variable>,
    top_level: TopLevel,
}
