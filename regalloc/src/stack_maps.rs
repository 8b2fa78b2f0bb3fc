//! Finds the slots that hold references at each safepoint.
//!
//! This is liveness again, of slots: one is live if a reference will be read from it before it is
//! next written. So every copy that matters is reported, and none that is stale or not yet stored.

use std::ops::Range;

use bitvec::vec::BitVec;

use crate::function::{Block, Instruction, Variable};
use crate::liveness;
use crate::program::{Edge, Program};
use crate::set::Set;
use crate::slots::Slots;
use crate::spill::{Access, Plan, Target, Whence};

/// The slot maps of all safepoints, end to end.
#[derive(Default)]
pub(crate) struct RootSlots {
    pub(crate) bits: BitVec,
    /// Where each safepoint's map is in `bits`, in order; no entries if every map is empty.
    pub(crate) spans: Vec<Range<usize>>,
}

struct Roots<'a> {
    program: &'a Program,
    plan: &'a Plan,
    slots: &'a Slots,
}

pub(crate) fn root_slots(program: &Program, plan: &Plan, slots: &Slots) -> RootSlots {
    if slots.count == 0 || !program.instructions.iter().any(|data| data.is_safepoint) {
        return RootSlots::default();
    }
    let roots = Roots { program, plan, slots };
    let sets = liveness::solve(
        program,
        |edge, live| roots.across_edge(edge, live),
        |block, live| roots.across_block(block, live, |_| {}),
    );
    let (mut words, mut spans) = (Vec::new(), Vec::new());
    for (block, mut live) in sets.live_out.into_iter_enumerated().rev() {
        roots.across_block(block, &mut live, |live| {
            spans.push(append(live, &mut words, slots.count))
        });
    }
    spans.reverse();
    RootSlots { bits: BitVec::from_vec(words), spans }
}

/// Copies the set to the end of `words`, a word at a time, and returns where its bits are.
fn append(set: &Set, words: &mut Vec<usize>, slot_count: usize) -> Range<usize> {
    let first = words.len();
    set.for_each_word(&mut |number, bits| {
        words.resize(first + number, 0);
        words.push(bits.into_inner());
    });
    let [start, end] = [first, words.len()].map(|word| word * usize::BITS as usize);
    start..end.min(start + slot_count)
}

impl Roots<'_> {
    fn across_edge(&self, edge: Edge, live: &mut Set) {
        let transfers = || self.plan.transfers(self.program, &self.slots.of, edge);
        for transfer in transfers() {
            if let Target::SlotOf(variable) = transfer.to {
                self.write(variable, live);
            }
        }
        for transfer in transfers().filter(|transfer| matches!(transfer.from, Whence::Saved)) {
            self.read(transfer.source, live);
        }
    }

    fn across_block(&self, block: Block, live: &mut Set, mut at_safepoint: impl FnMut(&Set)) {
        for instruction in self.program.instructions_of(block).rev() {
            self.across_instruction(instruction, live, &mut at_safepoint);
        }
        for arrival in self.plan.arrivals[block].iter().filter(|arrival| arrival.is_stored) {
            self.write(arrival.variable, live);
        }
    }

    fn across_instruction(&self, at: Instruction, live: &mut Set, at_safepoint: impl FnOnce(&Set)) {
        for (_, operand) in self.program.definitions(at) {
            if self.plan.stored_at_definition[operand.variable] {
                self.write(operand.variable, live);
            }
        }
        if self.program.instructions[at].is_safepoint {
            at_safepoint(live);
        }
        for (index, operand) in self.program.uses(at) {
            if self.plan.access[index] != Access::Held {
                self.read(operand.variable, live);
            }
        }
    }

    fn write(&self, variable: Variable, live: &mut Set) {
        if let Some(slot) = self.slots.of[variable] {
            live.remove(slot.index());
        }
    }

    fn read(&self, variable: Variable, live: &mut Set) {
        if let Some(slot) = self.slots.of[variable].filter(|_| self.program.is_root(variable)) {
            live.insert(slot.index());
        }
    }
}
