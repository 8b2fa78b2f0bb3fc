//! Runs passes over a program: times each, settles the functions that it changes and, in a debug
//! build, verifies what it leaves.

use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::calls::unused::remove_unused_functions;
use super::types::{Inference, Scope, infer};
use super::{Context, settle};
use crate::analysis::Structure;
use crate::analysis::calls::bottom_up;
use crate::hash::Set;
use crate::{Function, FunctionId, Functions, Program, verify};

/// A pass over fewer blocks gains less from other threads than it takes to wake them.
const PARALLEL_BLOCKS: usize = 8_000;

pub(super) struct Passes<'a> {
    pub(super) program: &'a mut Program,
    pub(super) watch: &'a mut dyn FnMut(&'static str, Duration, &Program),
}

/// One function, with the types of its values.
pub(super) struct Typed<'a> {
    pub(super) context: &'a Context<'a>,
    pub(super) id: FunctionId,
    pub(super) function: &'a mut Function,
    pub(super) structure: &'a Structure,
    pub(super) scope: Scope<'a>,
}

impl Passes<'_> {
    /// Runs a pass that sees all functions, and a list of them with callees first. Drops those that
    /// it leaves unused.
    pub(super) fn on_program<T>(
        &mut self,
        name: &'static str,
        pass: impl FnOnce(&Context, &mut Functions, &[FunctionId]) -> T,
    ) -> T {
        self.run(name, |program| {
            let order = bottom_up(program).concat();
            let (context, functions) = Context::split(program);
            let outcome = pass(&context, functions, &order);
            remove_unused_functions(program);
            outcome
        })
    }

    /// Runs a pass on each function, and says whether it changed any.
    pub(super) fn on_functions(
        &mut self,
        name: &'static str,
        pass: impl Fn(&Context, FunctionId, &mut Function) -> bool + Sync,
    ) -> bool {
        self.run(name, |program| {
            let (context, functions) = Context::split(program);
            change_each(&context, functions, |id, function| pass(&context, id, function))
        })
    }

    /// Runs a pass that yields the functions it has changed, and settles those.
    pub(super) fn on_some(
        &mut self,
        name: &'static str,
        pass: impl FnOnce(&mut Program) -> Vec<FunctionId>,
    ) {
        self.run(name, |program| {
            let changed: Set<FunctionId> = pass(program).into_iter().collect();
            if !changed.is_empty() {
                let (context, functions) = Context::split(program);
                change_each(&context, functions, |id, _| changed.contains(&id));
                remove_unused_functions(program);
            }
        });
    }

    /// Infers types, and runs a pass as [`change_typed`] does.
    pub(super) fn on_types(
        &mut self,
        name: &'static str,
        pass: impl Fn(Typed) -> bool + Sync,
    ) -> bool {
        self.on_inference(name, |context, functions, inference, _| {
            change_typed(context, functions, inference, pass)
        })
    }

    pub(super) fn on_inference<T>(
        &mut self,
        name: &'static str,
        pass: impl FnOnce(&Context, &mut Functions, &Inference, &[FunctionId]) -> T,
    ) -> T {
        self.on_program(name, |context, functions, order| {
            let inference = infer(context, functions);
            pass(context, functions, &inference, order)
        })
    }

    pub(super) fn run<T>(&mut self, name: &'static str, pass: impl FnOnce(&mut Program) -> T) -> T {
        let start = Instant::now();
        let outcome = pass(self.program);
        (self.watch)(name, start.elapsed(), self.program);
        if cfg!(debug_assertions)
            && let Err(error) = verify(self.program)
        {
            panic!("the pass `{name}` broke the program: {error}");
        }
        outcome
    }
}

/// Runs `pass` on all functions, and settles those that it says it changed.
pub(super) fn change_each(
    context: &Context,
    functions: &mut Functions,
    pass: impl Fn(FunctionId, &mut Function) -> bool + Sync,
) -> bool {
    let change = |(index, function): (usize, &mut Function)| {
        let changed = pass(FunctionId::new(index), function);
        if changed {
            settle(context, FunctionId::new(index), function);
        }
        changed
    };
    if functions.iter().map(|function| function.blocks.len()).sum::<usize>() < PARALLEL_BLOCKS {
        return functions.iter_mut().enumerate().map(change).fold(false, |a, b| a | b);
    }
    functions.raw.par_iter_mut().enumerate().map(change).reduce(|| false, |a, b| a | b)
}

/// The same for the functions that are ever called, with their types. The others lose their code.
pub(super) fn change_typed(
    context: &Context,
    functions: &mut Functions,
    inference: &Inference,
    pass: impl Fn(Typed) -> bool + Sync,
) -> bool {
    change_each(context, functions, |id, function| {
        let Some(solution) = &inference.solutions[id] else {
            function.discard_body();
            return false;
        };
        let scope = solution.scope(context, function);
        pass(Typed { context, id, function, structure: solution.structure(), scope })
    })
}
