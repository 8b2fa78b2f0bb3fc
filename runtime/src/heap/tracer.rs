//! The heart of a collection: moving what is reachable out of the condemned spaces.
//!
//! The order is depth first, car before cdr, so a list or a tree ends up laid out as it is usually
//! walked. There is no recursion and no stack. The husk that a moved object leaves has its new
//! address in the first word, and the second links the husks whose copies still have slots to
//! visit.

use core::hint::select_unpredictable;
use core::ops::Range;

use super::large::Header;
use super::prefetch::prefetch;
use crate::frame::{CALLER, Frame};
use crate::layout::{CAR, CDR, FORWARD_BYTE, PAIR_TAG, PAYLOAD_SHIFT, TAG_MASK};
use crate::value::{Contents, is_reference, object, words};

/// The word of a husk that links it to the next. An object with a slot has at least two words.
const LINK: usize = 1;
/// The first slot of an object that is not a pair.
const FIRST_SLOT: usize = 1;

/// How much of the heap a collection covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// The young objects. All that survive become old.
    Minor,
    /// All objects.
    Major,
}

/// The places outside the heap that hold values.
pub trait Roots {
    /// Passes each place to [`Tracer::visit`], once, and returns how many words it looked through.
    ///
    /// No collection leaves a young object, so a minor one may skip the places that have not been
    /// written since the last.
    fn trace(&mut self, tracer: &mut Tracer) -> usize;

    /// Runs of words that include every place which holds an immediate value for the program.
    fn words(&self) -> [*const [u64]; 3] {
        [&[]; 3]
    }
}

/// Is told the old reference of each condemned object that is reached, at least the first time.
pub(super) trait Note: Fn(u64) + Copy {}
impl<F: Fn(u64) + Copy> Note for F {}

/// A collection in progress.
pub struct Tracer {
    extent: Extent,
    condemned: Addresses,
    large: Addresses,
    /// Where the next copy goes.
    free: *mut u64,
    /// A reference to the latest husk whose copy is unfinished, or 0.
    pending: u64,
    /// A reference to the latest large object that is not yet scanned, or 0.
    pending_large: u64,
}

/// A range that is tested by one comparison.
#[derive(Clone, Copy)]
struct Addresses {
    start: u64,
    size: u64,
}

impl Addresses {
    fn new(range: Range<usize>) -> Self {
        Addresses { start: range.start as u64, size: range.len() as u64 }
    }

    fn contains(self, word: u64) -> bool {
        word.wrapping_sub(self.start) < self.size
    }
}

impl Tracer {
    /// A collection of the objects in `condemned`, of which those in `large` stay in place and the
    /// others are copied to `free` and up, where there must be room for them all.
    pub(super) fn new(
        extent: Extent,
        condemned: Range<usize>,
        large: Range<usize>,
        free: usize,
    ) -> Self {
        Tracer {
            extent,
            condemned: Addresses::new(condemned),
            large: Addresses::new(large),
            free: free as *mut u64,
            pending: 0,
            pending_large: 0,
        }
    }

    /// How much of the heap this collection covers.
    pub fn extent(&self) -> Extent {
        self.extent
    }

    /// The end of the copies.
    pub(super) fn free(&self) -> usize {
        self.free as usize
    }

    /// Keeps the value in `slot` alive, with all that it refers to, and updates the slot.
    ///
    /// # Safety
    ///
    /// The slot holds a valid value, and this collection has not visited it before.
    #[inline]
    pub unsafe fn visit(&mut self, slot: *mut u64) {
        // SAFETY: as the caller promises.
        unsafe { self.visit_noting(slot, drop) }
    }

    /// The same, with a note of each object that this saves.
    #[inline]
    pub(super) unsafe fn visit_noting(&mut self, slot: *mut u64, note: impl Note) {
        // SAFETY: as the caller promises.
        unsafe {
            if self.is_condemned(*slot) {
                self.rescue(slot, note);
            }
        }
    }

    /// What a value has become, unless it is a condemned object that has not been reached.
    ///
    /// # Safety
    ///
    /// The value was valid when the collection began.
    pub(super) unsafe fn survivor(&self, value: u64) -> Option<u64> {
        // SAFETY: a condemned reference leads to a large object, a whole small one or a husk.
        unsafe {
            if !self.is_condemned(value) {
                Some(value)
            } else if self.large.contains(value) {
                (*Header::of(object(value))).reached.then_some(value)
            } else {
                is_husk(*object(value)).then(|| moved(value))
            }
        }
    }

    #[inline(always)]
    fn is_condemned(&self, value: u64) -> bool {
        self.condemned.contains(value) && is_reference(value)
    }

    /// Moves all that the condemned value in `slot` reaches.
    #[inline(never)]
    unsafe fn rescue(&mut self, mut slot: *mut u64, note: impl Note) {
        // SAFETY: `slot` always holds a condemned reference: the caller's does, and a pair is
        // pending only for such a cdr. Pending husks and headers were linked by this collection.
        unsafe {
            loop {
                self.follow(slot, note);
                loop {
                    let husk = self.pending;
                    if husk != 0 {
                        self.pending = *object(husk).add(LINK);
                        let copy = moved(husk);
                        if husk & TAG_MASK == PAIR_TAG {
                            slot = object(copy).add(CDR);
                            break;
                        }
                        self.scan(copy, note);
                    } else if self.pending_large != 0 {
                        let large = self.pending_large;
                        self.pending_large = (*Header::of(object(large))).next_pending;
                        self.scan(large, note);
                    } else {
                        return;
                    }
                }
            }
        }
    }

    /// Follows each slot of an object that is not a pair, and is in its final place.
    #[inline(always)]
    unsafe fn scan(&mut self, reference: u64, note: impl Note) {
        let start = object(reference);
        // SAFETY: only the words that hold values are read as values.
        unsafe {
            match Contents::of(reference, *start) {
                Contents::Values => {
                    for index in FIRST_SLOT..words(reference) {
                        self.follow_if_condemned(start.add(index), note);
                    }
                }
                Contents::Frame => self.scan_continuation(start, note),
                Contents::Data => {}
            }
        }
    }

    #[inline(never)]
    unsafe fn scan_continuation(&mut self, start: *mut u64, note: impl Note) {
        // SAFETY: a continuation's caller and live slots hold values.
        unsafe {
            self.follow_if_condemned(start.add(CALLER), note);
            Frame::in_continuation(start, *start)
                .each_live(|slot| self.follow_if_condemned(slot, note));
        }
    }

    #[inline(always)]
    unsafe fn follow_if_condemned(&mut self, slot: *mut u64, note: impl Note) {
        // SAFETY: the caller passes a slot that holds a value.
        unsafe {
            if self.is_condemned(*slot) {
                self.follow(slot, note);
            }
        }
    }

    /// Moves the condemned object that `slot` refers to, and then one path of pairs from it. What
    /// branches off that path is left pending.
    #[inline(always)]
    unsafe fn follow(&mut self, mut slot: *mut u64, note: impl Note) {
        // SAFETY: a condemned reference leads to a whole object or to a husk, which is told by a
        // byte that no value has, and there is room at `free` for every condemned object.
        unsafe {
            let mut value = *slot;
            loop {
                let old = object(value);
                let first = *old;
                if is_husk(first) {
                    *slot = moved(value);
                    return;
                }
                note(value);
                if value & TAG_MASK != PAIR_TAG {
                    *slot = self.keep(value);
                    return;
                }
                let (car, cdr) = (first, *old.add(CDR));
                let new = self.claim(old, 2);
                (*new.add(CAR), *new.add(CDR)) = (car, cdr);
                *slot = new as u64 | PAIR_TAG;
                (slot, value) = if self.is_condemned(car) {
                    if self.is_condemned(cdr) {
                        prefetch(cdr);
                        self.postpone(value);
                    }
                    (new.add(CAR), car)
                } else if self.is_condemned(cdr) {
                    (new.add(CDR), cdr)
                } else {
                    return;
                };
            }
        }
    }

    /// Copies or marks an object that is no pair and no husk, and returns its new reference.
    #[inline(always)]
    unsafe fn keep(&mut self, reference: u64) -> u64 {
        let old = object(reference);
        // SAFETY: the object is whole, and has a header if it lies among the large ones.
        unsafe {
            if self.large.contains(reference) {
                let header = &mut *Header::of(old);
                if !core::mem::replace(&mut header.reached, true) && header.needs_scan {
                    header.next_pending = core::mem::replace(&mut self.pending_large, reference);
                }
                return reference;
            }
            let (first, size) = (*old, words(reference));
            let new = self.claim(old, size);
            *new = first;
            // Raw data may pass this test too, but the scan knows better.
            let mut needs_scan = false;
            for index in FIRST_SLOT..size {
                let value = *old.add(index);
                *new.add(index) = value;
                let is_condemned = self.condemned.contains(value);
                prefetch(select_unpredictable(is_condemned, value, reference));
                needs_scan |= is_condemned;
            }
            if needs_scan {
                self.postpone(reference);
            }
            new as u64 | reference & TAG_MASK
        }
    }

    /// Takes room for a copy of the object at `old`, and puts its address in the first word there.
    #[inline(always)]
    unsafe fn claim(&mut self, old: *mut u64, size: usize) -> *mut u64 {
        let new = self.free;
        self.free = new.wrapping_add(size);
        // SAFETY: every object has a first word.
        unsafe { *old = (new as u64) << PAYLOAD_SHIFT | FORWARD_BYTE };
        new
    }

    #[inline(always)]
    unsafe fn postpone(&mut self, husk: u64) {
        // SAFETY: the object has a slot, and its copy has taken what was in this word.
        unsafe { *object(husk).add(LINK) = self.pending };
        self.pending = husk;
    }
}

/// Whether the object whose first word this is has been moved.
#[inline(always)]
fn is_husk(first: u64) -> bool {
    first as u8 == FORWARD_BYTE as u8
}

/// The reference to the copy of a husk.
#[inline(always)]
unsafe fn moved(husk: u64) -> u64 {
    // SAFETY: a husk's first word holds the address of its copy.
    unsafe { *object(husk) >> PAYLOAD_SHIFT | husk & TAG_MASK }
}
