//! Keeps an assigned variable in a global, where only one instance of it can be in use at a time.
//!
//! That is so if its cell is only handed down through direct calls, and nothing that the function
//! which makes it calls can lead back to that function or capture a continuation. It is what lets a
//! recursive local procedure assign to a variable of the one around it without allocating.
//!
//! A global outlives the cell. So either the variable never holds a structure, or its maker is sure
//! to see the end of its life, and clears the global there.

use std::cell::LazyCell;

use exprsc_runtime::service::Effects;
use index_vec::{IndexVec, index_vec};

use super::webs::{Web, Webs};
use crate::analysis::calls::returning;
use crate::hash::Map;
use crate::optimize::Context;
use crate::optimize::space::continuations::store;
use crate::optimize::space::is_light;
use crate::optimize::space::lives::{Lives, Point};
use crate::optimize::types::{Inference, infer};
use crate::{
    Block, Callee, Constant, Field, Function, FunctionId, Functions, GlobalId, Operand, Operation,
    Program, Shape, Value,
};

/// Each takes a walk over the call graph.
const MOST_CELLS: usize = 64;

/// A cell that is to be a global.
struct Plan {
    maker: FunctionId,
    web: Web,
    /// Where the maker clears it.
    ends: Vec<Point>,
}

/// Yields the functions that have changed, which are yet to be settled.
pub(crate) fn make_cells_static(program: &mut Program) -> Vec<FunctionId> {
    let Some(webs) = Webs::new(&program.functions, |shape| shape == Shape::Cell) else {
        return Vec::new();
    };
    let plans = plan(program, &webs);
    let Program { functions, globals, .. } = program;
    let mut homes: Map<usize, GlobalId> = Map::default();
    let mut clearings: Vec<(FunctionId, Point, GlobalId)> = Vec::new();
    for Plan { maker, web, ends } in plans {
        let global = globals.push(format!("{}/variable", functions[maker].name).into());
        homes.insert(web.number, global);
        clearings.extend(ends.into_iter().map(|end| (maker, end, global)));
    }
    clearings.sort_unstable();
    for (maker, (block, index), global) in clearings.into_iter().rev() {
        let block = &mut functions[maker].blocks[block];
        // This constant adds nothing to the global's type.
        block.instructions.insert(index, store(global, Constant::Undefined.into(), block.origin()));
    }
    let home = |id: FunctionId, cell| homes.get(&webs.of(id, cell)?.number).copied();
    functions
        .iter_mut_enumerated()
        .filter_map(|(id, function)| rewrite(function, |cell| home(id, cell)).then_some(id))
        .collect()
}

fn plan(program: &mut Program, webs: &Webs) -> Vec<Plan> {
    let (context, functions) = Context::split(program);
    let (functions, returning) = (&*functions, returning(functions));
    let inference = LazyCell::new(|| infer(&context, functions));
    let made = functions.iter_enumerated().flat_map(|(id, function)| {
        let results = function.instructions().filter_map(|instruction| instruction.result);
        results.filter_map(move |cell| {
            Some((id, cell, webs.of(id, cell.into()).filter(|web| web.makers == 1)?))
        })
    });
    (made.take(MOST_CELLS))
        .filter(|&(maker, _, web)| has_one_instance(functions, webs, &returning, maker, web))
        .filter_map(|(maker, cell, web)| {
            let ends = ends_of_life(functions, maker, cell).or_else(|| {
                holds_no_structure(&context, functions, &inference, webs, web).then(Vec::new)
            })?;
            Some(Plan { maker, web, ends })
        })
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
    reached(functions, maker, matters).is_some_and(|reached| !reached[maker])
}

/// The functions that `maker` leads to through those that matter, unless one of them uses a
/// continuation.
fn reached(
    functions: &Functions,
    maker: FunctionId,
    matters: impl Fn(&FunctionId) -> bool,
) -> Option<IndexVec<FunctionId, bool>> {
    let mut seen: IndexVec<FunctionId, bool> = index_vec![false; functions.len()];
    let (mut pending, mut calls_unknown) = (vec![maker], false);
    while let Some(id) = pending.pop() {
        for (callee, _) in functions[id].calls() {
            let reached: Vec<FunctionId> = match callee {
                Callee::Service(service) if service.effects() == Effects::Transfers => return None,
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
                    .filter(&matters)
                    .filter(|&id| !std::mem::replace(&mut seen[id], true)),
            );
        }
    }
    Some(seen)
}

/// The points at which `cell` dies, if none can be in a callee or be skipped by an escape.
fn ends_of_life(functions: &Functions, maker: FunctionId, cell: Value) -> Option<Vec<Point>> {
    reached(functions, maker, |_| true)?;
    let (blocks, lives) = (&functions[maker].blocks, Lives::new(&functions[maker]));
    let life = lives.of(cell);
    let mut ends = Vec::new();
    for &(block, index) in life.uses().iter().filter(|&&point| !life.outlasts(point)) {
        let last = blocks[block].instructions.get(index)?;
        last.operation.callee().is_none().then(|| ends.push((block, index + 1)))?;
    }
    for &block in life.entered.iter().chain([&lives.starts[cell].0]) {
        if life.outlasts((block, blocks[block].instructions.len())) {
            let exits = blocks[block].successors().filter(|next| !life.entered.contains(next));
            ends.extend(exits.map(|next| (next, 0)));
        }
    }
    ends.sort_unstable();
    ends.dedup();
    Some(ends)
}

fn holds_no_structure(
    context: &Context,
    functions: &Functions,
    inference: &Inference,
    webs: &Webs,
    web: Web,
) -> bool {
    functions.iter_enumerated().all(|(id, function)| {
        let stored = function.instructions().filter_map(|instruction| {
            let cell = match instruction.operation {
                Operation::Allocate(Shape::Cell) => instruction.result?.into(),
                Operation::Store(Field::Content) => instruction.operands[0],
                _ => return None,
            };
            instruction.operands.last().filter(|_| webs.of(id, cell) == Some(web))
        });
        let mut stored = stored.peekable();
        stored.peek().and_then(|_| inference.solution(context, id, function)).is_none_or(
            |solution| {
                let scope = solution.scope(context, function);
                stored.all(|&value| is_light(context, scope.of(value)))
            },
        )
    })
}

fn rewrite(function: &mut Function, home: impl Fn(Operand) -> Option<GlobalId>) -> bool {
    function.names.make_static(|cell| home(cell.into()));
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
