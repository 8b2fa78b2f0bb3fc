//! Folds a cycle of calls that comes three times or more into one copy and a count.

use super::excerpt::{Excerpt, Row};
use super::table::Call;

/// The most calls in a cycle that is noticed.
const LONGEST_CYCLE: usize = 8;
const LEAST_ROUNDS: usize = 3;
/// The calls that may yet turn out to be a cycle. It is a power of two, for the sake of the ring.
const HELD: usize = (LEAST_ROUNDS * LONGEST_CYCLE).next_power_of_two();

/// A number for each cycle and each stretch between two, and how far into a round the next call is.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Place {
    stretch: u32,
    phase: u32,
}

/// The latest calls, in a ring. It stands still during a cycle, and then ends with one round.
#[derive(Default)]
pub(super) struct Repeats {
    ring: [Call; HELD],
    /// How many have been put in it.
    added: usize,
    /// How many of those have been passed on, by themselves or in a count.
    passed: usize,
    /// For each length from 1, how many of the latest calls equal the one that far before them.
    matches: [usize; LONGEST_CYCLE],
    /// The length of the cycle, or 0 outside one.
    period: usize,
    /// How many calls it has had since its first round.
    further: usize,
    place: Place,
}

impl Repeats {
    pub(super) fn add(&mut self, call: Call, out: &mut Excerpt) {
        let phase = self.place.phase as usize;
        if self.period > 0 && self.before(self.period - phase) == call {
            self.further += 1;
            self.place.phase = if phase + 1 == self.period { 0 } else { phase as u32 + 1 };
        } else {
            self.end_cycle(out);
            self.seek_cycle(call, out);
        }
    }

    pub(super) fn place(&self) -> Place {
        self.place
    }

    /// Adds `count` calls that have led from one place to another before, if they do so again.
    pub(super) fn leap(&mut self, [from, to]: [Place; 2], count: usize) -> bool {
        let is_same = self.period > 0 && from == self.place && from.stretch == to.stretch;
        if is_same {
            (self.place, self.further) = (to, self.further + count);
        }
        is_same
    }

    /// Passes on all that is held.
    #[inline(never)]
    pub(super) fn finish(&mut self, out: &mut Excerpt) {
        self.end_cycle(out);
        self.pass_on(self.added, out);
    }

    fn before(&self, distance: usize) -> Call {
        self.ring[self.added.wrapping_sub(distance) % HELD]
    }

    /// Holds `call`. If it completes a cycle, passes on the first round.
    #[inline(never)]
    fn seek_cycle(&mut self, call: Call, out: &mut Excerpt) {
        let mut settled = (self.added + 2).saturating_sub(HELD);
        for period in 1..=LONGEST_CYCLE {
            let goes_on = self.passed + period <= self.added && self.before(period) == call;
            let matches = if goes_on { self.matches[period - 1] + 1 } else { 0 };
            self.matches[period - 1] = matches;
            if matches == (LEAST_ROUNDS - 1) * period {
                (self.period, self.further, settled) = (period, matches, self.added + 1 - matches);
                self.place.stretch += 1;
                break;
            }
        }
        self.ring[self.added % HELD] = call;
        self.added += 1;
        self.pass_on(settled, out);
    }

    /// Counts the whole rounds, and holds what there is of another.
    #[inline(never)]
    fn end_cycle(&mut self, out: &mut Excerpt) {
        let period = core::mem::take(&mut self.period);
        if let Some(rounds) = self.further.checked_div(period) {
            out.add(Row::Repeat { period, rounds });
            (self.passed, self.matches) = (self.added, Default::default());
            for _ in 0..core::mem::take(&mut self.place.phase) {
                self.ring[self.added % HELD] = self.before(period);
                self.added += 1;
            }
            self.place.stretch += 1;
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
