//! Puts variables that are given values in several blocks into SSA form.
//!
//! A variable's value is looked for backwards from each use, and a parameter is added at every join
//! on the way. Many of those are redundant, and the next simplification removes them.

use std::collections::VecDeque;

use index_vec::{IndexVec, index_vec};
use smallvec::SmallVec;

use crate::analysis::{order_blocks, reverse_postorder};
use crate::hash::Map;
use crate::{BlockId, Constant, Function, Operand, Representation, Value};

/// Variables of one function, whose edges no longer change. Each is named by a value, and has that
/// value's representation.
pub(crate) struct Variables {
    /// Each reachable predecessor once. An unreachable block has none.
    predecessors: IndexVec<BlockId, SmallVec<[BlockId; 4]>>,
    at_start: Map<(Value, BlockId), Operand>,
    at_end: Map<(Value, BlockId), Operand>,
    /// Parameters that still lack their arguments, in the order they were added.
    unfilled: VecDeque<(Value, BlockId)>,
}

impl Variables {
    pub(crate) fn new(function: &Function) -> Variables {
        let mut predecessors: IndexVec<BlockId, SmallVec<_>> =
            index_vec![SmallVec::new(); function.blocks.len()];
        for block in reverse_postorder(function) {
            for successor in function.blocks[block].successors() {
                if predecessors[successor].last() != Some(&block) {
                    predecessors[successor].push(block);
                }
            }
        }
        Variables {
            predecessors,
            at_start: Map::default(),
            at_end: Map::default(),
            unfilled: VecDeque::new(),
        }
    }

    /// Says what `variable` holds at the end of `block`. All are said before any is asked for.
    pub(crate) fn define(&mut self, variable: Value, block: BlockId, value: Operand) {
        self.at_end.insert((variable, block), value);
    }

    /// What `variable` holds at the start of `block`.
    pub(crate) fn incoming(
        &mut self,
        function: &mut Function,
        variable: Value,
        mut block: BlockId,
    ) -> Operand {
        let mut passed: SmallVec<[BlockId; 8]> = SmallVec::new();
        let value = loop {
            if let Some(&known) = self.at_start.get(&(variable, block)) {
                break known;
            }
            passed.push(block);
            match self.predecessors[block][..] {
                [] if function.values[variable] == Representation::Word => {
                    break Constant::Word(0).into();
                }
                [] if function.values[variable] == Representation::Float => {
                    break Constant::Float(0).into();
                }
                [] => break Constant::Undefined.into(),
                [only] if let Some(&value) = self.at_end.get(&(variable, only)) => break value,
                [only] => block = only,
                _ => {
                    let parameter = function.namesake(variable);
                    function.blocks[block].parameters.push(parameter);
                    self.unfilled.push_back((variable, block));
                    break parameter.into();
                }
            }
        };
        self.at_start.extend(passed.into_iter().map(|block| ((variable, block), value)));
        value
    }

    /// Gives the new parameters their arguments, and drops the unreachable blocks.
    pub(crate) fn finish(mut self, function: &mut Function) {
        while let Some((variable, block)) = self.unfilled.pop_front() {
            for from in self.predecessors[block].clone() {
                let defined = self.at_end.get(&(variable, from)).copied();
                let value = defined.unwrap_or_else(|| self.incoming(function, variable, from));
                let edges = function.blocks[from].terminator.edges_mut().iter_mut();
                edges
                    .filter(|edge| edge.target == block)
                    .for_each(|edge| edge.arguments.push(value));
            }
        }
        order_blocks(function);
    }
}
