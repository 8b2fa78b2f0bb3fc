//! Finds the types of one function's values, and which of its blocks can run.
//!
//! Blocks are visited down the dominator tree. A branch narrows the types of its operands in the
//! blocks that one of its edges dominates. The visit is repeated until the loops settle.

use index_vec::{IndexVec, index_vec};
use smallvec::SmallVec;

use super::places::Places;
use super::{Kinds, Type, evident_type};
use crate::analysis::Structure;
use crate::optimize::Context;
use crate::{
    BlockId, Condition, Conversion, Edge, Function, Instruction, Operand, Operation, Terminator,
    Value,
};

/// After this many visits the parameters of blocks are taken to hold anything.
const MOST_VISITS: usize = 12;

type Lessons = SmallVec<[(Value, Type); 1]>;

/// The types of a function's values, as one block sees them.
pub(crate) struct Scope<'a> {
    context: &'a Context<'a>,
    structure: &'a Structure,
    types: IndexVec<Value, Type>,
    /// For each block with one edge into it, what that edge has shown.
    lessons: IndexVec<BlockId, Lessons>,
    /// The narrowings in force: where each began, and the type that it hides.
    hidden: Vec<(BlockId, Value, Type)>,
    reached: IndexVec<BlockId, bool>,
    /// The blocks that end in a call which never returns.
    dead_ends: IndexVec<BlockId, bool>,
    /// Whether the block being visited is cold, or is in a routine that only cold blocks call. What
    /// leaves such a block says nothing of what is likely.
    is_cold: bool,
    /// What the function returns.
    pub(crate) result: Type,
}

/// Solves `function` for these types of its parameters.
pub(crate) fn solve<'a>(
    context: &'a Context,
    function: &Function,
    structure: &'a Structure,
    parameters: &[Type],
    places: &mut impl Places,
) -> Scope<'a> {
    let mut scope = Scope {
        context,
        structure,
        types: index_vec![Type::NEVER; function.values.len()],
        lessons: index_vec![SmallVec::new(); function.blocks.len()],
        hidden: Vec::new(),
        reached: index_vec![false; function.blocks.len()],
        dead_ends: index_vec![false; function.blocks.len()],
        is_cold: false,
        result: Type::NEVER,
    };
    let mut supplied =
        Supplied { types: scope.types.clone(), visited: scope.reached.clone(), unsettled: true };
    scope.reached[Function::ENTRY] = true;
    for (&parameter, &values) in function.parameters().iter().zip(parameters) {
        supplied.types[parameter] = values;
    }
    let mut visits = 0;
    while std::mem::take(&mut supplied.unsettled) {
        visits += 1;
        if visits == MOST_VISITS {
            let parameters = function.blocks.iter().skip(1).flat_map(|block| &block.parameters);
            parameters.for_each(|&parameter| supplied.types[parameter] = Type::ANY);
        }
        supplied.visited.raw.fill(false);
        for &block in structure.dominators.preorder() {
            supplied.visited[block] = true;
            if scope.enter(block) {
                scope.visit(function, block, &mut supplied, places);
            }
        }
        scope.leave(|_| true);
    }
    scope
}

/// What edges have supplied to parameters.
struct Supplied {
    types: IndexVec<Value, Type>,
    /// The blocks that this visit has passed.
    visited: IndexVec<BlockId, bool>,
    /// Whether one of those has been supplied with more since.
    unsettled: bool,
}

impl Scope<'_> {
    /// Moves on to `block`, which is later in the dominator tree's preorder than the last, and says
    /// whether it can run.
    pub(crate) fn enter(&mut self, block: BlockId) -> bool {
        let dominators = &self.structure.dominators;
        self.leave(|start| !dominators.dominates(start, block));
        for &(value, narrowed) in &self.lessons[block] {
            self.hidden.push((block, value, std::mem::replace(&mut self.types[value], narrowed)));
        }
        self.reached[block]
    }

    /// The type of `operand` in the current block.
    pub(crate) fn of(&self, operand: Operand) -> Type {
        match operand {
            Operand::Value(value) => self.types[value],
            Operand::Constant(constant) => self.context.type_of(constant),
        }
    }

    /// The types that `condition` is asked about.
    pub(crate) fn subjects(&self, condition: Condition, operands: &[Operand]) -> [Type; 2] {
        [
            self.of(operands[0]),
            if condition.operands() == 2 { self.of(operands[1]) } else { Type::ANY },
        ]
    }

    fn leave(&mut self, is_over: impl Fn(BlockId) -> bool) {
        while let Some((_, value, hidden)) = self.hidden.pop_if(|(start, _, _)| is_over(*start)) {
            self.types[value] = hidden;
        }
    }

    /// Whether `block` makes a call that never returns.
    pub(crate) fn is_dead_end(&self, block: BlockId) -> bool {
        self.dead_ends[block]
    }

    fn leaving(&self, values: Type) -> Type {
        if self.is_cold { values.without_hints() } else { values }
    }

    /// Gives `work` the types of operands that go elsewhere.
    fn with_types<T>(&self, operands: &[Operand], work: impl FnOnce(&[Type]) -> T) -> T {
        let of = |operand| self.leaving(self.of(operand));
        match *operands {
            [a] => work(&[of(a)]),
            [a, b] => work(&[of(a), of(b)]),
            [a, b, c] => work(&[of(a), of(b), of(c)]),
            _ => work(&operands.iter().copied().map(of).collect::<Vec<Type>>()),
        }
    }

    fn visit(
        &mut self,
        function: &Function,
        id: BlockId,
        supplied: &mut Supplied,
        places: &mut impl Places,
    ) {
        let block = &function.blocks[id];
        (self.is_cold, self.dead_ends[id]) =
            (self.structure.cold[id] || function.numeric.is_some(), false);
        block
            .parameters
            .iter()
            .for_each(|&parameter| self.types[parameter] = supplied.types[parameter]);
        for instruction in &block.instructions {
            let values = self.evaluate(function, instruction, places);
            let Some(result) = instruction.result else { continue };
            self.types[result] = values;
            if values.is_never() && instruction.operation.callee().is_some() {
                self.dead_ends[id] = true;
                return;
            }
        }
        match &block.terminator {
            Terminator::Jump(edge) => self.follow(function, edge, Lessons::new(), supplied),
            Terminator::Branch(condition, operands, edges) => {
                let subjects = self.subjects(*condition, operands);
                for (edge, answer) in edges.iter().zip([true, false]) {
                    let Some(narrowed) = self.context.assume(*condition, subjects, answer) else {
                        continue;
                    };
                    let mut lessons = Lessons::new();
                    for (operand, narrowed) in operands.iter().zip(narrowed) {
                        if let Some(value) =
                            operand.value().filter(|&value| self.types[value] != narrowed)
                        {
                            lessons.push((value, narrowed));
                        }
                    }
                    self.follow(function, edge, lessons, supplied);
                }
            }
            Terminator::Return(result) => {
                self.result = self.result.join(self.leaving(self.of(*result)))
            }
            Terminator::TailCall(callee, arguments) => {
                let result = self.with_types(arguments, |types| {
                    places.call(self.context, *callee, types, block.span)
                });
                self.dead_ends[id] = result.is_never();
                self.result = self.result.join(self.leaving(result));
            }
            Terminator::Unreachable => {}
        }
    }

    fn follow(
        &mut self,
        function: &Function,
        edge: &Edge,
        lessons: Lessons,
        supplied: &mut Supplied,
    ) {
        let mut grew = !std::mem::replace(&mut self.reached[edge.target], true);
        for (&parameter, &argument) in
            function.blocks[edge.target].parameters.iter().zip(&edge.arguments)
        {
            let lesson = lessons.iter().find(|&&(value, _)| argument == value.into());
            let values = supplied.types[parameter]
                .join(self.leaving(lesson.map_or_else(|| self.of(argument), |lesson| lesson.1)));
            grew |= std::mem::replace(&mut supplied.types[parameter], values) != values;
        }
        supplied.unsettled |= grew && supplied.visited[edge.target];
        if self.structure.predecessors.only(edge.target).is_some() {
            self.lessons[edge.target] = lessons;
        }
    }

    fn evaluate(
        &self,
        function: &Function,
        instruction: &Instruction,
        places: &mut impl Places,
    ) -> Type {
        let Instruction { result, operation, operands, span, .. } = instruction;
        match *operation {
            Operation::Select(condition) => {
                let arms = &operands[condition.operands()..];
                match self.context.decide(condition, self.subjects(condition, operands)) {
                    Some(answer) => self.of(arms[usize::from(!answer)]),
                    None => self.of(arms[0]).join(self.of(arms[1])),
                }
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
            _ => result
                .map_or(Type::NEVER, |result| evident_type(instruction, function.values[result])),
        }
    }
}
