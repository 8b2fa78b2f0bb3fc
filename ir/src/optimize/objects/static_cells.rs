//! Keeps an assigned variable in a global, where only one instance of it can be in use at a time.
//!
//! That is so if its cell is only handed down through direct calls, and nothing that the function
//! which makes it calls can lead back to that function or capture a continuation. It is what lets a
//! recursive local procedure assign to a variable of the one around it without allocating.

use exprsc_runtime::service::Effects;
use index_vec::{IndexVec, index_vec};

use super::webs::{Web, Webs};
use crate::analysis::calls::returning;
use crate::hash::Map;
use crate::{
    Block, Callee, Constant, Field, Function, FunctionId, Functions, GlobalId, Operand, Operation,
    Program, Shape,
};

/// Each takes a walk over the call graph.
const MOST_CELLS: usize = 64;

/// Yields the functions that have changed, which are yet to be settled.
pub(crate) fn make_cells_static(program: &mut Program) -> Vec<FunctionId> {
    let Program { functions, globals, .. } = program;
    let Some(webs) = Webs::new(functions, |shape| shape == Shape::Cell) else { return Vec::new() };
    let returning = returning(functions);
    let made = functions.iter_enumerated().flat_map(|(id, function)| {
        let results = function.instructions().filter_map(|instruction| instruction.result);
        let webs = &webs;
        results.filter_map(move |result| {
            Some((id, webs.of(id, result.into()).filter(|web| web.makers == 1)?))
        })
    });
    let homes: Map<usize, GlobalId> = (made.take(MOST_CELLS))
        .filter(|&(maker, web)| has_one_instance(functions, &webs, &returning, maker, web))
        .map(|(maker, web)| {
            (web.number, globals.push(format!("{}/variable", functions[maker].name).into()))
        })
        .collect();
    let home = |id: FunctionId, cell| homes.get(&webs.of(id, cell)?.number).copied();
    functions
        .iter_mut_enumerated()
        .filter_map(|(id, function)| rewrite(function, |cell| home(id, cell)).then_some(id))
        .collect()
}

fn has_one_instance(
    functions: &Functions,
    webs: &Webs,
    returning: &IndexVec<FunctionId, bool>,
    maker: FunctionId,
    web: Web,
) -> bool {
    let holds = |id: FunctionId, block: &Block| {
        block.parameters.iter().any(|&parameter| webs.of(id, parameter.into()) == Some(web))
    };
    // A cell that went round a loop could outlive the making of the next.
    if functions[maker].blocks.iter().any(|block| holds(maker, block)) {
        return false;
    }
    // A call that neither takes the cell nor returns ends the cell's use, whatever it does.
    let matters =
        |&id: &FunctionId| returning[id] || holds(id, &functions[id].blocks[Function::ENTRY]);
    let mut seen: IndexVec<FunctionId, bool> = index_vec![false; functions.len()];
    let (mut pending, mut calls_unknown) = (vec![maker], false);
    while let Some(id) = pending.pop() {
        for (callee, _) in functions[id].calls() {
            let reached: Vec<FunctionId> = match callee {
                Callee::Service(service) if service.effects() == Effects::Transfers => {
                    return false;
                }
                Callee::Function(callee) => vec![callee],
                Callee::Closure | Callee::Listed
                    if !std::mem::replace(&mut calls_unknown, true) =>
                {
                    functions.indices().filter(|&id| functions[id].procedure.is_some()).collect()
                }
                _ => continue,
            };
            pending.extend(
                reached
                    .into_iter()
                    .filter(matters)
                    .filter(|&id| !std::mem::replace(&mut seen[id], true)),
            );
        }
    }
    !seen[maker]
}

fn rewrite(function: &mut Function, home: impl Fn(Operand) -> Option<GlobalId>) -> bool {
    let mut changed = false;
    for block in &mut function.blocks {
        for instruction in &mut block.instructions {
            let object = match instruction.operation {
                Operation::Allocate(Shape::Cell) => instruction.result.map(Into::into),
                Operation::Load(Field::Content) | Operation::Store(Field::Content) => {
                    Some(instruction.operands[0])
                }
                _ => None,
            };
            let Some(field) = object.and_then(&home).map(Field::Global) else { continue };
            instruction.operation = match instruction.operation {
                Operation::Load(_) => Operation::Load(field),
                _ => Operation::Store(field),
            };
            if instruction.result.take_if(|cell| object == Some((*cell).into())).is_none() {
                instruction.operands.remove(0);
            }
            changed = true;
        }
        block.change_uses(|operand| {
            if home(*operand).is_some() {
                (*operand, changed) = (Constant::Void.into(), true);
            }
        });
    }
    changed
}
