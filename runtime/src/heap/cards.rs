//! The remembered set: the slots outside the nursery that may refer to young objects.
//!
//! A card is one word that stands for 64 slots, a bit for each, and is found from a slot's address
//! by a shift and an addition. A card that gets its first bit joins a list. A minor collection so
//! pays nothing for clean cards or clean slots, a slot written many times is listed once, and the
//! list cannot outgrow the table. The stub `exprsc_remember` is [`Cards::remember`] in assembly.

use core::ops::Range;

use super::region::{Refused, Region};
use crate::frame::each_marked;
use crate::layout::WORD;

/// How many bytes of heap a byte of the table stands for.
pub(super) const BYTES_PER_TABLE_BYTE: usize = u64::BITS as usize;
/// How many bytes of heap a card stands for.
pub(crate) const CARD_SPAN: usize = BYTES_PER_TABLE_BYTE * WORD;

pub(crate) struct Cards {
    /// Where the card of address 0 would be.
    pub(crate) origin: usize,
    /// The end of the list of dirty cards.
    pub(crate) list_end: *mut *mut u64,
    list: Region,
}

impl Cards {
    /// Cards for the heap at `heap`, in a table at `table`, with their list at `list`.
    pub(super) fn new(heap: usize, table: usize, list: usize) -> Self {
        Cards {
            origin: table - heap / BYTES_PER_TABLE_BYTE,
            list_end: list as *mut _,
            list: Region::at(list),
        }
    }

    fn card(&self, address: usize) -> *mut u64 {
        (self.origin + address / CARD_SPAN * WORD) as *mut u64
    }

    /// Makes room to list every card of `bytes` of heap.
    pub(super) fn reserve(&mut self, bytes: usize) -> Result<(), Refused> {
        self.list.grow_to(bytes.div_ceil(CARD_SPAN) * WORD)
    }

    /// Adds a slot to the set.
    ///
    /// # Safety
    ///
    /// The slot lies in a [`Space`] for whose bytes room has been reserved.
    pub(super) unsafe fn remember(&mut self, slot: *mut u64) {
        let card = self.card(slot as usize);
        // SAFETY: a space maps its cards, and the list has room for each card once.
        unsafe {
            if *card == 0 {
                *self.list_end = card;
                self.list_end = self.list_end.add(1);
            }
            *card |= 1 << (slot as usize % CARD_SPAN / WORD);
        }
    }

    /// Takes the slots of whole cards out of the set, and says whether there were any.
    ///
    /// # Safety
    ///
    /// The slots lie in a [`Space`], and [`Cards::drain`] comes before the next `remember`.
    pub(super) unsafe fn forget(&mut self, slots: Range<usize>) -> bool {
        if self.list_end as usize == self.list.start() {
            return false;
        }
        // SAFETY: a space maps its cards.
        let cards = unsafe {
            core::slice::from_raw_parts_mut(self.card(slots.start), slots.len() / CARD_SPAN)
        };
        let any = cards.iter().any(|&card| card != 0);
        if any {
            cards.fill(0);
        }
        any
    }

    /// Empties the set, passing each slot to `visit`.
    pub(super) fn drain(&mut self, mut visit: impl FnMut(*mut u64)) {
        let list = self.list.start() as *mut *mut u64;
        let mut entry = list;
        while entry != self.list_end {
            // SAFETY: the list holds addresses of mapped cards, since spaces shrink only when it
            // is empty.
            let (card, bits) = unsafe { (*entry, (*entry).replace(0)) };
            let slots = ((card as usize - self.origin) * BYTES_PER_TABLE_BYTE) as *mut u64;
            each_marked(slots, bits, &mut visit);
            entry = entry.wrapping_add(1);
        }
        self.list_end = list;
    }
}

/// A region for objects together with its part of the table of cards.
pub(super) struct Space {
    memory: Region,
    cards: Region,
}

impl Space {
    pub(super) fn at(start: usize, cards: &Cards) -> Self {
        Space { memory: Region::at(start), cards: Region::at(cards.card(start) as usize) }
    }

    pub(super) fn start(&self) -> usize {
        self.memory.start()
    }

    pub(super) fn mapped(&self) -> usize {
        self.memory.mapped()
    }

    pub(super) fn grow_to(&mut self, bytes: usize) -> Result<(), Refused> {
        self.memory.grow_to(bytes)?;
        self.cards.grow_to(self.mapped() / BYTES_PER_TABLE_BYTE)
    }

    pub(super) fn shrink_to(&mut self, bytes: usize) {
        self.memory.shrink_to(bytes);
        self.cards.shrink_to(self.mapped() / BYTES_PER_TABLE_BYTE);
    }

    /// Shrinks to `bytes`, and gives `heir` the rest of the `used` bytes, as far as it has bytes
    /// `wanted` for them.
    pub(super) fn bequeath(
        &mut self,
        bytes: usize,
        used: usize,
        heir: &mut Self,
        wanted: Range<usize>,
    ) {
        let end = wanted.end.min(wanted.start + used.saturating_sub(bytes));
        if heir.grow_to(end).is_ok() {
            self.memory.bequeath(bytes, used, &heir.memory, wanted.start..end);
        }
        self.shrink_to(bytes);
    }
}
