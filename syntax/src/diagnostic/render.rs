//! Draws diagnostics: the place, the source line with a caret, and the hint.
//!
//! Only a window around the start of a span is drawn, so the cost and the size of a diagnostic
//! depend neither on the length of its line nor on the length of its span.

use core::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};
use anstream::adapter::strip_str;
use exprsc_base::{Position, Span};

use super::{Diagnostic, Diagnostics, MOST_ERRORS, MOST_WARNINGS, Severity, counted};
use crate::prelude::*;
use crate::source::Sources;

/// How many bytes of a line are shown before the caret.
const BEFORE: usize = 72;
/// How many bytes of a line are shown in all.
const WIDTH: usize = 120;

impl Diagnostics {
    /// All of them in the order of the source, each followed by a blank line.
    pub fn render(&self, sources: &Sources, colour: bool) -> String {
        let mut sorted: Vec<&Diagnostic> = self.kept.iter().collect();
        sorted.sort_by_key(|diagnostic| diagnostic.span.start);
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        let shown = sorted.iter().map(|diagnostic| diagnostic.render(sources, &renderer));
        let omitted = [
            (self.errors.saturating_sub(MOST_ERRORS), "more error"),
            (self.warnings.saturating_sub(MOST_WARNINGS), "more warning"),
        ];
        let notes = omitted.into_iter().filter(|&(count, _)| count > 0).map(|(count, noun)| {
            let title = Level::NOTE.primary_title(format!("{} not shown", counted(count, noun)));
            renderer.render(&[Group::with_title(title)])
        });
        shown.chain(notes).map(|text| text + "\n\n").collect()
    }
}

impl Diagnostic {
    fn render(&self, sources: &Sources, renderer: &Renderer) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        let window = Window::around(self.span, sources);
        let mut snippet = window.snippet(AnnotationKind::Primary.span(window.range(self.span)));
        let mut elsewhere = None;
        if let Some((span, label)) = self.related {
            let mark =
                |window: &Window| AnnotationKind::Context.span(window.range(span)).label(label);
            if (window.shown.start..window.shown.end).contains(&span.start) {
                snippet = snippet.annotation(mark(&window));
            } else {
                let other = Window::around(span, sources);
                elsewhere = Some((other.snippet(mark(&other)), other));
            }
        }
        let (second, other) = elsewhere.unzip();
        let hint = self.hint.as_ref().map(|hint| Level::HELP.message(hint));
        let group = level.primary_title(&self.message).element(snippet).elements(second);
        let text = renderer.render(&[group.elements(hint)]);
        other.iter().fold(window.correct(&text, "--> "), |text, other| other.correct(&text, "::: "))
    }
}

/// A part of one line.
struct Window {
    /// The place that it is drawn around.
    position: Position,
    shown: Span,
    /// What is shown, with dots wherever the line goes on.
    text: String,
    /// The length of the dots at its start.
    margin: usize,
}

impl Window {
    fn around(span: Span, sources: &Sources) -> Window {
        let file = sources.file(span);
        let text = file.text.as_str();
        let caret = text.floor_char_boundary((span.start - file.start) as usize);
        let earliest = text.floor_char_boundary(caret.saturating_sub(BEFORE));
        let start = text[earliest..caret].rfind('\n').map_or(earliest, |at| earliest + at + 1);
        let latest = text.floor_char_boundary(start + WIDTH);
        let end = text[caret..latest].find('\n').map_or(latest, |at| caret + at);
        let before = if start == 0 || text[..start].ends_with('\n') { "" } else { "..." };
        let after = if end == text.len() || text[end..].starts_with('\n') { "" } else { "..." };
        Window {
            position: sources.position(span),
            shown: Span { start: file.start + start as u32, end: file.start + end as u32 },
            text: format!("{before}{}{after}", &text[start..end]),
            margin: before.len(),
        }
    }

    /// The part of the text that `span` covers.
    fn range(&self, span: Span) -> Range<usize> {
        let offset = |place: u32| {
            let within = place.clamp(self.shown.start, self.shown.end) - self.shown.start;
            self.text.floor_char_boundary(self.margin + within as usize)
        };
        offset(span.start)..offset(span.end)
    }

    fn snippet<'a>(&self, mark: Annotation<'a>) -> Snippet<'a, Annotation<'a>> {
        let snippet = Snippet::source(self.text.clone()).path(self.position.file.to_string());
        snippet.line_start(self.position.line as usize).annotation(mark)
    }

    /// The renderer counts columns from the start of the window. This puts the true column at the
    /// end of the line of `text` that begins with `arrow`.
    fn correct(&self, text: &str, arrow: &str) -> String {
        let correct = |line: &str| match line.rsplit_once(':') {
            Some((place, _)) if strip_str(line).to_string().trim_start().starts_with(arrow) => {
                format!("{place}:{}", self.position.column)
            }
            _ => line.to_owned(),
        };
        text.lines().map(correct).collect::<Vec<_>>().join("\n")
    }
}
