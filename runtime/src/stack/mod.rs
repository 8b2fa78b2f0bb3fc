//! The stack that a program runs on, which grows downwards, and the walk over its frames.
//!
//! ```text
//! | guard | reserved ... | margin | usable ... first frame |
//!                                 '--- floor
//! ```
//!
//! Usually all of it is usable from the start, as only the pages that are touched cost anything.
//! Where the system charges for every writable page, the floor starts high and sinks on demand.

mod frames;

use core::ops::Range;

pub use self::frames::{Code, Frames};
use crate::heap::region::{self, PAGE};
use crate::host;
use crate::settings::{Limit, Shortage};

/// How deep the stack goes in small pages before the program counts as deeply recursive.
const SHALLOW: usize = 256 << 10;
/// The most by which the floor is lowered at a time.
const LARGEST_STEP: usize = 16 << 20;
/// At least this many bytes below the floor's margin cannot be touched.
pub(crate) const GUARD: usize = PAGE;

/// The memory for a program's frames.
pub struct Stack {
    size: usize,
    margin: usize,
    room: Range<usize>,
    floor: usize,
}

impl Stack {
    /// Maps a stack of `size` bytes, with `margin` more usable bytes below its floor.
    pub fn new(size: usize, margin: usize) -> Result<Self, Shortage> {
        let [rounded, margin] = [size, margin].map(|bytes| bytes.next_multiple_of(PAGE));
        let refused = Shortage { limit: Limit::Stack, size, refused: true };
        let start =
            region::reserve(GUARD + margin + rounded).map_err(|_| refused)? + GUARD + margin;
        let end = start + rounded;
        region::prefer_huge_pages(start..end - SHALLOW);
        let mut stack = Stack { size, margin, room: start..end, floor: end };
        stack.lower_floor(if host::charges_for_mappings() { SHALLOW } else { rounded })?;
        Ok(stack)
    }

    /// The addresses that it may come to use, without the margin. The first frame is at their end.
    pub fn room(&self) -> Range<usize> {
        self.room.clone()
    }

    /// The lowest of those that is usable now.
    pub fn floor(&self) -> usize {
        self.floor
    }

    /// Lowers the floor, unless the stack is at its limit or the system refuses.
    pub fn deepen(&mut self) -> Result<(), Shortage> {
        if self.floor == self.room.start {
            return Err(self.shortage(false));
        }
        self.lower_floor((self.room.end - self.floor).min(LARGEST_STEP))
    }

    #[inline(never)]
    fn lower_floor(&mut self, bytes: usize) -> Result<(), Shortage> {
        let floor = self.floor.saturating_sub(bytes).max(self.room.start);
        // SAFETY: these pages are the stack's own.
        unsafe { region::commit(floor - self.margin..self.floor) }
            .map_err(|_| self.shortage(true))?;
        self.floor = floor;
        Ok(())
    }

    fn shortage(&self, refused: bool) -> Shortage {
        Shortage { limit: Limit::Stack, size: self.size, refused }
    }
}

impl Drop for Stack {
    fn drop(&mut self) {
        // SAFETY: it mapped these pages, and hands out only raw addresses of them.
        unsafe { region::unmap(self.room.start - self.margin - GUARD..self.room.end) };
    }
}
