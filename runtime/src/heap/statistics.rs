//! What a heap has done so far, as `EXPRSC_STATS=1` reports it.

use core::fmt;

use rustix::time::{ClockId, clock_gettime};

use super::tracer::Extent;

/// Totals since a heap was made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Statistics {
    /// The sizes of all objects.
    pub allocated_bytes: u64,
    /// The number of minor collections.
    pub minor_collections: u64,
    /// The number of major collections.
    pub major_collections: u64,
    /// The time that collections took, if the settings ask for statistics.
    pub collector_nanoseconds: u64,
}

impl Statistics {
    /// Counts a collection that has just ended, and was timed if it has a start.
    pub(super) fn count(&mut self, extent: Extent, started: Option<u64>) {
        match extent {
            Extent::Minor => self.minor_collections += 1,
            Extent::Major => self.major_collections += 1,
        }
        self.collector_nanoseconds += started.map_or(0, |started| nanoseconds() - started);
    }
}

impl fmt::Display for Statistics {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            out,
            "bytes allocated: {}\nminor collections: {}\nmajor collections: {}\n\
             microseconds in the collector: {}",
            self.allocated_bytes,
            self.minor_collections,
            self.major_collections,
            self.collector_nanoseconds / 1000
        )
    }
}

/// The time on a clock that never goes back.
pub(crate) fn nanoseconds() -> u64 {
    let now = clock_gettime(ClockId::Monotonic);
    now.tv_sec as u64 * 1_000_000_000 + now.tv_nsec as u64
}
