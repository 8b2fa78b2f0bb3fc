//! The optimiser: the list of passes, in order.
//!
//! Between passes every function is valid and has its blocks in reverse postorder.

mod calls;
mod context;
mod local;
mod loops;
mod types;

use std::time::{Duration, Instant};

use rayon::prelude::*;

use crate::analysis::calls::bottom_up;
use crate::{Function, FunctionId, Program};
use context::Context;
use types::{Inference, Kinds};

/// Each round of inlining shows the next one more procedures. Few programs need this many.
const MOST_ROUNDS: usize = 4;
/// Copying may add this many instructions to a program, and half of its own size besides.
const FREE_GROWTH: usize = 20_000;

/// Optimises a valid program, and tells `report` how long each pass took.
pub fn optimize(program: &mut Program, report: &mut dyn FnMut(&'static str, Duration)) {
    let mut passes = Passes { program, report, budget: 0 };
    passes.run("remove unused", |program, _| calls::unused::remove_unused_functions(program));
    passes.on_functions("simplify", |_, _, _| true);
    passes.narrow();
    passes.budget =
        FREE_GROWTH + passes.program.functions.iter().map(Function::size).sum::<usize>() / 2;
    for _ in 0..MOST_ROUNDS {
        if !(passes.specialize() | passes.inline()) {
            break;
        }
        passes.narrow();
    }
    let separated = passes.on_functions("separate cold paths", |_, _, function| {
        loops::cold_copy::separate_cold_paths(function)
    });
    let peeled = passes.on_functions("peel loops", |context, _, function| {
        loops::peel::peel_loops(context, function)
    });
    if separated || peeled {
        passes.narrow();
        if passes.specialize() | passes.inline() {
            passes.narrow();
        }
    }
    passes.on_types("accumulate", |_, id, function, scope, _| {
        scope.result.is(Kinds::FIXNUM) | scope.result.is(Kinds::WORD)
            && loops::accumulate::accumulate(id, function)
    });
    passes.on_functions("unroll recursion", calls::unroll::unroll_recursion);
    passes.on_functions("remove bounds checks", |_, _, function| {
        loops::bounds::remove_bounds_checks(function)
    });
    passes.on_functions("select", |_, _, function| local::select::convert_to_selections(function));
    passes.on_functions("sink", |_, _, function| {
        local::sink::sink(function);
        false
    });
    passes.on_types("mark immediates", |_, _, function, scope, _| {
        types::mark_immediates(function, &scope);
        false
    });
}

/// Tidies function `id` after a pass has changed it.
fn settle(context: &Context, id: FunctionId, function: &mut Function) {
    local::simplify(context, function);
    if loops::self_tail_calls::loop_self_tail_calls(id, function) {
        local::simplify(context, function);
    }
}

/// Runs passes, timing each and, in a debug build, verifying what it leaves.
struct Passes<'a> {
    program: &'a mut Program,
    report: &'a mut dyn FnMut(&'static str, Duration),
    /// How many instructions copying may still add.
    budget: usize,
}

impl Passes<'_> {
    fn run<T>(
        &mut self,
        name: &'static str,
        pass: impl FnOnce(&mut Program, &mut usize) -> T,
    ) -> T {
        let start = Instant::now();
        let outcome = pass(self.program, &mut self.budget);
        (self.report)(name, start.elapsed());
        if cfg!(debug_assertions)
            && let Err(error) = crate::verify(self.program)
        {
            panic!("the pass `{name}` broke the program: {error}");
        }
        outcome
    }

    /// Runs `pass` on all functions in parallel, and settles those that it says it changed.
    fn on_functions(
        &mut self,
        name: &'static str,
        pass: impl Fn(&Context, FunctionId, &mut Function) -> bool + Sync,
    ) -> bool {
        self.run(name, |program, _| {
            let (context, functions) = Context::split(program);
            each(&context, &mut functions.raw, |id, function| pass(&context, id, function))
        })
    }

    /// Infers types, and runs `pass` on the functions that are ever called. The rest lose their code.
    fn on_types(
        &mut self,
        name: &'static str,
        pass: impl Fn(&Context, FunctionId, &mut Function, types::Scope, &Inference) -> bool + Sync,
    ) {
        self.run(name, |program, _| {
            let order = bottom_up(program).concat();
            let (context, functions) = Context::split(program);
            let inference = types::infer(&context, functions, &order);
            each(&context, &mut functions.raw, |id, function| {
                let Some(parameters) = inference.parameters(id, function) else {
                    function.discard_body();
                    return false;
                };
                let scope = inference.scope(&context, id, function, &parameters);
                pass(&context, id, function, scope, &inference)
            });
            calls::unused::remove_unused_functions(program);
        });
    }

    fn narrow(&mut self) {
        self.on_types("narrow by types", |context, id, function, scope, inference| {
            types::narrow(context, function, &inference.structures[id], scope)
        });
        self.run("remove unused", |program, _| {
            if calls::signatures::remove_unused_parameters(&mut program.functions) {
                program
                    .functions
                    .raw
                    .par_iter_mut()
                    .for_each(|function| _ = local::dead_code::remove_dead_code(function));
                calls::unused::remove_unused_functions(program);
            }
        });
    }

    fn specialize(&mut self) -> bool {
        self.run("specialise", |program, budget| {
            let order = bottom_up(program).concat();
            let (context, functions) = Context::split(program);
            let inference = types::infer(&context, functions, &order);
            calls::specialize::specialize(&context, functions, &inference, &order, budget)
        })
    }

    fn inline(&mut self) -> bool {
        self.run("inline", |program, budget| {
            calls::unused::remove_unused_functions(program);
            let order = bottom_up(program).concat();
            let (context, functions) = Context::split(program);
            let changed = calls::inline::inline(&context, functions, &order, budget);
            calls::unused::remove_unused_functions(program);
            changed
        })
    }
}

fn each(
    context: &Context,
    functions: &mut [Function],
    pass: impl Fn(FunctionId, &mut Function) -> bool + Sync,
) -> bool {
    let changes = functions.par_iter_mut().enumerate().map(|(index, function)| {
        let changed = pass(FunctionId::new(index), function);
        if changed {
            settle(context, FunctionId::new(index), function);
        }
        changed
    });
    changes.reduce(|| false, |a, b| a | b)
}
