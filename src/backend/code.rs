//! The finished code of one function, with what the linker, collector and debugger must know of it.

use std::ops::Range;

use exprsc_ir::Origin;
use index_vec::IndexVec;
use object::elf::RelocationType;

use super::operation::{Immediate, Symbol};
use super::routine::{Label, Point, Roots};
use super::whereabouts::Whereabouts;

/// Each table is in rising order of offset from the first byte.
#[derive(Default)]
pub(crate) struct Code {
    pub bytes: Vec<u8>,
    /// What the address of the first byte must be a multiple of.
    pub alignment: u32,
    pub relocations: Vec<(u32, Relocation)>,
    /// The return address of each call during which the collector can run.
    pub safepoints: Vec<(u32, Safepoint)>,
    /// The source of the bytes from each offset to the next.
    pub origins: Vec<(u32, Origin)>,
    /// The return address of each call that a backtrace may find pending.
    pub returns: Vec<(u32, Origin)>,
    /// From each offset on, how far the stack pointer is below where it was on entry.
    pub depths: Vec<(u32, u32)>,
    /// The step that the bytes from each offset to the next are for, if that was asked for.
    pub points: Vec<(u32, Point)>,
    /// Where the variables of the source are, if a debugger is to know.
    pub whereabouts: Whereabouts,
    /// The offset of each label that is in the code.
    pub labels: IndexVec<Label, Option<u32>>,
    /// The offsets that each jump table leads to.
    pub tables: Vec<Vec<u32>>,
    /// The size of the frame, where there is one.
    pub frame_bytes: u32,
}

/// A field that the linker fills in.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Relocation {
    pub kind: RelocationType,
    pub symbol: Symbol,
    pub addend: i64,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Safepoint {
    /// The number of words between the stack pointer and the frame's return address.
    pub frame_words: u32,
    pub roots: Roots,
}

/// One disassembled instruction.
pub(crate) struct Decoded {
    pub bytes: Range<u32>,
    pub text: String,
    /// The offset that it branches to, if that is in the same function.
    pub target: Option<u32>,
}

/// Gives a disassembler the names of addresses.
pub(crate) trait Names {
    /// The name of an offset that a branch goes to.
    fn label(&self, offset: u32) -> String;
    fn immediate(&self, immediate: Immediate) -> String;
}

impl Code {
    /// The relocations of the given bytes.
    pub fn relocations_in(&self, bytes: Range<u32>) -> &[(u32, Relocation)] {
        let before = |limit| self.relocations.partition_point(|&(offset, _)| offset < limit);
        &self.relocations[before(bytes.start)..before(bytes.end)]
    }
}

impl Relocation {
    /// The address that it refers to.
    pub fn target(self) -> Immediate {
        Immediate { symbol: Some(self.symbol), value: self.addend }
    }
}
