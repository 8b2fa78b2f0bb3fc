//! Writes the first rows of a backtrace and the last, and says how many calls lie between.

use core::fmt::Display;

use super::table::{Call, Table};

/// How many rows are written as they come. A count that follows the last of them is too.
const FIRST: usize = 16;
const LAST: usize = 8;

/// Writes a line.
pub(super) type Write<'a> = &'a dyn Fn(&dyn Display);

#[derive(Clone, Copy)]
pub(super) enum Row {
    Call(Call),
    /// The last `period` calls come `rounds` more times.
    Repeat {
        period: usize,
        rounds: usize,
    },
}

pub(super) struct Excerpt<'a> {
    table: Table<'a>,
    /// What to write before the first row, if there is one.
    heading: Option<&'a str>,
    write: Write<'a>,
    written: usize,
    /// The latest of the rows that have not been written, in a ring.
    last: [Row; LAST],
    held_rows: usize,
    /// How many calls all those rows stand for.
    held_calls: usize,
    /// Whether calls have been left out that were not counted.
    is_cut: bool,
}

impl<'a> Excerpt<'a> {
    pub(super) fn new(table: Table<'a>, heading: Option<&'a str>, write: Write<'a>) -> Self {
        let last = [Row::Call(Call::default()); LAST];
        Excerpt {
            table,
            heading,
            write,
            written: 0,
            last,
            held_rows: 0,
            held_calls: 0,
            is_cut: false,
        }
    }

    #[inline(never)]
    pub(super) fn add(&mut self, row: Row) {
        if self.written < FIRST || self.held_rows == 0 && matches!(row, Row::Repeat { .. }) {
            return self.write_row(row);
        }
        self.last[self.held_rows % LAST] = row;
        self.held_rows += 1;
        self.held_calls += row.calls();
    }

    /// Notes that an unknown number of calls come next.
    pub(super) fn cut(&mut self) {
        (self.written, self.held_rows, self.held_calls, self.is_cut) = (FIRST, 0, 0, true);
    }

    pub(super) fn finish(&mut self) {
        let (mut start, mut left_out) = (self.held_rows, self.held_calls);
        let oldest = self.held_rows.saturating_sub(LAST);
        while start > oldest {
            let row = self.last[(start - 1) % LAST];
            // A count is of no use without all the calls that it repeats.
            if matches!(row, Row::Repeat { period, .. } if oldest > 0 && start <= oldest + period) {
                break;
            }
            (start, left_out) = (start - 1, left_out - row.calls());
        }
        match left_out {
            _ if self.is_cut => (self.write)(&"  ... many calls left out"),
            0 => {}
            1 => (self.write)(&"  ... 1 call left out"),
            _ => (self.write)(&format_args!("  ... {left_out} calls left out")),
        }
        (start..self.held_rows).for_each(|index| self.write_row(self.last[index % LAST]));
    }

    pub(super) fn add_hidden(&mut self, calls: usize) {
        self.open();
        (self.write)(&format_args!("  ... and {calls} calls within the library"));
    }

    fn open(&mut self) {
        if let Some(heading) = self.heading.take() {
            (self.write)(&heading);
        }
    }

    #[inline(never)]
    fn write_row(&mut self, row: Row) {
        self.open();
        self.written += 1;
        match row {
            Row::Call(call) => {
                let site = self.table.site(call);
                (self.write)(&format_args!("  in {} at {site}", site.text))
            }
            Row::Repeat { period: 1, rounds } => {
                (self.write)(&format_args!("  ... that call {rounds} more times"))
            }
            Row::Repeat { period, rounds } => {
                (self.write)(&format_args!("  ... those {period} calls {rounds} more times"))
            }
        }
    }
}

impl Row {
    fn calls(self) -> usize {
        match self {
            Row::Call(_) => 1,
            Row::Repeat { period, rounds } => period * rounds,
        }
    }
}
