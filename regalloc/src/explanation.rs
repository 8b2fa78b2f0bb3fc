//! What the allocator saw and decided, in a form fit for listings and drawings.

use std::collections::BTreeMap;
use std::ops::Range;

use index_vec::IndexVec;
use petgraph::graph::UnGraph;

use crate::allocation::Location;
use crate::assign::{Decisions, Sighting};
use crate::conflicts::Partner;
use crate::function::{Block, Instruction, Operand, Role, Variable};
use crate::hash::Map;
use crate::journal::{self, Cause, Denial, Spill, Step};
use crate::liveness::Liveness;
use crate::pools::Pools;
use crate::program::Program;
use crate::register::{Class, Register};
use crate::set::Set;

/// The working behind an allocation.
#[derive(Clone, Debug)]
pub struct Explanation {
    /// The variables live on entry to each block, in rising order, without its own parameters.
    pub live_in: IndexVec<Block, Vec<Variable>>,
    /// The variables live after each block's terminator, in rising order, edge arguments included.
    pub live_out: IndexVec<Block, Vec<Variable>>,
    /// The graph that was coloured.
    pub conflicts: UnGraph<Node, Link>,
    /// For each node of that graph, the blocks that it is in.
    pub extents: Vec<Vec<Block>>,
    /// Where each variable is kept, sorted by variable and then by start.
    pub ranges: Vec<LiveRange>,
    /// Every variable that has a slot, and why. These were chosen before the graph was built.
    pub spills: Vec<Spill>,
    /// How the graph was coloured, decision by decision.
    pub steps: Vec<Step>,
}

/// What the passes found on the way, which assignment has no need of.
pub(crate) struct Working<'a> {
    pub(crate) liveness: &'a Liveness,
    pub(crate) denials: &'a [Denial],
    pub(crate) steps: &'a [Step],
}

/// A stretch of a variable's life that it spends in a register. One that was split has several.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Node {
    /// Whose value it is.
    pub variable: Variable,
    /// The colour it was given.
    pub register: Register,
    /// Whether the variable also spends time in a slot.
    pub spilled: bool,
}

/// Why two nodes are joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Link {
    /// They are live together, so they need different registers.
    Conflict,
    /// One is copied to the other, for nothing if they have the same register.
    Move,
}

/// A run of instructions, within one block, during which a location holds a variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LiveRange {
    /// The variable held.
    pub variable: Variable,
    /// Where it is held.
    pub location: Location,
    /// The numbers of the instructions.
    pub instructions: Range<usize>,
}

impl Explanation {
    pub(crate) fn new(decisions: Decisions, working: Working, sightings: &[Sighting]) -> Self {
        let (program, Working { liveness, denials, steps }) = (decisions.program, working);
        let mut ranges = register_ranges(decisions, sightings);
        for block in program.blocks.indices() {
            add_slot_ranges(decisions, liveness, block, &mut ranges);
        }
        ranges.sort_by_key(|range| (range.variable, range.instructions.start, range.location));
        let crossings = crossings(decisions, &ranges);
        Explanation {
            live_in: listed(program, &liveness.sets.live_in),
            live_out: listed(program, &liveness.sets.live_out),
            conflicts: labelled_graph(decisions, sightings),
            extents: extents(decisions, sightings),
            ranges,
            spills: journal::spills(program, &decisions.slots.of, denials, &crossings),
            steps: steps.to_vec(),
        }
    }
}

/// The sets as lists, under the client's block numbers.
fn listed(program: &Program, sets: &IndexVec<Block, Set>) -> IndexVec<Block, Vec<Variable>> {
    let mut lists = program.per_block(Vec::new());
    for (block, set) in program.blocks.iter().zip(sets) {
        set.for_each(|variable| lists[block.original].push(Variable::new(variable)));
    }
    lists
}

fn labelled_graph(decisions: Decisions, sightings: &[Sighting]) -> UnGraph<Node, Link> {
    let mut registers = decisions.colours.clone();
    for &(_, piece, register) in sightings {
        registers[piece].get_or_insert(register);
    }
    let mut graph = decisions.conflicts.graph.map(
        |node, piece| Node {
            variable: piece.variable,
            register: registers[node.index()].expect("every piece is seen in some register"),
            spilled: decisions.slots.of[piece.variable].is_some(),
        },
        |_, ()| Link::Conflict,
    );
    let affinities = decisions.conflicts.affinities.iter();
    let mut moves: Vec<_> = affinities
        .filter_map(|affinity| match affinity.partner {
            Partner::Piece(other) => Some((affinity.piece.min(other), affinity.piece.max(other))),
            Partner::Register(_) => None,
        })
        .collect();
    moves.sort_unstable();
    moves.dedup();
    for (a, b) in moves {
        graph.add_edge(a.node(), b.node(), Link::Move);
    }
    graph
}

/// For each stretch that a variable spends in its slot, the first call that it waits through there.
fn crossings(
    Decisions { program, environment, .. }: Decisions,
    ranges: &[LiveRange],
) -> Vec<Denial> {
    let calls = Class::ALL.map(|class| {
        let bank = environment.allocatable_in(class);
        let calls = program.instructions.iter_enumerated();
        let calls = calls.filter(|&(at, _)| Pools::at(program, at, bank).through.is_empty());
        calls.map(|(at, data)| (data.original.index(), at)).collect::<BTreeMap<_, _>>()
    });
    let crossing = |&LiveRange { variable, ref instructions, .. }: &LiveRange| {
        let mut calls = calls[program.kind(variable).class as usize].range(instructions.start..);
        let (_, &at) = calls.next().filter(|&(original, _)| original + 1 < instructions.end)?;
        let block = Block::new(block_of(program, at));
        Some(Denial { variable, block, at, cause: Cause::Clobbered })
    };
    let in_slots = ranges.iter().filter(|range| matches!(range.location, Location::Slot(_)));
    in_slots.filter_map(crossing).collect()
}

fn extents(decisions: Decisions, sightings: &[Sighting]) -> Vec<Vec<Block>> {
    let mut extents = vec![Vec::new(); decisions.conflicts.graph.node_count()];
    for &(instruction, piece, _) in sightings {
        let block = decisions.program.blocks[block_of(decisions.program, instruction)].original;
        if extents[piece.index()].last() != Some(&block) {
            extents[piece.index()].push(block);
        }
    }
    extents
}

fn block_of(program: &Program, instruction: Instruction) -> usize {
    program.blocks.raw.partition_point(|block| block.instructions.end <= instruction)
}

/// Joins the sightings of a variable in one register at consecutive instructions of one block.
fn register_ranges(decisions: Decisions, sightings: &[Sighting]) -> Vec<LiveRange> {
    let program = decisions.program;
    let mut ranges: Vec<LiveRange> = Vec::new();
    let mut latest: IndexVec<Variable, Option<(usize, usize)>> = program.per_variable(None);
    for &(instruction, piece, register) in sightings {
        let (variable, location) =
            (decisions.conflicts.data(piece).variable, Location::Register(register));
        let block = block_of(program, instruction);
        let at = program.instructions[instruction].original.index();
        let open = latest[variable].filter(|&(seen_in, _)| seen_in == block);
        match open.map(|(_, range)| &mut ranges[range]) {
            Some(range) if range.location == location && range.instructions.end >= at => {
                range.instructions.end = at + 1;
            }
            _ => {
                latest[variable] = Some((block, ranges.len()));
                ranges.push(LiveRange { variable, location, instructions: at..at + 1 });
            }
        }
    }
    ranges
}

/// A slot is shown from where its variable is known to be saved until the variable dies.
fn add_slot_ranges(
    decisions: Decisions,
    liveness: &Liveness,
    block: Block,
    ranges: &mut Vec<LiveRange>,
) {
    let Decisions { program, plan, slots, .. } = decisions;
    let original = |instruction: usize| program.instructions[instruction].original.index();
    let span = &program.blocks[block].instructions;
    let (start, end) = (original(span.start), original(span.end - 1) + 1);
    let mut open: Map<Variable, usize> = Map::default();
    let mut enter = |variable: Variable| {
        let arrival = plan.arrival(block, variable).map(|position| plan.arrivals[block][position]);
        if arrival.is_none_or(|arrival| arrival.is_saved || arrival.is_stored) {
            open.insert(variable, start);
        }
    };
    liveness.sets.live_in[block].for_each(|variable| enter(Variable::new(variable)));
    program.parameters[block].iter().copied().for_each(enter);
    let mut close = |variable: Variable, instructions: Range<usize>| {
        let location = slots.of[variable].map(Location::Slot);
        ranges.extend(location.map(|location| LiveRange { variable, location, instructions }));
    };
    for (instruction, at) in program.instructions_of(block).zip(start..) {
        for (index, Operand { variable, role, .. }) in program.indexed_operands(instruction) {
            if role != Role::Use && plan.stored_at_definition[variable] {
                open.insert(variable, at + 1);
            } else if liveness.dies[index]
                && let Some(from) = open.remove(&variable)
            {
                close(variable, from..at + 1);
            }
        }
    }
    open.into_iter().for_each(|(variable, from)| close(variable, from..end));
}
