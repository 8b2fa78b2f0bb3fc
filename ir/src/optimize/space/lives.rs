//! Where one value is live, found by walking back from its uses.
//!
//! The passes here ask about a few values, and about the life that one would have with fewer uses.
//! The back ends' live sets, which are for all values at once, answer neither cheaply.

use index_vec::{IndexVec, index_vec};

use crate::analysis::Predecessors;
use crate::hash::Set;
use crate::{BlockId, Function, Operand, Value};

/// An instruction by its block and index. The index after the last is the terminator's.
pub(in crate::optimize) type Point = (BlockId, usize);

/// Where each value of a function is defined and used.
pub(in crate::optimize) struct Lives<'a> {
    function: &'a Function,
    pub(super) predecessors: Predecessors,
    /// The block of each definition, and the index of the first instruction after it.
    pub(in crate::optimize) starts: IndexVec<Value, Point>,
    /// In order.
    pub(super) uses: IndexVec<Value, Vec<Point>>,
}

/// The points from which some uses of a value can be reached, without its being defined anew.
pub(in crate::optimize) struct Life<'a> {
    function: &'a Function,
    uses: Vec<Point>,
    /// The blocks at whose start it is live.
    pub(in crate::optimize) entered: Set<BlockId>,
}

impl<'a> Lives<'a> {
    pub(in crate::optimize) fn new(function: &'a Function) -> Self {
        let mut starts = index_vec![(Function::ENTRY, 0); function.values.len()];
        let mut uses = index_vec![Vec::new(); function.values.len()];
        for (id, block) in function.blocks.iter_enumerated() {
            let mut note = |operands: &[Operand], index| {
                let values = operands.iter().filter_map(|operand| operand.value());
                values.for_each(|value| uses[value].push((id, index)));
            };
            block.parameters.iter().for_each(|&parameter| starts[parameter] = (id, 0));
            for (index, instruction) in block.instructions.iter().enumerate() {
                note(&instruction.operands, index);
                instruction.result.inspect(|&result| starts[result] = (id, index + 1));
            }
            let last = block.instructions.len();
            note(block.terminator.operands(), last);
            block.terminator.edges().iter().for_each(|edge| note(&edge.arguments, last));
        }
        Lives { function, predecessors: Predecessors::new(function), starts, uses }
    }

    pub(in crate::optimize) fn of(&self, value: Value) -> Life<'a> {
        self.until(value, self.uses[value].clone())
    }

    /// The life that `value` would have with only these of its uses, which are in order.
    pub(super) fn until(&self, value: Value, uses: Vec<Point>) -> Life<'a> {
        let mut pending: Vec<BlockId> = uses.iter().map(|&(block, _)| block).collect();
        let mut entered = Set::default();
        while let Some(block) = pending.pop() {
            if block != self.starts[value].0 && entered.insert(block) {
                pending.extend(self.predecessors.of(block));
            }
        }
        Life { function: self.function, uses, entered }
    }
}

impl Life<'_> {
    pub(in crate::optimize) fn uses(&self) -> &[Point] {
        &self.uses
    }

    /// Whether it goes on after an instruction, which is not before its definition.
    pub(in crate::optimize) fn outlasts(&self, (block, index): Point) -> bool {
        let next = self.uses.partition_point(|&point| point <= (block, index));
        self.uses.get(next).is_some_and(|&(later, _)| later == block)
            || self.function.blocks[block].successors().any(|next| self.entered.contains(&next))
    }
}
