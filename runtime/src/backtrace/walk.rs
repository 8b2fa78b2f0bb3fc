//! Finds the return addresses of a program: on its stack, under barriers and in the heap.
//!
//! It changes nothing, and stops at anything that is no return address. So it may also be tried
//! from a guess.

use super::Traced;
use crate::frame::{CALLER, RESUME};
use crate::layout::FALSE;
use crate::stack::Frames;
use crate::value::object;

/// A place in the walk over the stack.
#[derive(Clone, Copy)]
struct Walk {
    /// The lowest word of the next frame.
    slots: *mut u64,
    /// Where that frame's code goes on, or the barrier that stands for that.
    address: u64,
    /// The end of the displaced addresses that are still to come.
    displaced_end: *mut u64,
}

impl Walk {
    /// Passes the frames that wait at one place, and gives its key and their number, unless there is
    /// none that fits the stack.
    #[inline(never)]
    unsafe fn next(&mut self, frames: &mut Frames<impl Traced>) -> Option<(u32, usize)> {
        // SAFETY: each word that is read is checked to be within its stack.
        unsafe {
            if self.address == frames.code.barrier() && self.displaced_end > frames.displaced_start
            {
                self.displaced_end = self.displaced_end.sub(1);
                self.address = *self.displaced_end;
            }
            let key = frames.code.key(self.address)?;
            let words = (*frames.code.map(self.address)).frame_words as usize;
            let (first, mut count) = (self.address, 0);
            while self.address == first && self.slots.wrapping_add(words) < frames.base {
                (self.slots, self.address) = (self.slots.add(words + 1), *self.slots.add(words));
                count += 1;
            }
            (count > 0).then_some((key, count))
        }
    }
}

/// Gives `visit` the key of each return address, from the newest on.
pub(super) unsafe fn each_return(frames: &mut Frames<impl Traced>, mut visit: impl FnMut(u32)) {
    let Frames { stack_pointer, return_address, displaced_end, mut callers, .. } = *frames;
    let mut walk = Walk { slots: stack_pointer, address: return_address, displaced_end };
    // SAFETY: the callers are a chain of continuations.
    let mut next = || unsafe {
        walk.next(frames).or_else(|| {
            let frame = (callers != FALSE).then(|| object(callers))?;
            callers = *frame.add(CALLER);
            Some((frames.code.key(*frame.add(RESUME))?, 1))
        })
    };
    while let Some((key, count)) = next() {
        (0..count).for_each(|_| visit(key));
    }
}

#[cfg(exprsc_archive)]
impl Walk {
    /// A stale word may look like a return address, but hardly like a long chain of them.
    unsafe fn is_convincing(mut self, frames: &mut Frames<impl Traced>) -> bool {
        const BYTES: usize = 4096;
        let enough = frames.base.min(self.slots.wrapping_byte_add(BYTES));
        // SAFETY: it checks what it reads.
        while self.slots < enough && unsafe { self.next(frames) }.is_some() {}
        self.slots >= enough
    }
}

#[cfg(exprsc_archive)]
impl<C: Traced> Frames<C> {
    /// Stops the program at the newest frame from `floor` up, when a fault has left no word of where
    /// that is.
    ///
    /// # Safety
    ///
    /// The stack can be read from `floor` up to its base.
    pub(crate) unsafe fn find_newest(
        &mut self,
        floor: *mut u64,
        is_safepoint: fn(&C, u64) -> bool,
    ) {
        self.stack_pointer = floor;
        while self.stack_pointer < self.base {
            // SAFETY: as the caller promises.
            unsafe {
                (self.return_address, self.stack_pointer) =
                    (*self.stack_pointer, self.stack_pointer.add(1));
                let Frames { stack_pointer: slots, return_address: address, displaced_end, .. } =
                    *self;
                let walk = Walk { slots, address, displaced_end };
                if (address == self.code.barrier() || is_safepoint(&self.code, address))
                    && walk.is_convincing(self)
                {
                    return;
                }
            }
        }
    }
}
