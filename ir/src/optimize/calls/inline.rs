//! Inlining: a function that is called from one place moves there, and a small one is copied to
//! each hot place that calls it, for as long as the program's budget lasts.
//!
//! A function that calls itself is left to [`super::unroll`]. One that only loops is inlined like
//! any other, which is how a local loop becomes blocks of the function around it.

use exprsc_runtime::service::Service;
use index_vec::{IndexVec, index_vec};

use super::{is_new_procedure, weight};
use crate::analysis::calls::{bottom_up, callees};
use crate::analysis::{Definitions, Structure, cold_blocks};
use crate::edit::{CallSite, splice};
use crate::optimize::local::escapes::CAPTURE;
use crate::optimize::{Context, settle};
use crate::{BlockId, Callee, Function, FunctionId, Operand, Program};

/// A function this light is no more code than a call of it.
const TINY: usize = 5;
/// A function this light is copied to any hot call.
const SMALL: usize = 30;
/// A function this light is copied to a call that passes it a procedure made on the spot.
const HIGHER_ORDER: usize = 120;
/// Nothing more is inlined into a function of this size, to keep the later passes quick.
const LARGEST_CALLER: usize = 1_500;
/// Nor into an incidental function of this size, which every later round would go over again.
const LARGEST_INCIDENTAL: usize = 150;

/// Inlines, and says whether anything changed. `budget` is how much the program may still grow.
pub(crate) fn inline(
    context: &Context,
    functions: &mut IndexVec<FunctionId, Function>,
    budget: &mut usize,
) -> bool {
    let bottom_up = bottom_up(functions).concat();
    let mut calls: IndexVec<FunctionId, u32> = index_vec![0; functions.len()];
    functions.iter().flat_map(callees).for_each(|callee| calls[callee] += 1);
    let summaries =
        functions.iter_enumerated().map(|(id, function)| Summary::new(id, function)).collect();
    let mut inliner = Inliner { context, functions, calls, summaries, budget, changed: false };
    bottom_up.iter().rev().for_each(|&id| inliner.absorb_sole_callees(id));
    bottom_up.iter().for_each(|&id| inliner.copy_small_callees(id));
    inliner.changed
}

#[derive(Clone, Copy)]
struct Summary {
    size: usize,
    weight: usize,
    /// It calls itself, or [needs its own frame](needs_own_frame).
    must_stay: bool,
    switches: bool,
    is_settled: bool,
}

impl Summary {
    fn new(id: FunctionId, function: &Function) -> Summary {
        let must_stay = needs_own_frame(function) || callees(function).any(|callee| callee == id);
        let weight =
            if function.blocks[Function::ENTRY].cold { function.size() } else { weight(function) };
        let switches =
            function.calls().any(|(callee, _)| callee == Callee::Service(Service::Switch));
        Summary { size: function.size(), weight, must_stay, switches, is_settled: true }
    }
}

struct Inliner<'a> {
    context: &'a Context<'a>,
    functions: &'a mut IndexVec<FunctionId, Function>,
    /// How many direct calls each function had at the start.
    calls: IndexVec<FunctionId, u32>,
    summaries: IndexVec<FunctionId, Summary>,
    budget: &'a mut usize,
    changed: bool,
}

impl Inliner<'_> {
    /// Goes from callers to callees and on into what it has absorbed, so each body moves only once.
    fn absorb_sole_callees(&mut self, id: FunctionId) {
        let mut size = self.summaries[id].size;
        let cold = cold_blocks(&self.functions[id]);
        // A small function with many callers is the fast path of the one it calls, and stays small.
        let is_inlinable = self.calls[id] > 1
            && !self.summaries[id].must_stay
            && self.summaries[id].weight <= SMALL / 2;
        let is_incidental = self.functions[id].incidental;
        let mut next = Function::ENTRY;
        while next < self.functions[id].blocks.len() {
            let is_cold = cold
                .get(next)
                .copied()
                .unwrap_or(cold[Function::ENTRY] || self.functions[id].blocks[next].cold);
            for site in CallSite::direct_in(&self.functions[id], next) {
                let callee = &mut self.functions[site.callee];
                let grown = size + self.summaries[site.callee].size;
                if self.calls[site.callee] == 1
                    && callee.procedure.is_none()
                    && self.summaries[site.callee].is_settled
                    && !needs_own_frame(callee)
                    && ![id, Program::ENTRY].contains(&site.callee)
                    && (!is_cold || self.summaries[site.callee].size <= SMALL)
                    && (!is_inlinable
                        || self.summaries[id].weight + self.summaries[site.callee].weight <= SMALL)
                    && grown <= if is_incidental { LARGEST_INCIDENTAL } else { LARGEST_CALLER }
                    && (is_incidental
                        || !callee.incidental
                        || self.summaries[site.callee].size <= SMALL)
                {
                    let body = callee.clone();
                    callee.discard_body();
                    splice(&mut self.functions[id], site, &body);
                    size = grown;
                }
            }
            next += 1;
        }
        // What is copied into an incidental function does not depend on its being settled.
        if is_incidental {
            self.summaries[id].is_settled = size == self.summaries[id].size;
        } else if size > self.summaries[id].size {
            self.finish(id);
        }
    }

    /// Goes from callees to callers, so what is copied has already been simplified.
    fn copy_small_callees(&mut self, id: FunctionId) {
        let caller = &self.functions[id];
        if self.summaries[id].is_settled && callees(caller).all(|it| self.summaries[it].must_stay) {
            return;
        }
        let (cold, definitions) = (cold_blocks(caller), Definitions::new(caller));
        // Outside its loops, the entry function runs once.
        let loops = (id == Program::ENTRY).then(|| Structure::new(caller).loops(caller));
        let mut size = self.summaries[id].size;
        let sites =
            caller.blocks.indices().flat_map(|block: BlockId| CallSite::direct_in(caller, block));
        let chosen: Vec<CallSite> = sites
            .filter(|&site| {
                let callee = self.summaries[site.callee];
                let passes = |test: fn(&Function, &Definitions, Operand) -> bool| {
                    site.arguments(caller)
                        .iter()
                        .any(|&argument| test(caller, &definitions, argument))
                };
                let limit = match passes(is_new_procedure) {
                    _ if passes(holds_continuation) => HIGHER_ORDER,
                    _ if cold[site.block] => 0,
                    _ if caller.incidental => TINY,
                    // Every frame that a switch of continuations spans has to be moved.
                    _ if callee.switches => 2 * SMALL,
                    true if self.calls[site.callee] == 1 => LARGEST_CALLER,
                    true => HIGHER_ORDER,
                    false
                        if loops
                            .as_ref()
                            .is_some_and(|loops| loops.around(site.block).is_none())
                            && self.context.library[site.callee] =>
                    {
                        TINY
                    }
                    false if caller.library => SMALL / 2,
                    false => SMALL,
                };
                let fits = size + callee.size <= LARGEST_CALLER && callee.size <= *self.budget;
                let is_chosen = !callee.must_stay
                    && callee.is_settled
                    && (callee.size <= TINY || (callee.weight <= limit && fits));
                if is_chosen {
                    size += callee.size;
                    *self.budget = self.budget.saturating_sub(callee.size);
                }
                is_chosen
            })
            .collect();
        for &site in &chosen {
            let body = self.functions[site.callee].clone();
            splice(&mut self.functions[id], site, &body);
        }
        if !chosen.is_empty() || !self.summaries[id].is_settled {
            self.finish(id);
        }
    }

    fn finish(&mut self, id: FunctionId) {
        settle(self.context, id, &mut self.functions[id]);
        self.summaries[id] = Summary::new(id, &self.functions[id]);
        self.changed = true;
    }
}

/// A call of a routine of generic arithmetic has its own meaning. And a function that forgets its
/// callers would, if it were inlined, remember the one that it had become part of.
fn needs_own_frame(function: &Function) -> bool {
    let forgets = |(callee, _)| callee == Callee::Service(Service::ForgetCallers);
    function.numeric.is_some() || function.calls().any(forgets)
}

/// Whether `operand` is a continuation captured here, or a closure over one. Its throws become
/// jumps once all are in this function.
fn holds_continuation(function: &Function, definitions: &Definitions, operand: Operand) -> bool {
    let made = |operand| definitions.instruction(function, operand);
    let is_capture = |operand| made(operand).is_some_and(|made| made.operation == CAPTURE);
    is_capture(operand)
        || (is_new_procedure(function, definitions, operand)
            && made(operand)
                .is_some_and(|closure| closure.operands.iter().copied().any(is_capture)))
}

/// Whether any hot call of `function` would be inlined.
pub(crate) fn is_small(function: &Function) -> bool {
    weight(function) <= SMALL
}
