//! A function of machine operations on variables, which is what the register allocator sees.
//!
//! Its blocks are those of the SSA function, and its first variables are that function's values,
//! under the same numbers. The operands of an instruction are the variables of its inputs, in
//! order, and then what it defines.

use std::ops::Range;

use exprsc_ir::Origin;
use exprsc_regalloc::{self as regalloc, Kind, Operand, Register, RegisterSet, Variable};
use index_vec::IndexVec;
use smallvec::SmallVec;

use super::frequency::Estimate;
use super::operation::{Immediate, Input, JumpTable, Operation};
use crate::hash::Map;

#[derive(Default)]
pub(crate) struct Function {
    pub blocks: IndexVec<regalloc::Block, Block>,
    pub instructions: IndexVec<regalloc::Instruction, Instruction>,
    pub kinds: IndexVec<Variable, Kind>,
    /// The value of each constant variable.
    pub constants: Map<Variable, Immediate>,
    pub tables: Vec<JumpTable>,
    /// How many words of the argument area it reads or writes.
    pub argument_words: usize,
    /// The parameters that arrive in registers, whether or not they are used.
    pub arrivals: SmallVec<[(Variable, Register); 8]>,
    pub(super) inputs: Vec<Input<Variable>>,
    pub(super) operands: Vec<Operand>,
}

pub(crate) struct Block {
    pub instructions: Range<usize>,
    pub parameters: SmallVec<[Variable; 4]>,
    pub successors: SmallVec<[regalloc::Block; 2]>,
    /// What is passed to each successor.
    pub arguments: SmallVec<[SmallVec<[Variable; 4]>; 2]>,
    pub estimate: Estimate,
}

pub(crate) struct Instruction {
    pub operation: Operation,
    pub origin: Origin,
    pub(super) clobbers: RegisterSet,
    pub(super) inputs: Range<u32>,
    pub(super) operands: Range<u32>,
}

impl Function {
    pub fn inputs(&self, instruction: regalloc::Instruction) -> &[Input<Variable>] {
        let Range { start, end } = self.instructions[instruction].inputs;
        &self.inputs[start as usize..end as usize]
    }
}

impl regalloc::Function for Function {
    fn block_count(&self) -> usize {
        self.blocks.len()
    }

    fn variable_count(&self) -> usize {
        self.kinds.len()
    }

    fn instructions(&self, block: regalloc::Block) -> Range<usize> {
        self.blocks[block].instructions.clone()
    }

    fn parameters(&self, block: regalloc::Block) -> &[Variable] {
        &self.blocks[block].parameters
    }

    fn successors(&self, block: regalloc::Block) -> &[regalloc::Block] {
        &self.blocks[block].successors
    }

    fn arguments(&self, block: regalloc::Block, successor: usize) -> &[Variable] {
        &self.blocks[block].arguments[successor]
    }

    fn frequency(&self, block: regalloc::Block) -> f32 {
        self.blocks[block].estimate.frequency
    }

    fn operands(&self, instruction: regalloc::Instruction) -> &[Operand] {
        let Range { start, end } = self.instructions[instruction].operands;
        &self.operands[start as usize..end as usize]
    }

    fn clobbers(&self, instruction: regalloc::Instruction) -> RegisterSet {
        self.instructions[instruction].clobbers
    }

    fn is_safepoint(&self, instruction: regalloc::Instruction) -> bool {
        self.instructions[instruction].operation.is_safepoint()
    }

    fn kind(&self, variable: Variable) -> Kind {
        self.kinds[variable]
    }
}
