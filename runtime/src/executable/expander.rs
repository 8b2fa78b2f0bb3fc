//! The way to the expander, which is an archive of its own, and what that needs of this one.
//!
//! Only a program that reaches `eval` is linked with it. In any other, nothing here is kept.

use alloc::alloc::{Layout, alloc, dealloc};
use alloc::vec::Vec;

unsafe extern "C" {
    fn exprsc_expander(message: *const u8, size: &mut usize) -> *const u8;
}

pub(super) fn exchange(message: &[u8]) -> Vec<u8> {
    let mut size = message.len();
    // SAFETY: it takes a slice, and gives one that stays until it is called again.
    unsafe {
        let answer = exprsc_expander(message.as_ptr(), &mut size);
        core::slice::from_raw_parts(answer, size).to_vec()
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn exprsc_allocate(size: usize) -> *mut u8 {
    // SAFETY: the size is that of some layout, and the allocator aligns all blocks alike.
    unsafe { alloc(Layout::from_size_align_unchecked(size, 1)) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn exprsc_free(block: *mut u8, size: usize) {
    // SAFETY: the block came from `exprsc_allocate`, with this size.
    unsafe { dealloc(block, Layout::from_size_align_unchecked(size, 1)) }
}

#[unsafe(no_mangle)]
extern "C" fn exprsc_internal_error() -> ! {
    unreachable!("the expander has panicked")
}
