//! Marks as wholly cold the library functions that only cold blocks lead to, such as those that
//! report errors, or that only `eval` can reach. No later pass then spends time or code on them.

use index_vec::{IndexVec, index_vec};

use crate::analysis::calls::hot_names;
use crate::{Function, FunctionId, Functions, Program};

/// Far more procedures than the reporting of errors makes.
const MANY: usize = 100;

/// Whether the program holds whole libraries in reserve, as one with `eval` does.
pub(crate) fn has_many_rare_procedures(functions: &Functions) -> bool {
    let is_rare = |function: &&Function| function.blocks[Function::ENTRY].cold;
    functions.iter().filter(is_rare).filter_map(|it| it.procedure).count() > MANY
}

/// The user's functions and the routines of generic arithmetic are never rare.
pub(crate) fn mark_rare_functions(program: &mut Program) {
    let functions = &mut program.functions;
    let mut common: IndexVec<FunctionId, bool> = index_vec![false; functions.len()];
    let roots = functions
        .iter_enumerated()
        .filter(|(_, function)| !function.library || function.numeric.is_some());
    let mut pending: Vec<FunctionId> = roots.map(|(id, _)| id).collect();
    while let Some(id) = pending.pop() {
        if !std::mem::replace(&mut common[id], true) {
            pending.extend(hot_names(&functions[id]));
        }
    }
    for (function, common) in functions.iter_mut().zip(common) {
        function.blocks[Function::ENTRY].cold = !common;
    }
}
