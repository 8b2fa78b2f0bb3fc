//! Rewrites a function by the types of its values.
//!
//! A check whose answer is known goes, a value of a type with one value becomes that constant, a
//! call of a procedure whose code is known becomes direct, and code that cannot run is cut off.

use super::solve::Scope;
use super::{Kinds, Type};
use crate::analysis::{Structure, order_blocks};
use crate::edit::Substitution;
use crate::optimize::Context;
use crate::{
    Block, Callee, Constant, Function, Instruction, Operand, Operands, Operation, Procedure,
    Representation, Terminator,
};

/// Narrows `function`, and says whether it changed.
pub(crate) fn narrow(
    context: &Context,
    function: &mut Function,
    structure: &Structure,
    mut scope: Scope,
) -> bool {
    let mut substitution = Substitution::new(function);
    let mut changed = false;
    for &id in structure.dominators.preorder() {
        let block = &mut function.blocks[id];
        if !scope.enter(id) {
            continue;
        }
        changed |= cut(context, block, id == Function::ENTRY, &scope);
        block.instructions.retain(|instruction| {
            let outcome = instruction.result.zip(outcome(context, instruction, &scope));
            outcome.map(|(result, outcome)| substitution.insert(result, outcome)).is_none()
        });
        block.change_calls(|callee, arguments| {
            changed |= make_direct(context, callee, arguments, &scope)
        });
        block.change_uses(|operand| {
            if let Some(constant) =
                operand.value().and_then(|_| context.only_value(scope.of(*operand)))
            {
                *operand = constant.into();
                changed = true;
            }
        });
    }
    changed |= substitution.apply(function);
    order_blocks(function);
    changed
}

/// Marks the values that never refer to the heap, so that they need no barrier and no stack map.
pub(crate) fn mark_immediates(function: &mut Function, scope: &Scope) {
    for (value, representation) in function.values.iter_mut_enumerated() {
        if *representation == Representation::Tagged && scope.of(value.into()).is_immediate() {
            *representation = Representation::Immediate;
        }
    }
}

/// Removes the ways out of `block` that are never taken.
fn cut(context: &Context, block: &mut Block, is_entry: bool, scope: &Scope) -> bool {
    let never_returns = |call: &Instruction| {
        call.operation.callee().is_some()
            && call.result.is_some_and(|result| scope.of(result.into()).is_never())
    };
    if let Some(index) = block.instructions.iter().position(never_returns) {
        block.instructions.truncate(index + 1);
        // A block that does nothing but leave for good through the library is reporting an error.
        let calls: Vec<Callee> = block
            .instructions
            .iter()
            .filter_map(|instruction| instruction.operation.callee())
            .collect();
        block.cold |=
            !is_entry && matches!(calls[..], [Callee::Function(callee)] if context.library[callee]);
        return std::mem::replace(&mut block.terminator, Terminator::Unreachable)
            != Terminator::Unreachable;
    }
    let Terminator::Branch(condition, operands, [then, otherwise]) = &block.terminator else {
        return false;
    };
    let subjects = scope.subjects(*condition, operands);
    block.terminator =
        match [true, false].map(|answer| context.assume(*condition, subjects, answer).is_some()) {
            [true, true] => return false,
            [true, false] => Terminator::Jump(then.clone()),
            [false, true] => Terminator::Jump(otherwise.clone()),
            [false, false] => Terminator::Unreachable,
        };
    true
}

/// What an instruction yields, if types tell without running it.
fn outcome(context: &Context, instruction: &Instruction, scope: &Scope) -> Option<Operand> {
    let operands = &instruction.operands;
    match instruction.operation {
        Operation::Select(condition) => {
            let answer = context.decide(condition, scope.subjects(condition, operands))?;
            Some(operands[condition.operands() + usize::from(!answer)])
        }
        Operation::Fail(failure) => failed(failure, operands[0], scope.of(operands[0])),
        _ => None,
    }
}

/// What [`Operation::Fail`] yields, if the type of its operand tells.
pub(crate) fn failed(failure: crate::FailureId, operand: Operand, values: Type) -> Option<Operand> {
    if values.is(Kinds::ERROR) {
        return Some(operand);
    }
    (!values.may_be(Kinds::ERROR)).then_some(Constant::Error(failure).into())
}

fn make_direct(
    context: &Context,
    callee: &mut Callee,
    arguments: &mut Operands,
    scope: &Scope,
) -> bool {
    arguments
        .last()
        .copied()
        .is_some_and(|procedure| call_directly(context, callee, arguments, scope.of(procedure)))
}

/// Makes a call of a closure direct, if the type of that `procedure` tells its code.
pub(crate) fn call_directly(
    context: &Context,
    callee: &mut Callee,
    arguments: &mut Operands,
    procedure: Type,
) -> bool {
    if let Callee::Closure | Callee::Listed = *callee
        && let Some(code) = procedure.code()
        && let Some(procedure) = context.procedures[code]
        && (procedure.arity == Procedure::LISTED) == (*callee == Callee::Listed)
        && procedure.arguments() as usize + 1 == arguments.len()
    {
        *callee = Callee::Function(code);
        arguments.truncate(arguments.len() - usize::from(procedure.captures == 0));
        return true;
    }
    false
}
