//! Passes what a closure holds instead of the closure, where it is only handed down to be called.
//!
//! Specialising and inlining have left such a callee with nothing but loads from the closure. The
//! caller now does those, the callee makes the closure anew, and scalar replacement removes both.

use index_vec::IndexVec;

use super::scalars::{Layout, receive_fields, take_apart};
use super::webs::Webs;
use crate::{
    Callee, Function, FunctionId, Functions, Operands, Operation, Shape, Terminator, Value,
};

/// With more, passing them costs more than the one allocation.
const MOST_CAPTURES: usize = 6;

/// How a function is to be called from now on.
struct Plan {
    /// Which of its arguments are taken apart.
    layouts: Vec<Option<Layout>>,
    /// Itself, or a copy if procedure values still need it as it is.
    target: FunctionId,
}

/// Yields the functions that have changed, which are yet to be settled.
pub(crate) fn pass_captures(functions: &mut Functions) -> Vec<FunctionId> {
    let Some(webs) = Webs::new(functions, |shape| matches!(shape, Shape::Closure(_))) else {
        return Vec::new();
    };
    let mut plans: IndexVec<FunctionId, Option<Plan>> = IndexVec::new();
    for id in functions.indices() {
        let layout = |&parameter: &Value| {
            webs.of(id, parameter.into())
                .filter(|web| web.fields <= MOST_CAPTURES)
                .map(|web| (web.shape, web.fields))
        };
        let layouts: Vec<Option<Layout>> = functions[id].parameters().iter().map(layout).collect();
        plans.push(layouts.iter().any(Option::is_some).then(|| {
            let copy = functions[id]
                .procedure
                .map(|_| Function { procedure: None, ..functions[id].clone() });
            Plan { layouts, target: copy.map_or(id, |copy| functions.push(copy)) }
        }));
    }
    let mut changed: Vec<FunctionId> =
        functions.indices().filter(|&id| give_fields(&mut functions[id], &plans)).collect();
    for Plan { layouts, target } in plans.into_iter().flatten() {
        receive_fields(&mut functions[target], Function::ENTRY, |index, _| layouts[index]);
        changed.push(target);
    }
    changed
}

fn give_fields(function: &mut Function, plans: &IndexVec<FunctionId, Option<Plan>>) -> bool {
    let plan_for = |callee: Callee| plans[callee.function()?].as_ref();
    let has_calls = function.calls().any(|(callee, _)| plan_for(callee).is_some());
    for block in function.blocks.indices().filter(|_| has_calls) {
        let rewrite = |function: &mut Function, callee: &mut Callee, arguments: &mut Operands| {
            if let Some(plan) = plan_for(*callee) {
                *callee = Callee::Function(plan.target);
                take_apart(function, block, arguments, |index, _| plan.layouts[index]);
            }
        };
        for mut instruction in std::mem::take(&mut function.blocks[block].instructions) {
            if let Operation::Call(callee) = &mut instruction.operation {
                rewrite(function, callee, &mut instruction.operands);
            }
            function.blocks[block].instructions.push(instruction);
        }
        if let Terminator::TailCall(mut callee, mut arguments) =
            function.blocks[block].terminator.clone()
        {
            rewrite(function, &mut callee, &mut arguments);
            function.blocks[block].terminator = Terminator::TailCall(callee, arguments);
        }
    }
    has_calls
}
