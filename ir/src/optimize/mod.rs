//! The optimiser: the list of passes, in order.
//!
//! Between passes every function is valid and has its blocks in reverse postorder.

mod calls;
mod context;
mod local;
mod loops;
mod numbers;
mod objects;
mod passes;
mod settle;
mod space;
#[cfg(test)]
mod tests;
mod types;

use std::time::Duration;

use index_vec::IndexVec;

use crate::analysis::order_blocks;
use crate::{Callee, Function, FunctionId, Program, Value};
use calls::{
    closure_copies, dispatch, early_exits, incidental, inline, rare, signatures, specialize,
    unroll, unused,
};
use context::Context;
use local::{dead_stores, search, select, sink};
use loops::{accumulate, bounds, cold_copy, peel};
use numbers::{boxes, constants, expand, storage, unbox, writer};
use objects::{closures, static_cells};
use passes::{Passes, Typed, change_each};
use settle::settle;
use space::growth::Growth;
use space::{captures, continuations};
use types::Kinds;

pub use space::shorten_lives;

/// Each round of inlining shows the next one more procedures. Few programs need this many.
const MOST_ROUNDS: usize = 3;
/// A larger program gets only one, since each goes over all of it for the sake of a little.
const LARGEST_PROGRAM: usize = 100_000;
/// Copying may add this many instructions to a program, and half of its own size besides.
const FREE_GROWTH: usize = 20_000;

/// Optimises a valid program, and tells `report` how long each pass took.
pub fn optimize(program: &mut Program, report: &mut dyn FnMut(&'static str, Duration)) {
    optimize_watched(program, &mut |name, time, _| report(name, time));
}

/// Does what [`optimize`] does, and also shows `watch` the program as each pass leaves it.
pub fn optimize_watched(
    program: &mut Program,
    watch: &mut dyn FnMut(&'static str, Duration, &Program),
) {
    program.functions.iter_mut().for_each(order_blocks);
    let passes = &mut Passes::new(program, watch);
    passes.run("remove unused", unused::remove_unused_functions);
    passes.run("remove dead stores", dead_stores::remove_dead_stores);
    // Most of what lowering made is checks that types remove, so that goes before anything else.
    passes.on_types("narrow by types", |typed| {
        narrow_function(typed);
        true
    });
    passes.forget_types();
    passes.run("mark rare functions", |program| {
        rare::mark_rare_functions(program);
        incidental::mark_incidental_functions(program);
        false
    });

    let size: usize = passes.program.functions.iter().map(Function::size).sum();
    let budget = &mut (FREE_GROWTH + size / 2);
    let rounds = if size > LARGEST_PROGRAM { 1 } else { MOST_ROUNDS };
    inline(passes, budget);
    passes.on_some("fold constants", constants::fold_constants);
    passes.on_some("copy closures", |program| {
        closure_copies::copy_closure_code(&mut program.functions, budget)
    });
    refine(passes, budget, rounds);
    passes.on_some("pass captures", |program| closures::pass_captures(&mut program.functions));
    passes.on_some("make cells static", static_cells::make_cells_static);
    narrow(passes);
    passes.on_some("fold constants", constants::fold_constants);
    open_closures(passes);
    let dispatched = dispatch(passes) && inline(passes, budget);
    if specialize_hot_paths(passes) || dispatched {
        refine(passes, budget, rounds.min(2));
        narrow(passes);
    }
    passes.on_functions("remove bounds checks", |_, _, function| {
        bounds::remove_bounds_checks(function)
    });
    unbox_numbers(passes);
    passes.run("remove unused parameters", signatures::remove_unused_parameters);
    passes.on_types("mark immediates", |Typed { context, id, function, scope, .. }| {
        types::mark_immediates(function, &scope);
        scope.result.is(Kinds::FIXNUM.or(Kinds::WORD))
            && accumulate::accumulate(context, id, function)
    });
    let openings = early_exits::Openings::new(passes.program);
    passes.on_busy("unroll recursion", |context, id, function| {
        unroll::unroll_recursion(context, id, function) | openings.inline(id, function)
    });
    passes.on_functions("choose branches", |_, _, function| {
        select::convert_to_selections(function) | search::search_cases(function)
    });
    passes.on_functions("sink", |_, _, function| {
        // Within a rare function, the back end still wants to know the likelier paths.
        (function.blocks[Function::ENTRY].cold, function.incidental) = (false, false);
        boxes::delay_boxes(function);
        sink::sink(function);
        false
    });
    passes.run("trim continuations", |program| {
        continuations::trim_continuations(program);
        true
    });
}

/// Narrows, specialises and inlines, each round with the types that the last has made known.
fn refine(passes: &mut Passes, budget: &mut usize, rounds: usize) {
    let is_costly = rare::has_many_rare_procedures(&passes.program.functions);
    let mut unknown = unknown_calls(passes.program);
    for _ in 0..rounds {
        let before = users_size(passes.program);
        passes.forget_types();
        narrow(passes);
        let specialized = passes.on_inference("specialise", |context, functions, inference| {
            specialize::specialize(context, functions, inference, budget)
        });
        passes.run("remove unused parameters", signatures::remove_unused_parameters);
        let inlined = inline(passes, budget);
        // What makes another round pay is a copy to narrow, or calls that have come to be known.
        let was_unknown = std::mem::replace(&mut unknown, unknown_calls(passes.program));
        let may_gain = specialized || (inlined && unknown != was_unknown);
        // A round solves the rare code too, which the library's gain alone does not pay for.
        if !may_gain || (is_costly && users_size(passes.program) == before) {
            return;
        }
    }
    narrow(passes);
}

/// How many calls through procedure values there are in the code that is worth optimising.
fn unknown_calls(program: &Program) -> usize {
    let busy = program.functions.iter().filter(|function| !function.incidental);
    busy.flat_map(Function::calls).filter(|&(callee, _)| is_indirect(callee)).count()
}

fn is_indirect(callee: Callee) -> bool {
    matches!(callee, Callee::Closure | Callee::Listed)
}

fn narrow(passes: &mut Passes) {
    passes.on_types("narrow by types", narrow_function);
}

fn users_size(program: &Program) -> usize {
    program.functions.iter().filter(|function| !function.library).map(Function::size).sum()
}

fn inline(passes: &mut Passes, budget: &mut usize) -> bool {
    passes.on_program("inline", |context, functions| inline::inline(context, functions, budget))
}

fn narrow_function(Typed { context, function, structure, scope, .. }: Typed) -> bool {
    types::narrow(context, function, structure, scope)
}

/// No later pass delays a load, so what this leaves stays safe for space, wherever it is inlined.
fn open_closures(passes: &mut Passes) {
    let growth = Growth::new(&passes.program.functions);
    let (context, functions) = Context::split(passes.program);
    if functions.iter().any(|function| captures::holds_closures(&context, &growth, function)) {
        passes.on_types("open closures", |Typed { context, function, scope, .. }| {
            let is_light = |value: Value| space::is_light(context, scope.of(value.into()));
            captures::open_closures(context, &growth, function, &is_light)
        });
    }
}

fn dispatch(passes: &mut Passes) -> bool {
    let functions = &passes.program.functions;
    let is_costly = rare::has_many_rare_procedures(functions);
    let may_gain = |function: &Function| {
        !(function.incidental || is_costly && function.library)
            && function.calls().any(|(callee, _)| is_indirect(callee))
    };
    let is_small: IndexVec<FunctionId, bool> = functions
        .iter()
        .map(|function| function.procedure.is_some() && inline::is_small(function))
        .collect();
    is_small.iter().any(|&is_small| is_small)
        && passes.on_types_of(
            "dispatch calls",
            may_gain,
            |Typed { context, function, structure, scope, .. }| {
                dispatch::dispatch_calls(context, function, structure, scope, &is_small)
            },
        )
}

/// Leaves in each function's hot blocks only the case where every check passes.
fn specialize_hot_paths(passes: &mut Passes) -> bool {
    let mut changed = if passes.program.functions.iter().any(|function| function.numeric.is_some())
    {
        passes.on_types(
            "expand arithmetic",
            |Typed { context, function, structure, scope, .. }| {
                let fallbacks = expand::expand_arithmetic(context, function, structure, scope);
                fallbacks.is_some()
                    | (!function.incidental
                        && cold_copy::separate_cold_paths(
                            context,
                            function,
                            &fallbacks.unwrap_or_default(),
                        ))
            },
        )
    } else {
        passes.on_busy("separate cold paths", |context, _, function| {
            cold_copy::separate_cold_paths(context, function, &Default::default())
        })
    };
    changed |=
        passes.on_busy("peel loops", |context, _, function| peel::peel_loops(context, function));
    changed
}

fn unbox_numbers(passes: &mut Passes) {
    let functions = &passes.program.functions;
    let is_costly = rare::has_many_rare_procedures(functions);
    if !functions
        .iter()
        .filter(|function| !(is_costly && function.library))
        .any(unbox::has_raw_numbers)
    {
        return;
    }
    passes.on_inference("unbox numbers", |context, functions, inference| {
        let storage = storage::Storage::new(context, functions, inference);
        let plans = unbox::plan(context, functions, inference, &storage);
        !change_each(context, functions, |id, it| writer::unbox(id, it, &plans, &storage))
            .is_empty()
    });
}
