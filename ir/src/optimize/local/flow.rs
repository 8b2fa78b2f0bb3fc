//! Simplifies the control-flow graph: skips blocks that only pass control on, joins blocks that
//! always run together, and turns a call whose result is returned into a tail call.
//!
//! It assumes and leaves blocks in reverse postorder.

use index_vec::{IndexVec, index_vec};

use crate::analysis::{order_blocks, use_counts};
use crate::edit::Substitution;
use crate::{Block, BlockId, Callee, Edge, Function, Operand, Operation, Terminator, Value};

pub(crate) fn simplify_flow(function: &mut Function) {
    if function.blocks.len() > 1 && skip_empty_blocks(function) {
        order_blocks(function);
    }
    if function.blocks.len() > 1 && join_blocks(function) {
        order_blocks(function);
    }
    function.blocks.iter_mut().for_each(make_tail_call);
}

/// Goes from the last block to the first, so that a chain of empty blocks is skipped in one step.
fn skip_empty_blocks(function: &mut Function) -> bool {
    let mut changed = false;
    let uses = use_counts(function);
    let empty: IndexVec<BlockId, bool> =
        function.blocks.iter().map(|block| is_empty(block, &uses)).collect();
    for id in function.blocks.indices().rev() {
        let edges = function.blocks[id].terminator.edges();
        let are_alike = matches!(edges, [then, otherwise] if then.target == otherwise.target);
        if !are_alike && !edges.iter().any(|edge| empty[edge.target]) {
            continue;
        }
        let mut terminator =
            std::mem::replace(&mut function.blocks[id].terminator, Terminator::Unreachable);
        for edge in terminator.edges_mut().iter_mut().filter(|edge| empty[edge.target]) {
            let skipped = &function.blocks[edge.target];
            // An empty cold block still says which way a branch is expected to go.
            if let Terminator::Jump(next) = &skipped.terminator
                && (!skipped.cold || function.blocks[next.target].cold)
            {
                changed = true;
                *edge = Edge::new(
                    next.target,
                    next.arguments.iter().map(|&argument| through(skipped, edge, argument)),
                );
            }
        }
        if let Terminator::Branch(_, _, [then, otherwise]) = &terminator
            && then == otherwise
        {
            (terminator, changed) = (Terminator::Jump(then.clone()), true);
        }
        if let Terminator::Jump(edge) = &terminator
            && empty[edge.target]
            && let Terminator::Return(result) = function.blocks[edge.target].terminator
        {
            changed = true;
            terminator = Terminator::Return(through(&function.blocks[edge.target], edge, result));
        }
        function.blocks[id].terminator = terminator;
    }
    changed
}

/// Whether a block has no instructions, and only its own terminator uses its few parameters.
fn is_empty(block: &Block, uses: &IndexVec<Value, u32>) -> bool {
    const MOST_PARAMETERS: usize = 16;
    let own_uses =
        |parameter: Value| block.uses().filter(|&operand| operand == parameter.into()).count();
    block.instructions.is_empty()
        && block.parameters.len() <= MOST_PARAMETERS
        && block.parameters.iter().all(|&parameter| uses[parameter] as usize == own_uses(parameter))
}

/// What `operand` of `block` is when the block is entered by `edge`.
pub(super) fn through(block: &Block, edge: &Edge, operand: Operand) -> Operand {
    let index = block.parameters.iter().position(|&parameter| operand == parameter.into());
    index.map_or(operand, |index| edge.arguments[index])
}

fn join_blocks(function: &mut Function) -> bool {
    let mut changed = false;
    let mut entries: IndexVec<BlockId, u32> = index_vec![0; function.blocks.len()];
    function.blocks.iter().flat_map(Block::successors).for_each(|target| entries[target] += 1);
    let mut substitution = Substitution::new(function);
    for id in function.blocks.indices() {
        while let Terminator::Jump(edge) = &function.blocks[id].terminator
            && entries[edge.target] == 1
        {
            let Edge { target, arguments } = edge.clone();
            let hollow = Block::new(Terminator::Unreachable, function.span);
            let next = std::mem::replace(&mut function.blocks[target], hollow);
            function.blocks[id].set_origin(next.origin());
            for (parameter, argument) in next.parameters.into_iter().zip(arguments) {
                substitution.insert(parameter, argument);
            }
            let block = &mut function.blocks[id];
            block.instructions.extend(next.instructions);
            block.terminator = next.terminator;
            changed = true;
        }
    }
    substitution.apply(function);
    changed
}

fn make_tail_call(block: &mut Block) {
    if let Terminator::Return(Operand::Value(result)) = block.terminator
        && let Some(last) = block.instructions.last_mut()
        && let Operation::Call(callee @ (Callee::Function(_) | Callee::Closure | Callee::Listed)) =
            last.operation
        && last.result == Some(result)
    {
        let origin = last.origin();
        block.terminator = Terminator::TailCall(callee, std::mem::take(&mut last.operands));
        block.set_origin(origin);
        block.instructions.pop();
    }
}
