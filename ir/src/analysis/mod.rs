//! Facts about the shape of a function or a program. None is cached: a pass asks afresh.

pub mod calls;
mod definitions;
mod dominators;
mod flow;
mod loops;

pub(crate) use definitions::{Definition, Definitions};
pub use dominators::Dominators;
pub(crate) use dominators::immediate_dominators;
pub use flow::{Predecessors, cold_blocks, reverse_postorder, use_counts};
pub(crate) use flow::{Sources, order_blocks};
pub use loops::{Loop, LoopId, Loops};

use index_vec::IndexVec;

use crate::{BlockId, Function};

/// The analyses that most passes begin with.
pub(crate) struct Structure {
    pub(crate) predecessors: Predecessors,
    pub(crate) dominators: Dominators,
    pub(crate) cold: IndexVec<BlockId, bool>,
}

impl Structure {
    pub(crate) fn new(function: &Function) -> Structure {
        let predecessors = Predecessors::new(function);
        Structure {
            dominators: Dominators::new(function, &predecessors),
            predecessors,
            cold: cold_blocks(function),
        }
    }

    /// That of a function whose blocks are in reverse postorder.
    pub(crate) fn of_ordered(function: &Function) -> Structure {
        let predecessors = Predecessors::new(function);
        let dominators = Dominators::of_ordered(function, &predecessors);
        Structure { dominators, predecessors, cold: cold_blocks(function) }
    }

    pub(crate) fn loops(&self, function: &Function) -> Loops {
        Loops::new(function, &self.predecessors, &self.dominators)
    }
}
