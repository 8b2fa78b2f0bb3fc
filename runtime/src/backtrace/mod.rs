//! Lists the calls that are pending when a program fails.
//!
//! Nothing is kept for this while the program runs. `walk` finds the return addresses in its
//! frames, and `list` takes each through the other files: `table` gives the calls of the source that
//! it stands for, `repeats` folds their cycles, and `excerpt` writes the first and the last. None
//! allocates, since memory may have run out.

mod excerpt;
mod list;
mod repeats;
mod table;
#[cfg(test)]
mod tests;
mod walk;

use self::list::List;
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
        let mut list = List::new(&*table, heading, &|line| report::complain(line));
        walk::each_return(frames, |key| list.add(key));
        list.finish();
        if occasion == Occasion::FullStack {
            list.account_for_library();
        }
    }
}

pub(crate) unsafe fn list_calls(runner: &mut impl Runner) -> Made {
    // SAFETY: a service is called at a safepoint.
    unsafe { runner.write_backtrace(Occasion::Error) };
    Ok(VOID)
}
