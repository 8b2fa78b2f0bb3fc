//! Tests for the base case of a branching recursion before each recursive call.
//!
//! Most calls in such a recursion are leaves, which return at once. The few cheap instructions that
//! tell so are copied to the call, which is then made only if there is work to do.

use index_vec::{IndexVec, index_vec};

use super::hot_calls;
use crate::analysis::calls::{bottom_up, callees};
use crate::analysis::{Structure, cold_blocks, order_blocks};
use crate::edit::splice;
use crate::{
    Block, BlockId, Callee, Edge, Function, FunctionId, Operation, Program, Span, Terminator,
};

/// The most instructions and branches that are copied.
const LONGEST: usize = 6;
const LARGEST_FUNCTION: usize = 1_000;

/// For each recursive function with a cheap base case: its group, and its code as far as that case.
pub(crate) struct Openings(IndexVec<FunctionId, (usize, Option<Function>)>);

impl Openings {
    pub(crate) fn new(program: &Program) -> Openings {
        let mut openings: IndexVec<FunctionId, _> = index_vec![(0, None); program.functions.len()];
        for (number, group) in bottom_up(&program.functions).into_iter().enumerate() {
            for &id in &group {
                let function = &program.functions[id];
                let is_recursive = group.len() > 1 || callees(function).any(|callee| callee == id);
                let is_plain = function.numeric.is_none() && function.size() <= LARGEST_FUNCTION;
                openings[id] =
                    (number, (is_recursive && is_plain).then(|| opening(id, function)).flatten());
            }
        }
        Openings(openings)
    }

    /// Says whether `function`, which is function `id`, was changed.
    pub(crate) fn inline(&self, id: FunctionId, function: &mut Function) -> bool {
        let sites = hot_calls(function, |callee| {
            self.0[callee].0 == self.0[id].0 && self.0[callee].1.is_some()
        });
        let branches = match sites[..] {
            [] => false,
            [only] => Structure::new(function).loops(function).around(only.block).is_some(),
            _ => function.size() <= LARGEST_FUNCTION,
        };
        for site in sites.into_iter().filter(|_| branches) {
            self.0[site.callee].1.iter().for_each(|opening| _ = splice(function, site, opening));
        }
        branches
    }
}

/// The function as far as its first return, calling the whole of it on every other path.
fn opening(id: FunctionId, function: &Function) -> Option<Function> {
    let cold = cold_blocks(function);
    let is_cheap = |block: &Block| {
        let mut operations = block.instructions.iter().map(|instruction| instruction.operation);
        operations
            .all(|operation| matches!(operation, Operation::Arithmetic(_) | Operation::Load(_)))
    };
    let returns = |&block: &BlockId| {
        matches!(function.blocks[block].terminator, Terminator::Return(_))
            && is_cheap(&function.blocks[block])
    };
    let (mut path, mut length) = (Vec::new(), 0);
    let mut next = Function::ENTRY;
    loop {
        let block = &function.blocks[next];
        length += block.size() - usize::from(!matches!(block.terminator, Terminator::Branch(..)));
        if length > LONGEST || !is_cheap(block) || path.contains(&next) {
            return None;
        }
        path.push(next);
        let hot: Vec<BlockId> = block.successors().filter(|&successor| !cold[successor]).collect();
        next = match hot[..] {
            [] if returns(&next) && path.len() > 1 => break,
            [only] => only,
            _ => hot.into_iter().find(returns)?,
        };
    }

    let mut opening = function.clone();
    let call = Terminator::TailCall(
        Callee::Function(id),
        function.parameters().iter().map(|&parameter| parameter.into()).collect(),
    );
    let whole = opening.blocks.push(Block::new(call, Span::default()));
    for step in path.windows(2) {
        for edge in opening.blocks[step[0]]
            .terminator
            .edges_mut()
            .iter_mut()
            .filter(|edge| edge.target != step[1])
        {
            *edge = Edge::new(whole, []);
        }
    }
    order_blocks(&mut opening);
    Some(opening)
}
