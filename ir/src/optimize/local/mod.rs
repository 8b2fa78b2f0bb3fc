//! The passes that work within one function, whatever its loops and calls.

pub(super) mod dead_code;
pub(super) mod dead_stores;
pub(super) mod escapes;
mod evaluate;
pub(super) mod flow;
pub(super) mod fold;
pub(super) mod numbering;
pub(super) mod parameters;
pub(super) mod search;
pub(super) mod select;
pub(super) mod sink;
pub(super) mod threading;
mod words;

use crate::Function;
use crate::analysis::order_blocks;

/// Clears away the blocks and parameters that other passes leave behind.
pub(crate) fn tidy(function: &mut Function) {
    order_blocks(function);
    tidy_ordered(function);
}

/// The same, for blocks that are in reverse postorder.
pub(crate) fn tidy_ordered(function: &mut Function) {
    parameters::remove_redundant_parameters(function);
    flow::simplify_flow(function);
}
