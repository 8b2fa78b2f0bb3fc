//! Rewrites a function by the types of its values.
//!
//! A check whose answer is known goes, a value of a type with one value becomes that constant, a
//! call of a procedure whose code is known becomes direct, and code that cannot run is cut off.

use super::{Kinds, Scope, Type};
use crate::analysis::{Structure, order_blocks};
use crate::edit::Substitution;
use crate::optimize::Context;
use crate::{
    Block, Callee, Condition, Constant, FailureId, Function, Instruction, Operand, Operands,
    Operation, Procedure, Representation, Terminator,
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
        block.cold |=
            id != Function::ENTRY && scope.is_dead_end(id) && reports_error(context, block, &scope);
        block.cold &= !expects_listed(context, block, &scope);
        changed |= cut(context, block, &scope);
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

/// Whether a block that never ends does nothing but leave through the library. A procedure
/// of the library's may be a continuation, which is no error.
fn reports_error(context: &Context, block: &Block, scope: &Scope) -> bool {
    let first =
        block.instructions.iter().find(|instruction| instruction.operation.callee().is_some());
    let callee = block.calls().next().and_then(|(callee, _)| callee.function());
    first.is_none_or(|call| never_returns(call, scope))
        && callee
            .is_some_and(|callee| context.library[callee] && context.procedures[callee].is_none())
}

/// Whether a block tests for a listed procedure, and one is seen to come there. Lowering takes such
/// a call to be as unlikely as a failure.
fn expects_listed(context: &Context, block: &Block, scope: &Scope) -> bool {
    let Terminator::Branch(Condition::Accepts(arity), subject, _) = &block.terminator else {
        return false;
    };
    let is_wanted =
        |procedure: Procedure| procedure.arity == *arity && procedure.leading().is_some();
    let subject = scope.of(subject[0]);
    let mut sites = subject.sites(Kinds::PROCEDURE).into_iter().flatten();
    block.cold && sites.any(|site| context.procedures[site.code()].is_some_and(is_wanted))
}

fn never_returns(call: &Instruction, scope: &Scope) -> bool {
    call.operation.callee().is_some()
        && call.result.is_some_and(|result| scope.of(result.into()).is_never())
}

/// Removes the ways out of `block` that are never taken.
fn cut(context: &Context, block: &mut Block, scope: &Scope) -> bool {
    if let Some(index) = block.instructions.iter().position(|call| never_returns(call, scope)) {
        block.instructions.truncate(index + 1);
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
pub(crate) fn failed(failure: FailureId, operand: Operand, values: Type) -> Option<Operand> {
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
        && procedure.arity == callee.arity(arguments.len() - 1)
    {
        *callee = Callee::Function(code);
        arguments.truncate(arguments.len() - usize::from(procedure.captures == 0));
        return true;
    }
    false
}
