//! What the compiler has to say about a program.
//!
//! A pass that finds a fault reports it and carries on, so one run shows them all. Only the first
//! few of a flood are kept and the rest are counted, so reporting takes bounded time and memory.

#[cfg(feature = "std")]
mod render;

use crate::prelude::*;
use crate::source::Sources;
use exprsc_base::Span;

/// How many errors are shown.
const MOST_ERRORS: usize = 100;
/// How many warnings are shown.
const MOST_WARNINGS: usize = 20;

/// One error or warning.
pub struct Diagnostic {
    severity: Severity,
    span: Span,
    message: String,
    /// Another place that explains this one, and how it does.
    #[cfg_attr(not(feature = "std"), expect(dead_code, reason = "only a drawing shows it"))]
    related: Option<(Span, &'static str)>,
    hint: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Severity {
    Error,
    Warning,
}

/// The diagnostics of one compilation.
#[derive(Default)]
pub struct Diagnostics {
    kept: Vec<Diagnostic>,
    errors: usize,
    warnings: usize,
}

impl Diagnostic {
    /// A reason to reject the program.
    pub fn error(span: Span, message: impl Into<String>) -> Diagnostic {
        let message = message.into();
        Diagnostic { severity: Severity::Error, span, message, related: None, hint: None }
    }

    /// A likely mistake in a valid program.
    pub fn warning(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(span, message) }
    }

    pub fn span(&self) -> Span {
        self.span
    }

    /// Adds advice on how to mend it.
    pub fn hint(self, hint: impl Into<String>) -> Diagnostic {
        Diagnostic { hint: Some(hint.into()), ..self }
    }

    /// Points at a second place as well.
    pub fn related(self, span: Span, label: &'static str) -> Diagnostic {
        Diagnostic { related: Some((span, label)), ..self }
    }
}

impl Diagnostics {
    pub fn report(&mut self, diagnostic: Diagnostic) {
        let (count, most) = match diagnostic.severity {
            Severity::Error => (&mut self.errors, MOST_ERRORS),
            Severity::Warning => (&mut self.warnings, MOST_WARNINGS),
        };
        *count += 1;
        if *count <= most {
            self.kept.push(diagnostic);
        }
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// The first error on one line, with its place if it has one.
    pub(crate) fn first_error(&self, sources: &Sources) -> Option<String> {
        let error = self.kept.iter().find(|it| it.severity == Severity::Error)?;
        let has_place = error.span.start < error.span.end;
        let place =
            if has_place { sources.position(error.span).to_string() } else { "eval".into() };
        let hint = error.hint.as_ref().map(|hint| format!(" ({hint})"));
        Some(format!("{place}: {}{}", error.message, hint.unwrap_or_default()))
    }

    /// Whether another error would only be counted, so that its hint is not worth a search.
    pub fn is_full(&self) -> bool {
        self.errors >= MOST_ERRORS
    }
}

/// Source text as a message quotes it: between backticks, and cut short if it is long.
pub fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("`{}...`", &text[..end]),
        None => format!("`{text}`"),
    }
}

/// A number of things, such as "1 argument" or "2 arguments".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// How many edits lie between two names. Without `std`, no two are near.
pub(crate) fn distance(one: &str, other: &str) -> usize {
    #[cfg(feature = "std")]
    return strsim::osa_distance(one, other);
    #[cfg(not(feature = "std"))]
    if one == other { 0 } else { usize::MAX }
}

/// The first of the `candidates` nearest to `name`, if it is near enough to be what was meant.
pub fn nearest<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    /// Each comparison is quadratic in the length of the names, and scopes can be huge.
    const LONGEST: usize = 64;
    const MOST_CANDIDATES: usize = 10_000;
    if name.len() > LONGEST {
        return None;
    }
    let tolerance = name.chars().count() / 3;
    let lower = name.to_lowercase();
    candidates
        .take(MOST_CANDIDATES)
        .filter(|candidate| candidate.len().abs_diff(name.len()) <= tolerance)
        .map(|candidate| (distance(&lower, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= tolerance)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}
