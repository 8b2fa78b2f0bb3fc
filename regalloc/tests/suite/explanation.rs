//! The explanation tells what the allocation does.

use exprsc_regalloc::{Cause, Link, Location, Variable, explain};

use crate::code::{Code, machine, shapes};

#[test]
fn fibonacci_is_explained() {
    let (_, explanation) = explain(&shapes::fibonacci().function, &machine(4)).unwrap();
    let [n, first_result] = [0, 2].map(Variable::new);
    assert_eq!(explanation.live_in.raw, [vec![], vec![n], vec![n]]);
    assert_eq!(explanation.live_out.raw, [vec![n], vec![], vec![]]);

    let graph = &explanation.conflicts;
    for node in graph.node_weights() {
        assert_eq!(node.spilled, [n, first_result].contains(&node.variable));
    }
    assert!(graph.edge_weights().any(|&link| link == Link::Move));
    for edge in graph.raw_edges().iter().filter(|edge| edge.weight == Link::Conflict) {
        assert_ne!(graph[edge.source()].register, graph[edge.target()].register);
    }

    let in_slots =
        explanation.ranges.iter().filter(|range| matches!(range.location, Location::Slot(_)));
    let in_slots: Vec<_> =
        in_slots.map(|range| (range.variable, range.instructions.clone())).collect();
    assert_eq!(in_slots, [(n, 3..6), (first_result, 5..8)]);

    let spills = explanation.spills.iter().map(|it| (it.variable, it.at.index(), it.cause));
    assert!(spills.eq([(n, 4, Cause::Clobbered), (first_result, 6, Cause::Clobbered)]));
}

#[test]
fn a_want_of_registers_is_told_from_a_call() {
    let (mut code, [first]) = Code::new();
    let terms: Vec<_> = (0..4).map(|_| code.step(first)).collect();
    let sum = code.sum(&terms);
    code.give(sum);
    let spills = |registers| explain(&code.function, &machine(registers)).unwrap().1.spills;
    assert!(!spills(2).is_empty() && spills(2).iter().all(|spill| spill.cause == Cause::Crowded));
    assert_eq!(spills(5), []);
}
