//! Numbers that stay with objects as they move, for hashing by identity.
//!
//! An object gets a serial number when it is first asked for one. The numbers are kept beside the
//! heap, by address, and keep nothing alive. Those of young objects are kept apart, so a minor
//! collection looks only at the ones given out since the last, and no table of the program's is
//! ever rehashed because its keys have moved.

use core::mem;

use hashbrown::HashTable;

use super::Heap;
use super::large::Header;
use super::tracer::{Extent, Tracer};
use super::unions::Unions;
use crate::layout::TAG_BITS;
use crate::value::{is_reference, object};

impl Heap {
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
}

#[derive(Clone, Copy)]
struct Entry {
    reference: u64,
    number: u64,
}

#[derive(Default)]
pub(super) struct Identities {
    young: HashTable<Entry>,
    old: HashTable<Entry>,
    issued: u64,
    /// [`Identities::follow`], once it has work to do: a program that never asks does not link it.
    after_tracing: Option<fn(&mut Identities, &Tracer)>,
}

impl Identities {
    /// The number of an object. A static one counts as old.
    #[inline]
    pub(super) fn number(&mut self, reference: u64, young: bool) -> u64 {
        let table = if young { &mut self.young } else { &mut self.old };
        if let Some(entry) = table.find(hash(reference), |entry| entry.reference == reference) {
            return entry.number;
        }
        self.issued += 1;
        self.after_tracing = Some(Self::follow);
        insert(table, Entry { reference, number: self.issued });
        self.issued
    }

    /// Ends a collection, which has traced all that lives.
    pub(super) fn update(&mut self, tracer: &Tracer) {
        if let Some(follow) = self.after_tracing {
            follow(self, tracer);
        }
    }

    fn follow(&mut self, tracer: &Tracer) {
        let condemned = match tracer.extent() {
            Extent::Minor => HashTable::new(),
            Extent::Major => {
                let emptied = HashTable::with_capacity(self.old.len());
                mem::replace(&mut self.old, emptied)
            }
        };
        let recent = self.young.len();
        for entry in condemned.into_iter().chain(self.young.drain()) {
            // SAFETY: the entry is for an object that the last collection left, or a newer one.
            if let Some(reference) = unsafe { tracer.survivor(entry.reference) } {
                insert(&mut self.old, Entry { reference, ..entry });
            }
        }
        self.young.shrink_to(2 * recent, |entry| hash(entry.reference));
    }
}

#[inline(never)]
fn insert(table: &mut HashTable<Entry>, entry: Entry) {
    table.insert_unique(hash(entry.reference), entry, |entry| hash(entry.reference));
}

/// The table takes a place from the low bits and a check from the high ones.
pub(super) fn hash(reference: u64) -> u64 {
    let product = reference.wrapping_mul(0x9e37_79b9_7f4a_7c15);
    product ^ product >> 32
}
