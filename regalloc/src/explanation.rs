//! What the allocator saw and decided, in a form fit for listings and drawings.

use std::ops::Range;

use index_vec::IndexVec;
use petgraph::graph::UnGraph;

use crate::allocation::Location;
use crate::function::{Block, Variable};
use crate::register::Register;

/// The working behind an allocation.
#[derive(Clone, Debug)]
pub struct Explanation {
    /// The variables live on entry to each block, in rising order, without its own parameters.
    pub live_in: IndexVec<Block, Vec<Variable>>,
    /// The variables live after each block's terminator, in rising order, edge arguments included.
    pub live_out: IndexVec<Block, Vec<Variable>>,
    /// The graph that was coloured.
    pub conflicts: UnGraph<Node, Link>,
    /// Where each variable is kept, sorted by variable and then by start.
    pub ranges: Vec<LiveRange>,
}

/// One stay of a variable in a register. A variable that was split has several.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Node {
    /// Whose value it is.
    pub variable: Variable,
    /// The colour it was given.
    pub register: Register,
    /// Whether the variable also spends time in a slot.
    pub spilled: bool,
}

/// Why two nodes are joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Link {
    /// They are live together, so they need different registers.
    Conflict,
    /// One is copied to the other, for nothing if they have the same register.
    Move,
}

/// A run of instructions, within one block, during which a location holds a variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LiveRange {
    /// The variable held.
    pub variable: Variable,
    /// Where it is held.
    pub location: Location,
    /// The numbers of the instructions.
    pub instructions: Range<usize>,
}
