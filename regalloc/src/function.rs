//! The allocator's view of a function: one trait, and the operands it hands out.
//!
//! An instruction runs in four steps: it writes its early definitions, reads its uses, destroys
//! its clobbers (and, at a safepoint, lets the collector move objects), and writes its ordinary
//! definitions. Clobbers spare the instruction's own definitions.

use std::ops::Range;

use crate::register::{Class, Register, RegisterSet};

index_vec::define_index_type! {
    /// A value with one definition, or a constant.
    pub struct Variable = u32;
    DEBUG_FORMAT = "v{}";
}

index_vec::define_index_type! {
    /// A basic block. Block 0 is the entry.
    pub struct Block = u32;
    DEBUG_FORMAT = "b{}";
}

index_vec::define_index_type! {
    /// An instruction, numbered across the whole function.
    pub struct Instruction = u32;
    DEBUG_FORMAT = "i{}";
}

/// A function in SSA form with block parameters.
///
/// Block 0 is the entry: it has no parameters and no predecessors, and its first instruction
/// defines the incoming arguments. Every block is reachable. Critical edges, repeated edges and
/// irreducible loops are all allowed, and blocks may be numbered in any order.
pub trait Function {
    /// Blocks are numbered from 0 up to this.
    fn block_count(&self) -> usize;

    /// Variables are numbered from 0 up to this. Numbers may go unused.
    fn variable_count(&self) -> usize;

    /// The numbers of the block's instructions: at least one, shared with no other block. The
    /// last is the terminator, which may have uses but no definitions. Moves may be put between
    /// any two, so a comparison and the branch on its flags must be a single instruction.
    fn instructions(&self, block: Block) -> Range<usize>;

    /// The variables that the block defines on entry.
    fn parameters(&self, block: Block) -> &[Variable];

    /// Where the block's terminator can go, one entry for each edge.
    fn successors(&self, block: Block) -> &[Block];

    /// What the edge to `successors(block)[successor]` passes for its target's parameters.
    fn arguments(&self, block: Block, successor: usize) -> &[Variable];

    /// An estimate of how often the block runs: larger in loops, tiny but positive when cold.
    /// Only ratios matter, and the arms of a branch should add up to about the block before them.
    fn frequency(&self, block: Block) -> f32;

    /// The instruction's uses and definitions, in any order.
    fn operands(&self, instruction: Instruction) -> &[Operand];

    /// The registers whose contents the instruction destroys after reading its uses.
    fn clobbers(&self, instruction: Instruction) -> RegisterSet;

    /// Whether the collector can run during the instruction, which then gets a stack map.
    fn is_safepoint(&self, instruction: Instruction) -> bool;

    /// What the variable holds.
    fn kind(&self, variable: Variable) -> Kind;
}

/// What a variable holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kind {
    /// The registers it can live in.
    pub class: Class,
    /// Whether it may refer to an object that the collector moves.
    pub traced: bool,
    /// Whether it is a constant. A constant has no definition: it is loaded afresh wherever it is
    /// needed, takes no slot, and is in no stack map.
    pub constant: bool,
}

/// What an instruction does with an operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Reads it.
    Use,
    /// Writes it after reading every use, so it may share a register with one.
    Definition,
    /// Writes it while the uses are still needed, so it shares a register with none. A temporary
    /// is an early definition that nothing uses.
    EarlyDefinition,
}

/// Where an operand has to be. A number is the position of a use among the same operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Constraint {
    /// In any allocatable register of its class.
    Register,
    /// In this register, which need not be allocatable.
    Fixed(Register),
    /// In a register, or in its slot if it is spilled. For uses only; a constant gets a register.
    RegisterOrSlot,
    /// In the register of that use, which must be constrained to [`Constraint::Register`]. For
    /// ordinary definitions only, and at most one in an instruction.
    Tied(u8),
    /// Like [`Constraint::Tied`], but to whichever of two commuting uses is cheaper; the client
    /// compares locations to see which. Either use may be [`Constraint::RegisterOrSlot`].
    TiedToEither(u8, u8),
    /// In any register, but best in that of this use. For ordinary definitions only.
    Prefer(u8),
}

impl Constraint {
    pub(crate) fn fixed(self) -> Option<Register> {
        match self {
            Constraint::Fixed(register) => Some(register),
            _ => None,
        }
    }

    /// The positions of the uses that a tied definition chooses between.
    pub(crate) fn ties(self) -> Option<[u8; 2]> {
        match self {
            Constraint::Tied(position) => Some([position; 2]),
            Constraint::TiedToEither(first, second) => Some([first, second]),
            _ => None,
        }
    }
}

/// One mention of a variable by an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operand {
    /// The variable mentioned.
    pub variable: Variable,
    /// Whether it is read or written.
    pub role: Role,
    /// Where it has to be.
    pub constraint: Constraint,
}

impl Operand {
    /// A use of `variable`.
    pub const fn read(variable: Variable, constraint: Constraint) -> Self {
        Self::new(variable, Role::Use, constraint)
    }

    /// An ordinary definition of `variable`.
    pub const fn write(variable: Variable, constraint: Constraint) -> Self {
        Self::new(variable, Role::Definition, constraint)
    }

    /// An early definition of `variable`, or a temporary.
    pub const fn write_early(variable: Variable, constraint: Constraint) -> Self {
        Self::new(variable, Role::EarlyDefinition, constraint)
    }

    pub(crate) fn is_use(&self) -> bool {
        self.role == Role::Use
    }

    const fn new(variable: Variable, role: Role, constraint: Constraint) -> Self {
        Self { variable, role, constraint }
    }
}
