//! The stack that a program runs on, which grows downwards, and the walk over its frames.

mod frames;

use core::ops::Range;

pub use self::frames::{Code, Frames};
use crate::heap::region::{self, PAGE};
use crate::settings::{Limit, Shortage};

/// How deep the stack goes in small pages before the program counts as deeply recursive.
const SHALLOW: usize = 256 << 10;

/// The memory for a program's frames.
pub struct Stack {
    margin: usize,
    room: Range<usize>,
}

impl Stack {
    /// Maps a stack of `size` bytes, and `margin` bytes more below it.
    pub fn new(size: usize, margin: usize) -> Result<Self, Shortage> {
        let [rounded, margin] = [size, margin].map(|bytes| bytes.next_multiple_of(PAGE));
        let refused = Shortage { limit: Limit::Stack, size, refused: true };
        let start = region::map(0, margin + rounded).map_err(|_| refused)? + margin;
        region::prefer_huge_pages(start..start + rounded - SHALLOW);
        Ok(Stack { margin, room: start..start + rounded })
    }

    /// Its addresses, without the margin. The first frame is at their end.
    pub fn room(&self) -> Range<usize> {
        self.room.clone()
    }
}

impl Drop for Stack {
    fn drop(&mut self) {
        // SAFETY: it mapped these pages, and hands out only raw addresses of them.
        unsafe { region::unmap(self.room.start - self.margin..self.room.end) };
    }
}
