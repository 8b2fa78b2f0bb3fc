//! The allocator's decisions in the order that it makes them, kept only for an explanation.

use index_vec::IndexVec;
use petgraph::graph::NodeIndex;

use crate::allocation::Slot;
use crate::function::{Block, Instruction, Variable};
use crate::program::Program;
use crate::register::{Register, RegisterSet};

/// A variable that has a slot, and the place that most needs it to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spill {
    /// The variable.
    pub variable: Variable,
    /// Its slot.
    pub slot: Slot,
    /// The instruction at which it was denied a register.
    pub at: Instruction,
    /// Why it was.
    pub cause: Cause,
}

/// Why a live variable was denied a register.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cause {
    /// The instruction overwrites every register of its class, as a call does.
    Clobbered,
    /// More values were live than there are registers, and it was the cheapest to do without.
    Crowded,
    /// Paths join, some have it only in a slot, and its next use is not worth loading it there.
    Idle,
}

/// One decision of colouring. A node stands for all that have been merged with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Step {
    /// A move joins the two, and from now on they are one.
    Merged { node: NodeIndex, other: NodeIndex },
    /// A move joins the two, but they conflict, or no register is open to both.
    KeptApart { node: NodeIndex, other: NodeIndex },
    /// It asked for the register of a node that a move joins it to, or else for one that an
    /// instruction demands, and has it if nothing stood in the way.
    Asked { node: NodeIndex, register: Register, like: Option<NodeIndex>, granted: bool },
    /// It left the graph, to be coloured after the `neighbours` that it still had there. It is sure
    /// of a register only if they are fewer than its `choices`.
    SetAside { node: NodeIndex, neighbours: usize, choices: usize },
    /// It came back and took one of the `free` registers.
    Chosen { node: NodeIndex, register: Register, free: RegisterSet, saves_move: bool },
    /// It came back to find no register free, so its merges were undone.
    Dissolved { node: NodeIndex },
    /// No one register is free for all of it, so it is moved among them as need be.
    Uncoloured { node: NodeIndex },
}

/// A variable's loss of its register, in the allocator's own numbering.
#[derive(Clone, Copy)]
pub(crate) struct Denial {
    pub(crate) variable: Variable,
    pub(crate) block: Block,
    pub(crate) at: Instruction,
    pub(crate) cause: Cause,
}

/// A list that an ordinary allocation does not keep.
pub(crate) struct Journal<T>(Option<Vec<T>>);

impl<T> Journal<T> {
    pub(crate) fn new(is_kept: bool) -> Self {
        Journal(is_kept.then(Vec::new))
    }

    pub(crate) fn is_kept(&self) -> bool {
        self.0.is_some()
    }

    pub(crate) fn note(&mut self, entry: impl FnOnce() -> T) {
        if let Some(entries) = &mut self.0 {
            entries.push(entry());
        }
    }

    pub(crate) fn entries(&self) -> &[T] {
        self.0.as_deref().unwrap_or_default()
    }
}

/// Blames each slot on one of its variable's denials, in any walk. A call on a main path is the best
/// cause, since no number of registers would help; so one of the `crossings`, where the variable was
/// already in its slot, is better than the want of registers that put it there.
pub(crate) fn spills(
    program: &Program,
    slots: &IndexVec<Variable, Option<Slot>>,
    denials: &[Denial],
    crossings: &[Denial],
) -> Vec<Spill> {
    let mut worst: IndexVec<Variable, Option<(_, &Denial)>> = program.per_variable(None);
    let all = denials.iter().map(|it| (it, true)).chain(crossings.iter().map(|it| (it, false)));
    for (denial, is_eviction) in all {
        let (block, is_call) = (&program.blocks[denial.block], denial.cause == Cause::Clobbered);
        let weight =
            (denial.cause != Cause::Idle, !block.is_cold, is_call, is_eviction, block.frequency);
        if worst[denial.variable].is_none_or(|(known, _)| weight > known) {
            worst[denial.variable] = Some((weight, denial));
        }
    }
    let spill = |denial: &Denial| {
        let Denial { variable, at, cause, .. } = *denial;
        Some(Spill {
            variable,
            slot: slots[variable]?,
            at: program.instructions[at].original,
            cause,
        })
    };
    let mut worst: Vec<&Denial> = worst.into_iter().flatten().map(|(_, denial)| denial).collect();
    worst.sort_by_key(|denial| denial.at);
    worst.into_iter().filter_map(spill).collect()
}
