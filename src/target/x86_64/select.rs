//! Picks instruction forms: an operand can be a 32-bit immediate, and one can be in memory.

use exprsc_ir::{FloatArithmetic, Unsigned};
use exprsc_regalloc::{Constraint, RegisterSet, Variable};

use super::registers::{LOWER, SHIFT_COUNT, UPPER};
use crate::backend::{Binary, Comparison, Form, Input, Operation, Test, Want};

use Want::{AsGiven, Register};

pub(super) fn form(operation: Operation, inputs: &[Input<Variable>]) -> Form {
    match operation {
        Operation::Binary(operator) | Operation::Checked(operator) => {
            binary(operator, inputs[0], inputs[1])
        }
        Operation::Unsigned(operator) => {
            let alike = match operator {
                Unsigned::ShiftRight | Unsigned::Rotate | Unsigned::RotateHalf => {
                    Binary::ShiftRight
                }
                Unsigned::Quotient => Binary::Quotient,
                Unsigned::ProductRemainder => {
                    let form = binary(Binary::Remainder, inputs[0], inputs[1]);
                    return Form { inputs: [Register, Register, AsGiven, Register], ..form };
                }
                Unsigned::MultiplyHigh | Unsigned::Remainder => Binary::Remainder,
            };
            binary(alike, inputs[0], inputs[1])
        }
        Operation::Box | Operation::Unbox => two([Register, Register], Constraint::Register),
        Operation::Float(FloatArithmetic::Add | FloatArithmetic::Multiply)
            if inputs[1].as_register().is_some() =>
        {
            two([AsGiven, AsGiven], Constraint::TiedToEither(0, 1))
        }
        Operation::Float(_) => two([Register, AsGiven], Constraint::Tied(0)),
        Operation::ToFloat => two([unless_immediate(inputs[0]), Register], Constraint::Register),
        Operation::Branch(test) | Operation::Boolean(test) => {
            two(tested(test, inputs), Constraint::Register)
        }
        Operation::Select(test) => {
            let (first, second) = (test.inputs(), test.inputs() + 1);
            let mut form =
                two(tested(test, inputs), Constraint::TiedToEither(first as u8, second as u8));
            form.inputs[second] = Want::as_given_if(matches!(inputs[second], Input::Register(_)));
            form
        }
        Operation::Store => {
            two([AsGiven, Want::as_given_if(is_short_immediate(inputs[1]))], Constraint::Register)
        }
        _ => two([AsGiven, Register], Constraint::Register),
    }
}

fn two([first, second]: [Want; 2], result: Constraint) -> Form {
    Form { inputs: [first, second, Register, Register], result, clobbers: RegisterSet::EMPTY }
}

/// An operation that commutes can go to a third register, by `lea`, by `imul` or after a move.
fn binary(operator: Binary, left: Input<Variable>, right: Input<Variable>) -> Form {
    let is_immediate = matches!(right, Input::Immediate(_));
    let is_short_number = right.as_number().is_some() && is_short_immediate(right);
    let left = Want::as_given_if(matches!(left, Input::Register(_)));
    let wide = |result| Form {
        clobbers: RegisterSet::from_iter([LOWER, UPPER]),
        ..two([left, AsGiven], Constraint::Fixed(result))
    };
    match operator {
        Binary::Add | Binary::Multiply | Binary::And | Binary::Or | Binary::ExclusiveOr => {
            two([left, Want::as_given_if(!is_immediate || is_short_number)], Constraint::Prefer(0))
        }
        Binary::Subtract => two([Register, Want::as_given_if(!is_immediate)], Constraint::Tied(0)),
        Binary::ShiftLeft | Binary::ShiftRight if is_immediate => {
            two([Register, AsGiven], Constraint::Tied(0))
        }
        Binary::ShiftLeft | Binary::ShiftRight => Form {
            clobbers: RegisterSet::EMPTY.with(SHIFT_COUNT),
            ..two([left, AsGiven], Constraint::Prefer(0))
        },
        Binary::Quotient => wide(LOWER),
        Binary::Remainder | Binary::MultiplyHigh => wide(UPPER),
    }
}

fn tested(test: Test, inputs: &[Input<Variable>]) -> [Want; 2] {
    match inputs[..test.inputs()] {
        [] => [Register, Register],
        _ if test.comparison == Comparison::Floats => [Register, AsGiven],
        [Input::Memory(_), Input::Memory(_)] => [Register, AsGiven],
        [left, right] => {
            let is_immediate = matches!(right, Input::Immediate(_));
            [unless_immediate(left), Want::as_given_if(!is_immediate || is_short_immediate(right))]
        }
        _ => [unless_immediate(inputs[0]), Register],
    }
}

/// The executable lies in the lowest 2 GB, so an address counts.
fn is_short_immediate(input: Input<Variable>) -> bool {
    matches!(input, Input::Immediate(immediate) if i32::try_from(immediate.value).is_ok())
}

fn unless_immediate(input: Input<Variable>) -> Want {
    Want::as_given_if(!matches!(input, Input::Immediate(_)))
}
