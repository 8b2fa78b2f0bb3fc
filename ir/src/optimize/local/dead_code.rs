//! Removes the instructions and block parameters whose values nothing needs.
//!
//! A call stays even if its result is unused, since it may never return.

use std::cell::LazyCell;

use index_vec::{IndexVec, index_vec};

use crate::analysis::{Definition, Definitions, Predecessors};
use crate::{Function, Instruction, Operand, Operation, Shape, Value};

/// Says whether anything was dead.
pub(crate) fn remove_dead_code(function: &mut Function) -> bool {
    let live = live_values(function);
    let is_dead = |value: Value| !live[value];
    let mut changed =
        function.blocks.iter().skip(1).flat_map(|block| &block.parameters).copied().any(is_dead);
    if changed {
        function.retain_parameters(|parameter| live[parameter]);
    }
    for block in &mut function.blocks {
        let before = block.instructions.len();
        block.instructions.retain(|instruction| {
            let dead = instruction.result.filter(|&it| is_dead(it) && !must_run(instruction));
            // The float of a flonum that is never made goes on under the flonum's name.
            if let (Some(flonum), Operation::Allocate(Shape::Flonum)) =
                (dead, instruction.operation)
            {
                function.names.replace(flonum, instruction.operands[0]);
            }
            dead.is_none()
        });
        changed |= block.instructions.len() < before;
    }
    changed
}

fn must_run(instruction: &Instruction) -> bool {
    matches!(instruction.operation, Operation::Store(_) | Operation::Call(_))
}

fn live_values(function: &Function) -> IndexVec<Value, bool> {
    let definitions = Definitions::new(function);
    let predecessors = LazyCell::new(|| Predecessors::new(function));
    let mut live: IndexVec<Value, bool> = index_vec![false; function.values.len()];
    let mut pending: Vec<Operand> = Vec::with_capacity(4 * function.blocks.len());
    for block in &function.blocks {
        let kept = block.instructions.iter().filter(|instruction| must_run(instruction));
        kept.for_each(|instruction| pending.extend_from_slice(&instruction.operands));
        pending.extend_from_slice(block.terminator.operands());
    }
    while let Some(operand) = pending.pop() {
        let Some(value) = operand.value().filter(|&value| !live[value]) else { continue };
        live[value] = true;
        match definitions.of(value) {
            Definition::Instruction(block, index) => {
                pending.extend(&function.blocks[block].instructions[index as usize].operands);
            }
            Definition::Parameter(block, index) => {
                let edges = predecessors
                    .of(block)
                    .iter()
                    .flat_map(|&from| function.blocks[from].terminator.edges());
                pending.extend(
                    edges
                        .filter(|edge| edge.target == block)
                        .map(|edge| edge.arguments[index as usize]),
                );
            }
        }
    }
    live
}
