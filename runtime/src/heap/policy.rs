//! When to collect, and how much: arithmetic on sizes, with no access to memory.
//!
//! A small nursery stays in the cache, and a large one gives objects time to die. So the nursery is
//! kept at a multiple of what recent collections had to copy. A major collection is due when the
//! old objects have grown in proportion to what the last one traced, which bounds both its cost for
//! each promoted byte and the peak of memory.

use super::tracer::Extent;

/// Fits the second-level cache beside the program's other data.
const SMALLEST_NURSERY: usize = 512 << 10;
/// About the size of a last-level cache.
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

    /// What they take while a collection copies all that can move.
    pub(super) fn with_copy(self) -> usize {
        2 * self.small + self.large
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
    /// A running mean of the work that filling the nursery has caused.
    mean_work: usize,
    /// The bytes that the last minor collection copied, less a part for each major one since.
    minor_work: usize,
    /// The bytes that the last major collection handled.
    major_work: usize,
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
            mean_work: 0,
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

    /// The occupancy at which a major collection is due.
    pub(super) fn threshold(&self) -> usize {
        self.threshold
    }

    /// How much memory an idle space may hold on to.
    pub(super) fn spare(&self) -> usize {
        (self.major_work + LEAST_GROWTH).min(MOST_SPARE).min(self.limit / 16)
    }

    pub(super) fn next_extent(&self, old: Occupancy) -> Extent {
        // Spacing them by their cost keeps a stressed program's time linear.
        let stressed = self.stress && self.minors_since_major > 2 + self.major_work / 256;
        // Dead old objects keep young ones alive, as the head of a lazy stream does its whole tail.
        // Where little is really live, it is cheaper to trace just that.
        let cheaper = 2 * self.major_work < self.minor_work;
        if old.total() > self.threshold || stressed || cheaper {
            Extent::Major
        } else {
            Extent::Minor
        }
    }

    pub(super) fn record(&mut self, outcome: Outcome) {
        let Outcome { extent, before, after, roots } = outcome;
        let work = match extent {
            Extent::Minor => {
                self.minors_since_major += 1;
                self.minor_work = after.small - before.small;
                // Marking an object and reading a root are much cheaper than copying.
                self.minor_work + (after.large - before.large + roots) / 8
            }
            Extent::Major => {
                self.plan_after_major(after, roots);
                // Whether a minor collection would still cost as much is tried now and then.
                self.minor_work -= self.minor_work.div_ceil(16);
                self.major_work.min(self.mean_work.max(self.minor_work))
            }
        };
        self.mean_work = (3 * self.mean_work + work) / 4;
        let wanted = (self.mean_work * NURSERY_PER_SURVIVOR).next_power_of_two();
        self.nursery = wanted.max(SMALLEST_NURSERY).min(self.nursery_ceiling);
    }

    fn plan_after_major(&mut self, live: Occupancy, roots: usize) {
        self.minors_since_major = 0;
        self.major_work = live.total() + roots;
        self.threshold = live.total() + (self.major_work / 4 * 3).max(LEAST_GROWTH);
        self.nursery_ceiling = LARGEST_NURSERY.min(self.limit / 8).min(self.room(live) / 2);
    }

    /// Whether the program can go on with these old objects and a nursery of at least `request`.
    /// A heap so full that it would do little but collect counts as exhausted.
    pub(super) fn fits(&self, old: Occupancy, request: usize) -> bool {
        self.room(old) >= self.nursery.max(request).max(old.small / 32).max(4096)
    }

    /// The largest nursery within the limit, which must cover the old objects, the nursery, as many
    /// bytes of young large objects, and a copy of all that can move.
    fn room(&self, old: Occupancy) -> usize {
        self.limit.saturating_sub(old.with_copy()) / 3
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MIB: usize = 1 << 20;

    /// Runs a program of which `live` bytes are live and a minor collection promotes `promoted`,
    /// and returns how many of 1000 collections were major.
    fn simulate(policy: &mut Policy, live: usize, promoted: impl Fn(usize) -> usize) -> usize {
        let (mut before, mut majors) = (Occupancy { small: live, large: 0 }, 0);
        for _ in 0..1000 {
            let extent = policy.next_extent(before);
            majors += usize::from(extent == Extent::Major);
            let small = match extent {
                Extent::Minor => before.small + promoted(policy.nursery()),
                Extent::Major => live,
            };
            let after = Occupancy { small, large: 0 };
            policy.record(Outcome { extent, before, after, roots: 0 });
            before = after;
        }
        majors
    }

    #[test]
    fn the_nursery_follows_the_survivors() {
        let mut policy = Policy::new(1024 * MIB, false);
        simulate(&mut policy, 20 * MIB, |nursery| nursery.min(4 * MIB));
        assert_eq!(policy.nursery(), LARGEST_NURSERY);
        simulate(&mut policy, 20 * MIB, |_| 1000);
        assert_eq!(policy.nursery(), SMALLEST_NURSERY);
    }

    #[test]
    fn a_large_heap_is_seldom_traced() {
        let mut policy = Policy::new(1024 * MIB, false);
        assert!(simulate(&mut policy, 200 * MIB, |_| MIB) < 10);
    }

    #[test]
    fn a_small_heap_whose_dead_objects_hold_the_nursery_is_traced_whole() {
        let mut policy = Policy::new(1024 * MIB, false);
        assert!(simulate(&mut policy, 1000, |nursery| nursery) > 950);
    }
}
