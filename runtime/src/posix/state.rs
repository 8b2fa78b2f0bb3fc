//! Who this process is, and its clocks.

use rustix::fs::{Mode, RawMode};
use rustix::process::{self, getegid, geteuid, getgid, getgroups, getpid, getuid};
use rustix::time::{ClockId, clock_getres, clock_gettime};

use super::{number_from, words};
use crate::layout::{FALSE, fixnum};
use crate::mutator::{Made, Mutator};
use crate::value::{index, integer};

pub(crate) unsafe fn process_identity(_: &mut impl Mutator, which: u64) -> Made {
    let id = match index(which) {
        0 => Some(getpid().as_raw_pid() as u32),
        1 => Some(getuid().as_raw()),
        2 => Some(getgid().as_raw()),
        3 => Some(geteuid().as_raw()),
        4 => Some(getegid().as_raw()),
        later => getgroups().unwrap_or_default().get(later - 5).map(|group| group.as_raw()),
    };
    Ok(id.map_or(FALSE, |id| fixnum(id.into())))
}

pub(crate) unsafe fn swap_umask(_: &mut impl Mutator, mask: u64) -> Made {
    Ok(fixnum(process::umask(Mode::from_raw_mode(index(mask) as RawMode)).bits().into()))
}

pub(crate) unsafe fn nice(_: &mut impl Mutator, change: u64) -> Made {
    number_from(|| Ok(20 + i64::from(process::nice(integer(change) as i32)?)))
}

pub(crate) unsafe fn read_clock(_: &mut impl Mutator, clock: u64, to: u64) -> Made {
    let clock = match index(clock) {
        0 => ClockId::Realtime,
        1 => ClockId::Monotonic,
        _ => ClockId::ProcessCPUTime,
    };
    let now = clock_gettime(clock);
    // SAFETY: the caller has 3 words.
    *unsafe { words(to) } = [now.tv_sec, now.tv_nsec, clock_getres(clock).tv_nsec];
    Ok(FALSE)
}
