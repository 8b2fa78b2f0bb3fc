//! What spilling decides: the variables in registers at both ends of each block, how each use
//! gets its value, and where values are stored.
//!
//! A store is made as early in its block as it can be, on entry or right after the definition,
//! which frees the register soonest.

use index_vec::IndexVec;

use crate::allocation::Slot;
use crate::function::{Block, Variable};
use crate::program::{Edge, Program};
use crate::rows::Rows;

pub(crate) struct Plan {
    pub(crate) arrivals: Rows<Block, Arrival>,
    pub(crate) departures: Rows<Block, Departure>,
    /// For each operand that is a use, how it gets its value.
    pub(crate) access: Vec<Access>,
    /// For each operand, whether its variable leaves its register after the instruction.
    pub(crate) ends_stay: Vec<bool>,
    pub(crate) stored_at_definition: IndexVec<Variable, bool>,
    pub(crate) edge_stores: Rows<Edge, EdgeStore>,
}

/// A variable that is in a register on entry to a block.
#[derive(Clone, Copy)]
pub(crate) struct Arrival {
    pub(crate) variable: Variable,
    /// Whether the register is not the only copy: the slot has it too, or it is a constant.
    pub(crate) is_saved: bool,
    /// Whether the block starts by storing it.
    pub(crate) is_stored: bool,
    /// Whether anything but that store reads the register, in this block or after it.
    pub(crate) is_read: bool,
}

/// A variable that is in a register after a block's terminator.
#[derive(Clone, Copy)]
pub(crate) struct Departure {
    pub(crate) variable: Variable,
    pub(super) origin: Origin,
    pub(crate) is_saved: bool,
    pub(super) is_read: bool,
}

/// How a stay in a register began, as seen from within one block.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    /// As the block's arrival with this position.
    Arrived(u8),
    Defined,
    Reloaded,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Access {
    /// The value is in a register already.
    Held,
    /// It is loaded just before the instruction, and starts a new stay.
    Reload,
    /// It is read in its slot, or loaded into a fixed register for this instruction alone.
    InPlace,
}

/// A slot that is written on an edge.
#[derive(Clone, Copy)]
pub(crate) struct EdgeStore {
    pub(crate) source: Variable,
    /// Whose slot is written: the source's own, or that of a parameter that starts in its slot.
    pub(crate) target: Variable,
    /// Whether the source's own slot holds it already, so that sharing slots would save the store.
    pub(crate) is_copy: bool,
}

impl EdgeStore {
    pub(super) fn is_needless(&self, slots: &IndexVec<Variable, Option<Slot>>) -> bool {
        self.is_copy && slots[self.source] == slots[self.target]
    }
}

/// One of the simultaneous copies on an edge.
#[derive(Clone, Copy)]
pub(crate) struct Transfer {
    pub(crate) source: Variable,
    pub(crate) from: Whence,
    pub(crate) to: Target,
}

#[derive(Clone, Copy)]
pub(crate) enum Whence {
    /// The register of the departure with this index among all departures.
    Departure(usize),
    /// The source's slot, or its value if it is a constant.
    Saved,
}

#[derive(Clone, Copy)]
pub(crate) enum Target {
    /// The register of the arrival with this index among all arrivals.
    Arrival(usize),
    /// The slot of this variable.
    SlotOf(Variable),
}

impl Plan {
    pub(super) fn new(program: &Program) -> Self {
        let blocks = program.blocks.len();
        Plan {
            arrivals: Rows::with_capacity(blocks, 4 * blocks),
            departures: Rows::with_capacity(blocks, 4 * blocks),
            access: program.per_operand(Access::Held),
            ends_stay: Vec::new(),
            stored_at_definition: program.per_variable(false),
            edge_stores: Rows::with_capacity(program.edges.len(), 0),
        }
    }

    /// The position of `variable` among the block's arrivals.
    pub(crate) fn arrival(&self, block: Block, variable: Variable) -> Option<usize> {
        self.arrivals[block].iter().position(|arrival| arrival.variable == variable)
    }

    /// The position of `variable` among the block's departures.
    fn departure_position(&self, block: Block, variable: Variable) -> Option<usize> {
        self.departures[block].iter().position(|departure| departure.variable == variable)
    }

    pub(super) fn departure(&self, block: Block, variable: Variable) -> Option<Departure> {
        Some(self.departures[block][self.departure_position(block, variable)?])
    }

    /// Where `variable` is best read from at the end of the block.
    pub(crate) fn whence(&self, block: Block, variable: Variable) -> Whence {
        match self.departure_position(block, variable) {
            Some(position) => Whence::Departure(self.departures.span(block).start + position),
            None => Whence::Saved,
        }
    }

    /// The copies that fill the registers of the edge's target.
    pub(crate) fn register_transfers(
        &self,
        program: &Program,
        edge: Edge,
    ) -> impl Iterator<Item = Transfer> {
        let ends = program.edges[edge];
        let arrivals = self.arrivals.span(ends.to).zip(&self.arrivals[ends.to]);
        arrivals.map(move |(index, arrival)| {
            let source = program.source(edge, arrival.variable);
            Transfer { source, from: self.whence(ends.from, source), to: Target::Arrival(index) }
        })
    }

    /// Every copy on the edge, those from a slot to itself included.
    pub(crate) fn transfers(
        &self,
        program: &Program,
        slots: &IndexVec<Variable, Option<Slot>>,
        edge: Edge,
    ) -> impl Iterator<Item = Transfer> {
        let stores = self.edge_stores[edge].iter().map(move |store| Transfer {
            source: store.source,
            from: match store.is_needless(slots) {
                true => Whence::Saved,
                false => self.whence(program.edges[edge].from, store.source),
            },
            to: Target::SlotOf(store.target),
        });
        stores.chain(self.register_transfers(program, edge))
    }
}
