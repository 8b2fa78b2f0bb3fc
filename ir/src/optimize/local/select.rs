//! Turns a branch between two values that are cheap to compute into a selection, which needs no
//! prediction.

use crate::analysis::{Predecessors, cold_blocks, order_blocks};
use crate::{
    Arithmetic, BlockId, Condition, Edge, Function, Instruction, Operands, Operation,
    Representation, Terminator,
};

/// The most instructions of one arm that are run whether or not they are needed.
const LONGEST_ARM: usize = 1;
/// The most selections that one branch becomes.
const MOST_SELECTIONS: usize = 2;

/// Says whether any branch was turned.
pub(crate) fn convert_to_selections(function: &mut Function) -> bool {
    let (predecessors, cold) = (Predecessors::new(function), cold_blocks(function));
    let mut changed = false;
    for id in function.blocks.indices() {
        let Terminator::Branch(condition, subjects, edges) = &function.blocks[id].terminator else {
            continue;
        };
        let [(first_work, first), (second_work, second)] =
            edges.each_ref().map(|edge| arm(function, &predecessors, edge));
        let pairs = || first.arguments.iter().copied().zip(second.arguments.iter().copied());
        if first.target != second.target
            || edges.iter().any(|edge| cold[edge.target])
            || matches!(condition, Condition::Overflows(_) | Condition::Instance(_))
            || pairs().any(|(a, b)| a != b && function.representation(a) == Representation::Float)
            || is_latch(id, first)
            || pairs().filter(|(a, b)| a != b).count() > MOST_SELECTIONS
        {
            continue;
        }
        let (operation, subjects, target) =
            (Operation::Select(*condition), subjects.clone(), first.target);
        let (work, pairs): (Vec<Instruction>, Vec<_>) =
            ([first_work, second_work].concat(), pairs().collect());
        let origin = function.blocks[id].origin();
        function.blocks[id].instructions.extend(work);
        let arguments = pairs.into_iter().map(|(a, b)| {
            let operands: Operands = subjects.iter().copied().chain([a, b]).collect();
            if a == b { a } else { function.append(id, operation, &operands, a, origin) }
        });
        function.blocks[id].terminator = Terminator::Jump(Edge::new(target, arguments));
        changed = true;
    }
    order_blocks(function);
    changed
}

/// A branch that decides how a loop goes on, as a search does, is better left to run ahead.
fn is_latch(from: BlockId, edge: &Edge) -> bool {
    edge.target <= from
}

/// The cheap work that `edge` leads to, and the edge that follows it.
fn arm<'f>(
    function: &'f Function,
    predecessors: &Predecessors,
    edge: &'f Edge,
) -> (&'f [Instruction], &'f Edge) {
    let block = &function.blocks[edge.target];
    let is_cheap = |instruction: &Instruction| {
        matches!(
            instruction.operation,
            Operation::Arithmetic(Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Multiply)
        )
    };
    match &block.terminator {
        Terminator::Jump(next)
            if predecessors.only(edge.target).is_some()
                && block.parameters.is_empty()
                && block.instructions.len() <= LONGEST_ARM
                && block.instructions.iter().all(is_cheap) =>
        {
            (&block.instructions, next)
        }
        _ => (&[], edge),
    }
}
