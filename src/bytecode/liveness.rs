//! Which of the values that have locals may still be pushed, at the two ends of each block.
//!
//! The sets are the allocator's, which share what they have in common, so the cost follows what
//! changes from block to block and not how much is live.

use std::collections::BTreeSet;

use exprsc_ir::BlockId;
use exprsc_ir::analysis::Predecessors;
use exprsc_regalloc::Set;
use index_vec::{IndexVec, index_vec};

use super::schedule::Schedule;

/// A block's parameters are not live into it, and the arguments of its edges are live out of it.
pub(super) struct Liveness {
    pub live_in: IndexVec<BlockId, Set>,
    pub live_out: IndexVec<BlockId, Set>,
}

impl Liveness {
    pub fn new(schedule: &Schedule) -> Liveness {
        let Schedule { function, order, .. } = schedule;
        let predecessors = Predecessors::new(function);
        let mut ranks = index_vec![0; function.blocks.len()];
        order.iter().enumerate().for_each(|(rank, &block)| ranks[block] = rank);
        let empty = index_vec![Set::Empty; function.blocks.len()];
        let mut sets = Liveness { live_in: empty.clone(), live_out: empty };
        let mut stale: BTreeSet<usize> = (0..order.len()).collect();
        let mut sweep = order.len();
        while let Some(&rank) = stale.range(..sweep).next_back().or(stale.last()) {
            stale.remove(&rank);
            sweep = rank;
            if sets.update(schedule, order[rank]) {
                stale.extend(predecessors.of(order[rank]).iter().map(|&block| ranks[block]));
            }
        }
        sets
    }

    /// Recomputes the sets of a block, and says whether more is live into it.
    fn update(&mut self, schedule: &Schedule, id: BlockId) -> bool {
        let (block, mut live) = (&schedule.blocks[id], Set::Empty);
        for edge in block.terminator.edges() {
            live = live.union(&self.live_in[edge.target]);
            let arguments = edge.arguments.iter().filter_map(|argument| argument.value());
            arguments.for_each(|value| live.insert(value.index()));
        }
        self.live_out[id] = live.clone();
        let pushed = block.pushes.iter().flatten().filter_map(|operand| operand.value());
        pushed.for_each(|value| live.insert(value.index()));
        // In SSA no use in a block comes before a definition there.
        schedule.function.blocks[id].definitions().for_each(|value| live.remove(value.index()));
        let has_grown = live.len() > self.live_in[id].len();
        self.live_in[id] = live;
        has_grown
    }
}
