//! Turns a continuation that is only thrown to by the function that captured it into jumps.
//!
//! A capture returns the continuation first and each thrown value later, and a branch right after
//! it tells which. If the first arm only throws, each throw may as well jump to the second.

use exprsc_runtime::service::Service;

use crate::analysis::{Structure, order_blocks};
use crate::{
    Block, BlockId, Callee, Condition, Edge, Function, Instruction, Kind, Operand, Operation,
    Terminator, Value,
};

pub(crate) const CAPTURE: Operation = Operation::Call(Callee::Service(Service::Capture));
const THROW: Operation = Operation::Call(Callee::Service(Service::Throw));
/// Each takes time in proportion to the function.
const MOST_CAPTURES: usize = 32;

/// Says whether any capture was removed.
pub(crate) fn jump_instead_of_throwing(function: &mut Function) -> bool {
    let captures = function.instructions().filter(|instruction| instruction.operation == CAPTURE);
    let captures: Vec<Value> =
        captures.filter_map(|capture| capture.result).take(MOST_CAPTURES).collect();
    captures
        .into_iter()
        .fold(false, |changed, continuation| remove(function, continuation) | changed)
}

fn remove(function: &mut Function, continuation: Value) -> bool {
    let (captured, operand) = (Some(continuation), Operand::from(continuation));
    if !function.blocks.iter().flat_map(Block::uses).any(|used| used == operand) {
        function.blocks.iter_mut().for_each(|block| {
            block.instructions.retain(|instruction| instruction.result != captured)
        });
        return true;
    }
    let Some(home) = function
        .blocks
        .position(|block| block.instructions.last().is_some_and(|last| last.result == captured))
    else {
        return false;
    };
    let Terminator::Branch(Condition::Is(Kind::Continuation), subjects, [first, later]) =
        function.blocks[home].terminator.clone()
    else {
        return false;
    };
    let Structure { predecessors, dominators, .. } = Structure::new(function);
    let is_later = |block: BlockId| {
        predecessors.only(later.target).is_some() && dominators.dominates(later.target, block)
    };
    let is_throw = |instruction: &Instruction| {
        instruction.operation == THROW && instruction.operands[0] == operand
    };
    let only_throws = |(id, block): (BlockId, &Block)| {
        let uses = block.uses().filter(|&used| used == operand).count();
        match id {
            _ if id == home => {
                uses == 1 + later.arguments.iter().filter(|&&argument| argument == operand).count()
            }
            _ => {
                is_later(id)
                    || uses
                        == block
                            .instructions
                            .iter()
                            .filter(|instruction| is_throw(instruction))
                            .count()
            }
        }
    };
    if subjects[0] != operand || !function.blocks.iter_enumerated().all(only_throws) {
        return false;
    }

    // The continuation's name now stands for what is thrown, which is all that the later arm saw.
    let origin = function.blocks[home].origin();
    let landing = function.blocks.push(Block {
        parameters: [continuation][..].into(),
        ..Block::new(Terminator::Jump(later.clone()), origin)
    });
    function.blocks[home].instructions.pop();
    function.blocks[home].terminator = Terminator::Jump(first);
    for (_, block) in
        function.blocks.iter_mut_enumerated().filter(|&(id, _)| id != landing && !is_later(id))
    {
        if let Some(index) = block.instructions.iter().position(is_throw) {
            block.terminator =
                Terminator::Jump(Edge::new(landing, [block.instructions[index].operands[1]]));
            block.instructions.truncate(index);
            block.cold = false;
        }
    }
    order_blocks(function);
    true
}
