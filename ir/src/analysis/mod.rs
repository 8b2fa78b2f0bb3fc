//! Facts about the shape of a function or a program. None is cached: a pass asks afresh.

mod dominators;
mod flow;
mod loops;

pub use dominators::Dominators;
pub use flow::{Predecessors, cold_blocks, order_blocks, reverse_postorder, use_counts};
pub use loops::{Loop, LoopId, Loops};
