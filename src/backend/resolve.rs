//! Applies an allocation: variables become registers and slots, and moves become operations.

use bitvec::field::BitField;
use exprsc_ir::Origin;
use exprsc_regalloc::{
    self as regalloc, Allocation, Location, Move, Register, Source, StackMap, Variable,
};
use smallvec::smallvec;

use super::function::{self, Function};
use super::operation::{Address, Base, Input, Operation};
use super::routine::{Block, Label, Point, Roots, Routine, Step, Unheeded};

pub(super) fn resolve(function: &Function, allocation: &Allocation) -> Routine {
    let resolver = Resolver { function, allocation };
    let blocks = function.blocks.iter().map(|block| resolver.block(block)).collect();
    let (slot_count, tables) = (allocation.slot_count(), function.tables.clone());
    let mut routine = Routine { blocks, slot_count, tables, order: Vec::new(), twins: None };
    for next in function.blocks.iter().flat_map(|block| &block.successors) {
        routine.blocks[next.index()].entries += 1;
    }
    for (id, block) in function.blocks.iter_enumerated() {
        let label = Label::new(id.index());
        let origin = routine.blocks[label].terminator.origin;
        for edge in 0..block.successors.len() {
            let moves = allocation.moves_on_edge(id, edge);
            if !moves.is_empty() {
                let steps =
                    resolver.moves(moves, origin, |index| Point::Edge(id, edge as u32, index));
                routine.insert_on_edge(label, edge, steps.collect());
            }
        }
    }
    routine
}

/// The inputs of an instruction, given the locations of its operands.
pub(crate) fn locate_inputs(
    inputs: &[Input<Variable>],
    locations: &[Location],
) -> impl Iterator<Item = Input<Register>> {
    let mut locations = locations.iter();
    let mut next = move || *locations.next().expect("each variable of an input is an operand");
    inputs.iter().map(move |input| match *input {
        Input::Register(_) => place(next()),
        Input::Immediate(immediate) => Input::Immediate(immediate),
        Input::Memory(address) => {
            Input::Memory(address.map(|_| next().register().expect("an address is in registers")))
        }
    })
}

struct Resolver<'a> {
    function: &'a Function,
    allocation: &'a Allocation,
}

impl Resolver<'_> {
    fn block(&self, block: &function::Block) -> Block {
        let mut steps = Vec::with_capacity(block.instructions.len() - 1);
        let mut previous = None;
        for id in block.instructions.clone().map(regalloc::Instruction::new) {
            let step = self.step(id);
            steps.extend(previous.take());
            let moves = self.allocation.moves_before(id);
            steps.extend(self.moves(moves, step.origin, |index| Point::Move(id, index)));
            previous = Some(step).filter(|step| step.operation != Operation::Enter);
        }
        let terminator = previous.expect("a block ends with a terminator");
        let successors = block.successors.iter().map(|next| Label::new(next.index())).collect();
        Block::new(steps, terminator, successors, block.estimate)
    }

    fn step(&self, id: regalloc::Instruction) -> Step {
        let function::Instruction { operation, origin, .. } = self.function.instructions[id];
        let locations = self.allocation.locations(id);
        let result = regalloc::Function::operands(self.function, id)
            .last()
            .filter(|last| last.role != regalloc::Role::Use)
            .and_then(|_| locations.last()?.register());
        let inputs = locate_inputs(self.function.inputs(id), locations).collect();
        let roots = self.allocation.stack_map(id).map(|map| Box::new(roots(map)));
        Step { operation, result, inputs, roots, origin, point: Unheeded(Point::Instruction(id)) }
    }

    fn moves(
        &self,
        moves: &[Move],
        origin: Origin,
        point: impl Fn(u32) -> Point,
    ) -> impl Iterator<Item = Step> {
        moves.iter().zip(0..).map(move |(&Move { from, to }, index)| {
            let from = match from {
                Source::Location(location) => place(location),
                Source::Constant(variable) => Input::Immediate(self.function.constants[&variable]),
            };
            let (operation, inputs) = match to {
                Location::Register(_) => (Operation::Load, smallvec![from]),
                Location::Slot(_) => (Operation::Store, smallvec![place(to), from]),
            };
            let point = Unheeded(point(index));
            Step { result: to.register(), inputs, point, ..Step::new(operation, origin) }
        })
    }
}

fn place(location: Location) -> Input<Register> {
    match location {
        Location::Register(register) => Input::Register(register),
        Location::Slot(slot) => Input::Memory(Address::word(Base::Stack, slot.index())),
    }
}

fn roots(map: StackMap) -> Roots {
    let used = &map.slots[..map.slots.last_one().map_or(0, |last| last + 1)];
    Roots { registers: map.registers, slots: used.chunks(64).map(BitField::load_le).collect() }
}
