//! Folds a cycle of calls that comes three times or more into one copy and a count.

use super::excerpt::{Excerpt, Row};
use super::table::Call;

/// The most calls in a cycle that is noticed.
const LONGEST_CYCLE: usize = 8;
const LEAST_ROUNDS: usize = 3;
/// The calls that may yet turn out to be a cycle. It is a power of two, for the sake of the ring.
const HELD: usize = (LEAST_ROUNDS * LONGEST_CYCLE).next_power_of_two();

/// The latest calls, in a ring. They are counted from the innermost.
#[derive(Default)]
pub(super) struct Repeats {
    ring: [Call; HELD],
    /// How many have been added.
    added: usize,
    /// How many of those have been passed on, by themselves or in a count.
    passed: usize,
    /// The length of the cycle that all the others go on with, or 0.
    period: usize,
    /// For each length from 1, how many of the latest calls equal the one that far before them.
    matches: [usize; LONGEST_CYCLE],
}

impl Repeats {
    pub(super) fn add(&mut self, call: Call, out: &mut Excerpt) {
        if self.period > 0 && self.before(self.period) != call {
            self.end_cycle(out);
        }
        if self.period == 0 {
            self.seek_cycle(call, out);
        }
        self.ring[self.added % HELD] = call;
        self.added += 1;
    }

    pub(super) fn finish(&mut self, out: &mut Excerpt) {
        self.end_cycle(out);
        self.pass_on(self.added, out);
    }

    fn before(&self, distance: usize) -> Call {
        self.ring[self.added.wrapping_sub(distance) % HELD]
    }

    /// Notices if `call`, which comes next, completes a cycle, and passes on its first round.
    #[inline(never)]
    fn seek_cycle(&mut self, call: Call, out: &mut Excerpt) {
        for period in 1..=LONGEST_CYCLE {
            let goes_on = self.passed + period <= self.added && self.before(period) == call;
            let matches = if goes_on { self.matches[period - 1] + 1 } else { 0 };
            self.matches[period - 1] = matches;
            if matches == (LEAST_ROUNDS - 1) * period {
                (self.period, self.matches) = (period, Default::default());
                return self.pass_on(self.added + 1 - matches, out);
            }
        }
        self.pass_on((self.added + 1).saturating_sub(HELD), out);
    }

    /// Counts the whole rounds. What there is of another is still held.
    #[inline(never)]
    fn end_cycle(&mut self, out: &mut Excerpt) {
        let period = core::mem::take(&mut self.period);
        if let Some(rounds) = (self.added - self.passed).checked_div(period) {
            out.add(Row::Repeat { period, rounds });
            self.passed += rounds * period;
        }
    }

    #[inline(never)]
    fn pass_on(&mut self, end: usize, out: &mut Excerpt) {
        while self.passed < end {
            out.add(Row::Call(self.ring[self.passed % HELD]));
            self.passed += 1;
        }
    }
}
