//! Where a program needs C, so that whatever is missing can be said at the form that needs it.

use std::sync::Arc;

use exprsc_ir::{Callee, Foreign, Program, Span};

use super::LinkError;
use super::c::Failure;
use crate::backend::Contents;
use crate::diagnostic::{Diagnostic, quoted};

/// How many other missing functions a message names.
const MOST_NAMED: usize = 5;

/// Each place where running code can reach C, in the order of the source, with the function that
/// it calls unless it only reads or writes memory.
#[derive(Default)]
pub(crate) struct Needs(Vec<(Span, Option<Arc<str>>)>);

impl Needs {
    pub fn of(program: &Program) -> Needs {
        let mut needs = Vec::new();
        for (id, function) in program.functions.iter_enumerated() {
            for instruction in function.instructions() {
                let called = match instruction.operation.callee() {
                    Some(Callee::Foreign(Foreign::Call(id))) => Some(&program.foreigns[id]),
                    Some(Callee::Foreign(_)) => None,
                    _ => continue,
                };
                let declaration = called.map(|it| it.span).filter(|&it| it != Span::default());
                let span = declaration.unwrap_or(instruction.span);
                needs.push((id, span, called.map(|it| it.name.clone())));
            }
        }
        if !needs.is_empty() {
            let reached = Contents::new(program, &[]).functions;
            needs.retain(|&(id, ..)| reached[id]);
            needs.sort_by_key(|(_, span, _)| span.start);
        }
        Needs(needs.into_iter().map(|(_, span, name)| (span, name)).collect())
    }

    pub fn has_calls(&self) -> bool {
        self.calls().next().is_some()
    }

    /// Why the program cannot be bytecode, if it cannot.
    pub fn bytecode_refusal(&self) -> Option<Diagnostic> {
        let (span, name) = self.0.first()?;
        let message = if name.is_some() { "call C" } else { "read or write C's memory" };
        let error = Diagnostic::error(*span, format!("bytecode cannot {message}"));
        Some(error.hint("compile this program for `x86_64` or `aarch64`"))
    }

    /// The message for a failure that has a place in the program.
    pub fn explain(&self, failure: Failure) -> Result<Diagnostic, LinkError> {
        let first = self.calls().next().map(|(span, _)| span).unwrap_or_default();
        Ok(match failure {
            Failure::Other(error) => return Err(error),
            Failure::NoCompiler(compiler, package) => {
                let compiler = compiler.display();
                let message =
                    format!("cannot find `{compiler}`, which links a program that calls C");
                Diagnostic::error(first, message).hint(match package {
                    Some(package) => format!(
                        "install it (on Debian and Ubuntu: `apt install {package}`) \
                         or name another with `--cc PATH`"
                    ),
                    None => "it was named with `--cc`".into(),
                })
            }
            Failure::NoFile(file, cause) => {
                let cause = cause.to_string();
                let cause = cause.split(" (os error").next().unwrap_or_default();
                let message = format!("cannot read `{}` to link it: {cause}", file.display());
                Diagnostic::error(first, message).hint("it was named with `--link`")
            }
            Failure::NoLibrary(library, symbols) => {
                let span = self.among(&symbols).first().map_or(first, |&(span, _)| span);
                let file = library.strip_suffix(".so").or_else(|| library.strip_suffix(".a"));
                let hint = match file.map(|file| file.strip_prefix("lib").unwrap_or(file)) {
                    Some(name) => format!("`-l` takes a bare name, as in `-l {name}`"),
                    None => {
                        "install its development package, or name its folder with `-L DIR`".into()
                    }
                };
                Diagnostic::error(span, format!("cannot find the C library {}", quoted(&library)))
                    .hint(hint)
            }
            Failure::NoSymbols(symbols, said) => {
                let [(span, name), ref others @ ..] = self.among(&symbols)[..] else {
                    return Err(said);
                };
                let mut message = format!("cannot find the C function {}", quoted(name));
                for (_, other) in others.iter().take(MOST_NAMED) {
                    message += &format!(", nor {}", quoted(other));
                }
                if others.len() > MOST_NAMED {
                    message += &format!(", nor {} more", others.len() - MOST_NAMED);
                }
                Diagnostic::error(span, message)
                    .hint("name its library with `-l NAME`, or its object file with `--link FILE`")
            }
        })
    }

    fn calls(&self) -> impl Iterator<Item = (Span, &str)> {
        self.0.iter().filter_map(|(span, name)| Some((*span, name.as_deref()?)))
    }

    /// The first call of each of the `symbols` that the program calls.
    fn among(&self, symbols: &[String]) -> Vec<(Span, &str)> {
        let mut calls: Vec<(Span, &str)> = Vec::new();
        for (span, name) in self.calls().filter(|(_, name)| symbols.iter().any(|it| it == name)) {
            if calls.iter().all(|&(_, earlier)| earlier != name) {
                calls.push((span, name));
            }
        }
        calls
    }
}
