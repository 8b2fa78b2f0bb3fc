//! Where each value is defined.

use index_vec::{IndexVec, index_vec};

use crate::{BlockId, Function, Instruction, Operand, Value};

/// The place of each value's definition, for as long as no instruction moves.
pub(crate) struct Definitions(IndexVec<Value, Definition>);

/// Where a value is defined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Definition {
    /// As this parameter of this block.
    Parameter(BlockId, u32),
    /// By this instruction of this block.
    Instruction(BlockId, u32),
}

impl Definitions {
    /// Finds them.
    pub(crate) fn new(function: &Function) -> Definitions {
        let mut places: IndexVec<Value, _> =
            index_vec![Definition::Parameter(Function::ENTRY, 0); function.values.len()];
        for (id, block) in function.blocks.iter_enumerated() {
            for (index, &parameter) in (0..).zip(&block.parameters) {
                places[parameter] = Definition::Parameter(id, index);
            }
            for (index, instruction) in (0..).zip(&block.instructions) {
                if let Some(result) = instruction.result {
                    places[result] = Definition::Instruction(id, index);
                }
            }
        }
        Definitions(places)
    }

    /// Where `value` is defined.
    pub(crate) fn of(&self, value: Value) -> Definition {
        self.0[value]
    }

    /// The block that defines `value`.
    pub(crate) fn block(&self, value: Value) -> BlockId {
        let (Definition::Parameter(block, _) | Definition::Instruction(block, _)) = self.0[value];
        block
    }

    /// The instruction that computes `operand`, unless it is a constant or a parameter.
    pub(crate) fn instruction<'f>(
        &self,
        function: &'f Function,
        operand: Operand,
    ) -> Option<&'f Instruction> {
        match *self.0.get(operand.value()?)? {
            Definition::Instruction(block, index) => {
                function.blocks[block].instructions.get(index as usize)
            }
            Definition::Parameter(..) => None,
        }
    }
}
