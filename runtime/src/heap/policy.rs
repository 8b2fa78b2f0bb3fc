//! When to collect, and how much: arithmetic on sizes, with no access to memory.
//!
//! A small nursery stays in the cache, and a large one gives objects time to die. So the nursery is
//! kept at a multiple of what recent collections had to copy. A major collection is due when the old
//! objects have grown by as much as the last one traced, which bounds its cost per promoted byte.

use super::tracer::Extent;

/// Fits the second-level cache beside the program's other data.
const SMALLEST_NURSERY: usize = 512 << 10;
const LARGEST_NURSERY: usize = 32 << 20;
/// How many bytes should be allocated for each that is copied.
const NURSERY_PER_SURVIVOR: usize = 64;
/// The least growth of the old objects between major collections.
const LEAST_GROWTH: usize = 8 << 20;
/// The most memory that an idle space holds on to, to save the faults of its next use.
const MOST_SPARE: usize = 64 << 20;

/// The sizes in bytes of the old objects.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Occupancy {
    pub(super) small: usize,
    pub(super) large: usize,
}

impl Occupancy {
    fn total(self) -> usize {
        self.small + self.large
    }
}

/// What a collection did.
#[derive(Clone, Copy, Debug)]
pub(super) struct Outcome {
    pub(super) extent: Extent,
    pub(super) before: Occupancy,
    pub(super) after: Occupancy,
    /// The bytes of roots that it looked through.
    pub(super) roots: usize,
}

pub(super) struct Policy {
    limit: usize,
    stress: bool,
    nursery: usize,
    /// The largest nursery that the limit leaves room for.
    nursery_ceiling: usize,
    /// A running mean of the bytes that a minor collection handles.
    minor_work: usize,
    /// The bytes that the last major collection handled.
    major_work: usize,
    /// The occupancy at which a major collection is due.
    threshold: usize,
    minors_since_major: usize,
}

impl Policy {
    pub(super) fn new(limit: usize, stress: bool) -> Self {
        let nursery_ceiling = LARGEST_NURSERY.min(limit / 8);
        Policy {
            limit,
            stress,
            nursery: SMALLEST_NURSERY.min(nursery_ceiling),
            nursery_ceiling,
            minor_work: 0,
            major_work: 0,
            threshold: LEAST_GROWTH,
            minors_since_major: 0,
        }
    }

    /// How many bytes may be allocated between collections, in the nursery and again as large
    /// objects.
    pub(super) fn nursery(&self) -> usize {
        self.nursery
    }

    pub(super) fn nursery_ceiling(&self) -> usize {
        self.nursery_ceiling
    }

    /// How much memory an idle space may hold on to.
    pub(super) fn spare(&self) -> usize {
        MOST_SPARE.min(self.limit / 16)
    }

    pub(super) fn next_extent(&self, old: Occupancy) -> Extent {
        // Spacing them by their cost keeps a stressed program's time linear.
        let stressed = self.stress && self.minors_since_major > 2 + self.major_work / 256;
        // Dead old objects keep young ones alive, as the head of a lazy stream does its whole tail.
        // Where little is really live, it is cheaper to trace just that.
        let cheaper = 2 * self.major_work < self.minor_work && self.minors_since_major > 0;
        if old.total() > self.threshold || stressed || cheaper {
            Extent::Major
        } else {
            Extent::Minor
        }
    }

    pub(super) fn record(&mut self, outcome: Outcome) {
        let Outcome { before, after, roots, .. } = outcome;
        match outcome.extent {
            Extent::Minor => {
                let work = after.small - before.small + (after.large - before.large + roots) / 8;
                self.minor_work = (3 * self.minor_work + work) / 4;
                self.minors_since_major += 1;
            }
            Extent::Major => {
                self.major_work = after.total() + roots;
                self.threshold = after.total() + self.major_work.max(LEAST_GROWTH);
                self.minors_since_major = 0;
                self.nursery_ceiling =
                    LARGEST_NURSERY.min(self.limit / 8).min(self.room(after) / 2);
            }
        }
        let wanted = (self.minor_work * NURSERY_PER_SURVIVOR).next_power_of_two();
        self.nursery = wanted.max(SMALLEST_NURSERY).min(self.nursery_ceiling);
    }

    /// Whether the program can go on with these old objects and a nursery of at least `request`.
    /// A heap so full that it would do little but collect counts as exhausted.
    pub(super) fn fits(&self, old: Occupancy, request: usize) -> bool {
        self.room(old) >= self.nursery.max(request).max(old.small / 32).max(4096)
    }

    /// The largest nursery within the limit, which must cover the old objects, the nursery, as many
    /// bytes of young large objects, and a copy of all that can move.
    fn room(&self, old: Occupancy) -> usize {
        self.limit.saturating_sub(2 * old.small).saturating_sub(old.large) / 3
    }
}
