//! The services that capture and reinstate continuations.
//!
//! The stack is a cache for the newest frames of a chain that goes on in the heap. Capture moves
//! each frame on the stack to the heap and links it to its caller. Frames come back one at a time,
//! as they are returned to, and their objects stay as they are, so a continuation may be resumed
//! any number of times. A frame is thus moved once for each time that it is called or returned to,
//! whatever the depth, and a capture in tail position adds nothing to the chain.

use core::arch::asm;

use crate::frame::{CALLER, Frame, RESUME, SLOTS};
use crate::layout::{FALSE, HEADED_TAG, HEADER, VOID, WORD};
use crate::mutator::{Made, Mutator};
use crate::runner::Runner;
use crate::settings::Shortage;
use crate::value::object;

#[inline(always)]
pub(crate) unsafe fn capture(runner: &mut impl Runner) -> Made {
    // SAFETY: a service may allocate, and the stack is not left empty.
    unsafe {
        let (chain, needed) = move_frames(runner);
        let (current, _) = finish_moving(runner, chain, needed, FALSE)?;
        // A lone frame is already where resuming would put it.
        if needed.is_none() && chain.newest == chain.oldest {
            return Ok(current);
        }
        Ok(runner.resume(current, current))
    }
}

/// `continuation` is one.
#[inline(always)]
pub(crate) unsafe fn throw(runner: &mut impl Runner, continuation: u64, value: u64) -> Made {
    // SAFETY: the arguments are valid, as nothing has been allocated.
    Ok(unsafe { runner.resume(continuation, value) })
}

/// `continuation` is one.
#[inline(always)]
pub(crate) unsafe fn switch(runner: &mut impl Runner, continuation: u64) -> Made {
    // SAFETY: a service may allocate, and the stack is not left empty.
    unsafe {
        let (chain, needed) = move_frames(runner);
        let (current, other) = finish_moving(runner, chain, needed, continuation)?;
        Ok(runner.resume(other, current))
    }
}

pub(crate) unsafe fn forget_callers(runner: &mut impl Runner) -> Made {
    *runner.callers() = FALSE;
    Ok(VOID)
}

/// The ends of a chain of frames that have been moved to the heap, or `#f` for both.
#[derive(Clone, Copy)]
struct Chain {
    newest: u64,
    oldest: u64,
}

/// Moves any frames that [`move_frames`] has left, and links the chain to the callers. Returns its
/// newest frame, and what has become of `held`.
#[inline(always)]
unsafe fn finish_moving(
    runner: &mut impl Runner,
    chain: Chain,
    needed: Option<usize>,
    held: u64,
) -> Result<(u64, u64), Shortage> {
    // SAFETY: the caller may allocate, and a chain that has taken the last frame is not empty. If
    // that frame is old by now, then so are the callers.
    unsafe {
        let (chain, held) = match needed {
            None => (chain, held),
            Some(words) => move_other_frames(runner, chain, words, held)?,
        };
        *object(chain.oldest).add(CALLER) = *runner.callers();
        Ok((chain.newest, held))
    }
}

/// Moves frames for as long as the nursery has room. If one is left, says how many words it needs.
#[inline(always)]
unsafe fn move_frames(runner: &mut impl Runner) -> (Chain, Option<usize>) {
    let mut chain = Chain { newest: FALSE, oldest: FALSE };
    let mut free = runner.memory().0.free_range();
    let mut needed = None;
    // SAFETY: each object is made in free memory, which is claimed before anything else can happen.
    unsafe {
        runner.take_frames(|frame, resume| {
            let words = SLOTS + frame.words();
            if free.end - words * WORD < free.start {
                needed = Some(words);
                return false;
            }
            free.end = copy_below(free.end as *mut u64, frame, resume) as usize;
            let moved = free.end as u64 | HEADED_TAG;
            match chain.oldest {
                FALSE => chain.newest = moved,
                oldest => *object(oldest).add(CALLER) = moved,
            }
            chain.oldest = moved;
            true
        });
        runner.memory().0.claim_down_to(free.end);
    }
    (chain, needed)
}

/// Lengthens `chain` with collections in between, starting with one that makes room for `words`.
#[cold]
#[inline(never)]
unsafe fn move_other_frames(
    runner: &mut impl Runner,
    chain: Chain,
    words: usize,
    held: u64,
) -> Result<(Chain, u64), Shortage> {
    let (mut values, mut needed) = ([chain.newest, chain.oldest, held], Some(words));
    while let Some(words) = needed {
        // SAFETY: each frame is either on the stack or in a whole object that `values` leads to.
        unsafe {
            runner.holding(&mut values, |holding| {
                let (heap, roots) = holding.memory();
                heap.make_room(words * WORD, 0, roots)
            })?;
            let more;
            (more, needed) = move_frames(runner);
            match values[1] {
                FALSE => values[0] = more.newest,
                oldest => runner.memory().0.store(object(oldest).add(CALLER), more.newest),
            }
            values[1] = more.oldest;
        }
    }
    let [newest, oldest, held] = values;
    Ok((Chain { newest, oldest }, held))
}

/// Makes a continuation with no caller that ends at `end`, and returns where it starts.
#[inline(always)]
unsafe fn copy_below(mut end: *mut u64, frame: Frame, resume: u64) -> *mut u64 {
    // SAFETY: the caller has room for this frame, and the assembly is empty.
    unsafe {
        for index in (0..frame.words()).rev() {
            end = end.sub(1);
            *end = *frame.slots.add(index);
            // The frame's size is slow to look up, but the number of steps is predicted. Hiding
            // the relation between the two lets later allocation go ahead without the size.
            asm!("/* {0} */", inout(reg) end, options(nostack, preserves_flags));
        }
        let start = end.sub(SLOTS);
        (*start.add(HEADER), *start.add(CALLER), *start.add(RESUME)) =
            (frame.header(), FALSE, resume);
        start
    }
}
