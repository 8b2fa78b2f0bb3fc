//! The roots of a compiled program: its globals and literals, its saved registers and its frames.
//!
//! Each return address leads to the stack map of the frame above it, and so to the next return
//! address. A frame that a collection has seen refers only to old objects until it runs again. So
//! that a deep stack is not scanned over and over, the walk leaves *barriers* behind it: every few
//! kilobytes it replaces a return address by that of a stub, and puts the true one on a side stack.
//! A return through the stub pops that stack, and a minor collection stops at the first barrier
//! that still stands.

use alloc::vec::Vec;
use core::slice;

use super::stack::Stack;
use crate::abi::{Program, StackMap, first_bucket};
use crate::frame::{Frame, each_marked};
use crate::heap::{Extent, Roots, Tracer};
use crate::layout::{FALSE, WORD};

/// A frame that reaches across a multiple of this many bytes gets a barrier on the return to it, so
/// there is at most one for each. A barrier costs a mispredicted return.
const BARRIER_SPACING: usize = 2048;
/// How many stack maps are kept at hand. A walk must wait for each map before it can find the next.
const RECENT_MAPS: usize = 256;

unsafe extern "C" {
    /// The stub that a barrier returns to.
    fn exprsc_return_barrier();
}

pub(super) struct Frames {
    /// The stack pointer of the stopped code, just before its call.
    pub(super) stack_pointer: *mut u64,
    /// What that call returns to.
    pub(super) return_address: u64,
    /// The integer registers, by number, as `exprsc_collect` saved them.
    pub(super) registers: [u64; 32],
    /// The end of the side stack, whose last entry is for the newest barrier.
    pub(super) displaced_end: *mut u64,
    displaced_start: *mut u64,
    /// The stack pointer that the program's entry was called with.
    pub(super) base: *mut u64,
    /// The continuation that the oldest frame returns to, or `#f`.
    pub(super) callers: u64,
    /// Whether static data may refer to a young object.
    pub(super) statics_written: bool,
    pub(super) program: &'static Program,
    /// Return addresses that have been looked up lately, by their low bits, with their maps.
    recent: [(u64, *const StackMap); RECENT_MAPS],
}

impl Frames {
    pub(super) fn new(program: &'static Program, stack: &Stack) -> Self {
        let mut displaced =
            core::mem::ManuallyDrop::new(Vec::with_capacity(stack.size() / BARRIER_SPACING + 1));
        Frames {
            stack_pointer: core::ptr::null_mut(),
            return_address: 0,
            registers: [0; 32],
            displaced_end: displaced.as_mut_ptr(),
            displaced_start: displaced.as_mut_ptr(),
            base: stack.base() as *mut u64,
            callers: FALSE,
            statics_written: false,
            program,
            recent: [(0, core::ptr::null()); RECENT_MAPS],
        }
    }

    /// Does [`Machine::take_frames`](crate::machine::Machine::take_frames).
    #[inline(always)]
    pub(super) unsafe fn take(&mut self, mut take: impl FnMut(Frame, u64) -> bool) {
        let (mut slots, mut address) = (self.stack_pointer, self.return_address);
        // SAFETY: a frame ends with its return address, and a barrier has an entry on the side stack.
        unsafe {
            loop {
                let frame = Frame { slots, map: self.map(address) };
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
                if address == barrier() {
                    self.displaced_end = self.displaced_end.sub(1);
                    address = *self.displaced_end;
                }
            }
        }
    }

    /// Empties the side stack, as the frames on the stack are abandoned.
    #[inline(always)]
    pub(super) fn forget_barriers(&mut self) {
        self.displaced_end = self.displaced_start;
    }

    /// The stack map of the safepoint that returns to an address.
    #[inline(always)]
    fn map(&mut self, return_address: u64) -> *const StackMap {
        let index = return_address as usize / 4 % RECENT_MAPS;
        if self.recent[index].0 != return_address {
            self.recent[index] = (return_address, self.search_map(return_address));
        }
        self.recent[index].1
    }

    #[cold]
    #[inline(never)]
    fn search_map(&self, return_address: u64) -> *const StackMap {
        let program = self.program;
        let offset = (return_address - program.code as u64) as u32;
        let mut bucket = first_bucket(offset, program.bucket_count);
        loop {
            // SAFETY: the index is less than the number of buckets.
            let safepoint = unsafe { *program.safepoints.add(bucket) };
            if safepoint.return_offset == offset {
                return program.stack_maps.wrapping_add(safepoint.map as usize).cast();
            }
            assert!(safepoint.return_offset != 0, "a call has no stack map");
            bucket = (bucket + 1) & (program.bucket_count - 1);
        }
    }

    /// Visits the frames from the newest on, and returns how many words they take.
    unsafe fn trace_stack(&mut self, mut map: *const StackMap, tracer: &mut Tracer) -> usize {
        let barrier = barrier();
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
                    (map, mapped_address) = (self.map(address), address);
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

impl Roots for Frames {
    fn trace(&mut self, tracer: &mut Tracer) -> usize {
        let Program { globals, global_count, statics, static_words, .. } = *self.program;
        let written = core::mem::take(&mut self.statics_written);
        let static_words =
            if written || tracer.extent() == Extent::Major { static_words } else { 0 };
        let map = self.map(self.return_address);
        // SAFETY: compiled code is stopped at a safepoint, where its globals, its static pairs and
        // vectors and the places in its maps hold valid values.
        unsafe {
            for (start, count) in [(globals, global_count), (statics, static_words)] {
                (0..count).for_each(|index| tracer.visit(start.add(index)));
            }
            tracer.visit(&raw mut self.callers);
            let registers = self.registers.as_mut_ptr();
            each_marked(registers, (*map).registers.into(), |slot| tracer.visit(slot));
            global_count + static_words + self.trace_stack(map, tracer)
        }
    }
}

fn barrier() -> u64 {
    exprsc_return_barrier as *const () as u64
}

fn crosses_boundary(frame: *mut u64, words: usize) -> bool {
    frame as usize % BARRIER_SPACING + words * WORD >= BARRIER_SPACING
}
