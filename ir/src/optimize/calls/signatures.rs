//! Removes the parameters that a function does not use, or only hands on to itself unchanged.
//!
//! The code of a procedure value keeps all of its own, since its callers are not all known.

use index_vec::IndexVec;

use crate::analysis::use_counts;
use crate::optimize::local::dead_code::remove_dead_code;
use crate::{Callee, Function, FunctionId, Program};

/// Says whether there were any.
pub(crate) fn remove_unused_parameters(program: &mut Program) -> bool {
    let functions = &mut program.functions;
    let needed: IndexVec<FunctionId, Vec<bool>> =
        functions.iter_enumerated().map(|(id, function)| needed(id, function)).collect();
    if needed.iter().flatten().all(|&needed| needed) {
        return false;
    }
    for (id, function) in functions.iter_mut_enumerated() {
        let mut kept = needed[id].iter();
        function.blocks[Function::ENTRY].parameters.retain(|_| kept.next() == Some(&true));
        let mut changed = false;
        for block in &mut function.blocks {
            block.change_calls(|callee, arguments| {
                if let Some(mut kept) = callee.function().map(|callee| needed[callee].iter()) {
                    changed |= kept.clone().any(|kept| !kept);
                    arguments.retain(|_| kept.next() == Some(&true));
                }
            });
        }
        if changed {
            remove_dead_code(function);
        }
    }
    true
}

fn needed(id: FunctionId, function: &Function) -> Vec<bool> {
    if function.procedure.is_some() || function.numeric.is_some() {
        return vec![true; function.parameters().len()];
    }
    let mut uses = use_counts(function);
    for (_, arguments) in function.calls().filter(|&(callee, _)| callee == Callee::Function(id)) {
        for (&argument, &parameter) in arguments.iter().zip(function.parameters()) {
            uses[parameter] -= u32::from(argument == parameter.into());
        }
    }
    function.parameters().iter().map(|&parameter| uses[parameter] > 0).collect()
}
