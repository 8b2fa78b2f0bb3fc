//! Memory for the runtime's own collections, apart from the program's heap.
//!
//! They are a few tables that grow by doubling, so each is simply a mapping of its own.

use core::alloc::{GlobalAlloc, Layout};

use rustix::mm::{MremapFlags, mremap};

use super::output::{STATUS_EXHAUSTED, fail};
use crate::heap::region;

struct Mappings;

#[global_allocator]
static ALLOCATOR: Mappings = Mappings;

// SAFETY: mappings are disjoint and zeroed, and no type here is aligned to more than a page.
unsafe impl GlobalAlloc for Mappings {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        region::map(0, layout.size()).unwrap_or_else(|_| refused()) as *mut u8
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the two have one contract.
        unsafe { self.alloc(layout) }
    }

    unsafe fn dealloc(&self, start: *mut u8, layout: Layout) {
        // SAFETY: the caller is done with this mapping.
        unsafe { region::unmap(start as usize..start as usize + layout.size()) };
    }

    unsafe fn realloc(&self, start: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller owns this mapping, and will use only the new address.
        let moved = unsafe { mremap(start.cast(), layout.size(), size, MremapFlags::MAYMOVE) };
        moved.unwrap_or_else(|_| refused()).cast()
    }
}

fn refused() -> ! {
    fail(STATUS_EXHAUSTED, &"out of memory: the system gives no more; see `ulimit -v`")
}
