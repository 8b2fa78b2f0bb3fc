//! Finds the expression trees in each block, so a value with one use stays on the operand stack.
//!
//! No instruction moves. An operand is left on the stack if the tree that computes it ends just
//! where the trees of the later operands begin. Any other is pushed at that point.

use std::borrow::Cow;

use exprsc_ir::analysis::{reverse_postorder, use_counts};
use exprsc_ir::{
    BlockId, Function, FunctionId, Instruction, Operand, Origin, Program, Terminator, Value,
};
use index_vec::{IndexVec, index_vec};
use smallvec::SmallVec;

use crate::backend::BlockParts;

pub(super) struct Schedule<'a> {
    pub function: &'a Function,
    /// The blocks in reverse postorder.
    pub order: Vec<BlockId>,
    pub blocks: IndexVec<BlockId, Block<'a>>,
    pub homes: IndexVec<Value, Home>,
}

/// Where a value waits for its uses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Home {
    /// It has none.
    Nowhere,
    Stack,
    Local,
}

pub(super) struct Block<'a> {
    pub instructions: &'a [Instruction],
    pub terminator: Cow<'a, Terminator>,
    pub origin: Origin,
    pub last_call: Option<FunctionId>,
    /// What is pushed before each instruction, and before the terminator.
    pub pushes: Vec<SmallVec<[Operand; 2]>>,
}

impl<'a> Schedule<'a> {
    pub fn new(program: &Program, function: &'a Function) -> Schedule<'a> {
        let counts = use_counts(function);
        let mut homes = index_vec![Home::Local; counts.len()];
        counts.indices().filter(|&it| counts[it] == 0).for_each(|it| homes[it] = Home::Nowhere);
        let schedule = |block| {
            let BlockParts { instructions, terminator, origin, last_call } =
                BlockParts::new(program, function, block);
            let pushes = find_trees(instructions, &terminator, &counts, &mut homes);
            Block { instructions, terminator, origin, last_call, pushes }
        };
        let blocks = function.blocks.iter().map(schedule).collect();
        Schedule { function, order: reverse_postorder(function), blocks, homes }
    }

    /// The value, if it has a local.
    pub fn stored(&self, value: Option<Value>) -> Option<Value> {
        value.filter(|&value| self.homes[value] == Home::Local)
    }
}

fn find_trees(
    instructions: &[Instruction],
    terminator: &Terminator,
    counts: &IndexVec<Value, u32>,
    homes: &mut IndexVec<Value, Home>,
) -> Vec<SmallVec<[Operand; 2]>> {
    let mut pushes = vec![SmallVec::new(); instructions.len() + 1];
    let mut tree_starts: Vec<usize> = Vec::with_capacity(pushes.len());
    let users = instructions.iter().map(|it| &it.operands[..]).chain([terminator.operands()]);
    for (mut start, operands) in users.enumerate() {
        for &operand in operands.iter().rev() {
            match instructions[..start].last().and_then(|before| before.result) {
                Some(value) if operand == value.into() && counts[value] == 1 => {
                    homes[value] = Home::Stack;
                    start = tree_starts[start - 1];
                }
                _ => pushes[start].push(operand),
            }
        }
        tree_starts.push(start);
    }
    // They were found from the innermost and last to the outermost and first.
    pushes.iter_mut().for_each(|pushed| pushed.reverse());
    pushes
}
