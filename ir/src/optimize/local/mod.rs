//! The passes that tidy one function. They run after every pass that changes one.

pub(super) mod dead_code;
mod evaluate;
pub(super) mod flow;
mod fold;
pub(super) mod numbering;
pub(super) mod parameters;
pub(super) mod scalars;
pub(super) mod search;
pub(super) mod select;
pub(super) mod sink;
pub(super) mod threading;

use super::Context;
use crate::Function;

/// Each round can open the way for another, but little is left after these.
const MOST_ROUNDS: usize = 6;

/// Runs the cheap passes until they find no more to do.
pub(super) fn simplify(context: &Context, function: &mut Function) {
    tidy(function);
    for _ in 0..MOST_ROUNDS {
        let mut changed = numbering::number_values(context, function);
        changed |= dead_code::remove_dead_code(function);
        if changed {
            tidy(function);
        }
        if scalars::replace_scalars(context, function) | threading::thread_jumps(context, function)
        {
            changed = true;
            tidy(function);
        }
        if !changed {
            break;
        }
    }
}

/// Clears away the blocks and parameters that other passes leave behind.
pub(crate) fn tidy(function: &mut Function) {
    crate::analysis::order_blocks(function);
    parameters::remove_redundant_parameters(function);
    flow::simplify_flow(function);
}
