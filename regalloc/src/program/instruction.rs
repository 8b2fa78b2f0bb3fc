//! The instructions of a [`Program`], with what their constraints add up to worked out once.
//!
//! An operand is known by its index among all operands, so a pass keeps what it learns of them in a
//! plain parallel table.

use super::Program;
use crate::function::{Function, Instruction, Operand, Role, Variable};
use crate::register::RegisterSet;

pub(crate) struct InstructionData {
    /// The client's number for it.
    pub(crate) original: Instruction,
    pub(crate) clobbers: RegisterSet,
    pub(crate) is_safepoint: bool,
    /// The fixed registers that are in use while the uses are read.
    pub(crate) fixed_before: RegisterSet,
    /// The fixed registers that are written.
    pub(crate) fixed_after: RegisterSet,
    /// The positions of the tied definition and of the uses that it chooses between.
    tie: Option<(u32, [u8; 2])>,
}

impl InstructionData {
    pub(super) fn new(function: &dyn Function, original: Instruction) -> Self {
        let mut data = InstructionData {
            original,
            clobbers: function.clobbers(original),
            is_safepoint: function.is_safepoint(original),
            fixed_before: RegisterSet::EMPTY,
            fixed_after: RegisterSet::EMPTY,
            tie: None,
        };
        for (position, operand) in (0..).zip(function.operands(original)) {
            if let Some(uses) = operand.constraint.ties() {
                data.tie = Some((position, uses));
            } else if let Some(register) = operand.constraint.fixed() {
                if operand.role != Role::Definition {
                    data.fixed_before.insert(register);
                }
                if operand.role != Role::Use {
                    data.fixed_after.insert(register);
                }
            }
        }
        data
    }
}

impl Program {
    pub(crate) fn indexed_operands(
        &self,
        at: Instruction,
    ) -> impl Iterator<Item = (usize, Operand)> {
        let span = self.operands.span(at);
        (span.start..).zip(self.operands.items()[span].iter().copied())
    }

    pub(crate) fn uses(&self, at: Instruction) -> impl Iterator<Item = (usize, Operand)> {
        self.indexed_operands(at).filter(|(_, operand)| operand.is_use())
    }

    pub(crate) fn definitions(&self, at: Instruction) -> impl Iterator<Item = (usize, Operand)> {
        self.indexed_operands(at).filter(|(_, operand)| !operand.is_use())
    }

    /// The index of the instruction's tied definition.
    pub(crate) fn tied_definition(&self, at: Instruction) -> Option<usize> {
        let (position, _) = self.instructions[at].tie?;
        Some(self.operands.span(at).start + position as usize)
    }

    /// The indices of the uses whose register the tied definition may take. They are the same
    /// unless two uses commute.
    pub(crate) fn tied_uses(&self, at: Instruction) -> Option<[usize; 2]> {
        let (_, [first, second]) = self.instructions[at].tie?;
        let start = self.operands.span(at).start;
        Some([start + usize::from(first), start + usize::from(second)])
    }

    pub(crate) fn tied_variables(&self, at: Instruction) -> Option<[Variable; 2]> {
        let ([first, second], operands) = (self.tied_uses(at)?, self.operands.items());
        Some([operands[first].variable, operands[second].variable])
    }

    pub(crate) fn per_operand<T: Clone>(&self, value: T) -> Vec<T> {
        vec![value; self.operands.items().len()]
    }
}
