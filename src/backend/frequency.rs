//! Guesses how often each block runs, for one call of its function.
//!
//! Flow is shared out along forward edges and multiplied at loop headers. Each figure is then held
//! within a band set by the block's loop depth, so no chain of branches or loops, however long,
//! drives it to zero or infinity, and a hot block always outweighs a cold one beside it.

use exprsc_ir::analysis::{Dominators, Loops, Predecessors, cold_blocks, reverse_postorder};
use exprsc_ir::{BlockId, Condition, Function, Kind, Terminator};
use index_vec::{IndexVec, index_vec};

const ITERATIONS: f32 = 8.0;
const DEEPEST_LOOP: u32 = 8;
/// The least share of its loop's flow that a hot block gets.
const HOT_FLOOR: f32 = 1.0 / 256.0;
/// The greatest share that a cold block gets.
const COLD_CEILING: f32 = 1.0 / 4096.0;
/// The chance that a value is the one particular value that a test looks for.
const PARTICULAR: f32 = 0.375;

/// How a block is expected to behave.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Estimate {
    pub frequency: f32,
    pub cold: bool,
    /// The chance of leaving by each edge. An edge beside a cold one counts as certain.
    pub chances: [f32; 2],
}

impl Estimate {
    /// The edges of a jump table are all as likely as its second.
    pub fn chance(self, edge: usize) -> f32 {
        self.chances[edge.min(1)]
    }
}

pub(super) fn estimate(function: &Function) -> IndexVec<BlockId, Estimate> {
    let order = reverse_postorder(function);
    let loops = find_loops(function, &order);
    let cold = cold_blocks(function);
    let unreached = |&cold| Estimate { frequency: 0.0, cold, chances: [1.0; 2] };
    let mut estimates: IndexVec<BlockId, Estimate> = cold.iter().map(unreached).collect();
    let mut inflow: IndexVec<BlockId, f32> = index_vec![0.0; cold.len()];
    inflow[Function::ENTRY] = 1.0;
    for block in order {
        let frequency = bound(inflow[block], block, cold[block], loops.as_ref());
        let chances = chances(function, block, loops.as_ref());
        estimates[block] = Estimate { frequency, cold: cold[block], chances };
        for (next, chance) in function.blocks[block].successors().zip(chances) {
            inflow[next] += frequency * chance;
        }
    }
    estimates
}

/// Most functions have no cycle, and are spared the dominator tree.
fn find_loops(function: &Function, order: &[BlockId]) -> Option<Loops> {
    let mut seen: IndexVec<BlockId, bool> = index_vec![false; function.blocks.len()];
    let has_cycle = order.iter().any(|&block| {
        seen[block] = true;
        function.blocks[block].successors().any(|next| seen[next])
    });
    has_cycle.then(|| {
        let predecessors = Predecessors::new(function);
        Loops::new(function, &predecessors, &Dominators::new(function, &predecessors))
    })
}

fn bound(inflow: f32, block: BlockId, cold: bool, loops: Option<&Loops>) -> f32 {
    let around = loops.and_then(|loops| Some(&loops.loops[loops.around(block)?]));
    let is_header = around.is_some_and(|around| around.header == block);
    let depth = around.map_or(0, |around| around.depth.min(DEEPEST_LOOP));
    let ceiling = ITERATIONS.powi(depth as i32) * if cold { COLD_CEILING } else { 1.0 };
    (inflow * if is_header { ITERATIONS } else { 1.0 }).clamp(ceiling * HOT_FLOOR, ceiling)
}

fn chances(function: &Function, block: BlockId, loops: Option<&Loops>) -> [f32; 2] {
    let Terminator::Branch(condition, _, edges) = &function.blocks[block].terminator else {
        return [1.0; 2];
    };
    let targets = [edges[0].target, edges[1].target];
    let cold = targets.map(|target| function.blocks[target].cold);
    if cold[0] != cold[1] {
        return cold.map(|cold| if cold { COLD_CEILING } else { 1.0 });
    }
    let leaves_loop = |target| {
        loops.is_some_and(|loops| loops.around(block).is_some_and(|id| !loops.contains(id, target)))
    };
    let first = match (targets.map(leaves_loop), condition) {
        ([true, false], _) => 1.0 / ITERATIONS,
        ([false, true], _) => 1.0 - 1.0 / ITERATIONS,
        (_, Condition::Equal | Condition::Is(Kind::Empty)) => PARTICULAR,
        _ => 0.5,
    };
    [first, 1.0 - first]
}
