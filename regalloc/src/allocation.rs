//! The allocator's answer: a location for each operand, the moves to insert, and stack maps.

use std::ops::Range;

use bitvec::slice::BitSlice;
use bitvec::vec::BitVec;
use index_vec::IndexVec;

use crate::function::{Block, Instruction, Variable};
use crate::program::Edge;
use crate::register::{Register, RegisterSet};
use crate::rows::Rows;

index_vec::define_index_type! {
    /// A word of the frame, numbered from 0. It holds a value of either class.
    pub struct Slot = u32;
    DEBUG_FORMAT = "s{}";
}

/// A place that holds a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Location {
    /// A machine register.
    Register(Register),
    /// A word of the frame.
    Slot(Slot),
}

impl Location {
    /// The register, if it is one.
    pub fn register(self) -> Option<Register> {
        match self {
            Location::Register(register) => Some(register),
            Location::Slot(_) => None,
        }
    }
}

/// What a move reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    /// The contents of a register or slot.
    Location(Location),
    /// The value of a constant variable.
    Constant(Variable),
}

/// A copy for the client to emit. It never goes from slot to slot, nor between classes. A constant
/// may go straight to a slot, and the scratch registers are free while a constant is loaded. A load
/// or store moves the whole word: either scratch register may carry a slot of the other class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Move {
    /// What is read.
    pub from: Source,
    /// What is written.
    pub to: Location,
}

/// Where the collector finds, and must update, the references that outlive a safepoint. The
/// instruction's own definitions are not among them, nor are uses that die there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StackMap<'a> {
    /// Bit `n` is set if slot `n` holds a reference. It may be shorter than the frame.
    pub slots: &'a BitSlice,
    /// The registers that hold references; none is clobbered by the instruction.
    pub registers: RegisterSet,
}

/// Where every operand of a function lives, and the moves that get it there.
///
/// Its methods must be given only blocks, edges and instructions that the function has.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Allocation {
    /// The allocator's number for each of the client's instructions. The other tables use these.
    pub(crate) renumbered: IndexVec<Instruction, Instruction>,
    /// The number of the first edge out of each of the client's blocks.
    pub(crate) first_edge: IndexVec<Block, usize>,
    pub(crate) locations: Rows<Instruction, Location>,
    pub(crate) moves_before: Rows<Instruction, Move>,
    pub(crate) moves_on_edge: Rows<Edge, Move>,
    pub(crate) slot_count: usize,
    /// Sorted by instruction.
    pub(crate) safepoints: Vec<Safepoint>,
    pub(crate) root_slots: BitVec,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Safepoint {
    pub(crate) at: Instruction,
    pub(crate) registers: RegisterSet,
    /// Its part of [`Allocation::root_slots`].
    pub(crate) slots: Range<usize>,
}

impl Allocation {
    /// The location of each of the instruction's operands, in their order.
    pub fn locations(&self, instruction: Instruction) -> &[Location] {
        &self.locations[self.renumbered[instruction]]
    }

    /// The moves to make, one after another, just before the instruction.
    pub fn moves_before(&self, instruction: Instruction) -> &[Move] {
        &self.moves_before[self.renumbered[instruction]]
    }

    /// The moves to make, one after another, on the edge to `successors(block)[successor]` and on
    /// no other. They run after the terminator has read its uses.
    pub fn moves_on_edge(&self, block: Block, successor: usize) -> &[Move] {
        &self.moves_on_edge[Edge::new(self.first_edge[block] + successor)]
    }

    /// How many slots the frame needs.
    pub fn slot_count(&self) -> usize {
        self.slot_count
    }

    /// The instruction's stack map, if it is a safepoint.
    pub fn stack_map(&self, instruction: Instruction) -> Option<StackMap<'_>> {
        let wanted = self.renumbered[instruction];
        let found = self.safepoints.binary_search_by_key(&wanted, |safepoint| safepoint.at);
        let safepoint = &self.safepoints[found.ok()?];
        let slots = &self.root_slots[safepoint.slots.clone()];
        Some(StackMap { slots, registers: safepoint.registers })
    }
}
