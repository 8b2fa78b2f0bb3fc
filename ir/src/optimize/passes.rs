//! Runs passes over a program: times each, settles the functions that it changes and, in a debug
//! build, verifies what it leaves.
//!
//! A change within one function keeps the types of all places true. So one inference serves every
//! pass until one works across functions, and meanwhile unused functions keep their numbers. The
//! types within a changed function may be narrower than those that its callers see.

use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::calls::unused::remove_unused_functions;
use super::types::{Inference, Scope, infer};
use super::{Context, settle};
use crate::analysis::Structure;
use crate::hash::Set;
use crate::{Function, FunctionId, Functions, Program, verify};

/// A pass over fewer blocks gains less from other threads than it takes to wake them.
const PARALLEL_BLOCKS: usize = 8_000;

type Watch<'a> = &'a mut dyn FnMut(&'static str, Duration, &Program);

pub(super) struct Passes<'a> {
    pub(super) program: &'a mut Program,
    watch: Watch<'a>,
    /// The latest, while it holds.
    inference: Option<Inference>,
    /// Whether some function may have gone out of use.
    has_unused: bool,
}

/// One function, with the types of its values.
pub(super) struct Typed<'a> {
    pub(super) context: &'a Context<'a>,
    pub(super) id: FunctionId,
    pub(super) function: &'a mut Function,
    pub(super) structure: &'a Structure,
    pub(super) scope: Scope<'a>,
}

impl<'a> Passes<'a> {
    pub(super) fn new(program: &'a mut Program, watch: Watch<'a>) -> Passes<'a> {
        Passes { program, watch, inference: None, has_unused: false }
    }

    /// Has the next pass that needs types infer them afresh, which may show more.
    pub(super) fn forget_types(&mut self) {
        self.inference = None;
    }

    fn remove_unused(&mut self) {
        if std::mem::take(&mut self.has_unused)
            && self.timed("remove unused", |passes| remove_unused_functions(passes.program))
        {
            self.forget_types();
        }
    }

    /// Runs a pass that may do anything, on a program with no unused functions. It says whether it
    /// changed what any function does.
    pub(super) fn run(
        &mut self,
        name: &'static str,
        pass: impl FnOnce(&mut Program) -> bool,
    ) -> bool {
        self.remove_unused();
        let changed = self.timed(name, |passes| pass(passes.program));
        if changed {
            self.has_unused = true;
            self.forget_types();
            self.remove_unused();
        }
        changed
    }

    /// Runs a pass that sees all functions, and says whether it changed any.
    pub(super) fn on_program(
        &mut self,
        name: &'static str,
        pass: impl FnOnce(&Context, &mut Functions) -> bool,
    ) -> bool {
        self.run(name, |program| {
            let (context, functions) = Context::split(program);
            pass(&context, functions)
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
            }
            !changed.is_empty()
        });
    }

    /// Runs a pass on each function, and says whether it changed any.
    pub(super) fn on_functions(
        &mut self,
        name: &'static str,
        pass: impl Fn(&Context, FunctionId, &mut Function) -> bool + Sync,
    ) -> bool {
        self.timed(name, |passes| {
            let (context, functions) = Context::split(passes.program);
            let changed = change_each(&context, functions, |id, it| pass(&context, id, it));
            passes.note(&changed)
        })
    }

    /// The same for a pass that copies code, which incidental functions are not worth.
    pub(super) fn on_busy(
        &mut self,
        name: &'static str,
        pass: impl Fn(&Context, FunctionId, &mut Function) -> bool + Sync,
    ) -> bool {
        self.on_functions(name, |context, id, it| !it.incidental && pass(context, id, it))
    }

    /// The same for the functions that are ever called, with their types. The others lose their code.
    pub(super) fn on_types(
        &mut self,
        name: &'static str,
        pass: impl Fn(Typed) -> bool + Sync,
    ) -> bool {
        self.on_types_of(name, |_| true, pass)
    }

    /// The same for those that are `wanted`. If none is, nothing is inferred.
    pub(super) fn on_types_of(
        &mut self,
        name: &'static str,
        wanted: impl Fn(&Function) -> bool + Sync,
        pass: impl Fn(Typed) -> bool + Sync,
    ) -> bool {
        if !self.program.functions.iter().any(&wanted) {
            return false;
        }
        self.with_inference(name, |context, functions, inference| {
            let changed = change_each(context, functions, |id, function| {
                if !wanted(function) {
                    return false;
                }
                let Some(solution) = inference.solution(context, id, function) else {
                    function.discard_body();
                    return true;
                };
                let (structure, scope) = (solution.structure(), solution.scope(context, function));
                pass(Typed { context, id, function, structure, scope })
            });
            changed.iter().for_each(|&id| inference.outdate(id));
            !changed.is_empty()
        })
    }

    /// Runs a pass that sees all functions and their types, and says whether it changed any.
    pub(super) fn on_inference(
        &mut self,
        name: &'static str,
        pass: impl FnOnce(&Context, &mut Functions, &Inference) -> bool,
    ) -> bool {
        let changed = self.with_inference(name, |context, all, types| pass(context, all, types));
        if changed {
            self.forget_types();
        }
        changed
    }

    fn with_inference(
        &mut self,
        name: &'static str,
        pass: impl FnOnce(&Context, &mut Functions, &mut Inference) -> bool,
    ) -> bool {
        if self.inference.is_none() {
            self.remove_unused();
        }
        self.timed(name, |passes| {
            let (context, functions) = Context::split(passes.program);
            let inference = passes.inference.get_or_insert_with(|| infer(&context, functions));
            let changed = pass(&context, functions, inference);
            passes.has_unused |= changed;
            changed
        })
    }

    /// Takes note of changes within functions, and says whether there are any.
    fn note(&mut self, changed: &[FunctionId]) -> bool {
        if let Some(inference) = &mut self.inference {
            changed.iter().for_each(|&id| inference.outdate(id));
        }
        self.has_unused |= !changed.is_empty();
        !changed.is_empty()
    }

    fn timed<T>(&mut self, name: &'static str, pass: impl FnOnce(&mut Self) -> T) -> T {
        let start = Instant::now();
        let outcome = pass(self);
        (self.watch)(name, start.elapsed(), self.program);
        if cfg!(debug_assertions)
            && let Err(error) = verify(self.program)
        {
            panic!("the pass `{name}` broke the program: {error}");
        }
        outcome
    }
}

/// Runs `pass` on all functions, and settles and yields those that it says it changed.
pub(super) fn change_each(
    context: &Context,
    functions: &mut Functions,
    pass: impl Fn(FunctionId, &mut Function) -> bool + Sync,
) -> Vec<FunctionId> {
    let change = |(index, function): (usize, &mut Function)| {
        let id = FunctionId::new(index);
        pass(id, function).then(|| settle(context, id, function)).map(|()| id)
    };
    if functions.iter().map(|function| function.blocks.len()).sum::<usize>() < PARALLEL_BLOCKS {
        return functions.iter_mut().enumerate().filter_map(change).collect();
    }
    functions.raw.par_iter_mut().enumerate().filter_map(change).collect()
}
