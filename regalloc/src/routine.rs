//! A ready-made [`Function`] that stores what it is told, for examples, tests and clients with no
//! instruction list of their own.

use std::ops::Range;

use index_vec::IndexVec;
use smallvec::SmallVec;

use crate::function::{Block, Function, Instruction, Kind, Operand, Variable};
use crate::register::RegisterSet;

/// A function built up piece by piece. The first block added is the entry.
#[derive(Clone, Debug, Default)]
pub struct Routine {
    kinds: IndexVec<Variable, Kind>,
    blocks: IndexVec<Block, BlockRecord>,
    instructions: IndexVec<Instruction, InstructionRecord>,
}

#[derive(Clone, Debug, Default)]
struct BlockRecord {
    frequency: f32,
    parameters: Vec<Variable>,
    instructions: Range<usize>,
    successors: SmallVec<[Block; 2]>,
    arguments: SmallVec<[Vec<Variable>; 2]>,
}

#[derive(Clone, Debug)]
struct InstructionRecord {
    operands: SmallVec<[Operand; 4]>,
    clobbers: RegisterSet,
    is_safepoint: bool,
}

impl Routine {
    /// Makes a new variable.
    pub fn add_variable(&mut self, kind: Kind) -> Variable {
        self.kinds.push(kind)
    }

    /// Makes a new, empty block.
    pub fn add_block(&mut self, frequency: f32, parameters: &[Variable]) -> Block {
        let parameters = parameters.to_vec();
        self.blocks.push(BlockRecord { frequency, parameters, ..BlockRecord::default() })
    }

    /// Adds `to` as the next successor of `from`.
    pub fn add_edge(&mut self, from: Block, to: Block, arguments: &[Variable]) {
        self.blocks[from].successors.push(to);
        self.blocks[from].arguments.push(arguments.to_vec());
    }

    /// Appends an instruction that clobbers nothing and is no safepoint.
    ///
    /// # Panics
    /// If another block has been appended to since this one was: blocks are filled one at a time.
    pub fn add_instruction(&mut self, block: Block, operands: &[Operand]) -> Instruction {
        let (range, next) = (&mut self.blocks[block].instructions, self.instructions.len());
        if range.start == range.end {
            *range = next..next;
        }
        assert_eq!(range.end, next, "a block's instructions must be added together");
        range.end += 1;
        self.instructions.push(InstructionRecord {
            operands: operands.into(),
            clobbers: RegisterSet::EMPTY,
            is_safepoint: false,
        })
    }

    /// Appends an instruction that clobbers every register and is a safepoint.
    ///
    /// # Panics
    /// As [`Routine::add_instruction`] does.
    pub fn add_call(&mut self, block: Block, operands: &[Operand]) -> Instruction {
        let call = self.add_instruction(block, operands);
        self.set_effects(call, RegisterSet::ALL, true);
        call
    }

    /// Says what the instruction does besides reading and writing its operands.
    pub fn set_effects(&mut self, at: Instruction, clobbers: RegisterSet, is_safepoint: bool) {
        self.instructions[at].clobbers = clobbers;
        self.instructions[at].is_safepoint = is_safepoint;
    }
}

impl Function for Routine {
    fn block_count(&self) -> usize {
        self.blocks.len()
    }

    fn variable_count(&self) -> usize {
        self.kinds.len()
    }

    fn instructions(&self, block: Block) -> Range<usize> {
        self.blocks[block].instructions.clone()
    }

    fn parameters(&self, block: Block) -> &[Variable] {
        &self.blocks[block].parameters
    }

    fn successors(&self, block: Block) -> &[Block] {
        &self.blocks[block].successors
    }

    fn arguments(&self, block: Block, successor: usize) -> &[Variable] {
        &self.blocks[block].arguments[successor]
    }

    fn frequency(&self, block: Block) -> f32 {
        self.blocks[block].frequency
    }

    fn operands(&self, instruction: Instruction) -> &[Operand] {
        &self.instructions[instruction].operands
    }

    fn clobbers(&self, instruction: Instruction) -> RegisterSet {
        self.instructions[instruction].clobbers
    }

    fn is_safepoint(&self, instruction: Instruction) -> bool {
        self.instructions[instruction].is_safepoint
    }

    fn kind(&self, variable: Variable) -> Kind {
        self.kinds[variable]
    }
}
