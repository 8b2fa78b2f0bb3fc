//! A Scheme program whose forms are shuffled gives either verified SSA or a diagnostic.
//!
//! Damage to the text seldom gets past the reader. This swaps whole forms instead, so the brackets
//! stay balanced and every keyword meets operands that it does not expect.

use std::ops::Range;

use exprsc::{Compilation, Error, Language, Options};

use crate::choices::Choices;

/// Programs that use all of the syntax between them, with a blank line after each.
pub const SAMPLES: &str = include_str!("expander.scm");

/// Compiles the program that `bytes` choose, and tells whether it was accepted.
pub fn check(bytes: &[u8]) -> bool {
    let program = generate(bytes);
    let mut options = Options::default();
    options.language = Some(Language::Scheme);
    let mut compilation = Compilation::new("input", program.clone().into(), options).unwrap();
    let (outcome, diagnostics) = (compilation.ssa(), compilation.diagnostics(false));
    match outcome {
        Ok(graph) => exprsc_ir::verify(&graph).unwrap_or_else(|error| panic!("{error}\n{program}")),
        Err(Error::Rejected) if diagnostics.contains("error") => return false,
        Err(error) => panic!("{error}\n{program}"),
    }
    true
}

/// One of the samples, with a few of its forms dropped, repeated or replaced.
pub fn generate(bytes: &[u8]) -> String {
    let mut choices = Choices::new(bytes);
    let samples: Vec<&str> = SAMPLES.split("\n\n").skip(1).collect();
    let sample = *choices.pick(&samples);
    let mut program = sample.to_owned();
    for _ in 0..choices.below(5) {
        let donor = if choices.one_in(3) { *choices.pick(&samples) } else { sample };
        let other = &donor[choices.pick(&forms(donor)).clone()];
        let place = choices.pick(&forms(&program)).clone();
        let replacement = match choices.below(4) {
            0 if program.trim().len() > place.len() => String::new(),
            1 => format!("{other} {}", &program[place.clone()]),
            _ => other.to_owned(),
        };
        program.replace_range(place, &replacement);
    }
    program
}

/// Where each word and each list of `text` is.
fn forms(text: &str) -> Vec<Range<usize>> {
    let (mut forms, mut open, mut word) = (Vec::new(), Vec::new(), 0);
    for (at, delimiter) in text.match_indices(['(', ')', ' ', '\n']) {
        match delimiter {
            "(" => open.push(word),
            _ if word < at => forms.push(word..at),
            _ => {}
        }
        if delimiter == ")" {
            forms.extend(open.pop().map(|start| start..at + 1));
        }
        word = at + 1;
    }
    forms.push(word..text.len());
    forms
}
