//! A function as inference sees it: a list of steps, and for each value the steps that read it.
//!
//! A branch narrows the types of its operands in the blocks that one of its edges dominates. Each
//! such lesson is a value of its own here, so every value has one type wherever it is read.

use index_vec::{IndexVec, index_vec};
use smallvec::SmallVec;

use crate::analysis::{Dominators, Structure};
use crate::{BlockId, Condition, Function, Operand, Terminator, Value};

index_vec::define_index_type! {
    /// Names a step. Steps are numbered down the dominator tree, and in order within a block.
    pub(super) struct StepId = u32;
}

/// The least that is worked out again when a type grows.
#[derive(Clone, Copy)]
pub(super) enum Step {
    Instruction(BlockId, u32),
    /// The arguments of its edges follow it.
    Terminator(BlockId),
    /// An edge out of the block gives an argument to this parameter.
    Argument(BlockId, Value),
}

/// For each operand that an edge narrows, that value and the one that stands for it thereafter.
pub(super) type Lessons = SmallVec<[(Value, Value); 2]>;

pub(super) struct Graph {
    pub(super) structure: Structure,
    /// Each step, and where its operands end.
    steps: IndexVec<StepId, (Step, u32)>,
    operands: Vec<Operand>,
    pub(super) first_steps: IndexVec<BlockId, StepId>,
    /// For each block, the first of the values that its branch narrows its operands to.
    narrowed: IndexVec<BlockId, Value>,
    /// For each block with one edge into it, what that edge shows.
    pub(super) lessons: IndexVec<BlockId, Lessons>,
    /// For each value, the start of a list in `readers`.
    first_readers: IndexVec<Value, u32>,
    readers: Vec<(StepId, u32)>,
}

const END: u32 = u32::MAX;

impl Graph {
    pub(super) fn new(function: &Function) -> Graph {
        let size = function.size();
        let mut graph = Graph {
            structure: Structure::of_ordered(function),
            steps: IndexVec::with_capacity(2 * size),
            operands: Vec::with_capacity(3 * size),
            first_steps: index_vec![StepId::new(0); function.blocks.len()],
            narrowed: index_vec![Value::new(0); function.blocks.len()],
            lessons: function.blocks.iter().map(|_| Lessons::new()).collect(),
            first_readers: index_vec![END; function.values.len()],
            readers: Vec::with_capacity(2 * size),
        };
        let mut view = View::new(function);
        for index in 0..function.blocks.len() {
            let id = graph.structure.dominators.preorder()[index];
            view.enter(&graph.structure.dominators, id, &graph.lessons[id]);
            graph.add_block(function, id, &view);
        }
        graph
    }

    fn add_block(&mut self, function: &Function, id: BlockId, view: &View) {
        let block = &function.blocks[id];
        self.first_steps[id] = self.steps.next_idx();
        for (index, instruction) in (0..).zip(&block.instructions) {
            let operands = instruction.operands.iter().map(|&operand| view.of(operand));
            self.add_step(Step::Instruction(id, index), operands);
        }
        let subjects = block.terminator.operands();
        self.add_step(Step::Terminator(id), subjects.iter().map(|&subject| view.of(subject)));
        let teaches = matches!(block.terminator, Terminator::Branch(it, ..) if narrows(it));
        self.narrowed[id] = self.first_readers.next_idx();
        for edge in block.terminator.edges() {
            let values = subjects.iter().filter(|_| teaches).filter_map(|subject| subject.value());
            let mut lessons = Lessons::new();
            values.for_each(|value| lessons.push((value, self.first_readers.push(END))));
            let parameters = &function.blocks[edge.target].parameters;
            for (&parameter, &argument) in parameters.iter().zip(&edge.arguments) {
                let lesson = lessons.iter().find(|lesson| argument == lesson.0.into());
                let argument = lesson.map_or_else(|| view.of(argument), |lesson| lesson.1.into());
                self.add_step(Step::Argument(id, parameter), [argument]);
            }
            if self.structure.predecessors.only(edge.target).is_some() {
                self.lessons[edge.target] = lessons;
            }
        }
    }

    fn add_step(&mut self, step: Step, operands: impl IntoIterator<Item = Operand>) {
        for operand in operands {
            self.operands.push(operand);
            if let Operand::Value(value) = operand {
                let first = &mut self.first_readers[value];
                let rest = std::mem::replace(first, self.readers.len() as u32);
                self.readers.push((self.steps.next_idx(), rest));
            }
        }
        self.steps.push((step, self.operands.len() as u32));
    }

    /// How many values it has, with those that stand for lessons.
    pub(super) fn value_count(&self) -> usize {
        self.first_readers.len()
    }

    pub(super) fn step_count(&self) -> usize {
        self.steps.len()
    }

    pub(super) fn step(&self, id: StepId) -> (Step, &[Operand]) {
        let start = if id == 0 { 0 } else { self.steps[id - 1].1 };
        let (step, end) = self.steps[id];
        (step, &self.operands[start as usize..end as usize])
    }

    pub(super) fn readers(&self, value: Value) -> impl Iterator<Item = StepId> {
        let at = |index: u32| self.readers.get(index as usize);
        std::iter::successors(at(self.first_readers[value]), move |it| at(it.1)).map(|it| it.0)
    }

    /// The first value that the branch of `block` narrows to. Each of its edges in turn has one
    /// for each operand that is no constant.
    pub(super) fn narrowed(&self, block: BlockId) -> Value {
        self.narrowed[block]
    }
}

/// Whether the answer to `condition` can tell anything of the types of its operands.
pub(super) fn narrows(condition: Condition) -> bool {
    use Condition::{Accepts, Equal, Instance, Is, Unsigned};
    matches!(condition, Is(_) | Instance(_) | Equal | Accepts(_) | Unsigned)
}

/// Which value of the graph stands for each of the function's, in one block after another.
pub(super) struct View {
    current: IndexVec<Value, Value>,
    /// The lessons in force: where each began, its value, and what stood for that before.
    hidden: Vec<(BlockId, Value, Value)>,
}

impl View {
    pub(super) fn new(function: &Function) -> View {
        View { current: function.values.indices().collect(), hidden: Vec::new() }
    }

    /// Moves on to `block`, which is later in the dominator tree's preorder than the last.
    pub(super) fn enter(&mut self, tree: &Dominators, block: BlockId, lessons: &[(Value, Value)]) {
        while let Some((_, value, old)) = self.hidden.pop_if(|it| !tree.dominates(it.0, block)) {
            self.current[value] = old;
        }
        for &(value, narrowed) in lessons {
            self.hidden.push((block, value, std::mem::replace(&mut self.current[value], narrowed)));
        }
    }

    pub(super) fn of(&self, operand: Operand) -> Operand {
        operand.value().map_or(operand, |value| self.current[value].into())
    }
}
