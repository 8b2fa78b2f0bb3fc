//! Marks as incidental the library functions that the program calls only a few times, such as the
//! reader of a program that reads one datum. They are narrowed and tidied like any other, but no
//! code is copied to make them faster.
//!
//! A library function that is given a procedure to call is never incidental: the program's own work
//! is then within it.

use index_vec::{IndexVec, index_vec};

use super::is_new_procedure;
use crate::analysis::calls::{bottom_up, callees, hot_names, named_by, procedures};
use crate::analysis::{Definitions, Structure};
use crate::{Function, FunctionId, Functions, Program};

pub(crate) fn mark_incidental_functions(program: &mut Program) {
    let functions = &mut program.functions;
    let mut pending = evidently_busy(functions);
    let mut busy: IndexVec<FunctionId, bool> = index_vec![false; functions.len()];
    while let Some(id) = pending.pop() {
        if !std::mem::replace(&mut busy[id], true) {
            pending.extend(hot_names(&functions[id]));
        }
    }
    for (function, busy) in functions.iter_mut().zip(busy) {
        function.incidental = function.library && !busy;
    }
}

/// The functions that may run any number of times for the program's sake, though their callers run
/// only a few times.
fn evidently_busy(functions: &Functions) -> Vec<FunctionId> {
    let is_own = |id: &FunctionId| !functions[*id].library;
    let cycles = bottom_up(functions).into_iter().filter(|group| group.len() > 1);
    let mut busy: Vec<FunctionId> = cycles.flatten().filter(is_own).collect();
    for (id, function) in functions.iter_enumerated() {
        if function.library {
            let is_open = function.procedure.is_some() || callees(function).any(|it| is_own(&it));
            // The general routines of arithmetic are called from cold blocks, however often.
            if function.numeric.is_some() || (is_open && !function.blocks[Function::ENTRY].cold) {
                busy.push(id);
            }
        } else if function.procedure.is_some() || callees(function).any(|callee| callee == id) {
            busy.push(id);
        } else {
            add_busy_callees(function, functions, &mut busy);
        }
    }
    busy
}

/// Those that `function` names in a loop, and those of the library that it gives a procedure.
fn add_busy_callees(function: &Function, functions: &Functions, busy: &mut Vec<FunctionId>) {
    let (structure, definitions) = (Structure::new(function), Definitions::new(function));
    let loops = structure.loops(function);
    for (id, block) in function.blocks.iter_enumerated().filter(|&(id, _)| !structure.cold[id]) {
        if loops.around(id).is_some() {
            busy.extend(named_by(block));
            continue;
        }
        busy.extend(procedures(block));
        for (callee, arguments) in block.calls() {
            let is_given = arguments.iter().any(|&it| is_new_procedure(function, &definitions, it));
            busy.extend(callee.function().filter(|&callee| is_given && functions[callee].library));
        }
    }
}
