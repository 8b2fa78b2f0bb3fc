//! The passes that work across calls.

pub(super) mod closure_copies;
pub(super) mod dispatch;
pub(super) mod early_exits;
pub(super) mod incidental;
pub(super) mod inline;
pub(super) mod rare;
pub(super) mod signatures;
pub(super) mod specialize;
pub(super) mod unroll;
pub(super) mod unused;

use crate::analysis::{Definitions, cold_blocks};
use crate::edit::CallSite;
use crate::{Constant, Function, FunctionId, Operand, Operation, Shape, Terminator};

/// Roughly how much code the hot part of a function will be. Jumps and returns vanish when it is
/// inlined.
fn weight(function: &Function) -> usize {
    let cold = cold_blocks(function);
    let hot = function.blocks.iter().zip(&cold).filter(|(_, cold)| !**cold);
    hot.map(|(block, _)| {
        let is_free = matches!(
            block.terminator,
            Terminator::Jump(_) | Terminator::Return(_) | Terminator::Unreachable
        );
        block.size() - usize::from(is_free)
            + block.calls().map(|(_, arguments)| arguments.len() / 2).sum::<usize>()
    })
    .sum()
}

/// The direct calls in the hot blocks of `function` whose callees are `wanted`.
fn hot_calls(function: &Function, wanted: impl Fn(FunctionId) -> bool) -> Vec<CallSite> {
    let cold = cold_blocks(function);
    let hot = function.blocks.indices().filter(|&block| !cold[block]);
    hot.flat_map(|block| CallSite::direct_in(function, block))
        .filter(|site| wanted(site.callee))
        .collect()
}

/// Whether `operand` is a procedure that is made, or named, on the spot.
fn is_new_procedure(function: &Function, definitions: &Definitions, operand: Operand) -> bool {
    matches!(operand, Operand::Constant(Constant::Procedure(_)))
        || definitions
            .instruction(function, operand)
            .is_some_and(|made| matches!(made.operation, Operation::Allocate(Shape::Closure(_))))
}
