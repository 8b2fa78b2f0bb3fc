//! The services that capture and reinstate continuations.
//!
//! The stack is a cache for the newest frames of a chain that goes on in the heap. Capture moves
//! each frame on the stack to the heap and links it to its caller. Frames come back one at a time,
//! as they are returned to, and their objects stay as they are, so a continuation may be resumed any
//! number of times. A frame is thus moved once for each time that it is called or returned to,
//! whatever the depth, and a capture in tail position adds nothing to the chain.

use crate::frame::{CALLER, Frame, RESUME, SLOTS};
use crate::layout::{FALSE, HEADED_TAG, HEADER, VOID};
use crate::machine::Machine;
use crate::mutator::{Made, Mutator};
use crate::settings::Shortage;
use crate::value::object;

#[inline(always)]
pub(crate) unsafe fn capture(machine: &mut impl Machine) -> Made {
    // SAFETY: a service may allocate, and the stack is not left empty.
    unsafe {
        let (current, _) = empty_stack(machine, FALSE)?;
        Ok(machine.resume(current, current))
    }
}

/// `continuation` is one.
#[inline(always)]
pub(crate) unsafe fn throw(machine: &mut impl Machine, continuation: u64, value: u64) -> Made {
    // SAFETY: the arguments are valid, as nothing has been allocated.
    Ok(unsafe { machine.resume(continuation, value) })
}

/// `continuation` is one.
#[inline(always)]
pub(crate) unsafe fn switch(machine: &mut impl Machine, continuation: u64) -> Made {
    // SAFETY: a service may allocate, and the stack is not left empty.
    unsafe {
        let (current, other) = empty_stack(machine, continuation)?;
        Ok(machine.resume(other, current))
    }
}

pub(crate) unsafe fn forget_callers(machine: &mut impl Machine) -> Made {
    *machine.callers() = FALSE;
    Ok(VOID)
}

/// Moves all frames to the heap. Returns the newest, and what has become of `held`.
#[inline(always)]
unsafe fn empty_stack(machine: &mut impl Machine, mut held: u64) -> Result<(u64, u64), Shortage> {
    let (mut newest, mut oldest) = (FALSE, FALSE);
    // SAFETY: at each allocation the frames are either on the stack or in whole objects, of which
    // the oldest is told of its caller afterwards.
    unsafe {
        loop {
            let (frame, resume) = machine.newest_frame();
            let words = SLOTS + frame.words();
            let moved = if let Some(room) = machine.memory().0.allocate_at_once(words) {
                fill(room, frame, resume)
            } else {
                let mut values = [newest, oldest, held];
                let room = collect_for(machine, words, &mut values)?;
                [newest, oldest, held] = values;
                fill(room, frame, resume)
            };
            if oldest == FALSE {
                newest = moved;
            } else {
                machine.memory().0.store(object(oldest).add(CALLER), moved);
            }
            oldest = moved;
            if !machine.pop_frame(frame) {
                *object(oldest).add(CALLER) = *machine.callers();
                return Ok((newest, held));
            }
        }
    }
}

#[cold]
#[inline(never)]
unsafe fn collect_for(
    machine: &mut impl Machine,
    words: usize,
    values: &mut [u64],
) -> Result<*mut u64, Shortage> {
    machine.holding(values, |holding| {
        let (heap, roots) = holding.memory();
        // SAFETY: the caller may allocate.
        unsafe { heap.allocate(words, roots) }
    })
}

/// Makes a continuation with no caller in `room`.
#[inline(always)]
unsafe fn fill(room: *mut u64, frame: Frame, resume: u64) -> u64 {
    // SAFETY: the caller has allocated room for this frame.
    unsafe {
        (*room.add(HEADER), *room.add(CALLER), *room.add(RESUME)) = (frame.header(), FALSE, resume);
        // A frame is a few words, just written one by one: any wider copy would be slower.
        for index in 0..frame.words() {
            *room.add(SLOTS + index) = frame.slots.add(index).read_volatile();
        }
    }
    room as u64 | HEADED_TAG
}
