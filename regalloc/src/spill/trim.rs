//! Ends each stay in a register at the last point that reads the register.
//!
//! The walk leaves a value in its register until it needs the room, often long after its store.
//! Cutting off those tails frees registers for coalescing and drops reloads that nothing reads. A
//! side exit reloads a saved value rather than have the main path keep it.

use index_vec::IndexVec;
use smallvec::SmallVec;

use super::plan::{Access, Origin, Plan};
use crate::allocation::Slot;
use crate::function::{Block, Variable};
use crate::program::{EdgeData, Program};

pub(crate) fn trim(program: &Program, slots: &IndexVec<Variable, Option<Slot>>, plan: &mut Plan) {
    mark_read_registers(program, slots, plan);
    plan.arrivals.retain(|arrival| arrival.is_read || arrival.is_stored);
    plan.departures.retain(|departure| departure.is_read);
    plan.ends_stay = program.per_operand(false);
    for block in program.blocks.indices() {
        mark_ends(program, block, plan);
    }
}

/// Follows each register that a block needs on entry back to where it was filled.
fn mark_read_registers(
    program: &Program,
    slots: &IndexVec<Variable, Option<Slot>>,
    plan: &mut Plan,
) {
    let mut needed: Vec<(Block, Variable)> = Vec::with_capacity(plan.arrivals.items().len());
    for block in program.blocks.indices() {
        let arrivals = plan.arrivals[block].iter().filter(|a| a.is_read || a.is_stored);
        needed.extend(arrivals.map(|arrival| (block, arrival.variable)));
    }
    for (edge, data) in program.edges.iter_enumerated() {
        for index in plan.edge_stores.span(edge) {
            let store = plan.edge_stores.items()[index];
            if !store.is_needless(slots) {
                needed.extend(read_on_edge(data, store.source, plan));
            }
        }
    }
    while let Some((block, variable)) = needed.pop() {
        for &edge in &program.incoming[block] {
            if let Some(source) = program.carried_source(edge, variable) {
                needed.extend(read_on_edge(&program.edges[edge], source, plan));
            }
        }
    }
}

/// Notes that the edge reads `variable`, and returns the arrival that this makes needed, if any.
fn read_on_edge(edge: &EdgeData, variable: Variable, plan: &mut Plan) -> Option<(Block, Variable)> {
    let departure = plan.departures[edge.from].iter_mut().find(|d| d.variable == variable)?;
    if departure.is_saved && edge.is_side_exit() {
        return None;
    }
    departure.is_read = true;
    let Origin::Arrived(position) = departure.origin else {
        return None;
    };
    let arrival = &mut plan.arrivals[edge.from][usize::from(position)];
    let was_needed = std::mem::replace(&mut arrival.is_read, true) || arrival.is_stored;
    (!was_needed).then_some((edge.from, variable))
}

fn mark_ends(program: &Program, block: Block, plan: &mut Plan) {
    let mut staying: SmallVec<[Variable; 32]> =
        plan.departures[block].iter().map(|departure| departure.variable).collect();
    for instruction in program.instructions_of(block).rev() {
        for (index, operand) in program.indexed_operands(instruction) {
            plan.ends_stay[index] = !staying.contains(&operand.variable);
        }
        for (index, operand) in program.indexed_operands(instruction) {
            let is_held_before = operand.is_use() && plan.access[index] == Access::Held;
            match staying.iter().position(|&variable| variable == operand.variable) {
                None if is_held_before => staying.push(operand.variable),
                Some(position) if !is_held_before => _ = staying.swap_remove(position),
                _ => {}
            }
        }
    }
}
