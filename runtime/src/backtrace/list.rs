//! Turns return addresses into the rows of a backtrace.
//!
//! A full stack may stand for a billion calls. So a frame that has once gone on with a cycle does so
//! again in one step, and if even that leaves too much to do, only the last frames are looked at.

use super::excerpt::{Excerpt, Write};
use super::repeats::{Place, Repeats};
use super::table::Table;

/// How many return addresses are remembered, since finding one reads the table from its start.
const RECENT: usize = 512;
/// How much work is done on frames one by one: about a tenth of a second's.
const PATIENCE: usize = 1 << 24;
/// How many frames are kept for the end after that.
const LAST_FRAMES: usize = 256;

#[derive(Clone, Copy, Default)]
struct Known {
    key: u32,
    /// Where its innermost call is in the table.
    innermost: u32,
    /// How many calls it stands for, and from where to where they have led within a cycle.
    calls: u32,
    leap: [Place; 2],
}

/// A backtrace that is being written.
pub(super) struct List<'a> {
    table: Table<'a>,
    recent: [Known; RECENT],
    work: usize,
    /// The keys that have come since the work passed its limit, in a ring.
    put_off: [u32; LAST_FRAMES],
    put_off_count: usize,
    /// How many frames have come, and how many of them are seen to hold no call of the program's.
    frames: usize,
    hidden: usize,
    repeats: Repeats,
    excerpt: Excerpt<'a>,
}

impl<'a> List<'a> {
    pub(super) fn new(table: &'a [u8], heading: Option<&'a str>, write: Write<'a>) -> List<'a> {
        List {
            table: Table(table),
            recent: [Known::default(); RECENT],
            work: 0,
            put_off: [0; LAST_FRAMES],
            put_off_count: 0,
            frames: 0,
            hidden: 0,
            repeats: Repeats::default(),
            excerpt: Excerpt::new(Table(table), heading, write),
        }
    }

    /// Adds the calls that one return address stands for.
    pub(super) fn add(&mut self, key: u32) {
        let known = &self.recent[key as usize % RECENT];
        if self.work > PATIENCE {
            self.put_off[self.put_off_count % LAST_FRAMES] = key;
            self.put_off_count += 1;
        } else if known.key != key
            || known.calls > 0 && !self.repeats.leap(known.leap, known.calls as usize)
        {
            self.look_at(key);
        }
        let known = &self.recent[key as usize % RECENT];
        self.frames += 1;
        self.hidden += usize::from(known.key == key && known.calls == 0);
    }

    /// Says so if most of the calls are the library's, which are not listed.
    pub(super) fn account_for_library(&mut self) {
        if 2 * self.hidden > self.frames {
            self.excerpt.add_hidden(self.hidden);
        }
    }

    pub(super) fn finish(&mut self) {
        let first = self.put_off_count.saturating_sub(LAST_FRAMES);
        if first > 0 {
            self.repeats.finish(&mut self.excerpt);
            self.excerpt.cut();
        }
        (first..self.put_off_count).for_each(|it| self.look_at(self.put_off[it % LAST_FRAMES]));
        self.repeats.finish(&mut self.excerpt);
        self.excerpt.finish();
    }

    #[inline(never)]
    fn look_at(&mut self, key: u32) {
        let known = &mut self.recent[key as usize % RECENT];
        if known.key != key {
            (known.key, known.innermost) = (key, self.table.find(key) as u32);
            self.work += self.table.0.len() / 16;
        }
        let (from, mut next) = (self.repeats.place(), known.innermost as usize);
        known.calls = 0;
        while let Some((call, outer)) = self.table.call(next) {
            self.repeats.add(call, &mut self.excerpt);
            (next, known.calls) = (outer, known.calls + 1);
        }
        known.leap = [from, self.repeats.place()];
        self.work += 4 * known.calls as usize + 1;
    }
}
