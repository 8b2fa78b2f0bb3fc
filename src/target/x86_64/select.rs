//! Picks instruction forms: an operand can be a 32-bit immediate, and one can be in memory.

use exprsc_regalloc::{Constraint, Variable};

use crate::machine::{Binary, Form, Input, Operation, Test, Want};

use Want::{AsGiven, Register};

pub(super) fn form(operation: Operation, inputs: &[Input<Variable>]) -> Form {
    let two = |[first, second]: [Want; 2], result| Form {
        inputs: [first, second, Register, Register],
        result,
    };
    match operation {
        Operation::Binary(operator) => {
            let (wants, result) = binary(operator, inputs[0], inputs[1]);
            two(wants, result)
        }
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

/// Sums and products can go to a third register, by `lea`, by `imul` or after a move.
fn binary(
    operator: Binary,
    left: Input<Variable>,
    right: Input<Variable>,
) -> ([Want; 2], Constraint) {
    let is_immediate = matches!(right, Input::Immediate(_));
    let is_short_number = right.as_number().is_some() && is_short_immediate(right);
    match operator {
        Binary::Add | Binary::Multiply => {
            let left = Want::as_given_if(matches!(left, Input::Register(_)));
            ([left, Want::as_given_if(!is_immediate || is_short_number)], Constraint::Prefer(0))
        }
        Binary::Subtract => ([Register, Want::as_given_if(!is_immediate)], Constraint::Tied(0)),
        Binary::ShiftRight => ([Register, AsGiven], Constraint::Tied(0)),
    }
}

fn tested(test: Test, inputs: &[Input<Variable>]) -> [Want; 2] {
    match inputs[..test.inputs()] {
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
