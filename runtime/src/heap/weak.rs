//! Weak references: ephemerons, and handles on what lies outside the heap.
//!
//! Both are bytevectors, so the tracer moves them and follows nothing in them. They are listed
//! beside the heap, and dealt with once all that is strongly reachable has been traced. An
//! ephemeron never changes but to break, and is no older than what it holds, so a minor collection
//! looks only at the new ones.

use alloc::vec::Vec;
use core::cell::RefCell;
use core::mem;

use hashbrown::HashTable;

use super::identity::hash;
use super::tracer::{Extent, Tracer};
use crate::layout::{CONTENTS, FALSE};
use crate::value::object;

/// The bytes of an ephemeron.
#[repr(C)]
pub(crate) struct Ephemeron {
    pub(crate) key: u64,
    pub(crate) datum: u64,
    /// Whether it keeps its key alive, and so never breaks.
    pub(crate) is_strong: bool,
    pub(crate) is_broken: bool,
}

/// The bytes of a handle.
#[repr(C)]
pub(crate) struct Handle {
    pub(crate) resource: usize,
    /// What is to be called if the handle dies.
    pub(crate) release: Option<fn(usize)>,
}

/// The bytes of a bytevector, as one of the two.
pub(crate) fn contents<T>(bytevector: u64) -> *mut T {
    object(bytevector).wrapping_add(CONTENTS).cast()
}

/// The objects of one of the two kinds.
#[derive(Default)]
pub(super) struct Watched {
    /// The old before the young.
    objects: Vec<u64>,
    old_count: usize,
    /// Takes the condemned ones, and puts back those that are still to be watched. It is set with
    /// the first object, so a program that makes none does not link it.
    after_tracing: Option<fn(&mut Watched, &mut Tracer)>,
}

impl Watched {
    pub(super) fn add_ephemeron(&mut self, ephemeron: u64) {
        self.after_tracing = Some(trace_ephemerons);
        self.objects.push(ephemeron);
    }

    pub(super) fn add_handle(&mut self, handle: u64) {
        self.after_tracing = Some(release_handles);
        self.objects.push(handle);
    }

    /// Goes on with a collection that has visited all roots.
    pub(super) fn update(&mut self, tracer: &mut Tracer) {
        if let Some(finish) = self.after_tracing {
            finish(self, tracer);
            self.old_count = self.objects.len();
        }
    }

    fn take_condemned(&mut self, extent: Extent) -> Vec<u64> {
        match extent {
            Extent::Minor => self.objects.split_off(self.old_count),
            Extent::Major => mem::take(&mut self.objects),
        }
    }
}

fn release_handles(handles: &mut Watched, tracer: &mut Tracer) {
    for handle in handles.take_condemned(tracer.extent()) {
        // SAFETY: this is a handle, and one that has died is whole until the collection ends.
        unsafe {
            let survivor = tracer.survivor(handle);
            let Handle { resource, release } =
                contents::<Handle>(survivor.unwrap_or(handle)).read();
            match (survivor, release) {
                (Some(survivor), Some(_)) => handles.objects.push(survivor),
                (None, Some(release)) => release(resource),
                (_, None) => {}
            }
        }
    }
}

/// Traces the datum of each ephemeron that lives and whose key does, and breaks the rest.
///
/// A datum may lead to further ephemerons and keys. So one that cannot go on waits for the object
/// that it lacks, and is tried again when that is reached: at most twice, in whatever order they
/// depend on one another.
fn trace_ephemerons(ephemerons: &mut Watched, tracer: &mut Tracer) {
    let condemned = ephemerons.take_condemned(tracer.extent());
    let agenda = RefCell::new(Agenda::new(condemned.len()));
    let wake = |reached| agenda.borrow_mut().wake(reached);
    let next = || agenda.borrow_mut().ready.pop();
    // SAFETY: these are ephemerons, whose slots are valid values and are each visited once.
    unsafe {
        while let Some(index) = next() {
            let Some(survivor) = tracer.survivor(condemned[index]) else {
                agenda.borrow_mut().wait(index, condemned[index]);
                continue;
            };
            let ephemeron = contents::<Ephemeron>(survivor);
            if (*ephemeron).is_strong || tracer.survivor((*ephemeron).key).is_some() {
                tracer.visit_noting(&raw mut (*ephemeron).key, wake);
                tracer.visit_noting(&raw mut (*ephemeron).datum, wake);
                ephemerons.objects.push(survivor);
            } else {
                agenda.borrow_mut().wait(index, (*ephemeron).key);
            }
        }
        for survivor in agenda.borrow().waiting().filter_map(|at| tracer.survivor(condemned[at])) {
            *contents(survivor) =
                Ephemeron { key: FALSE, datum: FALSE, is_strong: false, is_broken: true };
        }
    }
}

/// The ephemerons of a collection that are not yet settled, by their indices.
struct Agenda {
    ready: Vec<usize>,
    /// Each object that is awaited, with the last ephemeron to wait for it.
    awaited: HashTable<(u64, usize)>,
    /// For each that waits, the one before it that waits for the same object.
    earlier: Vec<Option<usize>>,
}

impl Agenda {
    fn new(count: usize) -> Self {
        let ready = (0..count).collect();
        Agenda { ready, awaited: HashTable::new(), earlier: alloc::vec![None; count] }
    }

    fn wait(&mut self, index: usize, object: u64) {
        let found = self.awaited.find_mut(hash(object), |entry| entry.0 == object);
        self.earlier[index] = found.map(|entry| mem::replace(&mut entry.1, index));
        if self.earlier[index].is_none() {
            self.awaited.insert_unique(hash(object), (object, index), |entry| hash(entry.0));
        }
    }

    fn wake(&mut self, object: u64) {
        if let Ok(entry) = self.awaited.find_entry(hash(object), |entry| entry.0 == object) {
            let ((_, last), _) = entry.remove();
            self.ready.extend(queue(&self.earlier, last));
        }
    }

    fn waiting(&self) -> impl Iterator<Item = usize> {
        self.awaited.iter().flat_map(|&(_, last)| queue(&self.earlier, last))
    }
}

fn queue(earlier: &[Option<usize>], last: usize) -> impl Iterator<Item = usize> {
    core::iter::successors(Some(last), |&index| earlier[index])
}
