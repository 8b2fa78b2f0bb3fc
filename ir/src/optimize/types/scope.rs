//! The types of a function's values, as a pass sees them in one block after another.

use super::Type;
use super::graph::View;
use super::solve::Solution;
use crate::analysis::Structure;
use crate::optimize::Context;
use crate::{BlockId, Condition, Function, Operand, Value};

/// Until a block is entered, each value has the type that it has where it is defined.
pub(crate) struct Scope<'a> {
    context: &'a Context<'a>,
    solution: &'a Solution,
    view: View,
    /// What the function returns.
    pub(crate) result: Type,
}

impl Solution {
    /// The types within `function`, which is as it was when solved.
    pub(crate) fn scope<'a>(&'a self, context: &'a Context, function: &Function) -> Scope<'a> {
        Scope { context, solution: self, view: View::new(function), result: self.state.result }
    }

    pub(crate) fn structure(&self) -> &Structure {
        &self.graph.structure
    }
}

impl Scope<'_> {
    /// Moves on to `block`, which is later in the dominator tree's preorder than the last, and says
    /// whether it can run.
    pub(crate) fn enter(&mut self, block: BlockId) -> bool {
        let Solution { graph, state } = self.solution;
        self.view.enter(&graph.structure.dominators, block, &graph.lessons[block]);
        state.runs[graph.first_steps[block]]
    }

    /// The type of `operand` in the current block.
    pub(crate) fn of(&self, operand: Operand) -> Type {
        match self.view.of(operand) {
            Operand::Value(value) => self.solution.state.types[value],
            Operand::Constant(constant) => self.context.type_of(constant),
        }
    }

    /// The type that `value` has where it is defined.
    pub(crate) fn at_definition(&self, value: Value) -> Type {
        self.solution.state.types[value]
    }

    /// The types that `condition` is asked about.
    pub(crate) fn subjects(&self, condition: Condition, operands: &[Operand]) -> [Type; 2] {
        condition.subjects(operands, |operand| self.of(operand))
    }

    /// Whether `block` makes a call that never returns.
    pub(crate) fn is_dead_end(&self, block: BlockId) -> bool {
        self.solution.state.dead_ends[block]
    }
}

impl Condition {
    /// The types that it is asked about, given those of operands.
    pub(super) fn subjects(self, operands: &[Operand], of: impl Fn(Operand) -> Type) -> [Type; 2] {
        [of(operands[0]), if self.operands() == 2 { of(operands[1]) } else { Type::ANY }]
    }
}
