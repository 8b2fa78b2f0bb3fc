//! The allocator's passes, in order.

use index_vec::index_vec;

use crate::allocation::{Allocation, Safepoint};
use crate::assign::{self, Assignment, Decisions};
use crate::conflicts::ConflictGraph;
use crate::error::Error;
use crate::explanation::{Explanation, Working};
use crate::function::{Function, Instruction};
use crate::journal::Journal;
use crate::liveness::Liveness;
use crate::program::Program;
use crate::register::Environment;
use crate::stack_maps::{self, RootSlots};
use crate::{colour, slots, spill};

/// Finds a location for every operand of `function`, and the moves that this takes.
///
/// The result depends on nothing but the arguments.
///
/// # Errors
/// If the function or the environment breaks its contract.
pub fn allocate(function: &dyn Function, environment: &Environment) -> Result<Allocation, Error> {
    decide(function, environment, false, |decisions, _| {
        finish(decisions, assign::assign(decisions, None))
    })
}

/// Makes the same allocation as [`allocate`], and shows the working.
///
/// # Errors
/// If the function or the environment breaks its contract.
pub fn explain(
    function: &dyn Function,
    environment: &Environment,
) -> Result<(Allocation, Explanation), Error> {
    decide(function, environment, true, |decisions, working| {
        let mut sightings = Vec::new();
        let assignment = assign::assign(decisions, Some(&mut sightings));
        (finish(decisions, assignment), Explanation::new(decisions, working, &sightings))
    })
}

fn decide<T>(
    function: &dyn Function,
    environment: &Environment,
    explains: bool,
    then: impl FnOnce(Decisions, Working) -> T,
) -> Result<T, Error> {
    let (mut denials, mut steps) = (Journal::new(explains), Journal::new(explains));
    let program = &Program::read(function, environment)?;
    let liveness = &Liveness::of(program)?;
    let mut plan = spill::spill(program, liveness, environment, &mut denials)?;
    let slots = &slots::colour(program, liveness, &plan);
    spill::trim(program, &slots.of, &mut plan);
    let conflicts = &ConflictGraph::build(program, &plan, environment);
    let colours = &colour::colour(conflicts, environment, &mut steps);
    let working = Working { liveness, denials: denials.entries(), steps: steps.entries() };
    Ok(then(Decisions { program, environment, plan: &plan, slots, conflicts, colours }, working))
}

/// Adds the stack maps, and the tables that lead from the client's numbers to the allocator's.
fn finish(decisions: Decisions, assignment: Assignment) -> Allocation {
    let Decisions { program, plan, slots, .. } = decisions;
    let RootSlots { bits, spans } = stack_maps::root_slots(program, plan, slots);
    let spans = spans.into_iter().chain(std::iter::repeat(0..0));
    let safepoints = assignment.root_registers.into_iter().zip(spans);

    let originals = program.instructions.iter().map(|data| data.original.index() + 1);
    let mut renumbered = index_vec![Instruction::new(0); originals.max().unwrap_or(0)];
    for (instruction, data) in program.instructions.iter_enumerated() {
        renumbered[data.original] = instruction;
    }
    let mut first_edge = program.per_block(0);
    for block in &program.blocks {
        first_edge[block.original] = block.edges.start;
    }
    Allocation {
        renumbered,
        first_edge,
        locations: program.operands.with_items(assignment.locations),
        moves_before: assignment.moves_before,
        moves_on_edge: assignment.moves_on_edge,
        slot_count: slots.count,
        safepoints: safepoints
            .map(|((at, registers), slots)| Safepoint { at, registers, slots })
            .collect(),
        root_slots: bits,
    }
}
