//! Picks instruction forms: all operands are registers, except the few immediates that fit.

use exprsc_ir::Unsigned;
use exprsc_regalloc::{Constraint, RegisterSet, Variable};

use super::fields::Field;
use super::unsigned::DIVISION_REGISTERS;
use crate::backend::{Binary, Form, Input, Operation, Want};

pub(super) fn form(operation: Operation, inputs: &[Input<Variable>]) -> Form {
    let second = inputs.get(1).and_then(Input::as_number);
    let (takes_memory, takes_second) = match operation {
        Operation::Load | Operation::Address => (true, false),
        Operation::Remember | Operation::RememberNew | Operation::RememberFlonum => (true, false),
        Operation::Unsigned(Unsigned::ShiftRight | Unsigned::Rotate) => (false, second.is_some()),
        Operation::Store => (true, second == Some(0)),
        Operation::Binary(Binary::Add) => (false, second.is_some_and(is_addend)),
        Operation::Binary(Binary::Multiply) => (false, second.is_some_and(is_shifted_factor)),
        Operation::Binary(Binary::ShiftLeft | Binary::ShiftRight) => (false, second.is_some()),
        Operation::Binary(Binary::And | Binary::Or | Binary::ExclusiveOr) => {
            (false, second.is_some_and(|mask| Field::Logical.pack(mask).is_some()))
        }
        Operation::Checked(Binary::Add) => (false, matches!(second, Some(-0xfff..=0xfff))),
        Operation::Branch(test) | Operation::Boolean(test) | Operation::Select(test) => {
            (false, test.inputs() == 2 && second.is_some_and(is_addend))
        }
        _ => (false, false),
    };
    let inputs = [takes_memory, takes_second, false, false].map(Want::as_given_if);
    let clobbers = match operation {
        Operation::Unsigned(Unsigned::ProductRemainder) => {
            RegisterSet::from_iter(DIVISION_REGISTERS)
        }
        _ => RegisterSet::EMPTY,
    };
    Form { inputs, result: Constraint::Register, clobbers }
}

/// Whether its magnitude is twelve bits, or twelve bits shifted by twelve.
fn is_addend(number: i64) -> bool {
    number.unsigned_abs() & !0xfff == 0 || number.unsigned_abs() & !0xff_f000 == 0
}

/// Whether it is a power of two, or one more than a power of two.
fn is_shifted_factor(factor: i64) -> bool {
    factor > 1 && (factor & !1).count_ones() == 1
}
