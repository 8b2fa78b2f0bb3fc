//! The interpreter's two registers, and all that is done with them alone.
//!
//! Whoever makes a [`Cursor`] vouches for it, and for the code that moves it. Its methods are then
//! safe, since the loader makes steps whose slots are within the frame and whose targets are steps.

use std::hint::cold_path;

use exprsc_runtime::layout::CODE;
use exprsc_runtime::value::object;

use crate::step::{Slot, Step};

/// The step that is running, and the frame that it runs in.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    step: *const Step,
    frame: *mut u64,
}

impl Cursor {
    /// # Safety
    ///
    /// The step is of a loaded program that is trusted, and `frame` points at a return address on
    /// its stack. Both outlive the cursor, and the code keeps to the stack's limit.
    #[inline(always)]
    pub(super) unsafe fn new(step: *const Step, frame: *mut u64) -> Cursor {
        Cursor { step, frame }
    }

    #[inline(always)]
    pub(super) fn step<'program>(self) -> &'program Step {
        // SAFETY: every function ends with a step that goes elsewhere.
        unsafe { &*self.step }
    }

    #[inline(always)]
    pub(super) fn get(self, slot: Slot) -> u64 {
        // SAFETY: the stack and its margin hold the widest frame.
        unsafe { *self.frame.byte_offset(slot.0 as isize) }
    }

    #[inline(always)]
    pub(super) fn set(self, slot: Slot, value: u64) {
        // SAFETY: as for `get`.
        unsafe { *self.frame.byte_offset(slot.0 as isize) = value }
    }

    #[inline(always)]
    pub(super) fn next(self) -> Cursor {
        Cursor { step: self.step.wrapping_add(1), ..self }
    }

    /// Gives `a` its value, and goes on.
    #[inline(always)]
    pub(super) fn define(self, value: u64) -> Cursor {
        self.set(self.step().slots[0], value);
        self.next()
    }

    #[inline(always)]
    pub(super) fn jump(self) -> Cursor {
        Cursor { step: self.step.wrapping_byte_offset(self.step().target as isize), ..self }
    }

    /// Goes where a test with this answer leads.
    #[inline(always)]
    pub(super) fn branch(self, answer: bool) -> Cursor {
        if answer == self.step().when {
            // With no hint this is a conditional move, and every later step waits for the answer.
            cold_path();
            return self.jump();
        }
        self.next()
    }

    /// Goes where a test for overflow leads, with the result if there is one.
    #[inline(always)]
    pub(super) fn checked(self, result: Option<i64>) -> Cursor {
        if let Some(result) = result {
            self.set(self.step().slots[0], result as u64);
        }
        self.branch(result.is_none())
    }

    #[inline(always)]
    pub(super) fn arguments<const COUNT: usize>(self) -> [u64; COUNT] {
        std::array::from_fn(|index| self.get(self.step().slots[index]))
    }

    /// Puts arguments in the first slots.
    #[inline(always)]
    pub(super) fn receive<const COUNT: usize>(self, arguments: [u64; COUNT]) -> Cursor {
        (0..COUNT).for_each(|index| self.set(Slot::new(index), arguments[index]));
        self
    }

    /// The same frame, at the code of a procedure.
    ///
    /// # Safety
    ///
    /// The value is a procedure of this program.
    #[inline(always)]
    pub(super) unsafe fn enter(self, procedure: u64) -> Cursor {
        // SAFETY: as the caller promises.
        Cursor { step: unsafe { *object(procedure).add(CODE) } as *const Step, ..self }
    }

    /// The address of the frame that this call would push.
    #[inline(always)]
    pub(super) fn next_frame(self) -> usize {
        (self.frame as usize).wrapping_sub(self.step().constant as usize)
    }

    /// The same step in a new frame that returns to its landing. The stack has room for it.
    #[inline(always)]
    pub(super) fn push_frame(self) -> Cursor {
        let frame = self.frame.wrapping_byte_sub(self.step().constant as usize);
        // SAFETY: the word is on the stack, below all that is live.
        unsafe { *frame = self.next().step as u64 };
        Cursor { frame, ..self }
    }

    /// Returns `value` to the frame's caller.
    #[inline(always)]
    pub(super) fn leave(self, value: u64) -> Cursor {
        // SAFETY: a frame pointer points at the address of a landing.
        unsafe { self.leave_for(*self.frame, value) }
    }

    /// # Safety
    ///
    /// `landing` is the address of the one at which the frame's caller waits.
    #[inline(always)]
    pub(super) unsafe fn leave_for(self, landing: u64, value: u64) -> Cursor {
        let landed = Cursor { step: landing as *const Step, ..self };
        let frame = self.frame.wrapping_byte_add(landed.step().constant as usize);
        Cursor { frame, ..landed }.define(value)
    }

    /// The stack pointer and the return address, as the runtime has them, of a step with a landing.
    #[inline(always)]
    pub(super) fn safepoint(self) -> (*mut u64, u64) {
        let landing = self.next();
        let below = self.frame.wrapping_byte_sub(landing.step().constant as usize);
        (below.wrapping_add(1), landing.step as u64)
    }

    /// The reverse of [`Cursor::safepoint`], with the step's result.
    ///
    /// # Safety
    ///
    /// As for [`Cursor::new`], and the two describe a frame that waits at a landing.
    #[inline(always)]
    pub(super) unsafe fn land(stack_pointer: *mut u64, landing: u64, value: u64) -> Cursor {
        let below = Cursor { step: landing as *const Step, frame: stack_pointer.wrapping_sub(1) };
        // SAFETY: as the caller promises.
        unsafe { below.leave_for(landing, value) }
    }
}
