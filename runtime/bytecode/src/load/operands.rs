//! The operand stack of a function, as it stands at each instruction.
//!
//! Each entry has a slot of its own, after the locals. But pushing a local or a constant takes no
//! step: the entry remembers where the value is, and the step that pops it looks there.

use bitvec::vec::BitVec;

use super::assembly::Assembly;
use crate::format::Roots;
use crate::refusal::{Refusal, Result, require};
use crate::step::{Code, Slot, Step};

/// Only this many entries from the top may be elsewhere than in their slots.
const WINDOW: usize = 16;

/// Where a value is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Source {
    /// In the slot with this index.
    Slot(usize),
    Constant(u64),
}

/// An entry of the stack.
#[derive(Clone, Copy)]
pub(super) struct Operand {
    pub(super) source: Source,
    /// The index of its own slot.
    pub(super) home: usize,
}

impl Operand {
    pub(super) fn constant(self) -> Option<u64> {
        match self.source {
            Source::Constant(bits) => Some(bits),
            Source::Slot(_) => None,
        }
    }

    /// A slot that holds it, which may take a step.
    pub(super) fn slot(self, assembly: &mut Assembly) -> Slot {
        match self.source {
            Source::Slot(index) => Slot::new(index),
            Source::Constant(_) => {
                self.copy_to(Slot::new(self.home), assembly);
                Slot::new(self.home)
            }
        }
    }

    pub(super) fn copy_to(self, to: Slot, assembly: &mut Assembly) {
        match self.source {
            Source::Slot(index) if Slot::new(index) == to => {}
            Source::Slot(index) => {
                _ = assembly.add(Step::new(Code::Move, &[to, Slot::new(index)], 0))
            }
            Source::Constant(bits) => _ = assembly.add(Step::new(Code::Constant, &[to], bits)),
        }
    }

    fn go_home(&mut self, assembly: &mut Assembly) {
        self.copy_to(Slot::new(self.home), assembly);
        self.source = Source::Slot(self.home);
    }
}

pub(super) struct Operands {
    locals: usize,
    entries: Vec<Operand>,
}

impl Operands {
    pub(super) fn new(locals: usize) -> Operands {
        Operands { locals, entries: Vec::new() }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The index of the slot for the next entry.
    pub(super) fn top(&self) -> usize {
        self.locals + self.entries.len()
    }

    pub(super) fn push(&mut self, source: Source, assembly: &mut Assembly) -> Result {
        let home = self.top();
        if home >= Slot::MOST {
            return Err(Refusal::TooLarge);
        }
        assembly.widest_frame = assembly.widest_frame.max(home + 1);
        self.make_room(assembly);
        self.entries.push(Operand { source, home });
        Ok(())
    }

    /// Sends home the entry that the next push takes out of the window.
    pub(super) fn make_room(&mut self, assembly: &mut Assembly) {
        if let Some(sinking) = self.entries.len().checked_sub(WINDOW) {
            self.entries[sinking].go_home(assembly);
        }
    }

    pub(super) fn pop<const COUNT: usize>(&mut self) -> Result<[Operand; COUNT]> {
        let popped = *self.entries.last_chunk().ok_or(UNDERFLOW)?;
        self.entries.truncate(self.entries.len() - COUNT);
        Ok(popped)
    }

    pub(super) fn pop_many(&mut self, count: u32) -> Result<Vec<Operand>> {
        let rest = self.entries.len().checked_sub(count as usize).ok_or(UNDERFLOW)?;
        Ok(self.entries.split_off(rest))
    }

    /// Lets no entry depend on a local that is about to change.
    pub(super) fn release(&mut self, local: usize, assembly: &mut Assembly) {
        let window = self.entries.iter_mut().rev().take(WINDOW);
        let dependents = window.filter(|entry| entry.source == Source::Slot(local));
        dependents.for_each(|entry| entry.go_home(assembly));
    }

    /// A bit for each slot up to the last that is in use, set for those that hold roots. In use are
    /// `keep` locals, the entries, and the popped entries that are `held`.
    pub(super) fn frame(
        &self,
        keep: usize,
        roots: &Roots,
        held: &[Operand],
    ) -> Result<BitVec<u64>> {
        let (mut live, mut size) = (roots.bits().clone(), keep);
        let fits = keep <= self.locals && live.len() <= self.top() + held.len();
        require(fits, "a root is outside its frame")?;
        // The entry below the window is at home, as all under it are.
        let window = self.entries.iter().rev().take(WINDOW + 1);
        for &Operand { source, home } in window.chain(held) {
            let is_root = home < live.len() && live.replace(home, false);
            if let Source::Slot(index) = source {
                size = size.max(index + 1);
                if is_root {
                    live.set(index, true);
                }
            }
        }
        live.resize(size.max(live.last_one().map_or(0, |last| last + 1)), false);
        Ok(live)
    }
}

const UNDERFLOW: Refusal = Refusal::Damaged("an instruction pops more than has been pushed");
