//! The explanation tells what the allocation does.

use exprsc_regalloc::{Link, Location, Variable, explain};

use crate::code::{machine, shapes};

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
}
