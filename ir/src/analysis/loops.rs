//! Natural loops and how they nest. A cycle with more than one way in is not counted as a loop.

use index_vec::{IndexVec, index_vec};

use super::{Dominators, Predecessors};
use crate::{BlockId, Function};

index_vec::define_index_type! {
    /// Names a loop of one function.
    pub struct LoopId = u32;
}

/// The blocks that can reach a back edge to one header without passing through the header.
pub struct Loop {
    /// The block that dominates the rest.
    pub header: BlockId,
    /// The loop directly around it.
    pub parent: Option<LoopId>,
    /// How many loops it is in, itself included.
    pub depth: u32,
    /// Whether it has no loop inside it.
    pub innermost: bool,
}

/// The loops of a function.
pub struct Loops {
    /// Each loop, inner ones before those around them.
    pub loops: IndexVec<LoopId, Loop>,
    around: IndexVec<BlockId, Option<LoopId>>,
}

impl Loops {
    /// Finds them.
    pub fn new(function: &Function, predecessors: &Predecessors, dominators: &Dominators) -> Loops {
        let mut found =
            Loops { loops: IndexVec::new(), around: index_vec![None; function.blocks.len()] };
        for &header in dominators.preorder().iter().rev() {
            let sources = predecessors.of(header).iter().copied();
            let latches: Vec<_> =
                sources.filter(|&from| dominators.dominates(header, from)).collect();
            if !latches.is_empty() {
                found.claim(header, latches, predecessors);
            }
        }
        for id in found.loops.indices().rev() {
            let outside = found.loops[id].parent.map_or(0, |parent| found.loops[parent].depth);
            found.loops[id].depth = outside + 1;
        }
        found
    }

    /// The innermost loop that `block` is in.
    pub fn around(&self, block: BlockId) -> Option<LoopId> {
        self.around[block]
    }

    /// How many loops `block` is in.
    pub fn depth(&self, block: BlockId) -> u32 {
        self.around(block).map_or(0, |id| self.loops[id].depth)
    }

    /// Whether `block` is in loop `id`, or in a loop inside it.
    pub fn contains(&self, id: LoopId, block: BlockId) -> bool {
        self.outwards(self.around(block)).any(|around| around == id)
    }

    fn outwards(&self, from: Option<LoopId>) -> impl Iterator<Item = LoopId> {
        std::iter::successors(from, |&id| self.loops[id].parent)
    }

    /// Walks back from the latches to the header, stepping over the inner loops already found.
    fn claim(&mut self, header: BlockId, mut pending: Vec<BlockId>, predecessors: &Predecessors) {
        let id = self.loops.push(Loop { header, parent: None, depth: 0, innermost: true });
        self.around[header] = Some(id);
        while let Some(block) = pending.pop() {
            match self.outwards(self.around[block]).last() {
                None => {
                    self.around[block] = Some(id);
                    pending.extend(predecessors.of(block));
                }
                Some(inner) if inner != id => {
                    self.loops[inner].parent = Some(id);
                    self.loops[id].innermost = false;
                    pending.extend(predecessors.of(self.loops[inner].header));
                }
                Some(_) => {}
            }
        }
    }
}
