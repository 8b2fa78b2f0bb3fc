//! Lists the calls that are pending when a program fails.
//!
//! Nothing is kept for this while the program runs. `walk` finds the return addresses in its frames,
//! `table` the calls of the source that each stands for, `repeats` the cycles among those, and
//! `excerpt` writes the first and the last. None allocates, since memory may have run out.

mod excerpt;
mod repeats;
mod table;
#[cfg(test)]
mod tests;
mod walk;

use self::excerpt::Excerpt;
use self::repeats::Repeats;
use self::table::Table;
use crate::layout::VOID;
use crate::mutator::Made;
use crate::runner::Runner;
use crate::stack::{Code, Frames};
use crate::{exit, report};

/// The environment variable that turns backtraces off, if it is `0`.
pub const VARIABLE: &str = "EXPRSC_BACKTRACE";

/// Why the calls are listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Occasion {
    /// An error that nothing has caught, and that has just been reported.
    Error,
    /// They have filled the stack.
    FullStack,
}

/// What a backtrace has to know of a program's code.
pub trait Traced: Code {
    /// Its table of calls, in the format that `docs/runtime.md` gives.
    fn calls(&self) -> &[u8];

    /// What that table knows a return address by, unless it is none of this program's.
    fn key(&self, return_address: u64) -> Option<u32>;
}

/// Lists the pending calls on standard error, unless [`VARIABLE`] has a `setting` that forbids it.
///
/// # Safety
///
/// The program is stopped at a safepoint.
#[inline(never)]
pub unsafe fn write(frames: &mut Frames<impl Traced>, occasion: Occasion, setting: Option<&[u8]>) {
    if setting == Some(b"0") {
        return;
    }
    exit::prepare();
    let heading = (occasion == Occasion::FullStack).then_some("too many calls are pending:");
    // Looking up a stack map changes a cache, and never the table.
    let table = frames.code.calls() as *const [u8];
    // SAFETY: the table lasts as long as the code, and the rest is as the caller promises.
    unsafe {
        let mut list = List::new(&*table, heading, &report::complain);
        walk::each_return(frames, |key| list.add(key));
        list.finish();
    }
}

pub(crate) unsafe fn list_calls(runner: &mut impl Runner) -> Made {
    // SAFETY: a service is called at a safepoint.
    unsafe { runner.write_backtrace(Occasion::Error) };
    Ok(VOID)
}

/// How many return addresses are remembered, since finding one reads the table from its start.
const RECENT: usize = 256;

/// A backtrace that is being written.
struct List<'a> {
    table: Table<'a>,
    /// Keys, by their low bits, each with where its innermost call is in the table.
    recent: [(u32, usize); RECENT],
    repeats: Repeats,
    excerpt: Excerpt<'a>,
}

impl<'a> List<'a> {
    fn new(table: &'a [u8], heading: Option<&'a str>, write: excerpt::Write<'a>) -> List<'a> {
        let table = Table(table);
        let excerpt = Excerpt::new(table, heading, write);
        List { table, recent: [(0, 0); RECENT], repeats: Repeats::default(), excerpt }
    }

    /// Adds the calls that one return address stands for.
    fn add(&mut self, key: u32) {
        let recent = &mut self.recent[key as usize % RECENT];
        if recent.0 != key {
            *recent = (key, self.table.find(key));
        }
        let mut next = recent.1;
        while let Some((call, outer)) = self.table.call(next) {
            self.repeats.add(call, &mut self.excerpt);
            next = outer;
        }
    }

    fn finish(&mut self) {
        self.repeats.finish(&mut self.excerpt);
        self.excerpt.finish();
    }
}
