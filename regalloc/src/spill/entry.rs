//! Chooses the variables that are in registers on entry to a block.
//!
//! Keeping a variable costs a reload on each incoming edge that lacks it. Dropping it costs a
//! reload at its next use, and a store on each edge where the register is the only copy. Weighing
//! the two by frequency makes a hot join ignore a cold predecessor, leaves values in their slots
//! after a call, and loads what a loop needs before the loop.
//!
//! A loop header is met before its backward edges, so these are taken to have everything until a
//! walk shows otherwise. That needs no loop tree, and so suits irreducible loops too.

use index_vec::IndexVec;

use super::next_use::{NextUse, NextUses};
use super::plan::Plan;
use crate::function::{Block, Instruction, Variable};
use crate::hash::Map;
use crate::journal::{Cause, Denial, Journal};
use crate::liveness::Liveness;
use crate::program::{Edge, Program};
use crate::register::{Class, Environment};

/// The chance that a store which keeping a variable avoids is never needed at all.
const STORE_AVOIDED: f32 = 0.5;
/// On a tie a variable is left for its use to reload, which may fold the load or never run.
const VARIABLE_BIAS: f32 = 0.99;
/// On a tie a parameter is kept, since its slot might have to be copied from another.
const PARAMETER_BIAS: f32 = 1.1;
/// A loss on less than this share of a loop's iterations is not worth another walk.
const TOLERATED_LOSS: f32 = 0.02;

/// A variable that might be kept, and what the forward edges say of it.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub(super) variable: Variable,
    pub(super) next: NextUse,
    /// The frequency of the edges on which a register is its only copy.
    pub(super) unsaved: f32,
    /// The frequency of the edges that have it in a register.
    present: f32,
    /// The chance of a use before any call or backward edge.
    chance: f32,
}

pub(super) struct Entrances<'a> {
    program: &'a Program,
    liveness: &'a Liveness,
    next_uses: &'a NextUses,
    capacity: [usize; 2],
    /// For a loop header and a variable, the frequency of the backward edges that lacked it.
    lost: Map<(Block, Variable), f32>,
    candidates: Vec<Candidate>,
    position: IndexVec<Variable, Option<u32>>,
}

impl<'a> Entrances<'a> {
    pub(super) fn new(
        program: &'a Program,
        liveness: &'a Liveness,
        next_uses: &'a NextUses,
        environment: &Environment,
    ) -> Self {
        Entrances {
            program,
            liveness,
            next_uses,
            capacity: Class::ALL.map(|class| environment.bank(class).allocatable.len()),
            lost: Map::default(),
            candidates: Vec::with_capacity(16),
            position: program.per_variable(None),
        }
    }

    /// The variables to keep, given a plan of all earlier blocks.
    pub(super) fn choose(
        &mut self,
        block: Block,
        plan: &Plan,
        denials: &mut Journal<Denial>,
    ) -> &[Candidate] {
        self.gather(block, plan);
        let mut candidates = std::mem::take(&mut self.candidates);
        let now = self.program.blocks[block].instructions.start;
        let mut keep_if = |is_kept: bool, &Candidate { variable, .. }: &Candidate, cause| {
            if !is_kept {
                denials.note(|| Denial { variable, block, at: Instruction::new(now), cause });
            }
            is_kept
        };
        candidates.retain(|it| keep_if(self.is_worth_keeping(block, it), it, Cause::Idle));
        if candidates.len() > self.capacity[0].min(self.capacity[1]) {
            candidates.sort_by(|a, b| b.next.urgency(now).total_cmp(&a.next.urgency(now)));
            let mut room = self.capacity;
            candidates.retain(|candidate| {
                let room = &mut room[self.program.kind(candidate.variable).class as usize];
                let fits = room.checked_sub(1).map(|left| *room = left).is_some();
                keep_if(fits, candidate, Cause::Crowded)
            });
        }
        self.candidates = candidates;
        &self.candidates
    }

    fn gather(&mut self, block: Block, plan: &Plan) {
        let (program, next_uses) = (self.program, self.next_uses);
        self.candidates.clear();
        program.forward_edges_into(block).for_each(|edge| self.count_edge(edge, plan));
        let is_header = program.blocks[block].is_loop_header();
        let outlook = match is_header {
            true => next_uses.in_this_iteration(block),
            false => next_uses.on_entry(block),
        };
        for &(variable, next) in outlook {
            if is_header || self.position[variable].is_some() {
                self.candidate(variable).chance = next.chance;
            }
        }
        for &(variable, next) in next_uses.on_entry(block) {
            if let Some(position) = self.position[variable] {
                self.candidates[position as usize].next = next;
            }
        }
        for candidate in &self.candidates {
            self.position[candidate.variable] = None;
        }
    }

    fn count_edge(&mut self, edge: Edge, plan: &Plan) {
        let program = self.program;
        let data = program.edges[edge];
        let count = |candidate: &mut Candidate, is_saved: bool| {
            candidate.present += data.frequency;
            candidate.unsaved += if is_saved { 0.0 } else { data.frequency };
        };
        for departure in &plan.departures[data.from] {
            let variable = departure.variable;
            if program.is_constant(variable) || self.liveness.is_live_in(data.to, variable) {
                count(self.candidate(variable), departure.is_saved);
            }
        }
        for (argument, parameter) in program.bindings(edge) {
            let candidate = self.candidate(parameter);
            if program.is_constant(argument) {
                count(candidate, false);
            } else if let Some(departure) = plan.departure(data.from, argument) {
                count(candidate, departure.is_saved);
            }
        }
    }

    fn candidate(&mut self, variable: Variable) -> &mut Candidate {
        let position = *self.position[variable].get_or_insert_with(|| {
            let next = NextUse::default();
            self.candidates.push(Candidate {
                variable,
                next,
                unsaved: 0.0,
                present: 0.0,
                chance: 0.0,
            });
            self.candidates.len() as u32 - 1
        });
        &mut self.candidates[position as usize]
    }

    fn is_worth_keeping(&self, block: Block, candidate: &Candidate) -> bool {
        let (data, variable) = (&self.program.blocks[block], candidate.variable);
        if self.program.is_constant(variable) && candidate.next.chance == 0.0 {
            return false;
        }
        let lost = match data.is_loop_header() {
            true => self.lost.get(&(block, variable)).copied().unwrap_or(0.0),
            false => 0.0,
        };
        // `entered` and `present` add the same terms in the same order, so zero is exact.
        let reloads = data.entered - candidate.present + lost;
        let total = data.entered + data.repeated;
        let savings = |stores: f32| candidate.chance * total + STORE_AVOIDED * stores;
        if self.program.is_parameter_of(block, variable) {
            reloads <= PARAMETER_BIAS * savings(candidate.unsaved + (data.repeated - lost).max(0.0))
        } else {
            lost <= total / 2.0 && reloads <= VARIABLE_BIAS * savings(candidate.unsaved)
        }
    }

    /// Notes what the backward edges of `plan` have to reload, and says whether any of it is news.
    pub(super) fn learn_from_loops(&mut self, plan: &Plan) -> bool {
        let program = self.program;
        let mut is_news = false;
        for (header, data) in program.blocks.iter_enumerated() {
            for arrival in plan.arrivals[header].iter().filter(|_| data.is_loop_header()) {
                let lost = self.loss(header, arrival.variable, plan);
                if lost > 0.0 {
                    let known = self.lost.entry((header, arrival.variable)).or_default();
                    is_news |= lost - *known > TOLERATED_LOSS * data.repeated;
                    *known = known.max(lost);
                }
            }
        }
        is_news
    }

    fn loss(&self, header: Block, variable: Variable, plan: &Plan) -> f32 {
        let program = self.program;
        let lacks = |&&edge: &&Edge| {
            let (data, source) = (program.edges[edge], program.carried_source(edge, variable));
            data.is_backward()
                && source.is_some_and(|source| plan.departure(data.from, source).is_none())
        };
        let lacking = program.incoming[header].iter().filter(lacks);
        lacking.map(|&edge| program.edges[edge].frequency).sum()
    }
}
