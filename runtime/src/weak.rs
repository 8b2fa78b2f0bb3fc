//! The services that let go of things: ephemerons, symbols, and handles on outside resources.

use crate::heap::weak::{Ephemeron, Handle, contents};
use crate::layout::{FALSE, PAYLOAD_SHIFT, SYMBOL_BYTE, VOID, fixnum};
use crate::mutator::{Made, Mutator};
use crate::value::{boolean, bytevector_mut};

pub(crate) unsafe fn make_ephemeron(
    mutator: &mut impl Mutator,
    key: u64,
    datum: u64,
    strong: u64,
) -> Made {
    let mut held = [key, datum];
    // SAFETY: a service may allocate, and the bytevector is made to the size of what is put in it.
    unsafe {
        let size = size_of::<Ephemeron>();
        let ephemeron = mutator.holding(&mut held, |holding| holding.new_bytevector(size))?;
        let [key, datum] = held;
        *contents(ephemeron) =
            Ephemeron { key, datum, is_strong: strong != FALSE, is_broken: false };
        mutator.memory().0.watch_ephemeron(ephemeron);
        Ok(ephemeron)
    }
}

/// `ephemeron` is from [`make_ephemeron`], as it is for the next two.
pub(crate) unsafe fn ephemeron_key(_: &mut impl Mutator, ephemeron: u64) -> Made {
    // SAFETY: as the caller promises.
    Ok(unsafe { (*contents::<Ephemeron>(ephemeron)).key })
}

pub(crate) unsafe fn ephemeron_datum(_: &mut impl Mutator, ephemeron: u64) -> Made {
    // SAFETY: as the caller promises.
    Ok(unsafe { (*contents::<Ephemeron>(ephemeron)).datum })
}

pub(crate) unsafe fn is_broken(_: &mut impl Mutator, ephemeron: u64) -> Made {
    // SAFETY: as the caller promises.
    Ok(boolean(unsafe { (*contents::<Ephemeron>(ephemeron)).is_broken }))
}

pub(crate) unsafe fn keep_alive(_: &mut impl Mutator, _: u64) -> Made {
    Ok(VOID)
}

pub(crate) unsafe fn collect_garbage(mutator: &mut impl Mutator) -> Made {
    let (heap, roots) = mutator.memory();
    // SAFETY: a service may collect.
    unsafe { heap.collect_all(roots) }.map(|()| VOID)
}

/// `marks` is a bytevector, indexed by the numbers of symbols.
///
/// A symbol is an immediate, of which neither the stack maps nor the tracer know. So this collects,
/// and then takes any word that is left and looks like a symbol for one. A mistake only keeps a
/// name for longer.
pub(crate) unsafe fn mark_symbols(mutator: &mut impl Mutator, marks: u64) -> Made {
    let (mut held, mut count) = ([marks], 0);
    // SAFETY: a service may collect. That empties the nursery, and the runs of words are mapped.
    // The marks lie among them, so neither is borrowed.
    unsafe {
        mutator.holding(&mut held, |holding| collect_garbage(holding))?;
        let marks: *mut [u8] = bytevector_mut(held[0]);
        let (heap, roots) = mutator.memory();
        for run in heap.words().chain(roots.words()) {
            count += run.len();
            for word in (0..run.len()).map(|index| *run.cast::<u64>().add(index)) {
                let number = (word >> PAYLOAD_SHIFT) as usize;
                if word & 0xff == SYMBOL_BYTE && number < marks.len() {
                    *marks.cast::<u8>().add(number) = 1;
                }
            }
        }
    }
    Ok(fixnum(count as i64))
}

/// A bytevector that stands for a `resource` outside the heap. The collection that finds it dead
/// calls `release`, which must leave the heap alone.
///
/// # Safety
///
/// As for the methods of [`Mutator`].
pub unsafe fn new_handle(mutator: &mut impl Mutator, resource: usize, release: fn(usize)) -> Made {
    // SAFETY: as the caller promises, and the bytevector is made to the size of what is put in it.
    unsafe {
        let handle = mutator.new_bytevector(size_of::<Handle>())?;
        *contents(handle) = Handle { resource, release: Some(release) };
        mutator.memory().0.watch_handle(handle);
        Ok(handle)
    }
}

/// What a handle stands for.
///
/// # Safety
///
/// The value is valid, and is from [`new_handle`].
#[inline]
pub unsafe fn resource(handle: u64) -> usize {
    // SAFETY: as the caller promises.
    unsafe { (*contents::<Handle>(handle)).resource }
}

/// Makes a handle release nothing when it dies.
///
/// # Safety
///
/// As for [`resource`].
pub unsafe fn disown(handle: u64) {
    // SAFETY: as the caller promises.
    unsafe { (*contents::<Handle>(handle)).release = None };
}
