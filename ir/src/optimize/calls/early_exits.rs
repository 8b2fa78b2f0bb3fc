//! Tests for the base case of a branching recursion before each recursive call.
//!
//! Most calls in such a recursion are leaves, which return at once. The few cheap instructions that
//! tell so are copied to the call, which is then made only if there is work to do.

use super::self_calls;
use crate::analysis::{Structure, cold_blocks, order_blocks};
use crate::edit::splice;
use crate::{Block, BlockId, Callee, Function, FunctionId, Operation, Span, Terminator};

/// The most instructions and branches that are copied.
const LONGEST: usize = 6;
const LARGEST_FUNCTION: usize = 1_000;

/// Says whether `function`, which is function `id`, was changed.
pub(crate) fn inline_early_exits(id: FunctionId, function: &mut Function) -> bool {
    let sites = self_calls(id, function);
    if sites.is_empty() || function.size() > LARGEST_FUNCTION {
        return false;
    }
    let loops = Structure::new(function).loops(function);
    let branches = sites.len() > 1 || loops.around(sites[0].block).is_some();
    let Some(opening) = opening(id, function).filter(|_| branches) else { return false };
    sites.into_iter().for_each(|site| _ = splice(function, site, &opening));
    true
}

/// The function as far as its first return, calling the whole of it on every other path.
fn opening(id: FunctionId, function: &Function) -> Option<Function> {
    let cold = cold_blocks(function);
    let is_cheap = |block: &Block| {
        let mut operations = block.instructions.iter().map(|instruction| instruction.operation);
        operations
            .all(|operation| matches!(operation, Operation::Arithmetic(_) | Operation::Load(_)))
    };
    let returns = |&block: &BlockId| {
        matches!(function.blocks[block].terminator, Terminator::Return(_))
            && is_cheap(&function.blocks[block])
    };
    let (mut path, mut length) = (Vec::new(), 0);
    let mut next = Function::ENTRY;
    loop {
        let block = &function.blocks[next];
        length += block.size() - usize::from(!matches!(block.terminator, Terminator::Branch(..)));
        if length > LONGEST || !is_cheap(block) || path.contains(&next) {
            return None;
        }
        path.push(next);
        let hot: Vec<BlockId> = block.successors().filter(|&successor| !cold[successor]).collect();
        next = match hot[..] {
            [] if returns(&next) && path.len() > 1 => break,
            [only] => only,
            _ => hot.into_iter().find(returns)?,
        };
    }

    let mut opening = function.clone();
    let call = Terminator::TailCall(
        Callee::Function(id),
        function.parameters().iter().map(|&parameter| parameter.into()).collect(),
    );
    let whole = opening.blocks.push(Block::new(call, Span::default()));
    for step in path.windows(2) {
        for edge in opening.blocks[step[0]]
            .terminator
            .edges_mut()
            .iter_mut()
            .filter(|edge| edge.target != step[1])
        {
            *edge = crate::Edge::new(whole, []);
        }
    }
    order_blocks(&mut opening);
    Some(opening)
}
