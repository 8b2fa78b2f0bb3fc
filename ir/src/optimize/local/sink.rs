//! Moves an allocation or a computation into the one arm of a branch that uses it.
//!
//! Loads stay where they are: moving one later would keep its object alive for longer.

use index_vec::{IndexVec, index_vec};

use crate::analysis::Structure;
use crate::{BlockId, Function, Instruction, Operand, Operation, Value};

/// Goes from the last block to the first, so that what feeds a moved instruction can follow it.
/// An instruction moves only to a block with no other way in, and so never into a loop.
pub(crate) fn sink(function: &mut Function) {
    let Structure { predecessors, dominators } = Structure::new(function);
    // The first and the last block that use each value, as places in the dominator tree's preorder.
    let mut places: IndexVec<BlockId, usize> = index_vec![0; function.blocks.len()];
    dominators.preorder().iter().enumerate().for_each(|(place, &block)| places[block] = place);
    let mut users: IndexVec<Value, Option<(usize, usize)>> =
        index_vec![None; function.values.len()];
    let note =
        |users: &mut IndexVec<Value, Option<(usize, usize)>>, operand: Operand, block: BlockId| {
            if let Operand::Value(value) = operand {
                let (first, last) = users[value].unwrap_or((places[block], places[block]));
                users[value] = Some((first.min(places[block]), last.max(places[block])));
            }
        };
    for id in function.blocks.indices().rev() {
        let block = &mut function.blocks[id];
        let mut instructions = std::mem::take(&mut block.instructions);
        block.uses().for_each(|operand| note(&mut users, operand, id));
        let mut kept = Vec::with_capacity(instructions.len());
        // Past a call, the operands would need slots where the result needed one.
        let mut may_move = true;
        while let Some(instruction) = instructions.pop() {
            may_move &= instruction.operation.callee().is_none();
            let mut home = id;
            if let Some((first, last)) = instruction.result.and_then(|result| users[result])
                && may_move
                && is_movable(&instruction)
            {
                let has_all = |&arm: &BlockId| {
                    predecessors.only(arm).is_some()
                        && [first, last]
                            .iter()
                            .all(|&place| dominators.dominates(arm, dominators.preorder()[place]))
                };
                for _ in 0..FARTHEST {
                    let Some(arm) = function.blocks[home].successors().find(has_all) else { break };
                    home = arm;
                    if function.blocks[home].calls().next().is_some() {
                        break;
                    }
                }
            }
            instruction.operands.iter().for_each(|&operand| note(&mut users, operand, home));
            if home == id {
                kept.push(instruction)
            } else {
                function.blocks[home].instructions.insert(0, instruction)
            }
        }
        kept.reverse();
        function.blocks[id].instructions = kept;
    }
}

/// The most branches that an instruction moves past.
const FARTHEST: usize = 8;

fn is_movable(instruction: &Instruction) -> bool {
    matches!(
        instruction.operation,
        Operation::Allocate(_)
            | Operation::Arithmetic(_)
            | Operation::Select(_)
            | Operation::Fail(_)
    )
}
