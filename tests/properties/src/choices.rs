//! Decisions read from a fuzzer's bytes. Once those run out, each takes its first option.

use arbitrary::Unstructured;

pub(crate) struct Choices<'a>(Unstructured<'a>);

impl<'a> Choices<'a> {
    pub(crate) fn new(bytes: &'a [u8]) -> Choices<'a> {
        Choices(Unstructured::new(bytes))
    }

    pub(crate) fn below(&mut self, limit: usize) -> usize {
        self.0.choose_index(limit).unwrap_or(0)
    }

    pub(crate) fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == odds - 1
    }

    pub(crate) fn pick<'b, T>(&mut self, options: &'b [T]) -> &'b T {
        &options[self.below(options.len())]
    }

    /// One of `options`, each as likely as its weight.
    pub(crate) fn weighted<T>(&mut self, options: Vec<(usize, T)>) -> Option<T> {
        let mut ticket = self.below(options.iter().map(|(weight, _)| weight).sum());
        options.into_iter().find_map(|(weight, option)| {
            let won = ticket < weight;
            ticket = ticket.wrapping_sub(weight);
            won.then_some(option)
        })
    }
}
