//! Builds the conflict graph of a function that has been spilled.
//!
//! A node is a *piece*: part of a variable's stay in a register. A stay is cut into pieces at loop
//! headers and side exits, so that a loop or a cold path can have its own choice of registers, and
//! the pieces are tied together by *affinities* for coalescing to undo the cuts. A piece conflicts
//! with those live where it starts, and these fit in the registers, so the graph is sparse.

use petgraph::graph::{NodeIndex, UnGraph};

use crate::function::{Block, Constraint, Instruction, Operand, Role, Variable};
use crate::pools::Pools;
use crate::program::{Edge, Program};
use crate::register::{Environment, Register, RegisterSet};
use crate::spill::{Access, Plan, Target, Whence};

index_vec::define_index_type! {
    /// A node of the conflict graph.
    pub(crate) struct Piece = u32;
}

impl Piece {
    pub(crate) fn node(self) -> NodeIndex {
        NodeIndex::new(self.index())
    }
}

/// What a hint is worth beside a move that is really saved.
const HINT_WEIGHT: f32 = 0.01;

#[derive(Clone, Copy)]
pub(crate) struct PieceData {
    pub(crate) variable: Variable,
    /// The registers that no instruction in its range needs for something else.
    pub(crate) allowed: RegisterSet,
    pub(crate) frequency: f32,
    pub(crate) is_cold: bool,
}

/// A wish that a piece have the same register as its partner.
#[derive(Clone, Copy)]
pub(crate) struct Affinity {
    pub(crate) piece: Piece,
    pub(crate) partner: Partner,
    /// The frequency of the move that it would save.
    pub(crate) weight: f32,
    pub(crate) strength: Strength,
}

#[derive(Clone, Copy)]
pub(crate) enum Partner {
    Piece(Piece),
    Register(Register),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Strength {
    /// Saves a move on a main path.
    Hot,
    /// Saves a move after a side exit.
    Cold,
    /// Saves no move, and only breaks ties.
    Hint,
}

pub(crate) struct ConflictGraph {
    pub(crate) graph: UnGraph<PieceData, ()>,
    pub(crate) affinities: Vec<Affinity>,
    /// The piece of each operand that has one, which is all but those read in place.
    pub(crate) of_operand: Vec<Option<Piece>>,
    pub(crate) of_arrival: Vec<Piece>,
    pub(crate) of_departure: Vec<Piece>,
}

impl ConflictGraph {
    pub(crate) fn build(program: &Program, plan: &Plan, environment: &Environment) -> Self {
        let pieces = program.variables.len();
        let conflicts = ConflictGraph {
            graph: UnGraph::with_capacity(pieces, 2 * pieces),
            affinities: Vec::with_capacity(pieces),
            of_operand: program.per_operand(None),
            of_arrival: Vec::with_capacity(plan.arrivals.items().len()),
            of_departure: Vec::with_capacity(plan.departures.items().len()),
        };
        let (allocatable, live) = (environment.allocatable(), Vec::with_capacity(16));
        let mut builder =
            Builder { program, plan, allocatable, conflicts, block: Block::new(0), live };
        program.blocks.indices().for_each(|block| builder.add_block(block));
        program.edges.indices().for_each(|edge| builder.add_edge_affinities(edge));
        builder.conflicts
    }

    pub(crate) fn pieces(&self) -> impl Iterator<Item = Piece> + use<> {
        (0..self.graph.node_count()).map(Piece::new)
    }

    pub(crate) fn data(&self, piece: Piece) -> &PieceData {
        &self.graph[piece.node()]
    }

    pub(crate) fn neighbours(&self, piece: Piece) -> impl Iterator<Item = Piece> {
        self.graph.neighbors(piece.node()).map(|node| Piece::new(node.index()))
    }
}

struct Builder<'a> {
    program: &'a Program,
    plan: &'a Plan,
    allocatable: RegisterSet,
    conflicts: ConflictGraph,
    block: Block,
    live: Vec<(Variable, Piece)>,
}

impl Builder<'_> {
    fn add_block(&mut self, block: Block) {
        let plan = self.plan;
        self.block = block;
        self.live.clear();
        self.inherit();
        for arrival in &plan.arrivals[block] {
            let piece = self.find(arrival.variable).unwrap_or_else(|| self.start(arrival.variable));
            self.conflicts.of_arrival.push(piece);
        }
        for arrival in plan.arrivals[block].iter().filter(|arrival| !arrival.is_read) {
            self.end(arrival.variable);
        }
        self.program.instructions_of(block).for_each(|at| self.add_instruction(at));
        for departure in &plan.departures[block] {
            let piece = self.find(departure.variable).expect("a departure is in a register");
            self.conflicts.of_departure.push(piece);
        }
    }

    /// Continues the pieces of the block's main predecessor, unless this is a place to cut them.
    fn inherit(&mut self) {
        let (program, data) = (self.program, &self.program.blocks[self.block]);
        let continues = |&edge: &Edge| {
            !data.is_loop_header()
                && !program.edges[edge].is_side_exit()
                && program.is_cold_edge(edge) == data.is_cold
        };
        let Some(edge) = program.main_edge_into(self.block).filter(continues) else {
            return;
        };
        for variable in self.plan.arrivals[self.block].iter().map(|arrival| arrival.variable) {
            if let Whence::Departure(index) = self.plan.whence(program.edges[edge].from, variable) {
                let piece = self.conflicts.of_departure[index];
                let frequency = &mut self.conflicts.graph[piece.node()].frequency;
                *frequency = frequency.max(data.frequency);
                self.live.push((variable, piece));
            }
        }
    }

    fn add_instruction(&mut self, instruction: Instruction) {
        let (program, plan) = (self.program, self.plan);
        let pools = Pools::at(program, instruction, self.allocatable);
        for (index, operand) in program.uses(instruction) {
            if plan.access[index] != Access::InPlace {
                let piece =
                    self.find(operand.variable).unwrap_or_else(|| self.start(operand.variable));
                self.attach(index, operand, piece);
                if operand.constraint.fixed().is_none() {
                    self.restrict(
                        piece,
                        pools.for_value(program, instruction, operand.variable, false),
                    );
                }
            }
        }
        for (index, operand) in program.uses(instruction) {
            if plan.ends_stay[index] {
                self.end(operand.variable);
            }
        }
        if pools.through != self.allocatable {
            for position in 0..self.live.len() {
                let (variable, piece) = self.live[position];
                self.restrict(piece, pools.for_value(program, instruction, variable, true));
            }
        }
        for (index, operand) in program.definitions(instruction) {
            self.add_definition(instruction, index, operand, &pools);
        }
        for (index, operand) in program.definitions(instruction) {
            if plan.ends_stay[index] {
                self.end(operand.variable);
            }
        }
    }

    fn add_definition(&mut self, at: Instruction, index: usize, operand: Operand, pools: &Pools) {
        let piece = self.start(operand.variable);
        self.attach(index, operand, piece);
        match operand.constraint {
            Constraint::Fixed(_) => {}
            Constraint::Tied(_) | Constraint::TiedToEither(..) => self.add_tie(at, piece, pools),
            _ if operand.role == Role::EarlyDefinition => {
                self.keep_from_uses(at, piece, pools, &[])
            }
            _ => self.restrict(piece, pools.written),
        }
        if let Constraint::Prefer(position) = operand.constraint {
            let preferred = self.program.operands.span(at).start + usize::from(position);
            if let Some(other) = self.conflicts.of_operand[preferred] {
                self.wish(piece, Partner::Piece(other), HINT_WEIGHT, Strength::Hint);
            }
        }
    }

    /// When either of two dying uses would do, each wish is worth half, so the wishes that have no
    /// alternative are granted first.
    fn add_tie(&mut self, instruction: Instruction, piece: Piece, pools: &Pools) {
        let tied = self.program.tied_uses(instruction).into_iter().flatten();
        let mut dying: smallvec::SmallVec<[Piece; 2]> = tied
            .filter(|&index| self.plan.ends_stay[index])
            .filter_map(|index| self.conflicts.of_operand[index])
            .collect();
        dying.dedup();
        for &other in &dying {
            self.wish(piece, Partner::Piece(other), (dying.len() as f32).recip(), self.strength());
        }
        self.keep_from_uses(instruction, piece, pools, &dying);
    }

    /// Makes a definition conflict with the uses that die at its instruction, but for `except`.
    fn keep_from_uses(&mut self, at: Instruction, piece: Piece, pools: &Pools, except: &[Piece]) {
        self.restrict(piece, pools.early);
        for (index, operand) in self.program.uses(at) {
            if let Some(other) = self.conflicts.of_operand[index]
                && self.plan.ends_stay[index]
                && operand.constraint.fixed().is_none()
                && !except.contains(&other)
                && self.are_same_class(piece, other)
            {
                self.conflicts.graph.update_edge(piece.node(), other.node(), ());
            }
        }
    }

    fn add_edge_affinities(&mut self, edge: Edge) {
        let is_cold = self.program.is_cold_edge(edge);
        let strength = if is_cold { Strength::Cold } else { Strength::Hot };
        let (weight, conflicts) = (self.program.edges[edge].frequency, &mut self.conflicts);
        for transfer in self.plan.register_transfers(self.program, edge) {
            if let (Whence::Departure(from), Target::Arrival(to)) = (transfer.from, transfer.to) {
                let (piece, other) = (conflicts.of_departure[from], conflicts.of_arrival[to]);
                if piece != other {
                    let partner = Partner::Piece(other);
                    conflicts.affinities.push(Affinity { piece, partner, weight, strength });
                }
            }
        }
    }

    /// Starts a piece, in conflict with every live one of its class.
    fn start(&mut self, variable: Variable) -> Piece {
        let block = &self.program.blocks[self.block];
        let node = self.conflicts.graph.add_node(PieceData {
            variable,
            allowed: self.allocatable & RegisterSet::of_class(self.program.kind(variable).class),
            frequency: block.frequency,
            is_cold: block.is_cold,
        });
        let class = self.program.kind(variable).class;
        for &(other, piece) in &self.live {
            if self.program.kind(other).class == class {
                self.conflicts.graph.add_edge(node, piece.node(), ());
            }
        }
        let piece = Piece::new(node.index());
        self.live.push((variable, piece));
        piece
    }

    fn end(&mut self, variable: Variable) {
        self.live.retain(|&(live, _)| live != variable);
    }

    fn find(&self, variable: Variable) -> Option<Piece> {
        self.live.iter().find(|&&(live, _)| live == variable).map(|&(_, piece)| piece)
    }

    fn attach(&mut self, index: usize, operand: Operand, piece: Piece) {
        self.conflicts.of_operand[index] = Some(piece);
        if let Some(register) = operand.constraint.fixed() {
            self.wish(piece, Partner::Register(register), 1.0, self.strength());
        }
    }

    fn restrict(&mut self, piece: Piece, pool: RegisterSet) {
        let allowed = &mut self.conflicts.graph[piece.node()].allowed;
        *allowed = *allowed & pool;
    }

    fn are_same_class(&self, a: Piece, b: Piece) -> bool {
        let class = |piece| self.program.kind(self.conflicts.data(piece).variable).class;
        class(a) == class(b)
    }

    fn strength(&self) -> Strength {
        match self.program.blocks[self.block].is_cold {
            true => Strength::Cold,
            false => Strength::Hot,
        }
    }

    fn wish(&mut self, piece: Piece, partner: Partner, share: f32, strength: Strength) {
        let weight = share * self.program.blocks[self.block].frequency;
        self.conflicts.affinities.push(Affinity { piece, partner, weight, strength });
    }
}
