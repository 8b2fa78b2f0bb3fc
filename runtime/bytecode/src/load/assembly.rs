//! The steps of a whole program and the tables that they index, as they are gathered.
//!
//! A step that is added may be fused with the one before it, unless something jumps between them.

use std::collections::HashMap;

use bitvec::field::BitField;
use bitvec::vec::BitVec;
use exprsc_runtime::layout::TAG_MASK;

use crate::refusal::{Refusal, Result};
use crate::step::{Code, Slot, Step};

/// The landing that the oldest frame on the stack returns to.
pub(crate) const UNDERFLOW: usize = 0;
/// The landing that a barrier returns to.
pub(crate) const BARRIER: usize = 2;
/// The step that runs first.
pub(crate) const START: usize = 5;

const MOST_STEPS: usize = i32::MAX as usize / size_of::<Step>();
const MOST_MAP_WORDS: usize = 1 << 26;

#[derive(Default)]
pub(crate) struct Assembly {
    pub(crate) steps: Vec<Step>,
    /// Stack maps, in the runtime's format.
    pub(crate) maps: Vec<u64>,
    /// The operands that do not fit in a step.
    pub(crate) lists: Vec<Box<[Slot]>>,
    /// What to say at each step that should not be reached.
    pub(crate) messages: Vec<String>,
    /// The most slots that a function uses.
    pub(crate) widest_frame: usize,
    /// How many instructions the functions so far have had.
    pub(super) instructions: usize,
    /// The first step of each function.
    entries: Vec<usize>,
    /// The steps that name a function, each with that function.
    references: Vec<(usize, u32)>,
    known_maps: HashMap<Vec<u64>, i32>,
    /// The latest step that is jumped to.
    label: usize,
}

impl Assembly {
    /// The two stubs land in the frame that has returned, whose first slot is free.
    pub(super) fn new() -> Assembly {
        let stub = |code| [Code::Landing, code].map(|code| Step::new(code, &[Slot::new(0)], 0));
        let steps = [stub(Code::Underflow), stub(Code::Barrier)].concat();
        Assembly { steps, ..Assembly::default() }
    }

    pub(super) fn begin_function(&mut self, arity: u32, captures: u32) {
        self.add(Step::new(Code::Header, &[], two_halves(captures, arity)));
        let entry = self.label();
        self.entries.push(entry);
    }

    /// The index of the next step, which may then be jumped to.
    pub(super) fn label(&mut self) -> usize {
        self.label = self.steps.len();
        self.label
    }

    /// Adds a step, and returns the index of the one that does its work.
    pub(super) fn add(&mut self, step: Step) -> usize {
        let is_fusible = self.label < self.steps.len();
        match self.steps.last_mut().filter(|_| is_fusible) {
            Some(last) if let Some(both) = fuse(*last, step) => *last = both,
            _ => self.steps.push(step),
        }
        self.steps.len() - 1
    }

    /// Makes the step at `from` go to the one at `to`. Linking refuses code where that wraps.
    pub(super) fn aim(&mut self, from: usize, to: usize) {
        self.steps[from].target = to.wrapping_sub(from).wrapping_mul(size_of::<Step>()) as i32;
    }

    /// Notes that a step calls a function, or makes a closure of it.
    pub(super) fn refer(&mut self, step: usize, function: u32) {
        self.references.push((step, function));
    }

    pub(super) fn list(&mut self, slots: &[Slot]) -> usize {
        self.lists.push(slots.into());
        self.lists.len() - 1
    }

    /// The index of the map for a frame with a bit for each slot.
    pub(super) fn map(&mut self, live: &BitVec<u64>) -> Result<i32> {
        // The runtime counts slots from the lowest address.
        let bitmap =
            live.rchunks(64).map(|it| it.load_le::<u64>().reverse_bits() >> (64 - it.len()));
        let map = [two_halves(live.len() as u32, 0)].into_iter().chain(bitmap).collect();
        if self.maps.len() > MOST_MAP_WORDS {
            return Err(Refusal::TooLarge);
        }
        Ok(*self.known_maps.entry(map).or_insert_with_key(|map| {
            self.maps.extend(map);
            (self.maps.len() - map.len()) as i32
        }))
    }

    /// Fills in what steps know of functions. No step is added afterwards, so none moves.
    pub(super) fn link(&mut self) -> Result {
        if self.steps.len() > MOST_STEPS {
            return Err(Refusal::TooLarge);
        }
        self.known_maps = HashMap::new();
        for (step, function) in std::mem::take(&mut self.references) {
            if matches!(self.steps[step].code, Code::NewSingle | Code::NewObject) {
                self.steps[step].constant = self.entry(function as usize);
            } else {
                self.aim(step, self.entries[function as usize]);
            }
        }
        Ok(())
    }

    /// The address of a function's code.
    pub(super) fn entry(&self, function: usize) -> u64 {
        self.address(self.entries[function]) as u64
    }

    pub(crate) fn address(&self, step: usize) -> *const Step {
        self.steps.as_ptr().wrapping_add(step)
    }
}

/// The word that holds a structure of two `u32`s.
fn two_halves(first: u32, second: u32) -> u64 {
    let [low, high] =
        if cfg!(target_endian = "little") { [first, second] } else { [second, first] };
    u64::from(high) << u32::BITS | u64::from(low)
}

/// The step that does the work of two.
fn fuse(first: Step, second: Step) -> Option<Step> {
    use Code::*;
    let ([a, b, c, d], [next_a, next_b, next_c, _]) = (first.slots, second.slots);
    // A test for overflow that is not yet fused has its unwanted result in `d` as well.
    let is_same_sum = (first.when, d, b, c, first.small, first.constant)
        == (true, a, next_b, next_c, second.small, second.constant);
    let test = |code, slots| Step { code, slots, constant: first.constant, ..second };
    Some(match (first.code, second.code) {
        (Move, Move) => Step::new(MoveTwo, &[a, b, next_a, next_b], 0),
        (Move, Jump) => Step { code: MoveJump, ..first },
        (MoveTwo, Jump) => Step { code: MoveTwoJump, ..first },
        (Constant, Jump) => Step { code: ConstantJump, ..first },
        (AddConstant, Jump) => Step { code: AddConstantJump, ..first },
        (Load, Below) if next_c == a => test(LoadBelow, [a, b, next_b, c]),
        (Load, Masked) if next_b == a && second.constant == TAG_MASK => {
            test(LoadTagged, first.slots)
        }
        (_, plain) if checked(plain) == Some(first.code) && is_same_sum => {
            Step { slots: second.slots, ..first }
        }
        _ => return None,
    })
}

/// The code that tests a step for overflow.
pub(super) fn checked(code: Code) -> Option<Code> {
    Some(match code {
        Code::Add => Code::CheckedAdd,
        Code::AddConstant => Code::CheckedAddConstant,
        Code::Subtract => Code::CheckedSubtract,
        Code::Multiply => Code::CheckedMultiply,
        Code::MultiplyConstant => Code::CheckedMultiplyConstant,
        _ => return None,
    })
}
