//! Places the stores that evictions need, so that a path which evicts nothing stores nothing.
//!
//! A backward pass finds each value's *risk*: the chance that it is evicted further on. A forward
//! pass then stores it in the first block where that is all but certain. At a join, the edges on
//! which it is still unsaved store it if they run less often than the later stores would, which
//! takes stores out of loops and keeps one path from storing twice.
//!
//! Risk only guides the choice. Whatever it says, a variable is saved wherever it is live and not
//! in a register.

use super::plan::{EdgeStore, Origin, Plan};
use crate::function::{Block, Variable};
use crate::liveness::Liveness;
use crate::program::{Edge, Program};

const CERTAIN: f32 = 0.99;

struct Stores<'a> {
    program: &'a Program,
    liveness: &'a Liveness,
    plan: &'a mut Plan,
    /// For each arrival, its risk before any backward edge is taken.
    risk: Vec<f32>,
}

pub(super) fn place(program: &Program, liveness: &Liveness, plan: &mut Plan) {
    let risk = vec![0.0; plan.arrivals.items().len()];
    let mut stores = Stores { program, liveness, plan, risk };
    program.blocks.indices().rev().for_each(|block| stores.assess(block));
    program.blocks.indices().for_each(|block| stores.place_in_block(block));
    program.edges.indices().for_each(|edge| stores.place_on_edge(edge));
}

impl Stores<'_> {
    fn assess(&mut self, block: Block) {
        let span = self.plan.arrivals.span(block);
        for (index, arrival) in span.clone().zip(&self.plan.arrivals[block]) {
            self.risk[index] = f32::from(arrival.is_stored);
        }
        for departure in &self.plan.departures[block] {
            if departure.origin == Origin::Reloaded || self.program.is_constant(departure.variable)
            {
                continue;
            }
            let outgoing = self.program.outgoing(block);
            let risk = outgoing.map(|edge| self.risk_by_way_of(edge, departure.variable)).sum();
            match departure.origin {
                Origin::Arrived(position) => self.risk[span.start + usize::from(position)] = risk,
                _ => self.plan.stored_at_definition[departure.variable] = risk >= CERTAIN,
            }
        }
    }

    fn risk_by_way_of(&self, edge: Edge, variable: Variable) -> f32 {
        let data = self.program.edges[edge];
        let risk = match self.plan.arrival(data.to, variable) {
            None => f32::from(self.liveness.is_live_in(data.to, variable)),
            Some(_) if data.is_backward() => 0.0,
            Some(position) => {
                let target = &self.program.blocks[data.to];
                let iterations = 1.0 + target.repeated / target.entered;
                (self.risk[self.plan.arrivals.span(data.to).start + position] * iterations).min(1.0)
            }
        };
        data.probability * risk
    }

    fn place_in_block(&mut self, block: Block) {
        for (position, index) in self.plan.arrivals.span(block).enumerate() {
            let (variable, risk) = (self.plan.arrivals[block][position].variable, self.risk[index]);
            let is_saved = self.is_saved_on_entry(block, variable, risk);
            let arrival = &mut self.plan.arrivals[block][position];
            arrival.is_saved = is_saved;
            arrival.is_stored = !is_saved && risk >= CERTAIN;
        }
        for departure in &mut self.plan.departures[block] {
            departure.is_saved = match departure.origin {
                Origin::Arrived(position) => {
                    let arrival = self.plan.arrivals[block][usize::from(position)];
                    arrival.is_saved || arrival.is_stored
                }
                Origin::Defined => self.plan.stored_at_definition[departure.variable],
                Origin::Reloaded => true,
            };
        }
    }

    fn is_saved_on_entry(&self, block: Block, variable: Variable, risk: f32) -> bool {
        let (program, data) = (self.program, &self.program.blocks[block]);
        let edges = program.forward_edges_into(block).map(|edge| program.edges[edge]);
        let unsaved = edges.filter(|edge| {
            self.plan.departure(edge.from, variable).is_some_and(|departure| !departure.is_saved)
        });
        let stores_now: f32 = unsaved.map(|edge| edge.frequency).sum();
        let stores_later = risk * (data.entered + data.repeated);
        !program.is_parameter_of(block, variable) && stores_now <= CERTAIN * stores_later
    }

    /// Stores whatever the edge's target expects to find in a slot.
    fn place_on_edge(&mut self, edge: Edge) {
        let (program, plan) = (self.program, &mut *self.plan);
        let data = program.edges[edge];
        for departure in plan.departures[data.from].iter().filter(|d| !d.is_saved) {
            let variable = departure.variable;
            let is_expected = plan
                .arrival(data.to, variable)
                .is_none_or(|position| plan.arrivals[data.to][position].is_saved);
            if is_expected && self.liveness.is_live_in(data.to, variable) {
                plan.edge_stores.push(EdgeStore {
                    source: variable,
                    target: variable,
                    is_copy: false,
                });
            }
        }
        for (source, target) in program.bindings(edge) {
            if plan.arrival(data.to, target).is_none() {
                let is_saved = plan.departure(data.from, source).is_none_or(|d| d.is_saved);
                let is_copy = is_saved && !program.is_constant(source);
                plan.edge_stores.push(EdgeStore { source, target, is_copy });
            }
        }
        plan.edge_stores.end_row();
    }
}
