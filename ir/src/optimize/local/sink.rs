//! Moves an allocation or a computation into the one arm of a branch that uses it.
//!
//! Loads stay where they are: moving one later would keep its object alive for longer.

use index_vec::{IndexVec, index_vec};

use crate::analysis::Structure;
use crate::{
    Arithmetic, BlockId, Condition, Function, Instruction, Operand, Operation, Terminator, Value,
};

/// Goes from the last block to the first, so that what feeds a moved instruction can follow it.
/// An instruction moves only to a block with no other way in, and so never into a loop.
pub(crate) fn sink(function: &mut Function) {
    let Structure { predecessors, dominators, .. } = Structure::new(function);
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
        // Arithmetic that follows a test for its overflow is one instruction with that test.
        let is_guarded = predecessors.only(id).is_some_and(|from| {
            matches!(
                function.blocks[from].terminator,
                Terminator::Branch(Condition::Overflows(_), ..)
            )
        });
        while let Some(instruction) = instructions.pop() {
            may_move &= instruction.operation.callee().is_none();
            let mut home = id;
            if let Some((first, last)) = instruction.result.and_then(|result| users[result])
                && may_move
                && is_movable(&instruction)
                && !(is_guarded && instructions.is_empty())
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
            if home != id {
                insert_late(&mut function.blocks[home].instructions, instruction);
            } else if is_step(&instruction) && !(is_guarded && instructions.is_empty()) {
                let recent = kept.len().saturating_sub(LATEST);
                let mut later: Vec<Instruction> = kept.drain(recent..).rev().collect();
                insert_late(&mut later, instruction);
                kept.extend(later.into_iter().rev());
            } else {
                kept.push(instruction);
            }
        }
        kept.reverse();
        function.blocks[id].instructions = kept;
    }
}

/// Puts an instruction just before its first use or the first call. A loop's next value then comes
/// after the last use of the old one, and can take its register.
fn insert_late(instructions: &mut Vec<Instruction>, moved: Instruction) {
    let needs_it = |other: &Instruction| {
        other.operation.callee().is_some()
            || moved.result.is_some_and(|result| other.operands.contains(&result.into()))
    };
    let place = instructions
        .iter()
        .take(LATEST)
        .position(needs_it)
        .unwrap_or(instructions.len().min(LATEST));
    instructions.insert(place, moved);
}

/// The most instructions that one moves past.
const LATEST: usize = 32;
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

/// Whether it adds a constant, as the step of a loop's variable does.
fn is_step(instruction: &Instruction) -> bool {
    instruction.operation == Operation::Arithmetic(Arithmetic::Add)
        && instruction.operands[1].constant().is_some()
}
