//! Makes the operands of one arbitrary instruction, up to the very most that the machine can hold.
//!
//! Operands are proposed at random, and each is kept only if the instruction is then still within
//! the contract that the allocator documents.

use arbitrary::Result;
use exprsc_regalloc::{Class, Constraint, Function, Operand, RegisterSet, Role};

use super::Generator;

/// Fixed operands and clobbers name registers below this, allocatable or not.
pub(super) const NAMED_REGISTERS: u8 = 8;

pub(super) fn operands(generator: &mut Generator, is_terminator: bool) -> Result<Vec<Operand>> {
    let uses = *generator.input.choose(&[0, 1, 1, 2, 2, 2, 3, 7])?;
    let results =
        if is_terminator { 0 } else { *generator.input.choose(&[1, 1, 1, 1, 0, 2, 2, 5])? };
    let mut operands = Vec::new();
    for position in 0..uses + results {
        let operand = match position < uses {
            true => propose_use(generator)?,
            false => propose_definition(generator, &operands)?,
        };
        if !operands.iter().any(|other| clash(other, &operand)) {
            operands.push(operand);
            if !Class::ALL.iter().all(|&class| fit(generator, &operands, class)) {
                operands.pop();
            }
        }
    }
    let defined = operands.iter().filter(|operand| operand.role != Role::Use);
    generator.scope.extend(defined.map(|operand| operand.variable));
    Ok(operands)
}

fn propose_use(generator: &mut Generator) -> Result<Operand> {
    let class = generator.class()?;
    let constraint = match generator.input.int_in_range(0..=5)? {
        5 => Constraint::Fixed(generator.register(class)?),
        3 | 4 => Constraint::RegisterOrSlot,
        _ => Constraint::Register,
    };
    Ok(Operand::read(generator.existing(class)?, constraint))
}

fn propose_definition(generator: &mut Generator, operands: &[Operand]) -> Result<Operand> {
    let class = generator.class()?;
    let variable = generator.fresh(class)?;
    let fixed = Constraint::Fixed(generator.register(class)?);
    let mut choices = vec![
        Operand::write(variable, Constraint::Register),
        Operand::write(variable, fixed),
        Operand::write_early(variable, Constraint::Register),
        Operand::write_early(variable, fixed),
    ];
    let partners = (0..).zip(operands).filter(|(_, operand)| {
        operand.role == Role::Use
            && generator.function.kind(operand.variable).class == class
            && !matches!(operand.constraint, Constraint::Fixed(_))
    });
    for (first, operand) in partners.clone() {
        let tied = (operand.constraint == Constraint::Register).then_some(Constraint::Tied(first));
        let others = partners.clone().take_while(|&(second, _)| second < first);
        let either = others.map(|(second, _)| Constraint::TiedToEither(first, second));
        let constraints = tied.into_iter().chain(either).chain([Constraint::Prefer(first)]);
        choices.extend(constraints.map(|constraint| Operand::write(variable, constraint)));
    }
    generator.input.choose(&choices).copied()
}

fn is_tied(operand: &Operand) -> bool {
    matches!(operand.constraint, Constraint::Tied(_) | Constraint::TiedToEither(..))
}

/// Whether a later operand cannot join an earlier one.
fn clash(earlier: &Operand, later: &Operand) -> bool {
    let may_share = match (earlier.role, later.role) {
        (Role::Use, Role::Use) => earlier.variable == later.variable,
        roles => roles == (Role::Use, Role::Definition),
    };
    let is_fixed = matches!(later.constraint, Constraint::Fixed(_));
    is_fixed && earlier.constraint == later.constraint && !may_share
        || is_tied(earlier) && is_tied(later)
}

/// Whether the class has registers enough for the instruction.
fn fit(generator: &Generator, operands: &[Operand], class: Class) -> bool {
    let (mut before, mut after) = (RegisterSet::EMPTY, RegisterSet::EMPTY);
    let (mut uses, mut early, mut tied, mut results) = (0, 0, 0, 0);
    for operand in operands.iter().filter(|o| generator.function.kind(o.variable).class == class) {
        match (operand.constraint, operand.role) {
            (Constraint::Fixed(register), Role::Use) => before.insert(register),
            (Constraint::Fixed(register), Role::Definition) => after.insert(register),
            (Constraint::Fixed(register), Role::EarlyDefinition) => {
                (before, after) = (before.with(register), after.with(register));
            }
            (_, Role::Use) => uses += 1,
            (_, Role::EarlyDefinition) => early += 1,
            (_, Role::Definition) if is_tied(operand) => tied += 1,
            (_, Role::Definition) => results += 1,
        }
    }
    let bank: RegisterSet = generator.environment.bank(class).allocatable.iter().copied().collect();
    uses + early <= (bank - before).len()
        && results + tied + early <= (bank - after).len()
        && tied + early <= (bank - before - after).len()
}
