//! Turns colours into locations and moves.
//!
//! A walk in reverse postorder tracks which register holds each value. Before each instruction it
//! settles where everything should be ([`instruction`]), and gets it there by one parallel move
//! that also does the stores and reloads. A value goes to the register it was coloured with
//! whenever it can, and to any that the instruction leaves free otherwise, so the result is right
//! whatever the colours are. Each edge then gets a parallel move from the registers at the end of
//! one block to those at the start of the next.

mod claims;
mod instruction;

use self::claims::Claim;
use crate::allocation::{Location, Move, Source};
use crate::colour::Colours;
use crate::conflicts::{ConflictGraph, Piece};
use crate::function::{Block, Instruction, Variable};
use crate::moves::{Sequencer, between};
use crate::program::{Edge, Program};
use crate::register::{Environment, Register, RegisterSet};
use crate::rows::Rows;
use crate::slots::Slots;
use crate::spill::{Plan, Target, Whence};

/// Everything decided before assignment.
#[derive(Clone, Copy)]
pub(crate) struct Decisions<'a> {
    pub(crate) program: &'a Program,
    pub(crate) environment: &'a Environment,
    pub(crate) plan: &'a Plan,
    pub(crate) slots: &'a Slots,
    pub(crate) conflicts: &'a ConflictGraph,
    pub(crate) colours: &'a Colours,
}

pub(crate) struct Assignment {
    /// Parallel to the program's operands.
    pub(crate) locations: Vec<Location>,
    pub(crate) moves_before: Rows<Instruction, Move>,
    pub(crate) moves_on_edge: Rows<Edge, Move>,
    /// Each safepoint, in order, with the registers that hold references across it.
    pub(crate) root_registers: Vec<(Instruction, RegisterSet)>,
}

/// A piece seen in a register at an instruction.
pub(crate) type Sighting = (Instruction, Piece, Register);

/// A value that is in a register between two instructions.
#[derive(Clone, Copy)]
struct Held {
    variable: Variable,
    piece: Piece,
    register: Register,
}

struct Assigner<'a> {
    given: Decisions<'a>,
    allocatable: RegisterSet,
    result: Assignment,
    sightings: Option<&'a mut Vec<Sighting>>,
    held: Vec<Held>,
    /// The parallel move being gathered.
    parallel: Vec<Move>,
    sequencer: Sequencer<'a>,
    at_arrival: Vec<Register>,
    at_departure: Vec<Register>,
    values: Vec<instruction::Value>,
    claims: Vec<Claim>,
}

/// Fills `sightings`, if given, with where every piece is at every instruction.
pub(crate) fn assign<'a>(
    given: Decisions<'a>,
    sightings: Option<&'a mut Vec<Sighting>>,
) -> Assignment {
    let program = given.program;
    let result = Assignment {
        locations: program.per_operand(Location::Register(given.environment.integer.scratch)),
        moves_before: Rows::with_capacity(program.instructions.len(), 8),
        moves_on_edge: Rows::with_capacity(program.edges.len(), 0),
        root_registers: Vec::new(),
    };
    let mut assigner = Assigner {
        given,
        allocatable: given.environment.allocatable(),
        result,
        sightings,
        held: Vec::with_capacity(16),
        parallel: Vec::with_capacity(16),
        sequencer: Sequencer::new(given.environment),
        at_arrival: Vec::with_capacity(given.conflicts.of_arrival.len()),
        at_departure: Vec::with_capacity(given.conflicts.of_departure.len()),
        values: Vec::with_capacity(16),
        claims: Vec::with_capacity(16),
    };
    for block in program.blocks.indices() {
        assigner.enter(block);
        program.instructions_of(block).for_each(|instruction| assigner.step(instruction));
        assigner.leave(block);
    }
    program.edges.indices().for_each(|edge| assigner.cross(edge));
    assigner.result
}

impl Assigner<'_> {
    fn enter(&mut self, block: Block) {
        let Decisions { program, plan, conflicts, environment, .. } = self.given;
        self.claim_arrivals(block);
        claims::settle(
            &mut self.claims,
            &mut RegisterSet::default(),
            RegisterSet::EMPTY,
            environment,
        );
        let first = Instruction::new(program.blocks[block].instructions.start);
        for (position, index) in plan.arrivals.span(block).enumerate() {
            let (arrival, register) =
                (plan.arrivals.items()[index], self.claims[position].register());
            let held =
                Held { variable: arrival.variable, piece: conflicts.of_arrival[index], register };
            self.at_arrival.push(register);
            self.receive(first, held, arrival.is_stored, arrival.is_read);
        }
    }

    /// A piece that continues from the main predecessor stays put; a new one wants its colour.
    fn claim_arrivals(&mut self, block: Block) {
        let Decisions { program, plan, conflicts, colours, .. } = self.given;
        self.claims.clear();
        let Some(edge) = program.main_edge_into(block) else {
            return;
        };
        for (index, transfer) in
            plan.arrivals.span(block).zip(plan.register_transfers(program, edge))
        {
            let piece = conflicts.of_arrival[index];
            let wishes = match transfer.from {
                Whence::Departure(from) if conflicts.of_departure[from] == piece => {
                    [Some(self.at_departure[from]), colours[piece]]
                }
                Whence::Departure(from) => [colours[piece], Some(self.at_departure[from])],
                Whence::Saved => [colours[piece], None],
            };
            self.claims
                .push(Claim::new(self.within_class(self.allocatable, transfer.source), wishes));
        }
    }

    /// Takes on a value that has just arrived or been defined.
    fn receive(&mut self, at: Instruction, held: Held, is_stored: bool, stays: bool) {
        self.sight(at, held.piece, held.register);
        if is_stored {
            self.parallel
                .push(between(Location::Register(held.register), self.slot(held.variable)));
        }
        if stays {
            self.held.push(held);
        }
    }

    fn leave(&mut self, block: Block) {
        for departure in &self.given.plan.departures[block] {
            let held = self.held.iter().find(|held| held.variable == departure.variable);
            self.at_departure.push(held.expect("a departure is in a register").register);
        }
        self.held.clear();
    }

    fn cross(&mut self, edge: Edge) {
        let Decisions { program, plan, slots, .. } = self.given;
        for transfer in plan.transfers(program, &slots.of, edge) {
            let from = match transfer.from {
                Whence::Departure(index) => {
                    Source::Location(Location::Register(self.at_departure[index]))
                }
                Whence::Saved => self.saved(transfer.source),
            };
            let to = match transfer.to {
                Target::Arrival(index) => Location::Register(self.at_arrival[index]),
                Target::SlotOf(variable) => self.slot(variable),
            };
            self.parallel.push(Move { from, to });
        }
        self.sequencer.run(&self.parallel, &mut |step| self.result.moves_on_edge.push(step));
        self.result.moves_on_edge.end_row();
        self.parallel.clear();
    }

    fn slot(&self, variable: Variable) -> Location {
        Location::Slot(self.given.slots.of[variable].expect("a spilled variable has a slot"))
    }

    /// Where a variable that is in no register is loaded from.
    fn saved(&self, variable: Variable) -> Source {
        match self.given.program.is_constant(variable) {
            true => Source::Constant(variable),
            false => Source::Location(self.slot(variable)),
        }
    }

    fn within_class(&self, pool: RegisterSet, variable: Variable) -> RegisterSet {
        pool & RegisterSet::of_class(self.given.program.kind(variable).class)
    }

    fn sight(&mut self, at: Instruction, piece: Piece, register: Register) {
        if let Some(sightings) = &mut self.sightings {
            sightings.push((at, piece, register));
        }
    }
}
