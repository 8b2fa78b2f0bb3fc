//! Refuses environments and operand constraints that no allocation could honour.

use super::Program;
use crate::error::Error;
use crate::function::{Constraint, Operand, Role};
use crate::register::{Class, Environment, RegisterSet};

pub(super) fn environment(environment: &Environment) -> Result<(), Error> {
    let mut seen = RegisterSet::EMPTY;
    for class in Class::ALL {
        let bank = environment.bank(class);
        for &register in bank.allocatable.iter().chain([&bank.scratch]) {
            if register.class() != class || seen.contains(register) {
                return Err(Error::BadEnvironment);
            }
            seen.insert(register);
        }
    }
    Ok(())
}

/// Whether the constraints of one instruction could be met, given registers enough.
pub(super) fn are_satisfiable(
    operands: &[Operand],
    program: &Program,
    environment: &Environment,
) -> bool {
    let ties = operands.iter().filter(|operand| operand.constraint.ties().is_some());
    ties.count() <= 1
        && operands.iter().enumerate().all(|(position, operand)| {
            suits_its_operand(operand, operands, program, environment)
                && !operands[..position].iter().any(|earlier| collide(earlier, operand))
        })
}

fn suits_its_operand(
    operand: &Operand,
    operands: &[Operand],
    program: &Program,
    environment: &Environment,
) -> bool {
    let class = program.kind(operand.variable).class;
    let use_at = |position: u8| {
        let other = operands.get(usize::from(position))?;
        let is_alike = other.is_use() && program.kind(other.variable).class == class;
        (is_alike && operand.role == Role::Definition).then_some(other.constraint)
    };
    let commutes = |position| {
        matches!(use_at(position), Some(Constraint::Register | Constraint::RegisterOrSlot))
    };
    match operand.constraint {
        Constraint::Register => true,
        Constraint::Fixed(register) => {
            register.class() == class && register != environment.bank(class).scratch
        }
        Constraint::RegisterOrSlot => operand.is_use(),
        Constraint::Tied(position) => use_at(position) == Some(Constraint::Register),
        Constraint::TiedToEither(first, second) => commutes(first) && commutes(second),
        Constraint::Prefer(position) => use_at(position).is_some(),
    }
}

/// Whether two operands need one fixed register for different values at the same moment.
fn collide(a: &Operand, b: &Operand) -> bool {
    a.constraint.fixed().is_some()
        && a.constraint == b.constraint
        && match (a.role, b.role) {
            (Role::Use, Role::Use) => a.variable != b.variable,
            (Role::Use, Role::Definition) | (Role::Definition, Role::Use) => false,
            _ => true,
        }
}
