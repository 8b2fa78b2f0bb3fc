//! A function after register allocation: blocks of operations on registers and memory.

use std::hash::{Hash, Hasher};

use exprsc_ir::Origin;
use exprsc_regalloc::{self as regalloc, Register, RegisterSet};
use index_vec::{IndexVec, index_vec};
use smallvec::{SmallVec, smallvec};

use super::frequency::Estimate;
use super::operation::{Address, Input, JumpTable, Operation};

index_vec::define_index_type! {
    /// Names a place in a function's code. The blocks of the SSA function keep their numbers.
    pub(crate) struct Label = u32;
}

pub(crate) struct Routine {
    pub blocks: IndexVec<Label, Block>,
    pub slot_count: usize,
    pub tables: Vec<JumpTable>,
    /// The blocks that are emitted, in order. It is empty until they are laid out.
    pub order: Vec<Label>,
    /// The point of each step that stands for another of the same code, with the other's.
    /// It is present if the code is to say which step each of its bytes is for.
    pub twins: Option<Vec<(Point, Point)>>,
}

pub(crate) struct Block {
    pub steps: Vec<Step>,
    pub terminator: Step,
    pub successors: SmallVec<[Label; 2]>,
    pub estimate: Estimate,
    /// How many edges lead to it, until jumps are threaded.
    pub entries: u32,
    /// Whether the frame is open when it starts.
    pub framed: bool,
    /// If it comes first in the code of a hot loop, the block that comes last.
    pub loop_bottom: Option<Label>,
}

/// An operation with the places of its operands.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Step {
    pub operation: Operation,
    pub result: Option<Register>,
    pub inputs: SmallVec<[Input<Register>; 2]>,
    /// Present at a safepoint.
    pub roots: Option<Box<Roots>>,
    pub origin: Origin,
    pub point: Unheeded<Point>,
}

/// Where a step is in the function that was allocated.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Point {
    Instruction(regalloc::Instruction),
    /// The move with this number before an instruction.
    Move(regalloc::Instruction, u32),
    /// The same on the edge from a block to its successor with this number.
    Edge(regalloc::Block, u32, u32),
    /// Within an instruction, or the call that it makes.
    During(regalloc::Instruction),
    /// It opens or closes the frame, and so is as good as the step after it.
    Frame,
    /// It is a jump that the back end has added.
    Unknown,
}

/// A part of a step that has no bearing on its code, and so none on whether two steps are equal.
#[derive(Clone, Copy)]
pub(crate) struct Unheeded<T>(pub T);

impl<T> PartialEq for Unheeded<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl<T> Eq for Unheeded<T> {}

impl<T> Hash for Unheeded<T> {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

/// The places that hold references at a safepoint.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Roots {
    pub registers: RegisterSet,
    /// A bit for each slot, up to the last that is set.
    pub slots: SmallVec<[u64; 2]>,
}

impl Routine {
    pub const ENTRY: Label = Label::from_raw_unchecked(0);

    /// Makes `steps` run on the edge to successor number `edge` of `from`, and on no other.
    /// The edge gets a block of its own only if it is critical. Returns the block that holds them.
    pub fn insert_on_edge(&mut self, from: Label, edge: usize, steps: Vec<Step>) -> Label {
        let (source, to) = (&self.blocks[from], self.blocks[from].successors[edge]);
        if source.terminator.operation == Operation::Jump {
            self.blocks[from].steps.extend(steps);
            return from;
        }
        if self.blocks[to].entries == 1 {
            self.blocks[to].steps.splice(..0, steps);
            return to;
        }
        let estimate = Estimate {
            frequency: source.estimate.frequency * source.estimate.chance(edge),
            cold: source.estimate.cold || self.blocks[to].estimate.cold,
            chances: [1.0; 2],
        };
        let jump = Step::new(Operation::Jump, source.terminator.origin);
        let block = Block { entries: 1, ..Block::new(steps, jump, smallvec![to], estimate) };
        let label = self.blocks.push(block);
        self.blocks[from].successors[edge] = label;
        label
    }

    /// The blocks that can be reached from `starts` along `edges` without entering any block
    /// that `open` refuses.
    pub fn flood<'a>(
        &self,
        starts: impl Iterator<Item = Label>,
        edges: impl Fn(Label) -> &'a [Label],
        open: impl Fn(Label) -> bool,
    ) -> IndexVec<Label, bool> {
        let mut reached: IndexVec<Label, bool> = index_vec![false; self.blocks.len()];
        let mut pending: Vec<Label> = starts.collect();
        while let Some(block) = pending.pop() {
            if !reached[block] && open(block) {
                reached[block] = true;
                pending.extend(edges(block));
            }
        }
        reached
    }
}

impl Block {
    pub fn new(
        steps: Vec<Step>,
        terminator: Step,
        successors: SmallVec<[Label; 2]>,
        estimate: Estimate,
    ) -> Block {
        Block {
            steps,
            terminator,
            successors,
            estimate,
            entries: 0,
            framed: false,
            loop_bottom: None,
        }
    }

    /// Each successor, with the chance of going there.
    pub fn edges(&self) -> impl DoubleEndedIterator<Item = (Label, f32)> {
        self.successors.iter().enumerate().map(|(edge, &next)| (next, self.estimate.chance(edge)))
    }
}

impl Step {
    /// A step with no operands.
    pub fn new(operation: Operation, origin: Origin) -> Step {
        let point =
            Unheeded(if operation == Operation::Jump { Point::Unknown } else { Point::Frame });
        Step { operation, result: None, inputs: SmallVec::new(), roots: None, origin, point }
    }

    /// The register that it writes.
    pub fn destination(&self) -> Register {
        self.result.expect("the operation has a result")
    }

    /// The place that a store, a barrier or an address computation is about.
    pub fn place(&self) -> Address<Register> {
        match self.inputs[0] {
            Input::Memory(address) => address,
            _ => unreachable!("the first input is a place"),
        }
    }
}
