//! Turns a function's tail calls of itself into a loop.

use crate::{Callee, Edge, Function, FunctionId, Terminator};

/// Says whether there were any.
pub(crate) fn loop_self_tail_calls(id: FunctionId, function: &mut Function) -> bool {
    let is_self = |terminator: &Terminator| match *terminator {
        Terminator::TailCall(callee, _) => callee == Callee::Function(id),
        _ => false,
    };
    if !function.blocks.iter().any(|block| is_self(&block.terminator)) {
        return false;
    }
    let header = function.add_header();
    for block in function.blocks.iter_mut().filter(|block| is_self(&block.terminator)) {
        block.terminator =
            Terminator::Jump(Edge::new(header, block.terminator.operands().iter().copied()));
    }
    true
}
