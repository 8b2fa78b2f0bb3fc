//! Pairs each test for overflow with the arithmetic that it guards, so that one instruction does
//! both. The arithmetic then moves up, out of its block and ahead of the branch.

use exprsc_ir::analysis::Predecessors;
use exprsc_ir::{
    Arithmetic, BlockId, Condition, Function, Instruction, Operand, Operation, Terminator, Value,
};

use crate::hash::{Map, Set};

#[derive(Default)]
pub(super) struct Fusions {
    by_block: Map<BlockId, Value>,
    results: Set<Value>,
}

impl Fusions {
    pub fn new(function: &Function) -> Fusions {
        let (mut fusions, mut predecessors) = (Fusions::default(), None);
        for (id, block) in function.blocks.iter_enumerated() {
            if let Terminator::Branch(Condition::Overflows(operator), operands, [_, fits]) =
                &block.terminator
                && predecessors
                    .get_or_insert_with(|| Predecessors::new(function))
                    .only(fits.target)
                    .is_some()
                && let Some(result) = (function.blocks[fits.target].instructions.iter())
                    .find_map(|instruction| result_of(instruction, *operator, operands))
            {
                fusions.by_block.insert(id, result);
                fusions.results.insert(result);
            }
        }
        fusions
    }

    /// The value that the branch at the end of `block` computes.
    pub fn result(&self, block: BlockId) -> Option<Value> {
        self.by_block.get(&block).copied()
    }

    /// Whether a branch has done the work of `instruction`.
    pub fn includes(&self, instruction: &Instruction) -> bool {
        instruction.result.is_some_and(|result| self.results.contains(&result))
    }
}

/// The result of `instruction`, if it applies `operator` to `operands`.
fn result_of(
    instruction: &Instruction,
    operator: Arithmetic,
    operands: &[Operand],
) -> Option<Value> {
    let found = &instruction.operands[..];
    let commuted = operator != Arithmetic::Subtract && found == [operands[1], operands[0]];
    let same =
        instruction.operation == Operation::Arithmetic(operator) && (found == operands || commuted);
    instruction.result.filter(|_| same)
}
