//! What the checker reports when an allocation is wrong.

use std::fmt;

use crate::allocation::{Location, Move};
use crate::function::{Instruction, Variable};

/// A flaw in an allocation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Violation {
    /// Where it shows. For a move on an edge, this is the terminator that the edge leaves.
    pub instruction: Instruction,
    /// What is wrong.
    pub fault: Fault,
}

/// The kinds of flaw that the checker tells apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// The locations do not match the operands in number, or a stack map is missing or unasked for.
    Incomplete,
    /// The variable's location breaks its constraint.
    Misplaced(Variable, Location),
    /// On some path, the location that the variable is read from does not hold its current value.
    WrongValue(Variable, Location),
    /// Two definitions share the location.
    Overlap(Location),
    /// The move is one that the client has not agreed to make.
    IllegalMove(Move),
    /// The stack map lists a location that may hold no valid reference.
    FalseRoot(Location),
}

impl fmt::Display for Violation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "at {:?}, ", self.instruction)?;
        match self.fault {
            Fault::Incomplete => write!(out, "the allocation does not match the instruction"),
            Fault::Misplaced(variable, at) => write!(out, "{variable:?} may not be in {at:?}"),
            Fault::WrongValue(variable, at) => write!(out, "{at:?} does not hold {variable:?}"),
            Fault::Overlap(at) => write!(out, "{at:?} is defined twice"),
            Fault::IllegalMove(Move { from, to }) => write!(out, "{from:?} may not move to {to:?}"),
            Fault::FalseRoot(at) => {
                write!(out, "{at:?} is in the stack map but holds no reference")
            }
        }
    }
}

impl std::error::Error for Violation {}
