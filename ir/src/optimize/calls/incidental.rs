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
use crate::{Function, FunctionId, Functions, Instruction, Numeric, Operation, Program, Shape};

pub(crate) fn mark_incidental_functions(program: &mut Program) {
    let functions = &mut program.functions;
    let mut busy: IndexVec<FunctionId, bool> = index_vec![false; functions.len()];
    spread(functions, evidently_busy(functions), &mut busy, |it| it.numeric.is_none());
    // What the routines of arithmetic call is for ratios and complex numbers, which are records.
    let routines = functions.indices().filter(|&id| functions[id].numeric.is_some());
    let helpers: Vec<FunctionId> = routines.flat_map(|id| hot_names(&functions[id])).collect();
    let mut is_helper: IndexVec<FunctionId, bool> = index_vec![false; functions.len()];
    spread(functions, helpers.clone(), &mut is_helper, |_| true);
    let makes_numbers = |(id, function): (FunctionId, &Function)| {
        let is_record =
            |it: &Instruction| matches!(it.operation, Operation::Allocate(Shape::Record(_)));
        let makes_records = is_helper[id] && function.instructions().any(is_record);
        busy[id] && (makes_records || function.numeric == Some(Numeric::Divide))
    };
    if functions.iter_enumerated().any(makes_numbers) {
        spread(functions, helpers, &mut busy, |_| true);
    }
    for (function, busy) in functions.iter_mut().zip(busy) {
        function.incidental = function.library && !busy;
    }
}

/// Marks what the hot blocks of `pending` lead to, looking into the functions that are `entered`.
fn spread(
    functions: &Functions,
    mut pending: Vec<FunctionId>,
    marked: &mut IndexVec<FunctionId, bool>,
    entered: impl Fn(&Function) -> bool,
) {
    while let Some(id) = pending.pop() {
        if !std::mem::replace(&mut marked[id], true) && entered(&functions[id]) {
            pending.extend(hot_names(&functions[id]));
        }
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
            if is_open && !function.blocks[Function::ENTRY].cold {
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
