//! Memory for the runtime's own collections, apart from the program's heap.
//!
//! Most blocks are the short-lived digits and text of one service. Their sizes are rounded up to a
//! power of two, and each size has a list of free blocks. A larger block is a mapping of its own.

use core::alloc::{GlobalAlloc, Layout};
use core::cell::UnsafeCell;
use core::ops::Range;

use super::ending::fail;
use crate::heap::region;
use crate::report::STATUS_EXHAUSTED;

/// The size of the smallest block, and the alignment of all.
const SMALLEST: usize = 64;
/// The size of the largest block that is kept for use again, and of the mappings they are cut from.
const LARGEST: usize = 1 << 20;

struct Blocks {
    /// The first free block of each power of two, or 0. It holds the address of the next.
    free: [usize; LARGEST.ilog2() as usize + 1],
    /// What is left of the latest mapping.
    uncut: Range<usize>,
}

struct Allocator(UnsafeCell<Blocks>);

// SAFETY: the process has one thread.
unsafe impl Sync for Allocator {}

#[global_allocator]
static ALLOCATOR: Allocator = Allocator(UnsafeCell::new(Blocks { free: [0; _], uncut: 0..0 }));

// SAFETY: blocks in use are disjoint, and no type here is aligned to more than `SMALLEST`.
unsafe impl GlobalAlloc for Allocator {
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let Some(power) = power(layout) else {
            return map(layout.size()) as *mut u8;
        };
        // SAFETY: no other call is active, and a free block starts with the address of the next.
        unsafe {
            let blocks = &mut *self.0.get();
            match blocks.free[power] {
                0 => blocks.cut(1 << power) as *mut u8,
                block => {
                    blocks.free[power] = *(block as *const usize);
                    block as *mut u8
                }
            }
        }
    }

    #[inline(never)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        let start = block as usize;
        // SAFETY: no other call is active, and the caller is done with the block.
        unsafe {
            match power(layout) {
                Some(power) => {
                    *block.cast() = core::mem::replace(&mut (*self.0.get()).free[power], start);
                }
                None => region::unmap(start..start + layout.size()),
            }
        }
    }
}

impl Blocks {
    fn cut(&mut self, size: usize) -> usize {
        if self.uncut.len() < size {
            let start = map(LARGEST);
            self.uncut = start..start + LARGEST;
        }
        self.uncut.start += size;
        self.uncut.start - size
    }
}

/// The power of two that is the size of the block for `layout`, unless that is a mapping.
fn power(layout: Layout) -> Option<usize> {
    let size = layout.size().max(SMALLEST);
    (size <= LARGEST).then(|| (size - 1).ilog2() as usize + 1)
}

fn map(bytes: usize) -> usize {
    region::map(0, bytes).unwrap_or_else(|_| {
        fail(STATUS_EXHAUSTED, &"out of memory: the system gives no more; see `ulimit -v`")
    })
}
