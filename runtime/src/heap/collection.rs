//! A collection from start to end: which spaces it traces, and what becomes of them afterwards.

use core::ops::Range;

use super::policy::Outcome;
use super::region::Refused;
use super::statistics::nanoseconds;
use super::{Extent, Heap, Roots, Tracer, shortage};
use crate::layout::{FORWARD_BYTE, WORD};
use crate::settings::Shortage;

/// What freed memory holds under stress: no value, and no address that can be read.
pub(super) const POISON: u64 = 0xdead_dead_dead_de00 | FORWARD_BYTE;

impl Heap {
    /// Frees all that is dead.
    ///
    /// # Safety
    ///
    /// As for [`Heap::allocate`].
    pub unsafe fn collect_all(&mut self, roots: &mut dyn Roots) -> Result<(), Shortage> {
        // SAFETY: as the caller promises.
        unsafe { self.collect_until_room(Extent::Major, 0, 0, roots) }
    }

    /// Whether live objects take up most of the limit. It collects only if they may.
    ///
    /// # Safety
    ///
    /// As for [`Heap::allocate`].
    pub(crate) unsafe fn is_nearly_full(
        &mut self,
        roots: &mut dyn Roots,
    ) -> Result<bool, Shortage> {
        let sixteenth = self.settings.heap / 16;
        if self.occupancy().with_copy() <= 12 * sixteenth {
            return Ok(false);
        }
        // SAFETY: as the caller promises.
        unsafe { self.collect_all(roots)? };
        // The gap between the two marks keeps these collections apart.
        Ok(self.occupancy().with_copy() > 11 * sixteenth)
    }

    /// Collects, so that `small` bytes are free in the nursery and the limit allows `large` more
    /// bytes of large objects.
    #[cold]
    #[inline(never)]
    pub(crate) unsafe fn make_room(
        &mut self,
        small: usize,
        large: usize,
        roots: &mut dyn Roots,
    ) -> Result<(), Shortage> {
        let extent = self.policy.next_extent(self.occupancy());
        // SAFETY: the caller vouches for the roots.
        unsafe { self.collect_until_room(extent, small, large, roots) }
    }

    unsafe fn collect_until_room(
        &mut self,
        mut extent: Extent,
        small: usize,
        large: usize,
        roots: &mut dyn Roots,
    ) -> Result<(), Shortage> {
        let refused = shortage(self.settings, true);
        loop {
            let started = self.settings.statistics.then(nanoseconds);
            self.statistics = self.statistics();
            // SAFETY: the caller vouches for the roots.
            unsafe { self.collect(extent, roots).map_err(|_| refused)? };
            self.statistics.count(extent, started);
            let mut needed = self.occupancy();
            needed.large += large;
            if self.policy.fits(needed, small) {
                return self.open_nursery(small).map_err(|_| refused);
            }
            if extent == Extent::Major {
                return Err(shortage(self.settings, false));
            }
            extent = Extent::Major;
        }
    }

    /// Frees the dead objects of an extent, and leaves the nursery empty and closed.
    pub(super) unsafe fn collect(
        &mut self,
        extent: Extent,
        roots: &mut dyn Roots,
    ) -> Result<(), Refused> {
        let before = self.occupancy();
        let newborn = self.pointer..self.nursery_top;
        let spare = self.policy.spare();
        if extent == Extent::Major {
            // The copy needs the pages that the old space was given and has not come to use.
            self.old.shrink_to(self.old_bytes + spare);
        }
        let (target, condemned_end) = match extent {
            Extent::Minor => (&mut self.old, self.large_end),
            Extent::Major => (&mut self.idle, self.end),
        };
        target.grow_to(self.old_bytes + newborn.len())?;
        let start = target.start();
        self.reserve_cards()?;

        let free = if extent == Extent::Minor { start + self.old_bytes } else { start };
        let condemned = self.nursery.start()..condemned_end;
        let mut tracer = Tracer::new(extent, condemned, self.large_start..self.large_end, free);
        match extent {
            // SAFETY: a remembered slot belongs to an old object, whose young referents have been
            // kept by every collection since it was written: there has been none.
            Extent::Minor => unsafe {
                self.large.condemn_young(&mut self.cards);
                self.cards.drain(|slot| tracer.visit(slot));
            },
            Extent::Major => {
                self.large.condemn_all();
                self.cards.drain(|_| ());
            }
        }
        let roots = roots.trace(&mut tracer) * WORD;
        // Ephemerons come first, since they alone can still keep objects alive.
        self.ephemerons.update(&mut tracer);
        self.handles.update(&mut tracer);
        self.old_bytes = tracer.free() - start;
        self.identities.update(&tracer);
        self.unions.numbers.update(&tracer);

        let stress = self.settings.stress;
        self.large.sweep(|block| poison_if(stress, block));
        poison_if(stress, newborn);
        self.nursery_top = self.pointer;
        self.bounds.limit = self.pointer as u64;
        self.policy.record(Outcome { extent, before, after: self.occupancy(), roots });
        if extent == Extent::Major {
            poison_if(stress, self.old.start()..self.old.start() + before.small);
            self.swap_old_spaces(before.small, spare);
        }
        self.reserve_cards()
    }

    /// `freed` is how many bytes were in use in the space that becomes idle.
    fn swap_old_spaces(&mut self, freed: usize, spare: usize) {
        core::mem::swap(&mut self.old, &mut self.idle);
        self.old.shrink_to(self.old_bytes + spare);
        let growth = self.old_bytes..self.policy.threshold() - self.large.old_bytes;
        self.idle.bequeath(spare, freed, &mut self.old, growth);
        self.large.release(spare);
    }
}

fn poison_if(stress: bool, freed: Range<usize>) {
    if stress {
        for address in freed.step_by(WORD) {
            // SAFETY: the collection has just freed this mapped memory.
            unsafe { *(address as *mut u64) = POISON };
        }
    }
}
