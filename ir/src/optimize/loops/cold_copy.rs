//! Keeps failures and overflows out of the hot path, by giving them a cold copy of what follows.
//!
//! Where the path of a failed check rejoins the one that passed, all that the check had shown is
//! forgotten. After this pass it does not rejoin, so the hot blocks are the function specialised to
//! every check having passed, and the copy is its general version.
//!
//! An error value is as good as never made, so that copy lasts until the function returns. A bignum
//! or an unforeseen flonum is less rare, so in a function with generic arithmetic the copy ends at
//! the next loop's header, and peeling then gives the loop a second, specialised header.

use crate::analysis::{Structure, cold_blocks, reverse_postorder};
use crate::edit::Copies;
use crate::hash::{Map, Set};
use crate::optimize::Context;
use crate::optimize::numbers::expand::Fallbacks;
use crate::{BlockId, Edge, Function, Terminator};

/// A larger function is not worth twice its code.
const LARGEST_FUNCTION: usize = 3_000;

/// Says whether anything was copied. In the copy, arithmetic goes straight to its fallback.
pub(crate) fn separate_cold_paths(
    context: &Context,
    function: &mut Function,
    fallbacks: &Fallbacks,
) -> bool {
    if function.size() > LARGEST_FUNCTION || function.blocks[Function::ENTRY].cold {
        return false;
    }
    let cold = cold_blocks(function);
    let headers = if fallbacks.is_empty() { Set::default() } else { headers(function) };
    // A cold path that calls a procedure is one that the program chose, not a check that failed.
    let is_check = |&block: &BlockId| {
        let mut callees = function.blocks[block].calls().map(|(callee, _)| callee.function());
        cold[block]
            && callees.all(|callee| callee.is_some_and(|callee| context.numerics[callee].is_some()))
    };
    let mut pending: Vec<BlockId> =
        reverse_postorder(function).into_iter().filter(is_check).collect();
    let mut copies = Copies::default();
    let mut twins: Map<BlockId, BlockId> = Map::default();
    while let Some(block) = pending.pop() {
        let mut terminator = function.blocks[block].terminator.clone();
        for edge in terminator
            .edges_mut()
            .iter_mut()
            .filter(|edge| !cold[edge.target] && !headers.contains(&edge.target))
        {
            edge.target = *twins.entry(edge.target).or_insert_with(|| {
                let twin = copies.block(function, edge.target);
                function.blocks[twin].cold = true;
                match fallbacks.get(&edge.target) {
                    Some(&general) => {
                        function.blocks[twin].terminator = Terminator::Jump(Edge::new(general, []))
                    }
                    None => pending.push(twin),
                }
                twin
            });
        }
        function.blocks[block].terminator = terminator;
    }
    copies.finish(function);
    !twins.is_empty()
}

fn headers(function: &Function) -> Set<BlockId> {
    Structure::new(function).loops(function).loops.iter().map(|found| found.header).collect()
}
