//! The ways a client can break the contract of [`Function`](crate::Function).

use std::fmt;

use crate::function::{Block, Instruction, Variable};

/// Why a function cannot be allocated. Each is a fault in the input, never bad luck in colouring.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    /// A register is in the wrong bank or listed twice, or a scratch register is allocatable.
    BadEnvironment,
    /// There is no block, or block 0 has parameters or predecessors.
    BadEntry,
    /// No path leads to the block.
    Unreachable(Block),
    /// The block is empty, or its last instruction defines a variable.
    BadTerminator(Block),
    /// An edge from the block has no target, or arguments that do not match the parameters.
    BadEdge(Block),
    /// The variable is used where no definition dominates, or its number is out of range.
    Undefined(Variable),
    /// The variable is defined twice, or is a constant and has a definition.
    Redefined(Variable),
    /// The instruction's constraints contradict each other or their operands.
    BadConstraint(Instruction),
    /// The instruction needs more registers at once than the environment has.
    TooFewRegisters(Instruction),
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BadEnvironment => write!(out, "a register is misplaced or listed twice"),
            Self::BadEntry => {
                write!(out, "the entry is missing, or has parameters or predecessors")
            }
            Self::Unreachable(block) => write!(out, "{block:?} is unreachable"),
            Self::BadTerminator(block) => {
                write!(out, "{block:?} must end in an instruction that defines nothing")
            }
            Self::BadEdge(block) => write!(out, "an edge from {block:?} does not match its target"),
            Self::Undefined(variable) => {
                write!(out, "{variable:?} is used where it is not defined")
            }
            Self::Redefined(variable) => write!(out, "{variable:?} has one definition too many"),
            Self::BadConstraint(at) => write!(out, "the constraints of {at:?} cannot be met"),
            Self::TooFewRegisters(at) => write!(out, "{at:?} needs more registers than there are"),
        }
    }
}

impl std::error::Error for Error {}
