//! What each register and slot is sure to hold at each step of an allocated function.
//!
//! The allocation is run on symbols, and where paths meet only what holds on all of them is kept.
//! A value is followed past its last use if it is the latest of a variable of the source, until
//! its place is written or the collector may have moved what it refers to.

use exprsc_ir::{self as ir, Field, Value, VariableId};
use exprsc_regalloc::{
    Allocation, Block, Explanation, Function as _, Instruction, Location, Move, Role, Source,
    Variable,
};
use index_vec::{IndexVec, index_vec};

use super::function::Function;
use super::operation::Operation;
use super::routine::Point;
use crate::hash::Map;

/// A place, and a value that it holds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Holding {
    pub location: Location,
    pub value: Variable,
    /// The variable of the source whose latest value this is, if any.
    pub variable: Option<VariableId>,
}

/// In rising order.
type Holdings = Vec<Holding>;

/// What is told of each step: its point, what holds before it, and the move if it is one.
type Visitor<'a> = &'a mut dyn FnMut(Point, &[Holding], Option<Move>);

/// An allocated function, and the graph that it was selected from.
pub(crate) struct Tracker<'a> {
    pub source: &'a ir::Function,
    pub function: &'a Function,
    allocation: &'a Allocation,
    explanation: &'a Explanation,
    names: IndexVec<Variable, Option<Name>>,
    blocks: IndexVec<Instruction, Block>,
    /// The last instruction of a block to read each value.
    last_uses: Map<(Block, Variable), Instruction>,
}

#[derive(Clone, Copy)]
struct Name {
    variable: VariableId,
    /// Whether the value gives the variable a new meaning, and is not just one more copy of it.
    is_new: bool,
}

impl<'a> Tracker<'a> {
    pub fn new(
        source: &'a ir::Function,
        function: &'a Function,
        allocation: &'a Allocation,
        explanation: &'a Explanation,
    ) -> Tracker<'a> {
        let own = |value: Value| source.names.of(value);
        let name = |value: Variable| {
            Some(Name { variable: own(Value::new(value.index()))?, is_new: true })
        };
        let mut names: IndexVec<Variable, _> = function.kinds.indices().map(name).collect();
        for &ir::Instruction { result, operation, ref operands, .. } in source.instructions() {
            let (Some(result), ir::Operation::Load(field)) = (result, operation) else { continue };
            let variable = match field {
                Field::Float => operands[0].value().and_then(own),
                Field::Capture(..) => own(result),
                _ => None,
            };
            if let Some(variable) = variable.filter(|&it| own(result).is_none_or(|own| own == it)) {
                names[result.index()] = Some(Name { variable, is_new: false });
            }
        }
        let (mut blocks, mut last_uses) = (IndexVec::new(), Map::default());
        for block in function.blocks.indices() {
            for at in function.instructions(block).map(Instruction::new) {
                let uses = function.operands(at).iter().filter(|operand| operand.role == Role::Use);
                last_uses.extend(uses.map(|operand| ((block, operand.variable), at)));
                blocks.push(block);
            }
        }
        Tracker { source, function, allocation, explanation, names, blocks, last_uses }
    }

    /// Whether a value that is held at `point` is yet to be used.
    pub fn is_live(&self, value: Variable, point: Point) -> bool {
        let (block, next) = match point {
            Point::Instruction(at) | Point::Move(at, _) => (self.blocks[at], Some(at)),
            Point::During(at) => (self.blocks[at], Some(at + 1)),
            Point::Edge(block, ..) => (block, None),
            Point::Frame | Point::Unknown => return false,
        };
        self.explanation.live_out[block].binary_search(&value).is_ok()
            || next.is_some_and(|next| self.last_uses.get(&(block, value)) >= Some(&next))
    }

    /// Shows `visit` each step once.
    pub fn run(&self, mut visit: impl FnMut(Point, &[Holding], Option<Move>)) {
        let mut on_entry = index_vec![None; self.function.blocks.len()];
        on_entry[Block::new(0)] = Some(Holdings::new());
        let mut pending = std::collections::BTreeSet::from([Block::new(0)]);
        while let Some(block) = pending.pop_first() {
            let holdings = on_entry[block].clone().unwrap_or_default();
            let leaving = self.block(block, holdings, &mut |_, _, _| {});
            for (&next, arriving) in self.function.successors(block).iter().zip(leaving) {
                let known = on_entry[next].as_ref();
                let met = known.map(|known| self.meet(next, known, &arriving)).unwrap_or(arriving);
                if known != Some(&met) {
                    on_entry[next] = Some(met);
                    pending.insert(next);
                }
            }
        }
        for (block, holdings) in on_entry.into_iter_enumerated() {
            self.block(block, holdings.unwrap_or_default(), &mut visit);
        }
    }

    /// What holds on two paths into `block`. Copies of code leave a variable in one place under
    /// different values, and if it has no use for a parameter then either may stand for it.
    fn meet(&self, block: Block, ours: &[Holding], theirs: &[Holding]) -> Holdings {
        let representation = |it: &Holding| self.source.values[it.value.index()];
        let is_past = |it: &Holding| {
            it.variable.is_some_and(|variable| !self.source.names.variables[variable].assigned)
                && self.explanation.live_in[block].binary_search(&it.value).is_err()
        };
        let shared = |our: &Holding| {
            let theirs = held_at(theirs, our.location);
            let is_like = |it: &&Holding| {
                it.variable == our.variable
                    && is_past(our)
                    && representation(it) == representation(our)
            };
            let their =
                theirs.iter().find(is_like).or(theirs.iter().find(|it| it.value == our.value))?;
            Some(Holding { variable: our.variable.and(their.variable), ..*our })
        };
        ours.iter().filter_map(shared).collect()
    }

    /// Yields what holds at the far end of each edge.
    fn block(&self, id: Block, mut holdings: Holdings, visit: Visitor) -> Vec<Holdings> {
        let (block, mut jump) = (&self.function.blocks[id], None);
        for at in block.instructions.clone().map(Instruction::new) {
            for (&step, index) in self.allocation.moves_before(at).iter().zip(0..) {
                visit(Point::Move(at, index), &holdings, Some(step));
                copy(&mut holdings, step);
            }
            if self.function.instructions[at].operation == Operation::Jump {
                jump = Some(at);
            } else {
                self.instruction(at, &mut holdings, visit);
            }
        }
        let edge = |(edge, &target): (usize, &Block)| {
            let mut holdings = holdings.clone();
            for (&step, index) in self.allocation.moves_on_edge(id, edge).iter().zip(0..) {
                visit(Point::Edge(id, edge as u32, index), &holdings, Some(step));
                copy(&mut holdings, step);
            }
            self.arrive(target, &block.arguments[edge], &mut holdings);
            // In the code, a jump comes after the moves of its edge.
            for point in jump.into_iter().flat_map(|at| [Point::Instruction(at), Point::During(at)])
            {
                visit(point, &holdings, None);
            }
            holdings
        };
        block.successors.iter().enumerate().map(edge).collect()
    }

    fn instruction(&self, at: Instruction, holdings: &mut Holdings, visit: Visitor) {
        visit(Point::Instruction(at), holdings, None);
        let (clobbers, map) = (self.function.clobbers(at), self.allocation.stack_map(at));
        holdings.retain(|&Holding { location, value, .. }| {
            let is_safe = |map: exprsc_regalloc::StackMap| match location {
                _ if !self.function.kinds[value].traced => true,
                Location::Register(register) => map.registers.contains(register),
                Location::Slot(slot) => map.slots.get(slot.index()).is_some_and(|bit| *bit),
            };
            !location.register().is_some_and(|it| clobbers.contains(it)) && map.is_none_or(is_safe)
        });
        let operands = self.function.operands(at).iter().zip(self.allocation.locations(at));
        let results = operands.filter(|(operand, _)| operand.role != Role::Use);
        results.clone().for_each(|(_, &location)| write(holdings, location, Vec::new()));
        visit(Point::During(at), holdings, None);
        if self.function.instructions[at].operation == Operation::Enter {
            for &(parameter, register) in &self.function.arrivals {
                self.define(parameter, Location::Register(register), holdings);
            }
        }
        for (operand, &location) in results {
            self.define(operand.variable, location, holdings);
        }
    }

    fn define(&self, value: Variable, location: Location, holdings: &mut Holdings) {
        let variable = self.supersede(value, holdings);
        write(holdings, location, vec![Holding { location, value, variable }]);
    }

    /// Forgets what a new definition of `value` outdates, and yields its variable.
    fn supersede(&self, value: Variable, holdings: &mut Holdings) -> Option<VariableId> {
        holdings.retain(|holding| holding.value != value);
        let Name { variable, is_new } = self.names[value]?;
        for holding in holdings.iter_mut().filter(|_| is_new) {
            holding.variable.take_if(|old| *old == variable);
        }
        Some(variable)
    }

    /// Gives the parameters of `block` their arguments, all at once.
    fn arrive(&self, block: Block, arguments: &[Variable], holdings: &mut Holdings) {
        let (parameters, mut gained) = (self.function.parameters(block), Holdings::new());
        for (&argument, &value) in arguments.iter().zip(parameters) {
            let variable = self.names[value].map(|name| name.variable);
            let places = holdings.iter().filter(|holding| holding.value == argument);
            gained.extend(places.map(|holding| Holding { value, variable, ..*holding }));
        }
        parameters.iter().for_each(|&parameter| _ = self.supersede(parameter, holdings));
        let live = &self.explanation.live_in[block];
        holdings.retain(|it| it.variable.is_some() || live.binary_search(&it.value).is_ok());
        holdings.append(&mut gained);
        holdings.sort();
    }
}

/// What `location` holds.
pub(crate) fn held_at(holdings: &[Holding], location: Location) -> &[Holding] {
    &holdings[span(holdings, location)]
}

fn span(holdings: &[Holding], location: Location) -> std::ops::Range<usize> {
    let start = holdings.partition_point(|holding| holding.location < location);
    start..holdings.partition_point(|holding| holding.location <= location)
}

fn write(holdings: &mut Holdings, location: Location, contents: Holdings) {
    holdings.splice(span(holdings, location), contents);
}

fn copy(holdings: &mut Holdings, Move { from, to: location }: Move) {
    let contents = match from {
        Source::Location(from) => {
            held_at(holdings, from).iter().map(|&it| Holding { location, ..it }).collect()
        }
        Source::Constant(value) => vec![Holding { location, value, variable: None }],
    };
    write(holdings, location, contents);
}
