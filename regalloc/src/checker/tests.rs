//! Spoils a good allocation in one way at a time, and sees the checker refuse it.

use super::*;
use crate::moves::between;
use crate::program::Edge;
use crate::register::{Bank, Class};
use crate::rows::Rows;
use crate::{Kind, Routine, allocate};

const A: Variable = Variable::from_raw_unchecked(0);
const B: Variable = Variable::from_raw_unchecked(1);
const CALL: Instruction = Instruction::from_raw_unchecked(1);
const ADD: Instruction = Instruction::from_raw_unchecked(2);
const POLL: Instruction = Instruction::from_raw_unchecked(3);
const RETURN: Instruction = Instruction::from_raw_unchecked(6);

fn register(number: u8) -> Location {
    Location::Register(Register::integer(number))
}

fn fixed(number: u8) -> Constraint {
    Constraint::Fixed(Register::integer(number))
}

/// `a` and `b` live across a call; then `a + b` lives across a safepoint that clobbers nothing, and
/// changes places with `b` each time round a loop.
fn function() -> Routine {
    let mut function = Routine::default();
    let kind = Kind { class: Class::Integer, traced: true, constant: false };
    let [a, b, sum, temporary, x, y] = [(); 6].map(|()| function.add_variable(kind));
    let entry = function.add_block(1.0, &[]);
    let (header, exit) = (function.add_block(10.0, &[x, y]), function.add_block(1.0, &[]));
    let read = |variable| Operand::read(variable, Constraint::Register);
    let results = [
        Operand::write(sum, Constraint::Tied(0)),
        Operand::write_early(temporary, Constraint::Register),
    ];
    function.add_instruction(entry, &[Operand::write(a, fixed(0)), Operand::write(b, fixed(1))]);
    function.add_call(entry, &[]);
    function.add_instruction(entry, &[[read(a), read(b)], results].concat());
    function.add_instruction(entry, &[]);
    function.set_effects(POLL, RegisterSet::EMPTY, true);
    function.add_instruction(entry, &[]);
    function.add_edge(entry, header, &[sum, b]);
    function.add_instruction(header, &[read(x), read(y)]);
    function.add_edge(header, header, &[y, x]);
    function.add_edge(header, exit, &[]);
    function.add_instruction(exit, &[Operand::read(x, fixed(0))]);
    function
}

/// The fault found once `spoil` has had its way. The allocator numbers this function's
/// instructions as the client does.
fn fault_after(spoil: impl FnOnce(&mut Allocation, &mut Routine)) -> Fault {
    let bank = |class| Bank {
        allocatable: (0..4).map(|number| Register::new(class, number)).collect(),
        scratch: Register::new(class, 9),
    };
    let environment = Environment { integer: bank(Class::Integer), float: bank(Class::Float) };
    let mut function = function();
    let mut allocation = allocate(&function, &environment).unwrap();
    assert_eq!(check(&function, &environment, &allocation), Ok(()));
    spoil(&mut allocation, &mut function);
    check(&function, &environment, &allocation).unwrap_err().fault
}

fn remove(moves: &mut Rows<Instruction, Move>, lost: Move) {
    moves.retain(|&step| step != lost);
}

#[test]
fn wrong_register() {
    let fault =
        fault_after(|allocation, _| allocation.locations[ADD][1] = allocation.locations[ADD][0]);
    assert!(matches!(fault, Fault::WrongValue(B, _)));
}

#[test]
fn lost_reload() {
    let fault =
        fault_after(|Allocation { moves_before: moves, .. }, _| remove(moves, moves[ADD][0]));
    assert!(matches!(fault, Fault::WrongValue(A | B, _)));
}

#[test]
fn lost_store() {
    let fault =
        fault_after(|Allocation { moves_before: moves, .. }, _| remove(moves, moves[CALL][0]));
    assert!(matches!(fault, Fault::FalseRoot(Location::Slot(_))));
}

#[test]
fn shared_slot() {
    let fault = fault_after(|allocation, _| {
        let shared = Location::Slot(Slot::new(0));
        allocation.moves_before[CALL].iter_mut().for_each(|store| store.to = shared);
        allocation.moves_before[ADD].iter_mut().for_each(|load| *load = between(shared, load.to));
        allocation.root_slots.set(1, false);
    });
    assert!(matches!(fault, Fault::WrongValue(A, _)));
}

#[test]
fn slot_missing_from_a_stack_map() {
    let fault = fault_after(|allocation, _| allocation.root_slots.set(0, false));
    assert!(matches!(fault, Fault::WrongValue(A, _)));
}

#[test]
fn register_missing_from_a_stack_map() {
    let fault =
        fault_after(|allocation, _| allocation.safepoints[1].registers = RegisterSet::EMPTY);
    assert!(matches!(fault, Fault::WrongValue(..)));
}

#[test]
fn clobbered_register_in_a_stack_map() {
    let fault = fault_after(|allocation, _| {
        allocation.safepoints[0].registers.insert(Register::integer(0))
    });
    assert_eq!(fault, Fault::FalseRoot(register(0)));
}

#[test]
fn safepoint_without_a_stack_map() {
    assert_eq!(fault_after(|allocation, _| allocation.safepoints.clear()), Fault::Incomplete);
}

#[test]
fn value_left_in_a_clobbered_register() {
    let fault = fault_after(|_, function| {
        function.set_effects(Instruction::new(4), RegisterSet::ALL, false)
    });
    assert!(matches!(fault, Fault::WrongValue(..)));
}

#[test]
fn fixed_operand_elsewhere() {
    let fault = fault_after(|allocation, _| allocation.locations[RETURN][0] = register(3));
    assert!(matches!(fault, Fault::Misplaced(_, at) if at == register(3)));
}

#[test]
fn broken_tie() {
    let fault =
        fault_after(|allocation, _| allocation.locations[ADD][2] = allocation.locations[ADD][1]);
    assert!(matches!(fault, Fault::Misplaced(..)));
}

#[test]
fn temporary_over_a_use() {
    let fault =
        fault_after(|allocation, _| allocation.locations[ADD][3] = allocation.locations[ADD][1]);
    assert!(matches!(fault, Fault::WrongValue(B, _)));
}

#[test]
fn two_results_in_one_register() {
    let fault =
        fault_after(|allocation, _| allocation.locations[ADD][3] = allocation.locations[ADD][2]);
    assert!(matches!(fault, Fault::Overlap(_)));
}

#[test]
fn slot_outside_the_frame() {
    assert!(matches!(
        fault_after(|allocation, _| allocation.slot_count -= 1),
        Fault::IllegalMove(_)
    ));
}

#[test]
fn loop_that_forgets_to_swap() {
    let fault = fault_after(|allocation, _| {
        let swap = &mut allocation.moves_on_edge[Edge::new(1)];
        assert_eq!(swap.len(), 3);
        swap.fill(between(register(3), register(3)));
    });
    assert!(matches!(fault, Fault::WrongValue(..)));
}
