//! Keeps failures out of the hot path, by giving them a cold copy of the rest of the function.
//!
//! A failed check yields a value and goes on, and where its path rejoins the one that passed, all
//! that the check had shown is forgotten. After this pass no cold block leads to a hot one, so the
//! hot blocks are the function specialised to every check having passed. A call that has once
//! strayed stays in the general version until it returns.

use crate::analysis::cold_blocks;
use crate::edit::Copies;
use crate::hash::Map;
use crate::{BlockId, Function};

/// A larger function is not worth twice its code.
const LARGEST_FUNCTION: usize = 3_000;

/// Says whether anything was copied.
pub(crate) fn separate_cold_paths(function: &mut Function) -> bool {
    if function.size() > LARGEST_FUNCTION {
        return false;
    }
    let cold = cold_blocks(function);
    let mut copies = Copies::default();
    let mut twins: Map<BlockId, BlockId> = Map::default();
    let mut pending: Vec<BlockId> = cold.indices().filter(|&block| cold[block]).collect();
    while let Some(block) = pending.pop() {
        for index in 0..function.blocks[block].terminator.edges().len() {
            let target = function.blocks[block].terminator.edges()[index].target;
            if !cold[target] {
                let twin = *twins.entry(target).or_insert_with(|| {
                    let twin = copies.block(function, target);
                    pending.push(twin);
                    twin
                });
                function.blocks[block].terminator.edges_mut()[index].target = twin;
            }
        }
    }
    if twins.is_empty() {
        return false;
    }
    twins.values().for_each(|&twin| function.blocks[twin].cold = true);
    copies.finish(function);
    true
}
