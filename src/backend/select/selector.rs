//! The state of instruction selection, and how an SSA operand becomes a machine input.

use exprsc_ir::{self as ir, Constant, Operand, Value};
use exprsc_regalloc::{Environment, Variable};
use index_vec::IndexVec;

use super::builder::Builder;
use super::overflow::Fusions;
use crate::backend::contents::Contents;
use crate::backend::operation::{Address, Input};
use crate::hash::{Map, Set};

pub(super) struct Selector<'a> {
    pub source: &'a ir::Function,
    pub contents: &'a Contents<'a>,
    /// The registers that carry arguments.
    pub registers: &'a Environment,
    pub builder: Builder<'a>,
    pub use_counts: IndexVec<Value, u32>,
    /// The loads that are left to the one instruction that uses them.
    pub folded: Map<Value, Address<Variable>>,
    /// The objects that this block has made so far, which are almost surely still young.
    pub new_objects: Set<Value>,
    /// The flonums that the function has made so far.
    pub flonums: Set<Value>,
    pub fusions: Fusions,
    /// How many bytes at the allocation pointer are reserved and not yet filled.
    pub reserved: usize,
}

/// The variable that stands for an SSA value.
pub(super) fn variable_of(value: Value) -> Variable {
    Variable::new(value.index())
}

impl Selector<'_> {
    pub fn input(&mut self, operand: Operand) -> Input<Variable> {
        match operand {
            Operand::Constant(Constant::Float(bits)) => Input::float(bits),
            Operand::Constant(constant) => Input::Immediate(self.contents.immediate(constant)),
            Operand::Value(value) => match self.folded.remove(&value) {
                Some(address) => Input::Memory(address),
                None => Input::Register(variable_of(value)),
            },
        }
    }

    pub fn variable(&mut self, operand: Operand) -> Variable {
        let input = self.input(operand);
        self.builder.variable(input)
    }

    /// Whether the instruction has no effect and a result that nothing uses.
    pub fn is_dead(&self, instruction: &ir::Instruction) -> bool {
        instruction.operation.callee().is_none()
            && instruction.result.is_some_and(|result| self.use_counts[result] == 0)
    }
}
