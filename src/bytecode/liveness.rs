//! Which of the values that have locals may still be pushed, at the two ends of each block.

use exprsc_ir::BlockId;
use exprsc_ir::analysis::Predecessors;
use exprsc_regalloc::{Block, LiveSets, Set};
use index_vec::{IndexVec, index_vec};

use super::schedule::Schedule;

/// A block's parameters are not live into it, and the arguments of its edges are live out of it.
pub(super) struct Liveness {
    pub sets: LiveSets,
    /// Each block's place in the schedule, which is its number in `sets`.
    pub ranks: IndexVec<BlockId, Block>,
}

impl Liveness {
    pub fn new(schedule: &Schedule) -> Liveness {
        let Schedule { function, order, blocks, .. } = schedule;
        let mut ranks = index_vec![Block::new(0); function.blocks.len()];
        order.iter().enumerate().for_each(|(rank, &id)| ranks[id] = Block::new(rank));
        let predecessors = Predecessors::new(function);
        let before = |rank: Block| predecessors.of(order[rank.index()]).iter().map(|&id| ranks[id]);
        let at_end = |rank: Block, sets: &LiveSets| {
            let mut live = Set::Empty;
            for edge in blocks[order[rank.index()]].terminator.edges() {
                live = live.union(&sets.live_in[ranks[edge.target]]);
                let arguments = edge.arguments.iter().filter_map(|argument| argument.value());
                arguments.for_each(|value| live.insert(value.index()));
            }
            live
        };
        let across = |rank: Block, live: &mut Set| {
            let id = order[rank.index()];
            let pushed = blocks[id].pushes.iter().flatten().filter_map(|operand| operand.value());
            pushed.for_each(|value| live.insert(value.index()));
            // In SSA no use in a block comes before a definition there.
            function.blocks[id].definitions().for_each(|value| live.remove(value.index()));
        };
        Liveness { sets: LiveSets::solve(order.len(), before, at_end, across), ranks }
    }

    pub fn live_out(&self, block: BlockId) -> &Set {
        &self.sets.live_out[self.ranks[block]]
    }
}
