//! Moves, stores and reloads land where they cost least.

use exprsc_regalloc::{
    Allocation, Block, Constraint, Function, Instruction, Location, Move, Operand, RegisterSet,
    Routine, Source, Variable, allocate, check,
};

use crate::code::{COLD, Code, ENTRY, machine, shapes};

/// What the allocator added to some blocks and the edges out of them.
#[derive(Debug, Default, PartialEq)]
struct Cost {
    copies: usize,
    stores: usize,
    /// Operands read in their slots count too.
    loads: usize,
    constants: usize,
}

const FREE: Cost = Cost { copies: 0, stores: 0, loads: 0, constants: 0 };

struct Allocated {
    function: Routine,
    allocation: Allocation,
}

impl Allocated {
    fn new(code: Code, registers: u8) -> Self {
        let environment = machine(registers);
        let allocation = allocate(&code.function, &environment).unwrap();
        check(&code.function, &environment, &allocation).unwrap();
        Allocated { function: code.function, allocation }
    }

    /// The cost of the blocks with at least this frequency, and of the edges between them.
    fn cost_above(&self, frequency: f32) -> Cost {
        let blocks = (0..self.function.block_count()).map(Block::new);
        let hot: Vec<_> =
            blocks.filter(|&block| self.function.frequency(block) >= frequency).collect();
        self.cost(&hot)
    }

    fn cost(&self, blocks: &[Block]) -> Cost {
        let mut cost = FREE;
        let mut moves: Vec<Move> = Vec::new();
        for &block in blocks {
            for instruction in self.function.instructions(block).map(Instruction::new) {
                moves.extend(self.allocation.moves_before(instruction));
                let locations = self.allocation.locations(instruction).iter();
                cost.loads += locations.filter(|location| location.register().is_none()).count();
            }
            for (edge, successor) in self.function.successors(block).iter().enumerate() {
                if blocks.contains(successor) {
                    moves.extend(self.allocation.moves_on_edge(block, edge));
                }
            }
        }
        for step in moves {
            *match (step.from, step.to) {
                (_, Location::Slot(_)) => &mut cost.stores,
                (Source::Constant(_), _) => &mut cost.constants,
                (Source::Location(Location::Slot(_)), _) => &mut cost.loads,
                _ => &mut cost.copies,
            } += 1;
        }
        cost
    }
}

/// Adds a loop over one value, to be left with the code at its exit, and returns the final value.
fn repeat(
    code: &mut Code,
    start: Variable,
    frequency: f32,
    body: impl FnOnce(&mut Code, Variable) -> Variable,
) -> Variable {
    let (header, [current]) = code.join(frequency);
    code.jump(header, &[start]);
    let [done, again] = code.at(header).branch(current, [0.1 * frequency, 0.9 * frequency]);
    let next = body(code.at(again), current);
    code.jump(header, &[next]);
    code.at(done);
    current
}

#[test]
fn the_base_case_of_a_recursion_touches_no_slot() {
    let result = Allocated::new(shapes::fibonacci(), 14);
    assert_eq!(result.cost(&[ENTRY, Block::new(1)]), Cost { copies: 1, ..FREE });
    assert_eq!(result.cost(&[ENTRY, Block::new(2)]), Cost { stores: 2, loads: 2, ..FREE });
}

#[test]
fn a_value_is_stored_once_for_many_calls() {
    let (mut code, [x]) = Code::new();
    let [called, skipped] = code.branch(x, [0.5, 0.5]);
    let join = code.block(1.0);
    code.at(called).call(&[x]);
    code.jump(join, &[]);
    code.at(skipped).jump(join, &[]);
    code.at(join).call(&[x]);
    code.call(&[x]);
    code.give(x);
    assert_eq!(Allocated::new(code, 14).cost_above(0.0).stores, 1);
}

#[test]
fn a_cold_call_costs_a_loop_nothing() {
    let (mut code, [start, step, kept]) = Code::new();
    let last = repeat(&mut code, start, 10.0, |code, current| {
        let next = code.checked(9.0, current, |code| code.add(current, step));
        code.checked(9.0, next, |code| code.step(next))
    });
    let total = code.add(last, kept);
    code.give(total);
    let result = Allocated::new(code, 6);
    assert_eq!(result.cost_above(2.0), FREE);
    assert_eq!(result.cost_above(0.5), Cost { copies: 1, ..FREE });
}

#[test]
fn side_exits_into_a_cold_copy_of_a_loop_cost_it_nothing() {
    let (mut code, [first, second, limit]) = Code::new();
    let (hot, [a, b]) = code.join(10.0);
    let (cold, [c, d]) = code.join(10.0 * COLD);
    let (cold_middle, [e, f]) = code.join(10.0 * COLD);
    code.jump(hot, &[first, second]);
    let [middle, exit] = code.at(hot).branch(a, [10.0, 10.0 * COLD]);
    code.at(exit).jump(cold, &[b, a]);
    let sum = code.at(middle).add(a, limit);
    let [latch, exit] = code.branch(sum, [10.0, 10.0 * COLD]);
    code.at(exit).jump(cold_middle, &[b, sum]);
    let next = code.at(latch).step(b);
    let [done, again] = code.branch(next, [1.0, 9.0]);
    code.at(done).give(sum);
    code.at(again).jump(hot, &[sum, next]);
    let called = code.at(cold).call(&[d, limit, c]);
    code.jump(cold_middle, &[c, called]);
    let called = code.at(cold_middle).call(&[limit, e]);
    code.jump(cold, &[f, called]);
    let result = Allocated::new(code, 4);
    assert_eq!(result.cost_above(2.0), FREE);
    assert_eq!(result.cost_above(0.5).stores, 0);
}

#[test]
fn what_a_loop_keeps_across_its_calls_is_stored_before_it() {
    let (mut code, [start, argument, kept]) = Code::new();
    let last = repeat(&mut code, start, 10.0, |code, outer| {
        let inner = repeat(code, outer, 90.0, |code, current| code.add(current, argument));
        code.call(&[inner, argument])
    });
    let total = code.add(last, kept);
    code.give(total);
    let result = Allocated::new(code, 14);
    assert_eq!(result.cost_above(20.0), FREE);
    let outer = result.cost_above(2.0);
    assert_eq!((outer.stores, outer.loads), (0, 1));
}

#[test]
fn reloads_and_constants_go_before_a_loop_without_calls() {
    let (mut code, [x]) = Code::new();
    let (start, constant) = (code.call(&[]), code.constant());
    let last = repeat(&mut code, start, 10.0, |code, current| code.sum(&[current, x, constant]));
    code.give(last);
    let result = Allocated::new(code, 4);
    assert_eq!(result.cost_above(2.0), FREE);
    assert_eq!(result.cost_above(0.0), Cost { stores: 1, loads: 1, constants: 1, ..FREE });
}

#[test]
fn a_constant_is_loaded_again_after_a_call_and_never_stored() {
    let (mut code, [x]) = Code::new();
    let constant = code.constant();
    let sum = code.add(x, constant);
    let called = code.call(&[sum]);
    let total = code.add(called, constant);
    code.give(total);
    assert_eq!(Allocated::new(code, 4).cost_above(0.0), Cost { constants: 2, ..FREE });
}

#[test]
fn values_that_only_pass_through_a_crowded_loop_are_spilled_outside_it() {
    let (mut code, [start, a, b, c]) = Code::new();
    let last = repeat(&mut code, start, 10.0, |code, current| {
        let terms = [(); 4].map(|()| code.step(current));
        code.sum(&terms)
    });
    let total = code.sum(&[last, a, b, c]);
    code.give(total);
    let result = Allocated::new(code, 5);
    assert_eq!(result.cost_above(2.0), FREE);
    assert_eq!(result.cost_above(0.0).stores, 2);
}

#[test]
fn a_loop_variable_that_lives_across_calls_keeps_one_slot() {
    let (mut code, [list, start]) = Code::new();
    let (header, [rest, total]) = code.join(10.0);
    code.jump(header, &[list, start]);
    let item = code.at(header).call(&[rest]);
    let sum = code.add(total, item);
    let next = code.call(&[item]);
    let [done, again] = code.branch(next, [1.0, 9.0]);
    code.at(done).give(sum);
    code.at(again).jump(header, &[next, sum]);
    let result = Allocated::new(code, 14);
    let in_loop = result.cost_above(2.0);
    assert_eq!((in_loop.stores, in_loop.loads, result.allocation.slot_count()), (1, 1, 1));
}

#[test]
fn values_that_are_never_live_together_share_a_slot() {
    let (mut code, [mut value]) = Code::new();
    for _ in 0..10 {
        let called = code.call(&[value]);
        value = code.add(value, called);
    }
    code.give(value);
    assert_eq!(Allocated::new(code, 14).allocation.slot_count(), 1);
}

#[test]
fn a_safepoint_that_clobbers_nothing_keeps_references_in_registers() {
    let (mut code, [x, dead]) = Code::new();
    let limit_check =
        code.function.add_instruction(ENTRY, &[Operand::read(dead, Constraint::Register)]);
    code.function.set_effects(limit_check, RegisterSet::EMPTY, true);
    code.give(x);
    let result = Allocated::new(code, 4);
    let map = result.allocation.stack_map(limit_check).unwrap();
    assert_eq!((map.registers.len(), result.allocation.slot_count()), (1, 0));
}
