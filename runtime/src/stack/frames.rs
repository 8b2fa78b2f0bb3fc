//! The roots of a program: its globals and literals, its saved registers and its frames.
//!
//! Each return address leads to the stack map of the frame above it, and so to the next return
//! address. A frame that a collection has seen refers only to old objects until it runs again. So
//! that a deep stack is not scanned over and over, the walk leaves *barriers* behind it: every few
//! kilobytes it replaces a return address by that of a stub, and puts the true one on a side stack.
//! A return through the stub pops that stack, and a minor collection stops at the first barrier
//! that still stands.

use alloc::vec::Vec;
use core::slice;

use super::Stack;
use crate::abi::StackMap;
use crate::frame::{Frame, each_marked};
use crate::heap::{Extent, Roots, Tracer};
use crate::layout::{FALSE, WORD};

/// A frame that reaches across a multiple of this many bytes gets a barrier on the return to it, so
/// there is at most one for each. A barrier costs a mispredicted return.
const BARRIER_SPACING: usize = 2048;

/// What the collector has to know of a program's code, be that for the processor or an interpreter.
pub trait Code {
    /// The stack map of a safepoint.
    ///
    /// # Safety
    ///
    /// The address is one that a safepoint of this code returns to.
    unsafe fn map(&mut self, return_address: u64) -> *const StackMap;

    /// The stub that a barrier returns to. It goes on to [`Frames::pass_barrier`].
    fn barrier(&self) -> u64;

    /// The globals, each of which always holds a value.
    fn globals(&self) -> *mut [u64];

    /// The static pairs and vectors that may be written, every word of which is a value.
    fn statics(&self) -> *mut [u64];
}

/// The state of a program that has stopped at a safepoint, but for its heap.
pub struct Frames<C> {
    /// The stack pointer of the stopped code, just before its call.
    pub stack_pointer: *mut u64,
    /// What that call returns to.
    pub return_address: u64,
    /// The integer registers, by number, as `exprsc_collect` saved them.
    pub(crate) registers: [u64; 32],
    /// The end of the side stack, whose last entry is for the newest barrier.
    pub(crate) displaced_end: *mut u64,
    /// Its start.
    pub(crate) displaced_start: *mut u64,
    /// The room for it.
    _displaced: Vec<u64>,
    /// The stack pointer that the program's entry was called with.
    pub base: *mut u64,
    /// The continuation that the oldest frame returns to, or `#f`.
    pub callers: u64,
    /// Whether static data may refer to a young object.
    pub statics_written: bool,
    /// The program itself.
    pub code: C,
}

impl<C: Code> Frames<C> {
    /// The state of `code` before it starts on `stack`.
    pub fn new(code: C, stack: &Stack) -> Self {
        let mut displaced = Vec::with_capacity(stack.room().len() / BARRIER_SPACING + 1);
        Frames {
            stack_pointer: core::ptr::null_mut(),
            return_address: 0,
            registers: [0; 32],
            displaced_end: displaced.as_mut_ptr(),
            displaced_start: displaced.as_mut_ptr(),
            _displaced: displaced,
            base: stack.room().end as *mut u64,
            callers: FALSE,
            statics_written: false,
            code,
        }
    }

    /// Does [`Runner::take_frames`](crate::runner::Runner::take_frames).
    ///
    /// # Safety
    ///
    /// As for that.
    #[inline(always)]
    pub unsafe fn take(&mut self, mut take: impl FnMut(Frame, u64) -> bool) {
        let (mut slots, mut address) = (self.stack_pointer, self.return_address);
        // SAFETY: a frame ends with its return address, and each barrier is on the side stack.
        unsafe {
            loop {
                let frame = Frame { slots, map: self.code.map(address) };
                let return_slot = slots.add(frame.words());
                if !take(frame, address) {
                    (self.stack_pointer, self.return_address) = (slots, address);
                    return;
                }
                slots = return_slot.add(1);
                if slots == self.base {
                    return;
                }
                address = *return_slot;
                if address == self.code.barrier() {
                    address = self.pass_barrier();
                }
            }
        }
    }

    /// Removes the newest barrier, and gives the return address that it displaced.
    ///
    /// # Safety
    ///
    /// A frame has just returned to that barrier.
    #[inline(always)]
    pub unsafe fn pass_barrier(&mut self) -> u64 {
        // SAFETY: each barrier has an entry on the side stack.
        unsafe {
            self.displaced_end = self.displaced_end.sub(1);
            *self.displaced_end
        }
    }

    /// Empties the side stack, as the frames on the stack are abandoned.
    #[inline(always)]
    pub fn forget_barriers(&mut self) {
        self.displaced_end = self.displaced_start;
    }

    /// Visits the frames from the newest on, and returns how many words they take.
    unsafe fn trace_stack(&mut self, mut map: *const StackMap, tracer: &mut Tracer) -> usize {
        let barrier = self.code.barrier();
        let (mut frame, mut mapped_address) = (self.stack_pointer, self.return_address);
        let (standing_end, mut passed) = (self.displaced_end, 0);
        // SAFETY: the maps describe the frames up to the base. Each barrier in them has an entry on
        // the side stack, which has room for as many as their spacing allows.
        unsafe {
            loop {
                let current = Frame { slots: frame, map };
                current.each_live(|slot| tracer.visit(slot));
                let return_slot = frame.add(current.words());
                frame = return_slot.add(1);
                if frame == self.base {
                    break;
                }
                let mut address = *return_slot;
                if address == barrier {
                    if tracer.extent() == Extent::Minor {
                        break;
                    }
                    passed += 1;
                    address = *standing_end.sub(passed);
                }
                // Recursion makes runs of one address, for which the search can be saved.
                if address != mapped_address {
                    (map, mapped_address) = (self.code.map(address), address);
                }
                if passed == 0 && crosses_boundary(frame, (*map).frame_words as usize + 1) {
                    *return_slot = barrier;
                    *self.displaced_end = address;
                    self.displaced_end = self.displaced_end.add(1);
                }
            }
            // The walk met the new barriers in the opposite order to that in which returns will.
            let added = self.displaced_end.offset_from(standing_end) as usize;
            slice::from_raw_parts_mut(standing_end, added).reverse();
        }
        (frame as usize - self.stack_pointer as usize) / WORD
    }
}

impl<C: Code> Roots for Frames<C> {
    fn trace(&mut self, tracer: &mut Tracer) -> usize {
        let (globals, statics) = (self.code.globals(), self.code.statics());
        let written = core::mem::take(&mut self.statics_written);
        let static_words =
            if written || tracer.extent() == Extent::Major { statics.len() } else { 0 };
        // SAFETY: the program is stopped at a safepoint, where its globals, its static pairs and
        // vectors and the places in its maps hold valid values.
        unsafe {
            let map = self.code.map(self.return_address);
            for (words, count) in [(globals, globals.len()), (statics, static_words)] {
                (0..count).for_each(|index| tracer.visit(words.cast::<u64>().add(index)));
            }
            tracer.visit(&raw mut self.callers);
            let registers = self.registers.as_mut_ptr();
            each_marked(registers, (*map).registers.into(), |slot| tracer.visit(slot));
            globals.len() + static_words + self.trace_stack(map, tracer)
        }
    }

    /// The maps leave out slots that hold only immediates, so this has the whole of each frame.
    fn words(&self) -> [*const [u64]; 3] {
        let depth = (self.base as usize - self.stack_pointer as usize) / WORD;
        let stack = core::ptr::slice_from_raw_parts(self.stack_pointer, depth);
        [self.code.globals(), self.code.statics(), stack]
    }
}

fn crosses_boundary(frame: *mut u64, words: usize) -> bool {
    frame as usize % BARRIER_SPACING + words * WORD >= BARRIER_SPACING
}
