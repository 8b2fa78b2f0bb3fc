//! Which registers an instruction leaves free for each kind of value around it.
//!
//! The pools nest: `through` lies within `early`, and `early` within both `read` and `written`.
//! So if the values fit by count, which spilling ensures, handing out registers in that order
//! cannot fail.

use crate::function::{Instruction, Operand, Role, Variable};
use crate::program::Program;
use crate::register::RegisterSet;

#[derive(Clone, Copy)]
pub(crate) struct Pools {
    /// For values that stay in a register across the instruction.
    pub(crate) through: RegisterSet,
    /// For early and tied definitions, which hold a register both before and after.
    pub(crate) early: RegisterSet,
    /// For uses whose register is free afterwards.
    pub(crate) read: RegisterSet,
    /// For ordinary definitions.
    pub(crate) written: RegisterSet,
    allocatable: RegisterSet,
    overwritten: RegisterSet,
}

impl Pools {
    pub(crate) fn at(
        program: &Program,
        instruction: Instruction,
        allocatable: RegisterSet,
    ) -> Self {
        let data = &program.instructions[instruction];
        let (before, after) = (data.fixed_before, data.fixed_after);
        let overwritten = after | data.clobbers;
        Pools {
            through: allocatable - before - overwritten,
            early: allocatable - before - after,
            read: allocatable - before,
            written: allocatable - after,
            allocatable,
            overwritten,
        }
    }

    /// Where a variable that is already in a register may be during the instruction: in its pool,
    /// or in a fixed register that it fills anyway.
    pub(crate) fn for_value(
        &self,
        program: &Program,
        instruction: Instruction,
        variable: Variable,
        survives: bool,
    ) -> RegisterSet {
        let mut pool = self.read;
        if pool != self.allocatable {
            let operands = program.operands[instruction].iter();
            let own = operands.filter(|operand| operand.variable == variable);
            let fixed: RegisterSet = own.filter_map(|operand| operand.constraint.fixed()).collect();
            pool |= fixed & self.allocatable;
        }
        if survives { pool - self.overwritten } else { pool }
    }
}

/// When a definition takes a register of the allocator's choice.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Timing {
    /// Before the uses are read, from [`Pools::early`].
    Early,
    /// After, from [`Pools::written`].
    Late,
}

impl Timing {
    /// None if the definition's register is fixed.
    pub(crate) fn of(definition: &Operand) -> Option<Timing> {
        match definition.constraint {
            constraint if constraint.fixed().is_some() => None,
            constraint if constraint.ties().is_some() => Some(Timing::Early),
            _ if definition.role == Role::EarlyDefinition => Some(Timing::Early),
            _ => Some(Timing::Late),
        }
    }
}
