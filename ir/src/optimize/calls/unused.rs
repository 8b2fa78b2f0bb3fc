//! Drops the functions that the program cannot reach, and numbers the rest anew.
//! A function of which no procedure value is left stops being one's code.

use index_vec::{IndexVec, index_vec};

use crate::analysis::calls::each_name;
use crate::{
    Alias, Callee, Constant, Datum, Field, Function, FunctionId, Operand, Operation, Program, Shape,
};

/// Says whether anything changed.
pub(crate) fn remove_unused_functions(program: &mut Program) -> bool {
    let mut used: IndexVec<FunctionId, bool> = index_vec![false; program.functions.len()];
    let mut as_value = used.clone();
    let mut pending = vec![(Program::ENTRY, false)];
    pending.extend(program.data.iter().flat_map(Datum::fields).filter_map(|field| match *field {
        Constant::Procedure(code) => Some((code, true)),
        _ => None,
    }));
    while let Some((id, is_value)) = pending.pop() {
        as_value[id] |= is_value;
        if !std::mem::replace(&mut used[id], true) {
            each_name(&program.functions[id], |named, is_value| pending.push((named, is_value)));
        }
    }
    let mut changed = false;
    for (function, as_value) in program.functions.iter_mut().zip(as_value) {
        changed |= function.procedure.take_if(|_| !as_value).is_some();
    }
    if used.iter().all(|&used| used) {
        return changed;
    }

    let mut renamed: IndexVec<FunctionId, FunctionId> = IndexVec::new();
    for (function, used) in std::mem::take(&mut program.functions).into_iter().zip(used) {
        renamed.push(if used { program.functions.push(function) } else { Program::ENTRY });
    }
    program.functions.iter_mut().for_each(|function| rename(function, &renamed));
    for field in program.data.iter_mut().flat_map(Datum::fields_mut) {
        if let Constant::Procedure(code) = field {
            *code = renamed[*code];
        }
    }
    true
}

fn rename(function: &mut Function, renamed: &IndexVec<FunctionId, FunctionId>) {
    for variable in &mut function.names.variables {
        if let Alias::Constant(Constant::Procedure(code)) = &mut variable.alias {
            *code = renamed[*code];
        }
    }
    for block in &mut function.blocks {
        block.change_calls(|callee, _| {
            if let Callee::Function(function) = callee {
                *function = renamed[*function];
            }
        });
        block.change_uses(|operand| {
            if let Operand::Constant(Constant::Procedure(code)) = operand {
                *code = renamed[*code];
            }
        });
        for instruction in &mut block.instructions {
            if let Operation::Allocate(Shape::Closure(code))
            | Operation::Load(Field::Capture(code, _))
            | Operation::Store(Field::Capture(code, _)) = &mut instruction.operation
            {
                *code = renamed[*code];
            }
        }
    }
}
