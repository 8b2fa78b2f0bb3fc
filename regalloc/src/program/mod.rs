//! The allocator's own copy of a function: validated, flat, and renumbered in reverse postorder.
//!
//! Inside the allocator a [`Block`] or [`Instruction`] is a number in that order, so a definition
//! comes before its uses, only the edges that close a cycle go backward, and a forward pass fills
//! its tables by appending. Variables keep the client's numbers.

mod instruction;
mod order;
mod read;
mod validate;

use std::ops::Range;

use index_vec::IndexVec;

use self::instruction::InstructionData;
use crate::function::{Block, Instruction, Kind, Operand, Variable};
use crate::rows::Rows;

index_vec::define_index_type! {
    /// An edge of the control-flow graph. Those that leave one block are consecutive.
    pub(crate) struct Edge = u32;
}

/// An edge taken less often than this is a side exit, which must cost the main path nothing.
const RARE: f32 = 0.02;

pub(crate) struct Program {
    pub(crate) blocks: IndexVec<Block, BlockData>,
    pub(crate) parameters: Rows<Block, Variable>,
    /// Forward edges come first in each row.
    pub(crate) incoming: Rows<Block, Edge>,
    pub(crate) edges: IndexVec<Edge, EdgeData>,
    pub(crate) arguments: Rows<Edge, Variable>,
    pub(crate) instructions: IndexVec<Instruction, InstructionData>,
    pub(crate) operands: Rows<Instruction, Operand>,
    pub(crate) variables: IndexVec<Variable, VariableData>,
}

pub(crate) struct BlockData {
    /// The client's number for it.
    pub(crate) original: Block,
    pub(crate) instructions: Range<usize>,
    pub(crate) edges: Range<usize>,
    pub(crate) frequency: f32,
    /// The summed frequency of the forward edges into the block.
    pub(crate) entered: f32,
    /// The summed frequency of the backward edges into the block.
    pub(crate) repeated: f32,
    /// Whether every way to it takes a side exit.
    pub(crate) is_cold: bool,
}

impl BlockData {
    pub(crate) fn is_loop_header(&self) -> bool {
        self.repeated > 0.0
    }
}

#[derive(Clone, Copy)]
pub(crate) struct EdgeData {
    pub(crate) from: Block,
    pub(crate) to: Block,
    /// The chance that `from` leaves by this edge.
    pub(crate) probability: f32,
    pub(crate) frequency: f32,
}

impl EdgeData {
    pub(crate) fn is_backward(&self) -> bool {
        self.to <= self.from
    }

    pub(crate) fn is_side_exit(&self) -> bool {
        self.probability < RARE
    }
}

#[derive(Clone, Copy)]
pub(crate) struct VariableData {
    pub(crate) kind: Kind,
    /// The block that defines it.
    pub(crate) home: Option<Block>,
    /// Its position among that block's parameters, if it is one.
    pub(crate) parameter: Option<u32>,
    pub(crate) is_used: bool,
}

impl Program {
    pub(crate) fn instructions_of(
        &self,
        block: Block,
    ) -> impl DoubleEndedIterator<Item = Instruction> + use<> {
        self.blocks[block].instructions.clone().map(Instruction::new)
    }

    pub(crate) fn outgoing(&self, block: Block) -> impl Iterator<Item = Edge> + use<> {
        self.blocks[block].edges.clone().map(Edge::new)
    }

    pub(crate) fn forward_edges_into(&self, block: Block) -> impl Iterator<Item = Edge> {
        let incoming = self.incoming[block].iter().copied();
        incoming.take_while(|&edge| !self.edges[edge].is_backward())
    }

    /// The most frequent forward edge into the block, unless it is the entry.
    pub(crate) fn main_edge_into(&self, block: Block) -> Option<Edge> {
        let frequency = |edge: &Edge| self.edges[*edge].frequency;
        self.forward_edges_into(block).max_by(|a, b| frequency(a).total_cmp(&frequency(b)))
    }

    pub(crate) fn is_cold_edge(&self, edge: Edge) -> bool {
        self.edges[edge].is_side_exit() || self.blocks[self.edges[edge].from].is_cold
    }

    /// The edge's arguments, each with the parameter it is for, leaving out unused parameters.
    pub(crate) fn bindings(&self, edge: Edge) -> impl Iterator<Item = (Variable, Variable)> {
        let parameters = self.parameters[self.edges[edge].to].iter().copied();
        let pairs = self.arguments[edge].iter().copied().zip(parameters);
        pairs.filter(|&(_, parameter)| self.variables[parameter].is_used)
    }

    /// What `variable`, as it is known at the end of the edge, is called at its start.
    pub(crate) fn source(&self, edge: Edge, variable: Variable) -> Variable {
        let data = self.variables[variable];
        match data.parameter {
            Some(position) if data.home == Some(self.edges[edge].to) => {
                self.arguments[edge][position as usize]
            }
            _ => variable,
        }
    }

    /// Like [`Program::source`], but nothing for a constant argument, which the edge itself loads.
    pub(crate) fn carried_source(&self, edge: Edge, variable: Variable) -> Option<Variable> {
        let source = self.source(edge, variable);
        (source == variable || !self.is_constant(source)).then_some(source)
    }

    pub(crate) fn is_parameter_of(&self, block: Block, variable: Variable) -> bool {
        let data = self.variables[variable];
        data.parameter.is_some() && data.home == Some(block)
    }

    pub(crate) fn kind(&self, variable: Variable) -> Kind {
        self.variables[variable].kind
    }

    pub(crate) fn is_constant(&self, variable: Variable) -> bool {
        self.kind(variable).constant
    }

    /// Whether the collector must be told of the variable.
    pub(crate) fn is_root(&self, variable: Variable) -> bool {
        self.kind(variable).traced && !self.is_constant(variable)
    }

    pub(crate) fn per_variable<T: Clone>(&self, value: T) -> IndexVec<Variable, T> {
        index_vec::index_vec![value; self.variables.len()]
    }

    pub(crate) fn per_block<T: Clone>(&self, value: T) -> IndexVec<Block, T> {
        index_vec::index_vec![value; self.blocks.len()]
    }
}
