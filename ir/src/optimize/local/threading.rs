//! Jump threading: an edge that settles the branch of the small block it leads to gets a copy of
//! that block, in which the branch then folds.
//!
//! This is what takes a failure straight past the later checks that it must also fail, so that the
//! path that passed keeps what it knows.

use index_vec::{IndexVec, index_vec};

use super::flow::through;
use super::fold::Folder;
use crate::analysis::Definitions;
use crate::edit::Copies;
use crate::optimize::Context;
use crate::{Block, BlockId, Function, Operands, Terminator};

/// The most instructions that are copied to settle one branch.
const LONGEST_BLOCK: usize = 4;
/// Restoring SSA form is not linear, so larger functions are left alone.
pub(crate) const LARGEST_FUNCTION: usize = 10_000;

/// Says whether any edge was threaded. Assumes blocks in reverse postorder.
pub(crate) fn thread_jumps(context: &Context, function: &mut Function) -> bool {
    if function.blocks.len() > LARGEST_FUNCTION || !function.blocks.iter().skip(1).any(is_candidate)
    {
        return false;
    }
    let edges = settling_edges(context, function);
    if edges.is_empty() {
        return false;
    }
    let mut copies = Copies::default();
    let made: Vec<BlockId> =
        edges.iter().map(|&(_, _, target)| copies.block(function, target)).collect();
    for ((from, index, _), copy) in edges.into_iter().zip(made) {
        function.blocks[from].terminator.edges_mut()[index].target = copy;
    }
    copies.finish(function);
    true
}

fn is_candidate(block: &Block) -> bool {
    matches!(block.terminator, Terminator::Branch(..))
        && !block.parameters.is_empty()
        && block.instructions.len() <= LONGEST_BLOCK
        && block.calls().next().is_none()
}

/// Each such edge: its source, its place among that block's edges, and its target.
fn settling_edges(context: &Context, function: &Function) -> Vec<(BlockId, usize, BlockId)> {
    let definitions = Definitions::new(function);
    // For each block, how many edges lead to it, and the last block that has one.
    let mut sources: IndexVec<BlockId, (u32, BlockId)> =
        index_vec![(0, Function::ENTRY); function.blocks.len()];
    for (id, block) in function.blocks.iter_enumerated() {
        block.successors().for_each(|target| sources[target] = (sources[target].0 + 1, id));
    }
    let folder = Folder { context, function, definitions: &definitions, recent: None };
    let mut found = Vec::new();
    for (from, source) in function.blocks.iter_enumerated() {
        for (index, edge) in source.terminator.edges().iter().enumerate() {
            let target = &function.blocks[edge.target];
            // Going round a loop's header would give the loop a second way in.
            if let Terminator::Branch(condition, subjects, _) = &target.terminator
                && let (2.., last) = sources[edge.target]
                && last < edge.target
                && is_candidate(target)
                && let subjects = subjects
                    .iter()
                    .map(|&subject| through(target, edge, subject))
                    .collect::<Operands>()
                && folder.settles(*condition, subjects)
            {
                found.push((from, index, edge.target));
            }
        }
    }
    found
}
