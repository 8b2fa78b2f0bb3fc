//! A function that breaks the contract is refused with the reason.

use exprsc_regalloc::Constraint::{Fixed, Register as Any, RegisterOrSlot, Tied};
use exprsc_regalloc::{
    Class, Error, Instruction, Kind, Operand, Register, Routine, Variable, allocate,
};

use crate::code::{Code, ENTRY, machine};

fn refusal(code: &Code) -> Error {
    allocate(&code.function, &machine(4)).unwrap_err()
}

#[test]
fn the_scratch_register_may_not_be_allocatable() {
    let (mut code, [x]) = Code::new();
    code.give(x);
    let mut environment = machine(4);
    environment.integer.scratch = Register::integer(2);
    assert_eq!(allocate(&code.function, &environment), Err(Error::BadEnvironment));
}

#[test]
fn the_entry_must_exist_and_have_no_predecessor() {
    assert_eq!(allocate(&Routine::default(), &machine(4)), Err(Error::BadEntry));
    let (mut code, []) = Code::new();
    code.jump(ENTRY, &[]);
    assert_eq!(refusal(&code), Error::BadEntry);
}

#[test]
fn every_block_must_be_reachable() {
    let (mut code, [x]) = Code::new();
    code.give(x);
    let island = code.block(1.0);
    code.at(island).give(x);
    assert_eq!(refusal(&code), Error::Unreachable(island));
}

#[test]
fn a_block_must_end_in_a_terminator() {
    let (mut code, [_]) = Code::new();
    assert_eq!(refusal(&code), Error::BadTerminator(ENTRY));
    let empty = code.block(1.0);
    code.jump(empty, &[]);
    assert_eq!(refusal(&code), Error::BadTerminator(empty));
}

#[test]
fn arguments_must_match_parameters_in_number_and_class() {
    for count in [0, 1] {
        let (mut code, []) = Code::new();
        let float =
            code.function.add_variable(Kind { class: Class::Float, traced: false, constant: true });
        let (target, [x]) = code.join(1.0);
        code.jump(target, &[float][..count]);
        code.at(target).give(x);
        assert_eq!(refusal(&code), Error::BadEdge(ENTRY));
    }
}

#[test]
fn a_definition_must_dominate_its_uses() {
    let (mut code, [x]) = Code::new();
    let [left, right] = code.branch(x, [0.5, 0.5]);
    let join = code.block(1.0);
    let y = code.at(left).step(x);
    code.jump(join, &[]);
    code.at(right).jump(join, &[]);
    code.at(join).give(y);
    assert_eq!(refusal(&code), Error::Undefined(y));

    let (mut code, []) = Code::new();
    code.give(Variable::new(99));
    assert_eq!(refusal(&code), Error::Undefined(Variable::new(99)));
}

#[test]
fn a_variable_has_one_definition() {
    let (mut code, [x]) = Code::new();
    code.emit(&[Operand::write(x, Any)]);
    code.give(x);
    assert_eq!(refusal(&code), Error::Redefined(x));
}

#[test]
fn constraints_must_be_possible() {
    let [x, y, z] = [0, 1, 2].map(Variable::new);
    let first = Fixed(Register::integer(0));
    let impossible = [
        [Operand::read(x, first), Operand::read(y, first)],
        [Operand::read(x, first), Operand::write_early(z, first)],
        [Operand::read(x, Any), Operand::write(z, Tied(1))],
        [Operand::read(x, RegisterOrSlot), Operand::write(z, Tied(0))],
        [Operand::read(x, Any), Operand::write(z, RegisterOrSlot)],
        [Operand::read(x, Any), Operand::write(z, Fixed(Register::float(0)))],
        [Operand::read(x, Any), Operand::write(z, Fixed(machine(4).integer.scratch))],
    ];
    for operands in impossible {
        let (mut code, [_, _]) = Code::new();
        code.variable();
        code.emit(&operands);
        code.give(x);
        assert_eq!(refusal(&code), Error::BadConstraint(Instruction::new(1)), "{operands:?}");
    }
}

#[test]
fn an_instruction_must_fit_the_machine() {
    let (mut code, arguments) = Code::new::<5>();
    code.emit(&arguments.map(|argument| Operand::read(argument, Any)));
    assert_eq!(refusal(&code), Error::TooFewRegisters(Instruction::new(1)));
}
