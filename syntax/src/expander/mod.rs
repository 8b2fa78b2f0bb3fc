//! The expander: from a Scheme program, and what it needs of the library, to the core tree.
//!
//! Expansion is depth first, and makes core forms directly. `names` keeps it hygienic, `expand`
//! and `body` drive it, `forms` has the keywords, `rules` and `procedural` the macros, `libraries`
//! the imports and `program` puts the pieces in order. `evaluation` runs it all within a program,
//! for `eval`. Every mistake is reported and replaced by a placeholder, so one run finds them all.

mod body;
mod builder;
mod entries;
mod evaluation;
mod expand;
mod forms;
mod host;
mod libraries;
mod names;
mod procedural;
mod program;
mod reporter;
mod rules;
mod unbound;

use alloc::rc::Rc;

use exprsc_base::RecordId;
use index_vec::IndexVec;

use self::builder::Builder;
use self::evaluation::code::Cells;
use self::evaluation::exposure::Exposure;
use self::evaluation::scopes::Scopes;
pub use self::evaluation::{Channel, serve};
use self::forms::RecordType;
pub use self::host::{BuiltIn, FileId, Host, Search, Settings};
use self::libraries::{Files, Libraries, Standard};
use self::names::{MacroId, Names};
use self::procedural::Procedural;
use self::program::TopLevel;
use self::reporter::Reporter;
use self::rules::Macro;
use self::unbound::Unbound;
use crate::diagnostic::Diagnostics;
use crate::prelude::*;
use crate::reader::Syntax;
use crate::source::Sources;
use crate::tree::{Expression, Tree};
pub use crate::wire::FAREWELL;

/// The parts of an expansion, each with its own state. Only `expand` adds methods to the whole.
pub struct Expander {
    settings: Settings,
    syntax: Syntax,
    sources: Sources,
    reporter: Reporter,

    names: Names,
    unbound: Unbound,
    macros: IndexVec<MacroId, Rc<Macro>>,
    procedural: Procedural,
    record_types: IndexVec<RecordId, RecordType>,

    files: Files,
    libraries: Libraries,
    standard: Standard,

    builder: Builder,
    top_level: TopLevel,

    exposure: Exposure,
    scopes: Scopes,
    cells: Cells,
}

/// What an expansion leaves.
pub struct Expansion {
    /// It is of no use if there are errors.
    pub tree: Tree,
    /// Those that it started with, and the files that it has read.
    pub sources: Sources,
    pub diagnostics: Diagnostics,
    /// Whether the program seems written for a system that folds case.
    pub suspects_case: bool,
}

impl Expander {
    /// The main file is the first of the `sources`.
    pub fn new(settings: Settings, host: Rc<dyn Host>, sources: Sources) -> Expander {
        Expander {
            standard: Standard::new(settings.built_in),
            settings,
            syntax: Syntax::default(),
            sources,
            reporter: Reporter::default(),
            names: Names::default(),
            unbound: Unbound::default(),
            macros: IndexVec::new(),
            procedural: Procedural::default(),
            record_types: IndexVec::new(),
            files: Files::new(host),
            libraries: Libraries::default(),
            builder: Builder::default(),
            top_level: TopLevel::default(),
            exposure: Exposure::default(),
            scopes: Scopes::default(),
            cells: Cells::default(),
        }
    }

    /// Reads the main file and expands it. It gives nothing if its brackets do not balance.
    pub fn program(&mut self) -> Option<Expression> {
        let (whole, fold_case) = (0..self.sources.main().text.len(), self.settings.folds_case);
        let items = libraries::files::read_part(self, 0, whole, fold_case)?;
        self.files.forms.extend(&items);
        Some(program::program(self, items))
    }

    /// The program that a host's [evaluator](Host::evaluator) runs.
    pub fn evaluator(&mut self, built_ins: &[(String, String)]) -> Expression {
        procedural::evaluator::program(self, built_ins)
    }

    /// Expands every definition of every built-in library, to find their mistakes.
    pub fn check_built_in(&mut self) {
        libraries::standard::check_all(self);
    }

    pub fn finish(self) -> Expansion {
        let (tree, diagnostics) = (self.builder.tree, self.reporter.diagnostics);
        Expansion {
            tree,
            sources: self.sources,
            diagnostics,
            suspects_case: self.unbound.suspects_case,
        }
    }
}
