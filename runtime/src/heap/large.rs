//! Objects too large to be worth copying. They are marked where they lie, and then swept.
//!
//! Each has a block of whole cards, which starts with a [`Header`]. A block is taken from the
//! lowest hole that fits, so the memory of a short-lived object is used again while it is still in
//! the cache. An object is young until it survives a collection, and a minor one sweeps only the
//! young.

use alloc::vec::Vec;
use core::ops::Range;

use super::cards::{CARD_SPAN, Cards, Space};
use super::region::{self, Refused};

/// What the collector knows of a large object.
#[repr(C, align(64))]
pub(super) struct Header {
    /// Whether it is known to live. Between collections, whether it is old.
    pub(super) reached: bool,
    /// Whether it may refer to an object that this collection could free.
    pub(super) needs_scan: bool,
    /// The next object that waits to be scanned, or 0.
    pub(super) next_pending: u64,
}

impl Header {
    pub(super) fn of(object: *mut u64) -> *mut Header {
        object.cast::<Header>().wrapping_sub(1)
    }

    /// Presumes the object in a block dead until it is reached.
    ///
    /// # Safety
    ///
    /// The block is in use.
    unsafe fn condemn(block: &Range<usize>, needs_scan: bool) {
        let header = Header { reached: false, needs_scan, next_pending: 0 };
        // SAFETY: a block starts with room for its header.
        unsafe { (block.start as *mut Header).write(header) };
    }
}

pub(super) struct LargeObjects {
    space: Space,
    /// The blocks in use, the old before the young.
    blocks: Vec<Range<usize>>,
    old_count: usize,
    /// The free addresses in order. No two holes touch, and the last, even if empty, ends the span.
    holes: Vec<Range<usize>>,
    /// The address from which memory is as the system gave it: zero, and perhaps not resident.
    untouched: usize,
    pub(super) old_bytes: usize,
    pub(super) young_bytes: usize,
}

impl LargeObjects {
    /// Objects in the first `span` bytes of `space`.
    pub(super) fn new(space: Space, span: usize) -> Self {
        let start = space.start();
        LargeObjects {
            space,
            blocks: Vec::new(),
            old_count: 0,
            holes: core::iter::once(start..start + span).collect(),
            untouched: start,
            old_bytes: 0,
            young_bytes: 0,
        }
    }

    pub(super) fn mapped(&self) -> usize {
        self.space.mapped()
    }

    pub(super) fn blocks(&self) -> &[Range<usize>] {
        &self.blocks
    }

    /// A young object of `bytes`, which hold anything unless they are `zeroed`.
    pub(super) fn allocate(&mut self, bytes: usize, zeroed: bool) -> Result<*mut u64, Refused> {
        let size = (size_of::<Header>() + bytes).next_multiple_of(CARD_SPAN);
        let index = self.holes.iter().position(|hole| hole.len() >= size).ok_or(Refused)?;
        let block = self.holes[index].start..self.holes[index].start + size;
        self.space.grow_to(block.end - self.space.start())?;
        self.holes[index].start = block.end;
        if self.holes[index].is_empty() && index + 1 < self.holes.len() {
            self.holes.remove(index);
        }
        let reused = block.start..block.end.min(self.untouched);
        self.untouched = self.untouched.max(block.end);
        // SAFETY: the block is mapped, and was free.
        unsafe {
            if zeroed {
                (reused.start as *mut u8).write_bytes(0, reused.len());
            }
            Header::condemn(&block, false);
        }
        let object = (block.start + size_of::<Header>()) as *mut u64;
        self.young_bytes += size;
        self.blocks.push(block);
        Ok(object)
    }

    /// Starts a minor collection. The remembered slots of a young object are no roots, since the
    /// object may be dead; all that is kept of them is whether there were any.
    ///
    /// # Safety
    ///
    /// The cards are drained next.
    pub(super) unsafe fn condemn_young(&mut self, cards: &mut Cards) {
        for block in &self.blocks[self.old_count..] {
            // SAFETY: the block is in use, and is made of whole cards of this space.
            unsafe { Header::condemn(block, cards.forget(block.clone())) };
        }
    }

    /// Starts a major collection.
    pub(super) fn condemn_all(&mut self) {
        for block in &self.blocks {
            // SAFETY: the block is in use.
            unsafe { Header::condemn(block, true) };
        }
        self.old_count = 0;
        self.old_bytes = 0;
    }

    /// Ends a collection: condemned objects that were reached become old, and the blocks of the
    /// others are passed to `freed`.
    pub(super) fn sweep(&mut self, mut freed: impl FnMut(Range<usize>)) {
        for index in self.old_count..self.blocks.len() {
            let block = self.blocks[index].clone();
            // SAFETY: a block starts with its header.
            if unsafe { (*(block.start as *const Header)).reached } {
                self.old_bytes += block.len();
                self.blocks[self.old_count] = block;
                self.old_count += 1;
            } else {
                freed(block.clone());
                self.free(block);
            }
        }
        self.blocks.truncate(self.old_count);
        self.young_bytes = 0;
    }

    fn free(&mut self, mut block: Range<usize>) {
        let mut index = self.holes.partition_point(|hole| hole.start < block.start);
        if index > 0 && self.holes[index - 1].end == block.start {
            index -= 1;
            block.start = self.holes.remove(index).start;
        }
        match self.holes.get_mut(index) {
            Some(next) if next.start == block.end => next.start = block.start,
            _ => self.holes.insert(index, block),
        }
    }

    /// Gives free memory back to the system, but for the `spare` bytes that will be used first.
    pub(super) fn release(&mut self, mut spare: usize) {
        let Some((last, inner)) = self.holes.split_last() else {
            return;
        };
        for hole in inner {
            let kept = spare.min(hole.len());
            spare -= kept;
            // SAFETY: nothing lives in a hole.
            unsafe { region::discard(hole.start + kept..hole.end) };
        }
        self.space.shrink_to(last.start - self.space.start() + spare);
        self.untouched = self.untouched.min(self.space.start() + self.space.mapped());
    }
}
