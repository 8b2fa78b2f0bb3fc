//! The frame of a procedure that waits for a call to return, on a stack or in the heap.
//!
//! In the heap it is a continuation, an object that does not change once it is in use:
//!
//! ```text
//! | header, with the address of a stack map | caller | where to resume | the frame's words... |
//! ```
//!
//! The caller is the continuation that the frame returns to, or `#f` if that ends the program.

use crate::abi::StackMap;
use crate::layout::{CONTENTS, CONTINUATION_BYTE};

/// The word of a continuation that holds its caller.
pub const CALLER: usize = CONTENTS;
/// The word of a continuation that says where its code goes on.
pub const RESUME: usize = CONTENTS + 1;
/// The word of a continuation that holds the lowest word of its frame.
pub const SLOTS: usize = CONTENTS + 2;
/// How far up in a continuation's header the address of its map is.
pub const MAP_SHIFT: u32 = 8;

/// The words of a frame, and the map that says which hold values.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    /// Its lowest word.
    pub slots: *mut u64,
    /// Its map, which lasts as long as the heap does.
    pub map: *const StackMap,
}

impl Frame {
    /// The frame in the continuation at `object`, whose header is `header`.
    #[inline(always)]
    pub fn in_continuation(object: *mut u64, header: u64) -> Frame {
        Frame { slots: object.wrapping_add(SLOTS), map: (header >> MAP_SHIFT) as *const StackMap }
    }

    /// The header of a continuation that holds it.
    #[inline(always)]
    pub(crate) fn header(self) -> u64 {
        (self.map as u64) << MAP_SHIFT | CONTINUATION_BYTE
    }

    /// Its size in words.
    ///
    /// # Safety
    ///
    /// The map is one.
    #[inline(always)]
    pub unsafe fn words(self) -> usize {
        // SAFETY: as the caller promises.
        unsafe { (*self.map).frame_words as usize }
    }

    /// Passes each slot that holds a live value to `visit`.
    ///
    /// # Safety
    ///
    /// The map is one.
    #[inline(always)]
    pub unsafe fn each_live(self, mut visit: impl FnMut(*mut u64)) {
        const CHUNK: usize = u64::BITS as usize;
        // SAFETY: a bitmap for the frame's words follows the map's first word.
        unsafe {
            let bitmap = self.map.add(1).cast::<u64>();
            for chunk in 0..self.words().div_ceil(CHUNK) {
                each_marked(self.slots.add(chunk * CHUNK), *bitmap.add(chunk), &mut visit);
            }
        }
    }
}

/// Passes to `visit` those of `slots` whose bits are set in `marks`.
#[inline(always)]
pub(crate) fn each_marked(slots: *mut u64, mut marks: u64, mut visit: impl FnMut(*mut u64)) {
    while marks != 0 {
        visit(slots.wrapping_add(marks.trailing_zeros() as usize));
        marks &= marks - 1;
    }
}
