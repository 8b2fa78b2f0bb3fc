//! The allocator's answer: a location for each operand, the moves to insert, and stack maps.

use bitvec::slice::BitSlice;

use crate::function::{Block, Instruction, Variable};
use crate::register::{Register, RegisterSet};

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
/// may go straight to a slot, and the scratch registers are free while a constant is loaded.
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
#[derive(Clone, Debug, Default)]
pub struct Allocation {}

impl Allocation {
    /// The location of each of the instruction's operands, in their order.
    pub fn locations(&self, _instruction: Instruction) -> &[Location] {
        &[]
    }

    /// The moves to make, one after another, just before the instruction.
    pub fn moves_before(&self, _instruction: Instruction) -> &[Move] {
        &[]
    }

    /// The moves to make, one after another, on the edge to `successors(block)[successor]` and on
    /// no other. They run after the terminator has read its uses.
    pub fn moves_on_edge(&self, _block: Block, _successor: usize) -> &[Move] {
        &[]
    }

    /// How many slots the frame needs.
    pub fn slot_count(&self) -> usize {
        0
    }

    /// The instruction's stack map, if it is a safepoint.
    pub fn stack_map(&self, _instruction: Instruction) -> Option<StackMap<'_>> {
        None
    }
}
