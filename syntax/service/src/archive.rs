//! What only the archive holds: its one entry, and the way back to the runtime for memory.

use alloc::vec::Vec;
use core::alloc::{GlobalAlloc, Layout};

use crate::Service;

unsafe extern "C" {
    fn exprsc_allocate(size: usize) -> *mut u8;
    fn exprsc_free(block: *mut u8, size: usize);
    safe fn exprsc_internal_error() -> !;
}

static mut STATE: (Service, Vec<u8>) = (Service(None), Vec::new());

/// Gives the address of the answer, which stays until the next call, and leaves its length in
/// `size`.
#[unsafe(no_mangle)]
unsafe extern "C" fn exprsc_expander(message: *const u8, size: &mut usize) -> *const u8 {
    let state = &raw mut STATE;
    // SAFETY: the process has one thread, and the runtime passes a slice.
    let ((service, answer), message) =
        unsafe { (&mut *state, core::slice::from_raw_parts(message, *size)) };
    *answer = service.exchange(message);
    *size = answer.len();
    answer.as_ptr()
}

struct Runtime;

#[global_allocator]
static ALLOCATOR: Runtime = Runtime;

// SAFETY: the runtime's blocks are disjoint, and aligned for every type here.
unsafe impl GlobalAlloc for Runtime {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the size is not zero.
        unsafe { exprsc_allocate(layout.size()) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the block came from `alloc`, with this size.
        unsafe { exprsc_free(block, layout.size()) }
    }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    exprsc_internal_error()
}
