//! Colours frame slots, without a conflict graph: with thousands of values live across calls it
//! would be complete.
//!
//! A spilled variable owns its slot for its whole live range. In SSA such ranges are coloured
//! greedily in the order of their definitions, knowing only the slots in use at each one. An
//! argument and a parameter that both live in slots try to share one, and unrelated variables
//! leave that slot alone until both have chosen.

use index_vec::IndexVec;

use crate::allocation::Slot;
use crate::function::{Block, Variable};
use crate::liveness::Liveness;
use crate::program::Program;
use crate::rows::Rows;
use crate::set::Set;
use crate::spill::Plan;

pub(crate) struct Slots {
    pub(crate) of: IndexVec<Variable, Option<Slot>>,
    pub(crate) count: usize,
}

pub(crate) fn colour(program: &Program, liveness: &Liveness, plan: &Plan) -> Slots {
    let is_spilled = spilled_variables(plan);
    if !is_spilled.iter().any(|&is_spilled| is_spilled) {
        return Slots { of: program.per_variable(None), count: 0 };
    }
    let mut frame = Frame {
        program,
        liveness,
        is_spilled,
        partners: partners(program, plan),
        slots: program.per_variable(None),
        promised: program.per_variable(None),
        promises: IndexVec::new(),
        reserved: Set::Empty,
        occupied_on_exit: IndexVec::with_capacity(program.blocks.len()),
    };
    program.blocks.indices().for_each(|block| frame.colour_block(block));
    Slots { count: frame.promises.len(), of: frame.slots }
}

fn spilled_variables(plan: &Plan) -> IndexVec<Variable, bool> {
    let mut is_spilled = plan.stored_at_definition.clone();
    for arrival in plan.arrivals.items() {
        is_spilled[arrival.variable] |= arrival.is_stored;
    }
    for store in plan.edge_stores.items() {
        is_spilled[store.target] = true;
    }
    is_spilled
}

/// For each variable, those whose slots are copied to or from its own, most frequent first.
fn partners(program: &Program, plan: &Plan) -> Rows<Variable, Variable> {
    let mut copies = Vec::new();
    for (edge, data) in program.edges.iter_enumerated() {
        let stores = plan.edge_stores[edge].iter();
        let between_two = stores.filter(|store| store.is_copy && store.source != store.target);
        copies.extend(between_two.map(|store| (data.frequency, store.source, store.target)));
    }
    copies.sort_by(|a, b| b.0.total_cmp(&a.0));
    let both_ways = copies.iter().flat_map(|&(_, a, b)| [(a, b), (b, a)]);
    Rows::grouped(program.variables.len(), both_ways)
}

struct Frame<'a> {
    program: &'a Program,
    liveness: &'a Liveness,
    is_spilled: IndexVec<Variable, bool>,
    partners: Rows<Variable, Variable>,
    slots: IndexVec<Variable, Option<Slot>>,
    /// For a variable yet to be coloured, the slot of its first partner that was.
    promised: IndexVec<Variable, Option<Slot>>,
    /// How many variables each slot is promised to.
    promises: IndexVec<Slot, u32>,
    /// The slots that are promised to any.
    reserved: Set,
    occupied_on_exit: IndexVec<Block, Set>,
}

impl Frame<'_> {
    fn colour_block(&mut self, block: Block) {
        let program = self.program;
        let mut occupied = self.occupied_on_entry(block);
        for &parameter in &program.parameters[block] {
            self.define(parameter, &mut occupied);
        }
        for instruction in program.instructions_of(block) {
            for (index, operand) in program.uses(instruction) {
                if self.liveness.dies[index] {
                    self.release(operand.variable, &mut occupied);
                }
            }
            for (_, operand) in program.definitions(instruction) {
                self.define(operand.variable, &mut occupied);
            }
        }
        self.occupied_on_exit.push(occupied);
    }

    fn occupied_on_entry(&self, block: Block) -> Set {
        let Some(edge) = self.program.main_edge_into(block) else {
            return Set::Empty;
        };
        let before = self.program.edges[edge].from;
        self.liveness.sets.carry(
            [before, block],
            &self.occupied_on_exit[before],
            |occupied, live| _ = self.slots[live].inspect(|slot| occupied.insert(slot.index())),
            |occupied, dead| self.release(Variable::new(dead), occupied),
        )
    }

    fn release(&self, variable: Variable, occupied: &mut Set) {
        if let Some(slot) = self.slots[variable] {
            occupied.remove(slot.index());
        }
    }

    fn define(&mut self, variable: Variable, occupied: &mut Set) {
        if !self.is_spilled[variable] {
            return;
        }
        let partners = self.partners[variable].iter();
        let taken = partners.clone().filter_map(|&partner| self.slots[partner]);
        let promised = partners.filter_map(|&partner| self.promised[partner]);
        let shared = taken.chain(promised).find(|slot| !occupied.contains(slot.index()));
        let slot =
            shared.unwrap_or_else(|| Slot::new(occupied.union(&self.reserved).first_absent()));
        if slot == self.promises.next_idx() {
            self.promises.push(0);
        }
        occupied.insert(slot.index());
        self.slots[variable] = Some(slot);
        self.update_promises(variable, slot);
    }

    fn update_promises(&mut self, variable: Variable, slot: Slot) {
        if let Some(promised) = self.promised[variable].take() {
            self.promises[promised] -= 1;
            if self.promises[promised] == 0 {
                self.reserved.remove(promised.index());
            }
        }
        for &partner in &self.partners[variable] {
            if self.slots[partner].is_none() && self.promised[partner].is_none() {
                self.promised[partner] = Some(slot);
                self.promises[slot] += 1;
                self.reserved.insert(slot.index());
            }
        }
    }
}
