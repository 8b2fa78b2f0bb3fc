//! The Scheme front end: runs the expander of `exprsc-syntax` on files from the disk, with the
//! libraries that `build.rs` embeds and the primitives of `core`.

mod disk;
mod transformers;

use std::mem::take;
use std::rc::Rc;
use std::sync::Arc;

use exprsc_ir::Span;
use exprsc_runtime::layout;
use exprsc_syntax::expander::{BuiltIn, Expander, Expansion, Settings};
use exprsc_syntax::tree::foreign;

pub(crate) use disk::Disk;

use crate::core::primitive::{self, Action, ForeignAction};
use crate::core::{Dialect, Expression, Form, Program, Tree};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::limits;
use crate::options::Options;
use crate::source::Sources;

const FILES: BuiltIn = include!(concat!(env!("OUT_DIR"), "/scheme.rs"));

const _: () = assert!(
    limits::FIXNUM_MAX == layout::FIXNUM_MAX
        && limits::MOST_FIELDS + 1 == 1 << layout::RECORD_FIELD_BITS
);

/// Reads and expands the main file. It gives a program or reports an error. The files that it reads
/// from `disk` are added to `sources`.
///
/// A plain file that is refused for the case of a name is tried again with case folded, as MIT
/// Scheme and the fifth report have it.
pub(crate) fn translate(
    disk: &Rc<Disk>,
    options: Options,
    sources: &mut Sources,
    diagnostics: &mut Diagnostics,
) -> Option<Program> {
    let (mut body, mut expansion) = expand(disk, options, take(sources));
    if expansion.diagnostics.has_errors() && expansion.suspects_case && !options.fold_case {
        let mut sources = Sources::default();
        sources.add(&expansion.sources.main().name, expansion.sources.main().text.clone());
        let (folded_body, mut folded) =
            expand(disk, Options { fold_case: true, ..options }, sources);
        if !folded.diagnostics.has_errors() {
            let warning =
                Diagnostic::warning(Span::default(), "this program is read with case folded");
            let hint = "it spells some name in two ways; `--fold-case` says that this is meant";
            folded.diagnostics.report(warning.hint(hint));
            (body, expansion) = (folded_body, folded);
        }
    }
    (*sources, *diagnostics) = (expansion.sources, expansion.diagnostics);
    let mut tree = expansion.tree.with_primitives(|id| &primitive::all_of_scheme()[id.index()]);
    add_foreign_types(&mut tree);
    let body = body.filter(|_| !diagnostics.has_errors())?;
    let program = Program { tree, body, dialect: Dialect::Scheme, aliases: Vec::new() };
    super::failing_calls::warn(&program, sources, diagnostics);
    Some(program)
}

/// Lowering knows a foreign type by its symbol, which the program may make only as it runs.
fn add_foreign_types(tree: &mut Tree) {
    use ForeignAction::{Read, SizeOf, Write};
    let takes_type = |form: &Form| matches!(form, Form::Primitive(it) if matches!(it.action, Action::Foreign(Read | Write | SizeOf)));
    if tree.forms.iter().any(takes_type) {
        for name in foreign::Type::names().map(Arc::from) {
            if !tree.symbols.contains(&name) {
                tree.symbols.push(name);
            }
        }
    }
}

fn expand(disk: &Rc<Disk>, options: Options, sources: Sources) -> (Option<Expression>, Expansion) {
    let mut expander = Expander::new(settings(options), disk.clone(), sources);
    let body = expander.program();
    (body, expander.finish())
}

fn settings(options: Options) -> Settings {
    Settings {
        built_in: FILES,
        primitives: primitive::all_of_scheme().iter().map(|row| row.name).collect(),
        architecture: options.target.to_string().replace('_', "-"),
        refused: Vec::new(),
        features: None,
        folds_case: options.fold_case,
        allows_unbound: options.allow_unbound,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn expander() -> Expander {
        let mut sources = Sources::default();
        sources.add("main.scm", String::new());
        Expander::new(settings(Options::default()), Rc::new(Disk::default()), sources)
    }

    #[test]
    fn every_library_expands_and_defines_what_it_exports() {
        let mut expander = expander();
        expander.check_built_in();
        let Expansion { tree, sources, diagnostics, .. } = expander.finish();
        let messages = diagnostics.render(&sources, false);
        assert!(messages.is_empty() && tree.forms.len() > 10_000, "{messages}");
    }

    #[test]
    fn each_library_is_at_the_path_of_its_name_and_only_the_core_sees_the_primitives() {
        for (path, text) in FILES.iter().filter_map(|it| Some((it.0.strip_suffix(".sld")?, it.1))) {
            assert!(text.contains(&format!("\n(define-library ({})", path.replace('/', " "))));
            assert!(path.starts_with("core/") || !text.contains("(core primitives)"), "{path}");
        }
    }

    #[test]
    fn a_program_reads_no_library_that_it_does_not_import() {
        let source = "(import (scheme base) (srfi 1)) (iota 3)";
        let mut compilation =
            crate::Compilation::new("a", source.into(), Options::default()).unwrap();
        compilation.check().unwrap();
        let read: Vec<_> = compilation.other_files().filter(|it| it.contains("/srfi/")).collect();
        assert!(
            !read.is_empty() && read.iter().all(|it| it.contains("/1/") || it.ends_with("/1.sld"))
        );
    }
}
