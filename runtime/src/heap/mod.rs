//! A precise, generational, copying collector.
//!
//! ```text
//! | nursery | large objects | old space | old space | cards | dirty cards |
//! '--- young_start, young_size
//! ```
//!
//! Objects are born in the nursery, which is filled from the top down. A minor collection moves its
//! survivors to the old space in use, and a major one moves all survivors to the other. Large
//! objects never move. The collector finds references from old objects to young ones in the cards,
//! and those from outside the heap through [`Roots`], which is all that it knows of the program.

pub(crate) mod cards;
mod identity;
mod large;
mod policy;
pub(crate) mod region;
#[cfg(test)]
mod scheme_tests;
pub mod statistics;
#[cfg(test)]
mod tests;
mod tracer;
mod unions;
pub(crate) mod weak;

use core::ops::Range;

use self::cards::{BYTES_PER_TABLE_BYTE, Cards, Space};
use self::identity::Identities;
use self::large::{Header, LargeObjects};
use self::policy::{Occupancy, Outcome, Policy};
use self::region::{HUGE_PAGE, PAGE, Refused, Region};
use self::statistics::{Statistics, nanoseconds};
pub use self::tracer::{Extent, Roots, Tracer};
use self::unions::Unions;
use self::weak::Watched;
use crate::abi::Bounds;
use crate::layout::{FORWARD_BYTE, TAG_BITS, WORD};
use crate::settings::{Limit, Settings, Shortage};
use crate::value::{is_reference, object};

/// The size in words from which [`Heap::allocate_zeroed`] makes an object that is not copied.
const LARGE_WORDS: usize = (64 << 10) / WORD;

/// What freed memory holds under stress: no value, and no address that can be read.
const POISON: u64 = 0xdead_dead_dead_de00 | FORWARD_BYTE;

/// The objects of one program. It stays sound after it has reported a [`Shortage`].
#[repr(C)]
pub struct Heap {
    pub(crate) bounds: Bounds,
    /// The allocation pointer: the address of the newest object.
    pub(crate) pointer: usize,
    /// Where the allocation pointer started from after the last collection.
    nursery_top: usize,
    /// The addresses set aside for large objects, which follow those of the nursery.
    pub(crate) large_start: usize,
    large_end: usize,
    /// The end of all addresses set aside for objects.
    end: usize,
    pub(crate) cards: Cards,
    large: LargeObjects,
    old: Space,
    old_bytes: usize,
    idle: Space,
    policy: Policy,
    settings: Settings,
    identities: Identities,
    unions: Unions,
    ephemerons: Watched,
    handles: Watched,
    /// Leaves out the objects now in the nursery.
    statistics: Statistics,
    /// Its first page holds this heap's claim to all its addresses, so it is dropped last.
    nursery: Region,
}

impl Heap {
    /// An empty heap.
    pub fn new(settings: Settings) -> Result<Self, Shortage> {
        let span = settings.heap.next_multiple_of(HUGE_PAGE * BYTES_PER_TABLE_BYTE);
        let nursery = claim_addresses(6 * span).map_err(|_| shortage(settings, true))?;
        let start = nursery.start();
        // Large objects get twice the room, for the holes between them.
        let [large, old, idle, end] = [1, 3, 4, 5].map(|spans| start + spans * span);
        let cards = Cards::new(start, end, end + span / 2);
        let mut heap = Heap {
            bounds: Bounds {
                limit: start as u64,
                young_start: start as u64,
                young_size: (old - start) as u64,
            },
            pointer: start,
            nursery_top: start,
            large_start: large,
            large_end: old,
            end,
            large: LargeObjects::new(Space::at(large, &cards), old - large),
            old: Space::at(old, &cards),
            old_bytes: 0,
            idle: Space::at(idle, &cards),
            cards,
            policy: Policy::new(settings.heap, settings.stress),
            settings,
            identities: Identities::default(),
            unions: Unions::default(),
            ephemerons: Watched::default(),
            handles: Watched::default(),
            statistics: Statistics::default(),
            nursery,
        };
        heap.open_nursery(0).map_err(|_| shortage(settings, true))?;
        Ok(heap)
    }

    /// Room in the nursery for objects of fewer than 2^29 words in all. They are to be initialised
    /// before the next allocation, and need no [`Heap::store`] for that.
    ///
    /// # Safety
    ///
    /// The roots hold valid values, and the objects that they reach were written only as this type
    /// allows. Afterwards no other reference to the heap is valid.
    #[inline]
    pub unsafe fn allocate(
        &mut self,
        words: usize,
        roots: &mut dyn Roots,
    ) -> Result<*mut u64, Shortage> {
        let bytes = words * WORD;
        if self.pointer - bytes < self.bounds.limit as usize {
            // SAFETY: as the caller promises.
            unsafe { self.make_room(bytes, 0, roots)? };
        }
        self.pointer -= bytes;
        Ok(self.pointer as *mut u64)
    }

    /// The same, unless it would take a collection.
    #[inline(always)]
    pub fn allocate_at_once(&mut self, words: usize) -> Option<*mut u64> {
        let object = self.pointer.wrapping_sub(words.wrapping_mul(WORD));
        (object >= self.bounds.limit as usize).then(|| {
            self.pointer = object;
            object as *mut u64
        })
    }

    /// The addresses in the nursery that can be had without a collection.
    #[inline(always)]
    pub(crate) fn free_range(&self) -> Range<usize> {
        self.bounds.limit as usize..self.pointer
    }

    /// Allocates the top of [`Heap::free_range`], from `address` up, which holds whole objects.
    #[inline(always)]
    pub(crate) unsafe fn claim_down_to(&mut self, address: usize) {
        self.pointer = address;
    }

    /// One object of any size, all zero, and not a pair. A reference to the heap is put in it only
    /// by [`Heap::store`].
    ///
    /// # Safety
    ///
    /// As for [`Heap::allocate`].
    #[inline]
    pub unsafe fn allocate_zeroed(
        &mut self,
        words: usize,
        roots: &mut dyn Roots,
    ) -> Result<*mut u64, Shortage> {
        // SAFETY: as the caller promises, and the words written are those just allocated.
        unsafe {
            if words >= LARGE_WORDS {
                return self.allocate_large(words.saturating_mul(WORD), true, roots);
            }
            let object = self.allocate(words, roots)?;
            object.write_bytes(0, words);
            Ok(object)
        }
    }

    /// One object of any size that holds no values, of which only the last word is sure to be zero.
    ///
    /// # Safety
    ///
    /// As for [`Heap::allocate`].
    #[inline]
    pub(crate) unsafe fn allocate_data(
        &mut self,
        words: usize,
        roots: &mut dyn Roots,
    ) -> Result<*mut u64, Shortage> {
        // SAFETY: as the caller promises, and the word written has just been allocated.
        unsafe {
            let object = match words {
                LARGE_WORDS.. => self.allocate_large(words.saturating_mul(WORD), false, roots)?,
                _ => self.allocate(words, roots)?,
            };
            *object.add(words - 1) = 0;
            Ok(object)
        }
    }

    /// Writes a slot of an object through the write barrier.
    ///
    /// # Safety
    ///
    /// The slot belongs to a live object of this heap, and the value is valid.
    #[inline]
    pub unsafe fn store(&mut self, slot: *mut u64, value: u64) {
        let young = self.is_young(value);
        // SAFETY: beyond the nursery, an object lies in a space whose cards the list has room for.
        unsafe {
            *slot = value;
            if young && slot as usize >= self.large_start {
                self.cards.remember(slot);
            }
        }
    }

    /// Does [`Heap::store`] for each of `count` slots.
    ///
    /// # Safety
    ///
    /// As for that, and the slots belong to one object.
    #[inline]
    pub unsafe fn fill(&mut self, slots: *mut u64, count: usize, value: u64) {
        // SAFETY: as the caller promises.
        unsafe {
            if self.is_young(value) && slots as usize >= self.large_start {
                (0..count).for_each(|index| self.store(slots.add(index), value));
            } else {
                core::slice::from_raw_parts_mut(slots, count).fill(value);
            }
        }
    }

    /// A number that is always the same for one value, seldom the same for two, and independent of
    /// any address.
    ///
    /// # Safety
    ///
    /// The value is valid.
    #[inline]
    pub unsafe fn identity(&mut self, value: u64) -> u64 {
        if !is_reference(value) {
            return value ^ value >> TAG_BITS;
        }
        // SAFETY: as the caller promises.
        self.identities.number(value, unsafe { self.is_new(value) })
    }

    /// Takes two objects to be equal, and says whether that already followed from the others that
    /// have been since [`Heap::forget_unions`].
    ///
    /// # Safety
    ///
    /// Both are valid references.
    pub(crate) unsafe fn unite(&mut self, a: u64, b: u64) -> bool {
        // SAFETY: as the caller promises.
        self.unions.unite([a, b].map(|object| (object, unsafe { self.is_new(object) })))
    }

    pub(crate) fn forget_unions(&mut self) {
        self.unions = Unions::default();
    }

    /// Whether an object has been made since the last collection.
    #[inline]
    unsafe fn is_new(&self, reference: u64) -> bool {
        let is_small = (reference as usize) < self.large_start;
        // SAFETY: what lies among the young and is not small has a header.
        self.is_young(reference)
            && (is_small || unsafe { !(*Header::of(object(reference))).reached })
    }

    /// Has collections treat a bytevector as a [`weak::Ephemeron`].
    ///
    /// # Safety
    ///
    /// It holds one, whose values are valid, and is the newest object.
    pub(crate) unsafe fn watch_ephemeron(&mut self, ephemeron: u64) {
        self.ephemerons.add_ephemeron(ephemeron);
    }

    /// The same for a [`weak::Handle`].
    pub(crate) unsafe fn watch_handle(&mut self, handle: u64) {
        self.handles.add_handle(handle);
    }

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

    /// The limits that the program runs under.
    pub(crate) fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Runs of words that include all objects but those in the nursery.
    pub(crate) fn words(&self) -> impl Iterator<Item = *const [u64]> {
        let small = self.old.start()..self.old.start() + self.old_bytes;
        let runs = self.large.blocks().iter().cloned().chain([small]);
        runs.map(|run| core::ptr::slice_from_raw_parts(run.start as *const u64, run.len() / WORD))
    }

    /// What it has done so far.
    pub fn statistics(&self) -> Statistics {
        let allocated_bytes =
            self.statistics.allocated_bytes + (self.nursery_top - self.pointer) as u64;
        Statistics { allocated_bytes, ..self.statistics }
    }

    /// Whether a value may refer to a young object. If not, storing it needs no barrier.
    #[inline]
    pub fn is_young(&self, value: u64) -> bool {
        value.wrapping_sub(self.bounds.young_start) < self.bounds.young_size
    }

    #[inline(never)]
    unsafe fn allocate_large(
        &mut self,
        bytes: usize,
        zeroed: bool,
        roots: &mut dyn Roots,
    ) -> Result<*mut u64, Shortage> {
        if bytes > self.settings.heap {
            return Err(shortage(self.settings, false));
        }
        if self.settings.stress || self.large.young_bytes + bytes > self.policy.nursery() {
            // SAFETY: the caller vouches for the roots.
            unsafe { self.make_room(0, bytes, roots)? };
        }
        self.statistics.allocated_bytes += bytes as u64;
        let object = self.large.allocate(bytes, zeroed);
        self.reserve_cards().and(object).map_err(|_| shortage(self.settings, true))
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
    unsafe fn collect(&mut self, extent: Extent, roots: &mut dyn Roots) -> Result<(), Refused> {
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

    /// Makes the empty nursery ready for at least `request` bytes.
    fn open_nursery(&mut self, request: usize) -> Result<(), Refused> {
        let size = (self.policy.nursery() / WORD * WORD).max(request);
        self.nursery.grow_to(size)?;
        self.nursery.shrink_to(size.max(self.policy.nursery_ceiling()));
        let start = self.nursery.start();
        // Under stress there is room for the request alone, and at fresh addresses, so that a
        // stale reference finds poison.
        if !(self.settings.stress && (start + request..=start + size).contains(&self.pointer)) {
            self.pointer = start + size;
        }
        self.nursery_top = self.pointer;
        self.bounds.limit =
            if self.settings.stress { self.pointer - request } else { start } as u64;
        Ok(())
    }

    fn reserve_cards(&mut self) -> Result<(), Refused> {
        self.cards.reserve(self.old.mapped().max(self.idle.mapped()) + self.large.mapped())
    }

    fn occupancy(&self) -> Occupancy {
        Occupancy { small: self.old_bytes, large: self.large.old_bytes }
    }
}

/// Finds `span` unused bytes of address space, and returns the region at their start.
///
/// They lie high, where few fixnums look like young references to the write barrier; failing that,
/// within the 39 bits of the smallest AArch64 kernels. Either is far from what the kernel hands
/// out, and above 2^32, so that lowering the allocation pointer never wraps.
fn claim_addresses(span: usize) -> Result<Region, Refused> {
    const HEAPS_IN_A_PROCESS: usize = 32;
    let stride = span.next_multiple_of(1 << 40);
    let high = (0..HEAPS_IN_A_PROCESS).map(|index| (1 << 45) + index * stride);
    let claim = |start| {
        let mut region = Region::at(start);
        region.grow_to(PAGE).is_ok().then_some(region)
    };
    high.chain([1 << 36]).find_map(claim).ok_or(Refused)
}

fn shortage(settings: Settings, refused: bool) -> Shortage {
    Shortage { limit: Limit::Heap, size: settings.heap, refused }
}

fn poison_if(stress: bool, freed: Range<usize>) {
    if stress {
        for address in freed.step_by(WORD) {
            // SAFETY: the collection has just freed this mapped memory.
            unsafe { *(address as *mut u64) = POISON };
        }
    }
}
