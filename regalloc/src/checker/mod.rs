//! Checks an allocation by running it on symbols instead of numbers.
//!
//! The checker uses only the public face of [`Function`] and [`Allocation`], and none of the
//! allocator's analyses. It tracks which variables each register and slot is sure to hold on every
//! path, and demands that each use find its variable there. A safepoint destroys every reference
//! that its stack map omits, as a moving collector would, so a missing entry shows as a wrong value
//! at the next use. Knowledge only shrinks on the way to the fixed point, so a fault found early
//! is a real one.

mod contents;
#[cfg(test)]
mod tests;
mod violation;

use std::collections::BTreeSet;

use index_vec::{IndexVec, index_vec};
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{DfsPostOrder, Walker};
use smallvec::SmallVec;

use self::contents::Contents;
pub use self::violation::{Fault, Violation};
use crate::allocation::{Allocation, Location, Move, Slot, Source, StackMap};
use crate::function::{Block, Constraint, Function, Instruction, Operand, Role, Variable};
use crate::register::{Environment, Register, RegisterSet};

/// Proves that `allocation`, made for `function`, computes what the function means, honours every
/// constraint, and has stack maps that a moving collector can rely on.
///
/// # Errors
/// The first flaw found.
pub fn check(
    function: &dyn Function,
    environment: &Environment,
    allocation: &Allocation,
) -> Result<(), Violation> {
    let scratch = [environment.integer.scratch, environment.float.scratch].into_iter().collect();
    let checker = Checker { function, allocation, allocatable: environment.allocatable(), scratch };
    let (order, rank) = visiting_order(function);
    let mut on_entry: IndexVec<Block, Option<Contents>> = index_vec![None; function.block_count()];
    on_entry[0] = Some(Contents::default());
    let mut pending = BTreeSet::from([0]);
    let mut sweep = 0;
    while let Some(&next) = pending.range(sweep..).next().or(pending.first()) {
        pending.remove(&next);
        sweep = next + 1;
        let block = order[next];
        let on_exit = checker.block(block, on_entry[block].clone().unwrap_or_default())?;
        for (position, &successor) in function.successors(block).iter().enumerate() {
            let arriving = checker.edge(block, position, on_exit.clone())?;
            let has_changed = match &mut on_entry[successor] {
                Some(known) => known.meet(&arriving),
                unvisited => unvisited.replace(arriving).is_none(),
            };
            if has_changed {
                pending.insert(rank[successor]);
            }
        }
    }
    Ok(())
}

/// The blocks in reverse postorder, and the position of each in it. Only speed depends on this.
fn visiting_order(function: &dyn Function) -> (Vec<Block>, IndexVec<Block, usize>) {
    let mut graph = DiGraph::<(), ()>::new();
    graph.add_node(());
    for block in (0..function.block_count()).map(Block::new) {
        graph
            .extend_with_edges(function.successors(block).iter().map(|to| (block.raw(), to.raw())));
    }
    let postorder = DfsPostOrder::new(&graph, NodeIndex::new(0)).iter(&graph);
    let mut order: Vec<Block> = postorder.map(|node| Block::new(node.index())).collect();
    order.reverse();
    let mut rank = index_vec![0; function.block_count()];
    for (position, &block) in order.iter().enumerate() {
        rank[block] = position;
    }
    (order, rank)
}

struct Checker<'a> {
    function: &'a dyn Function,
    allocation: &'a Allocation,
    allocatable: RegisterSet,
    scratch: RegisterSet,
}

impl Checker<'_> {
    fn block(&self, block: Block, mut contents: Contents) -> Result<Contents, Violation> {
        for instruction in self.function.instructions(block).map(Instruction::new) {
            let outcome = self.instruction(instruction, &mut contents);
            outcome.map_err(|fault| Violation { instruction, fault })?;
        }
        Ok(contents)
    }

    fn edge(
        &self,
        block: Block,
        position: usize,
        mut contents: Contents,
    ) -> Result<Contents, Violation> {
        let instruction = Instruction::new(self.function.instructions(block).end - 1);
        let moves = self.allocation.moves_on_edge(block, position);
        let outcome = self.moves(moves, RegisterSet::EMPTY, &mut contents);
        outcome.map_err(|fault| Violation { instruction, fault })?;
        let parameters = self.function.parameters(self.function.successors(block)[position]);
        if !parameters.is_empty() {
            contents.bind(self.function.arguments(block, position), parameters);
        }
        Ok(contents)
    }

    fn instruction(&self, instruction: Instruction, contents: &mut Contents) -> Result<(), Fault> {
        let operands = self.function.operands(instruction);
        let locations = self.allocation.locations(instruction);
        let map = self.allocation.stack_map(instruction);
        if operands.len() != locations.len()
            || map.is_some() != self.function.is_safepoint(instruction)
        {
            return Err(Fault::Incomplete);
        }
        let written = self.placements(operands, locations)?;
        let placed = |role: Role| {
            let pairs =
                operands.iter().zip(locations).filter(move |(operand, _)| operand.role == role);
            pairs.map(|(operand, &location)| (operand.variable, location))
        };
        let named = locations.iter().filter_map(|location| location.register()).collect();
        self.moves(self.allocation.moves_before(instruction), named, contents)?;

        placed(Role::EarlyDefinition).for_each(|(_, location)| contents.write(location, None));
        for (variable, location) in placed(Role::Use) {
            if !contents.at(location).any(|held| held == variable) {
                return Err(Fault::WrongValue(variable, location));
            }
        }
        destroy(self.function.clobbers(instruction) | self.scratch | written, contents);
        if let Some(map) = map {
            self.collect(map, contents)?;
        }
        for (variable, location) in placed(Role::EarlyDefinition).chain(placed(Role::Definition)) {
            contents.write(location, [variable]);
        }
        Ok(())
    }

    /// Checks every operand's constraint, and returns the registers that the definitions write.
    fn placements(
        &self,
        operands: &[Operand],
        locations: &[Location],
    ) -> Result<RegisterSet, Fault> {
        let mut written = RegisterSet::EMPTY;
        for (operand, &location) in operands.iter().zip(locations) {
            if !self.satisfies(operand, location, locations) {
                return Err(Fault::Misplaced(operand.variable, location));
            }
            if let Some(register) = location.register().filter(|_| operand.role != Role::Use) {
                if written.contains(register) {
                    return Err(Fault::Overlap(location));
                }
                written.insert(register);
            }
        }
        Ok(written)
    }

    fn satisfies(&self, operand: &Operand, location: Location, locations: &[Location]) -> bool {
        let kind = self.function.kind(operand.variable);
        let is_ordinary = |register: Register| {
            register.class() == kind.class && self.allocatable.contains(register)
        };
        let shares_with = |position: u8| locations.get(usize::from(position)) == Some(&location);
        match (location, operand.constraint) {
            (Location::Slot(slot), Constraint::RegisterOrSlot) => {
                !kind.constant && self.is_in_frame(slot)
            }
            (Location::Slot(_), _) => false,
            (Location::Register(register), Constraint::Fixed(fixed)) => register == fixed,
            (Location::Register(register), Constraint::Tied(position)) => {
                is_ordinary(register) && shares_with(position)
            }
            (Location::Register(register), Constraint::TiedToEither(first, second)) => {
                is_ordinary(register) && (shares_with(first) || shares_with(second))
            }
            (Location::Register(register), _) => is_ordinary(register),
        }
    }

    /// `named` are the registers of the next instruction's operands, which moves may also write.
    fn moves(
        &self,
        moves: &[Move],
        named: RegisterSet,
        contents: &mut Contents,
    ) -> Result<(), Fault> {
        for &step in moves {
            if !self.is_legal(step, self.allocatable | self.scratch | named) {
                return Err(Fault::IllegalMove(step));
            }
            match step.from {
                Source::Location(from) => {
                    let variables: SmallVec<[Variable; 4]> = contents.at(from).collect();
                    contents.write(step.to, variables);
                }
                Source::Constant(constant) => {
                    destroy(self.scratch, contents);
                    contents.write(step.to, [constant]);
                }
            }
        }
        Ok(())
    }

    fn is_legal(&self, step: Move, writable: RegisterSet) -> bool {
        let source_class = match step.from {
            Source::Constant(variable) if !self.function.kind(variable).constant => return false,
            Source::Constant(variable) => Some(self.function.kind(variable).class),
            Source::Location(Location::Register(register)) => Some(register.class()),
            Source::Location(Location::Slot(slot)) if !self.is_in_frame(slot) => return false,
            Source::Location(Location::Slot(_)) => None,
        };
        match step.to {
            Location::Register(to) => {
                writable.contains(to) && source_class.is_none_or(|class| class == to.class())
            }
            Location::Slot(slot) => self.is_in_frame(slot) && source_class.is_some(),
        }
    }

    /// Plays the collector: follows each root, and moves every object.
    fn collect(&self, map: StackMap, contents: &mut Contents) -> Result<(), Fault> {
        let is_reference = |variable: Variable| {
            let kind = self.function.kind(variable);
            kind.traced && !kind.constant
        };
        let slots = map.slots.iter_ones().map(|slot| Location::Slot(Slot::new(slot)));
        let mut roots = map.registers.iter().map(Location::Register).chain(slots);
        if let Some(root) = roots.find(|&root| !contents.at(root).any(is_reference)) {
            return Err(Fault::FalseRoot(root));
        }
        contents.retain(|location, variable| {
            let is_root = match location {
                Location::Register(register) => map.registers.contains(register),
                Location::Slot(slot) => map.slots.get(slot.index()).is_some_and(|bit| *bit),
            };
            is_root || !is_reference(variable)
        });
        Ok(())
    }

    fn is_in_frame(&self, slot: Slot) -> bool {
        slot < self.allocation.slot_count()
    }
}

fn destroy(registers: RegisterSet, contents: &mut Contents) {
    contents
        .forget_registers(|location| location.register().is_some_and(|r| registers.contains(r)));
}
