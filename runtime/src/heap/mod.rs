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
mod collection;
mod identity;
mod large;
mod policy;
mod prefetch;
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
use self::large::LargeObjects;
use self::policy::{Occupancy, Policy};
use self::region::{HUGE_PAGE, PAGE, Refused, Region};
use self::statistics::Statistics;
pub use self::tracer::{Extent, Roots, Tracer};
use self::unions::Unions;
use self::weak::Watched;
use crate::abi::Bounds;
use crate::layout::WORD;
use crate::settings::{Limit, Settings, Shortage};

/// The size in words from which [`Heap::allocate_zeroed`] makes an object that is not copied.
const LARGE_WORDS: usize = (64 << 10) / WORD;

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
