//! The front ends: from what the reader made to the core tree.
//!
//! A front end reports every error it can find. If it reports none, its tree has each variable
//! bound in one place and each literal in range.

mod advice;
mod exprs;
mod failing_calls;
mod literal;
pub(crate) mod scheme;
mod scope;
mod translator;
mod values;

use exprsc_ir::Span;

use crate::core::{Dialect, Program};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::reader::{Item, Shape, Syntax};
use crate::source::{File, Sources};
use translator::Translator;

/// Translates the top-level `items` of a file in Exprs or Values. It gives a program or reports an
/// error.
pub(crate) fn translate(
    dialect: Dialect,
    items: &[Item],
    syntax: &Syntax,
    sources: &Sources,
    diagnostics: &mut Diagnostics,
) -> Option<Program> {
    let (span, parts) = only_module(items, syntax, sources.main(), diagnostics)?;
    let translator = Translator::new(syntax, diagnostics);
    let program = if dialect == Dialect::Values {
        values::translate(translator, span, parts)
    } else {
        exprs::translate(translator, sources, span, parts)
    };
    if diagnostics.has_errors() {
        return None;
    }
    if dialect == Dialect::Exprs {
        failing_calls::warn(&program, sources, diagnostics);
    }
    Some(program)
}

/// The module that the file should consist of, and what follows its keyword.
fn only_module<'a>(
    items: &[Item],
    syntax: &'a Syntax,
    file: &File,
    diagnostics: &mut Diagnostics,
) -> Option<(Span, &'a [Item])> {
    const EXAMPLE: &str = "a program is one module, such as `(module (+ 1 2))`";
    let mut items = items.iter().filter(|item| !matches!(item.shape, Shape::Invalid));
    let Some(&first) = items.next() else {
        if !diagnostics.has_errors() {
            let message = match file.text.trim() {
                "" => "this file is empty",
                _ => "this file is empty but for comments",
            };
            let start = Span { start: file.start, end: file.start };
            diagnostics.report(Diagnostic::error(start, message).hint(EXAMPLE));
        }
        return None;
    };
    let module = match syntax.after("quote", first) {
        Some(&[quoted]) => quoted,
        _ => first,
    };
    let Some(parts) = syntax.after("module", module) else {
        let hint = format!("{EXAMPLE}; for Scheme, pass `--lang scheme`");
        diagnostics.report(Diagnostic::error(first.span, "expected `(module ...)`").hint(hint));
        return None;
    };
    if let Some(extra) = items.next() {
        let end = Span { start: module.span.end - 1, end: module.span.end };
        let error = Diagnostic::error(extra.span, "this stands after the end of the module");
        diagnostics.report(error.related(end, "the module ends here"));
    }
    Some((module.span, parts))
}
