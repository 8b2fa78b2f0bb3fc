//! Shrink-wrapping: a frame exists only on the paths that need one.
//!
//! A block needs the frame if it calls, touches a slot, or is crossed by a slot's contents. So
//! does a hot block between two hot ones that do, which keeps the opening out of loops. What can be
//! reached from the entry without passing such a block runs bare. The frame is opened and closed
//! on the edges between the two kinds, and closed before leaving the function.

use exprsc_runtime::layout::WORD;
use index_vec::{IndexVec, index_vec};
use smallvec::SmallVec;

use super::operation::{Address, Base, Input, Operation};
use super::routine::{Block, Label, Routine, Step};

type Predecessors = IndexVec<Label, SmallVec<[Label; 4]>>;

/// A set of slots. The last bit stands for all the high ones, and so is never known to be dead.
type Slots = u64;
const HIGH_SLOTS: Slots = 1 << 63;

/// What a block does with the frame.
#[derive(Clone, Copy, Default)]
struct Usage {
    needed: bool,
    written: Slots,
    live_in: Slots,
}

pub(super) fn place_frames(routine: &mut Routine) {
    let usage: IndexVec<Label, Usage> = routine.blocks.iter().map(usage).collect();
    if !usage.iter().any(|usage| usage.needed) {
        return;
    }
    let needed = blocks_needing_frame(routine, usage);
    let successors = |block: Label| &routine.blocks[block].successors[..];
    let bare = routine.flood([Routine::ENTRY].into_iter(), successors, |block| !needed[block]);
    for (block, &bare) in routine.blocks.iter_mut().zip(&bare) {
        block.framed = !bare;
        if block.framed
            && matches!(block.terminator.operation, Operation::Return | Operation::TailCall(_))
        {
            block.steps.push(Step::new(Operation::CloseFrame, block.terminator.origin));
        }
    }
    for from in bare.indices() {
        for (edge, to) in routine.blocks[from].successors.clone().into_iter().enumerate() {
            if bare[from] != bare[to] {
                let change = if bare[from] { Operation::OpenFrame } else { Operation::CloseFrame };
                let step = Step::new(change, routine.blocks[from].terminator.origin);
                let holder = routine.insert_on_edge(from, edge, vec![step]);
                if holder != from {
                    routine.blocks[holder].framed = !bare[from];
                }
            }
        }
    }
    let entry = &mut routine.blocks[Routine::ENTRY];
    if std::mem::take(&mut entry.framed) {
        entry.steps.insert(0, Step::new(Operation::OpenFrame, Default::default()));
    }
}

fn blocks_needing_frame(
    routine: &Routine,
    mut usage: IndexVec<Label, Usage>,
) -> IndexVec<Label, bool> {
    let mut predecessors: Predecessors = index_vec![SmallVec::new(); usage.len()];
    for (label, block) in routine.blocks.iter_enumerated() {
        block.successors.iter().for_each(|&next| predecessors[next].push(label));
    }
    spread_liveness(&mut usage, &predecessors);
    let forwards = |block: Label| &routine.blocks[block].successors[..];
    let backwards = |block: Label| &predecessors[block][..];
    let users = usage.indices().filter(|&block| usage[block].needed);
    let after_use = routine.flood(users, forwards, |_| true);
    let required =
        |&block: &Label| usage[block].needed || usage[block].live_in != 0 && after_use[block];
    let hot = |block: Label| !routine.blocks[block].estimate.cold;
    let after = routine.flood(usage.indices().filter(required), forwards, hot);
    let before = routine.flood(usage.indices().filter(required), backwards, hot);
    usage.indices().map(|block| required(&block) || after[block] && before[block]).collect()
}

fn spread_liveness(usage: &mut IndexVec<Label, Usage>, predecessors: &Predecessors) {
    let mut pending: Vec<Label> =
        usage.indices().filter(|&block| usage[block].live_in != 0).collect();
    while let Some(block) = pending.pop() {
        for &earlier in &predecessors[block] {
            let fresh = usage[block].live_in & !usage[earlier].written & !usage[earlier].live_in;
            if fresh != 0 {
                usage[earlier].live_in |= fresh;
                pending.push(earlier);
            }
        }
    }
}

fn usage(block: &Block) -> Usage {
    let mut usage = Usage::default();
    for step in block.steps.iter().chain([&block.terminator]) {
        let (stored, loaded) =
            step.inputs.split_at(usize::from(step.operation == Operation::Store));
        let scanned = step.roots.as_ref().map_or(0, |roots| match roots.slots[..] {
            [] => 0,
            [low] => low,
            [low, ..] => low | HIGH_SLOTS,
        });
        let (read, written) = (slots(loaded) | scanned, slots(stored));
        usage.needed |= read | written != 0
            || matches!(step.operation, Operation::Call(_) | Operation::CallForeign(_));
        usage.live_in |= read & !usage.written;
        usage.written |= written & !HIGH_SLOTS;
    }
    usage
}

fn slots<R>(inputs: &[Input<R>]) -> Slots {
    inputs.iter().fold(0, |slots, input| match *input {
        Input::Memory(Address { base: Base::Stack, offset, .. }) => {
            slots | 1 << (offset as usize / WORD).min(63)
        }
        _ => slots,
    })
}
