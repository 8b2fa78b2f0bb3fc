//! The cheap passes that run on a function after any other has changed it.

use super::Context;
use super::local::escapes::jump_instead_of_throwing;
use super::local::{dead_code, numbering, threading, tidy, tidy_ordered};
use super::loops::self_tail_calls::loop_self_tail_calls;
use super::objects::scalars;
use crate::{Function, FunctionId};

/// Simplifies `function`, which is function `id`.
pub(super) fn settle(context: &Context, id: FunctionId, function: &mut Function) {
    simplify(context, function);
    while loop_self_tail_calls(id, function) | jump_instead_of_throwing(function) {
        simplify(context, function);
    }
    function.compact_values();
}

/// Each round can open the way for another, but little is left after these.
const MOST_ROUNDS: usize = 6;

/// Runs the cheap passes until they find no more to do.
fn simplify(context: &Context, function: &mut Function) {
    tidy(function);
    for _ in 0..MOST_ROUNDS {
        let before = shape(function);
        let mut changed = numbering::number_values(context, function);
        changed |= dead_code::remove_dead_code(function);
        if changed {
            tidy_ordered(function);
        }
        if scalars::replace_scalars(context, function) | threading::thread_jumps(context, function)
        {
            tidy(function);
        } else if !changed || shape(function) == before {
            break;
        }
    }
}

/// Numbering follows up its own finds, so it has more to find only if paths have parted or merged:
/// if there are fewer edges, or fewer arguments on them.
fn shape(function: &Function) -> usize {
    let edges = function.blocks.iter().flat_map(|block| block.terminator.edges());
    edges.map(|edge| 1 + edge.arguments.len()).sum()
}
