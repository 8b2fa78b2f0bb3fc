//! What each pass of the optimiser did to each procedure.
//!
//! A procedure is known through all passes by its name and its span, and its text is that of all
//! its copies. Values and blocks are numbered afresh whenever one comes or goes, so lines are
//! compared without those numbers, and by where they come from.

use std::sync::Arc;

use exprsc_ir::text::{Line, Printer};
use exprsc_ir::{Function, FunctionId, Program, Span};
use rayon::prelude::*;
use serde_json::{Value, json};
use similar::{Algorithm, DiffTag};

use super::stages::span;
use crate::authorship::Authorship;
use crate::hash::TextMap;

/// Comparing two texts can take time that is the square of their length.
const MOST_INSTRUCTIONS: usize = 5000;

pub(super) struct History<'a> {
    authorship: &'a Authorship,
    /// The passes so far. The first stands for the program as it was given.
    pub passes: Vec<&'static str>,
    numbers: TextMap<(Arc<str>, Span), usize>,
    stories: Vec<Story>,
}

#[derive(Default)]
struct Story {
    latest: Vec<(Span, String)>,
    /// For each pass that changed it: that pass, the lines that it left, and which of them differ.
    chapters: Vec<Value>,
    is_too_long: bool,
}

impl<'a> History<'a> {
    pub fn new(authorship: &'a Authorship) -> History<'a> {
        History { authorship, passes: Vec::new(), numbers: TextMap::default(), stories: Vec::new() }
    }

    /// Takes note of `program`, as `pass` has left it.
    pub fn watch(&mut self, pass: &'static str, program: &Program) {
        let mut copies = vec![Vec::new(); self.stories.len()];
        for id in self.authorship.shown(program) {
            let Function { name, span, .. } = &program.functions[id];
            let number = *self.numbers.entry((name.clone(), *span)).or_insert(copies.len());
            copies.resize(copies.len().max(number + 1), Vec::new());
            copies[number].push(id);
        }
        self.stories.resize_with(copies.len(), Story::default);
        let (printer, number) = (Printer::new(program), self.passes.len());
        self.stories.par_iter_mut().zip(copies).for_each(|(story, copies)| {
            let size: usize = copies.iter().map(|&id| program.functions[id].size()).sum();
            story.is_too_long |= size > MOST_INSTRUCTIONS;
            if !story.is_too_long {
                story.add(number, copies.iter().flat_map(|&id| lines(&printer, id)).collect());
            }
        });
        self.passes.push(pass);
    }

    /// The number of a procedure's document.
    pub fn number(&self, name: &Arc<str>, span: Span) -> Option<usize> {
        self.numbers.get(&(name.clone(), span)).copied()
    }

    pub fn documents(self) -> impl ParallelIterator<Item = Value> {
        self.stories.into_par_iter().map(|story| {
            let chapters = if story.is_too_long { Vec::new() } else { story.chapters };
            Value::from_iter([("chapters", chapters)])
        })
    }
}

impl Story {
    fn add(&mut self, pass: usize, lines: Vec<Line>) {
        let keys: Vec<_> = lines.iter().map(|line| (line.span, unnumbered(&line.text))).collect();
        if keys == self.latest {
            return;
        }
        let steps = similar::capture_diff_slices(Algorithm::Patience, &self.latest, &keys);
        let changes = steps.iter().map(|it| it.as_tag_tuple()).filter(|it| it.0 != DiffTag::Equal);
        let changes: Value =
            changes.map(|(_, old, new)| json!([old.start, old.end, new.start, new.end])).collect();
        let lines: Value = lines.iter().map(|line| json!([line.text, span(line.span)])).collect();
        self.chapters.push(Value::Array(vec![pass.into(), lines, changes]));
        self.latest = keys;
    }
}

fn lines(printer: &Printer, id: FunctionId) -> impl Iterator<Item = Line> + use<> {
    let blocks = printer.listing(id).blocks.into_iter();
    blocks.flat_map(|lines| lines.into_iter().enumerate()).map(|(at, Line { text, span })| Line {
        text: if at == 0 { text + ":" } else { format!("  {text}") },
        span,
    })
}

/// `text` without the numbers of `v3`, `b2`, `row.2`, `@f#2`, `&1` and `!4`.
fn unnumbered(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_ascii_digit() {
            let stem = out.strip_suffix(['.', '#']).unwrap_or(&out);
            if !stem.ends_with(|it: char| it.is_ascii_digit() || " (-".contains(it)) {
                out.truncate(stem.len());
                continue;
            }
        }
        out.push(character);
    }
    out
}

#[cfg(test)]
mod tests {
    #[test]
    fn constants_are_kept_and_other_numbers_dropped() {
        let line = "  row.12 = call @f#2(v30, -10, 2.5, &4, safe?.2) b7";
        assert_eq!(super::unnumbered(line), "  row = call @f(v, -10, 2.5, &, safe?) b");
    }
}
