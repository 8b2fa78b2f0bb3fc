//! Finds the types of one function's values, and which of its steps can run.
//!
//! Types only grow. A step is worked out when it is first found able to run, and again whenever
//! something that it read has grown, earliest first. So the work follows the changes, however long
//! a loop takes to settle and however often the function is taken up again.

use bitvec::vec::BitVec;
use index_vec::{IndexVec, index_vec};

use super::graph::{Graph, Step, StepId, narrows};
use super::places::Places;
use super::{Kinds, Type, evident_type};
use crate::optimize::Context;
use crate::{
    BlockId, Condition, Conversion, Edge, Function, Instruction, Operand, Operation, Terminator,
    Value,
};

/// What is known so far of one function.
pub(crate) struct Solution {
    pub(super) graph: Graph,
    pub(super) state: State,
}

pub(super) struct State {
    pub(super) types: IndexVec<Value, Type>,
    /// What the function returns.
    pub(super) result: Type,
    /// The blocks that end in a call which never returns.
    pub(super) dead_ends: IndexVec<BlockId, bool>,
    pub(super) runs: IndexVec<StepId, bool>,
    /// The steps to work out, none of which is before `earliest`.
    pending: BitVec,
    earliest: usize,
}

impl Solution {
    /// That of a function which is called, with nothing yet known of its arguments.
    pub(super) fn new(function: &Function) -> Solution {
        let graph = Graph::new(function);
        let mut state = State {
            types: index_vec![Type::NEVER; graph.value_count()],
            result: Type::NEVER,
            dead_ends: index_vec![false; function.blocks.len()],
            runs: index_vec![false; graph.step_count()],
            pending: BitVec::repeat(false, graph.step_count()),
            earliest: 0,
        };
        state.reach(graph.first_steps[Function::ENTRY]);
        Solution { graph, state }
    }

    /// Adds to the types of the function's parameters.
    pub(super) fn supply(&mut self, function: &Function, parameters: &[Type]) {
        for (&parameter, values) in function.parameters().iter().zip(parameters) {
            self.state.grow(&self.graph, parameter, values);
        }
    }

    /// Works until nothing in the function grows.
    pub(super) fn solve(
        &mut self,
        context: &Context,
        function: &Function,
        places: &mut impl Places,
    ) {
        let Solution { graph, state } = self;
        let mut solver = Solver { context, function, graph, state, is_cold: false };
        while let Some(step) = solver.state.next() {
            places.begin(step);
            solver.work_out(step, places);
        }
    }
}

impl State {
    fn next(&mut self) -> Option<StepId> {
        let (skipped, words) =
            (self.earliest / usize::BITS as usize, self.pending.as_raw_mut_slice());
        let Some(at) = (skipped..words.len()).find(|&at| words[at] != 0) else {
            self.earliest = self.pending.len();
            return None;
        };
        self.earliest = at * usize::BITS as usize + words[at].trailing_zeros() as usize;
        words[at] &= words[at] - 1;
        Some(StepId::new(self.earliest))
    }

    /// Has `step` worked out again, if it runs.
    pub(super) fn wake(&mut self, step: StepId) {
        if self.runs[step] {
            let (word, bit) = (step.index() / usize::BITS as usize, step.raw() % usize::BITS);
            self.pending.as_raw_mut_slice()[word] |= 1 << bit;
            self.earliest = self.earliest.min(step.index());
        }
    }

    fn reach(&mut self, step: StepId) {
        if !std::mem::replace(&mut self.runs[step], true) {
            self.wake(step);
        }
    }

    fn grow(&mut self, graph: &Graph, value: Value, values: &Type) {
        if self.types[value].absorb(values) {
            graph.readers(value).for_each(|reader| self.wake(reader));
        }
    }
}

struct Solver<'a> {
    context: &'a Context<'a>,
    function: &'a Function,
    graph: &'a Graph,
    state: &'a mut State,
    /// Whether the step is in a cold block, or in a routine that only cold blocks call. What leaves
    /// such a block says nothing of what is likely.
    is_cold: bool,
}

impl Solver<'_> {
    fn work_out(&mut self, id: StepId, places: &mut impl Places) {
        let (step, operands) = self.graph.step(id);
        let (Step::Instruction(block, _) | Step::Terminator(block) | Step::Argument(block, _)) =
            step;
        self.is_cold = self.graph.structure.cold[block] || self.function.numeric.is_some();
        match step {
            Step::Argument(_, parameter) => {
                self.grow(parameter, &self.leaving(self.of(operands[0])))
            }
            Step::Terminator(_) => self.terminator(id, block, operands, places),
            Step::Instruction(_, index) => {
                let instruction = &self.function.blocks[block].instructions[index as usize];
                let values = self.evaluate(instruction, operands, places);
                instruction.result.inspect(|&result| self.grow(result, &values));
                if self.state.runs[id + 1] {
                    return;
                }
                let stops = values.is_never() && instruction.operation.callee().is_some();
                self.state.dead_ends[block] = stops;
                if !stops {
                    self.state.reach(id + 1);
                }
            }
        }
    }

    fn terminator(
        &mut self,
        step: StepId,
        id: BlockId,
        operands: &[Operand],
        places: &mut impl Places,
    ) {
        let block = &self.function.blocks[id];
        match &block.terminator {
            Terminator::Jump(edge) => self.follow(edge, step + 1),
            Terminator::Branch(condition, _, edges) => {
                let subjects = self.subjects(*condition, operands);
                let (mut lesson, mut arguments) = (self.graph.narrowed(id), step + 1);
                for (edge, answer) in edges.iter().zip([true, false]) {
                    let narrowed = self.context.assume(*condition, subjects, answer);
                    for (index, operand) in operands.iter().enumerate() {
                        if narrows(*condition) && operand.value().is_some() {
                            narrowed.as_ref().inspect(|types| self.grow(lesson, &types[index]));
                            lesson += 1;
                        }
                    }
                    if narrowed.is_some() {
                        self.follow(edge, arguments);
                    }
                    arguments += edge.arguments.len();
                }
            }
            Terminator::Return(_) => {
                self.state.result.absorb(&self.leaving(self.of(operands[0])));
            }
            Terminator::TailCall(callee, _) => {
                let result = self.with_types(operands, |types| {
                    places.call(self.context, *callee, types, block.span)
                });
                self.state.dead_ends[id] = result.is_never();
                self.state.result.absorb(&self.leaving(result));
            }
            Terminator::Unreachable => {}
        }
    }

    /// Takes an edge, whose arguments are the steps from `arguments` on.
    fn follow(&mut self, edge: &Edge, arguments: StepId) {
        (0..edge.arguments.len()).for_each(|index| self.state.reach(arguments + index));
        self.state.reach(self.graph.first_steps[edge.target]);
    }

    fn grow(&mut self, value: Value, values: &Type) {
        self.state.grow(self.graph, value, values);
    }

    fn of(&self, operand: Operand) -> Type {
        match operand {
            Operand::Value(value) => self.state.types[value],
            Operand::Constant(constant) => self.context.type_of(constant),
        }
    }

    fn subjects(&self, condition: Condition, operands: &[Operand]) -> [Type; 2] {
        condition.subjects(operands, |operand| self.of(operand))
    }

    fn leaving(&self, values: Type) -> Type {
        if self.is_cold { values.without_hints() } else { values }
    }

    /// Gives `work` the types of operands that go elsewhere.
    fn with_types<T>(&self, operands: &[Operand], work: impl FnOnce(&[Type]) -> T) -> T {
        let of = |operand| self.leaving(self.of(operand));
        match *operands {
            [] => work(&[]),
            [a] => work(&[of(a)]),
            [a, b] => work(&[of(a), of(b)]),
            [a, b, c] => work(&[of(a), of(b), of(c)]),
            [a, b, c, d] => work(&[of(a), of(b), of(c), of(d)]),
            _ => work(&operands.iter().copied().map(of).collect::<Vec<Type>>()),
        }
    }

    /// The type of an instruction's result. A rule may not give less for greater operands, so one
    /// that looks for a single number waits until that operand has a value.
    fn evaluate(
        &self,
        instruction: &Instruction,
        operands: &[Operand],
        places: &mut impl Places,
    ) -> Type {
        let Instruction { result, operation, span, .. } = instruction;
        let awaits = |count: usize| operands.iter().take(count).any(|&it| self.of(it).is_never());
        match *operation {
            Operation::Load(field) | Operation::Store(field) if awaits(field.operands()) => {
                Type::NEVER
            }
            Operation::Select(condition) => {
                let (subjects, arms) = (self.subjects(condition, operands), condition.operands());
                let arm = |answer: bool| match self.context.assume(condition, subjects, answer) {
                    Some(_) => self.of(operands[arms + usize::from(!answer)]),
                    None => Type::NEVER,
                };
                arm(true).join(arm(false))
            }
            Operation::Float(_) | Operation::Convert(Conversion::ToFloat) => {
                let is_floating = |&operand: &Operand| {
                    self.of(operand).is_floating() || self.of(operand).may_be(Kinds::FIXNUM)
                };
                Type::of(Kinds::FLOAT).floating_if(operands.iter().any(is_floating))
            }
            Operation::Allocate(shape) => {
                self.with_types(operands, |types| places.allocate(shape, types, *span))
            }
            Operation::Load(field) => {
                self.with_types(operands, |types| places.load(self.context, field, types))
            }
            Operation::Store(field) => {
                self.with_types(operands, |types| {
                    places.store(field, types, types[field.operands()])
                });
                Type::NEVER
            }
            Operation::Call(callee) => {
                self.with_types(operands, |types| places.call(self.context, callee, types, *span))
            }
            _ => result.map_or(Type::NEVER, |result| {
                evident_type(instruction, self.function.values[result])
            }),
        }
    }
}
