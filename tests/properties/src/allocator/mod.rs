//! Any well-formed function is allocated, and the checker accepts the result.

pub(crate) mod generate;

use arbitrary::Unstructured;
use exprsc_regalloc::{
    self as regalloc, Allocation, Explanation, Function, Instruction, Location, NodeIndex, Step,
};

use self::generate::Case;

/// Allocates the function that `bytes` describe, and panics unless the result is right.
pub fn check(bytes: &[u8]) {
    let Ok(case) = generate::case(&mut Unstructured::new(bytes)) else {
        return;
    };
    let Case { function, environment } = &case;
    let allocation = regalloc::allocate(function, environment)
        .unwrap_or_else(|error| panic!("{error}\n{case:?}"));
    if let Err(violation) = regalloc::check(function, environment, &allocation) {
        panic!("{violation}\n{case:?}\n{allocation:?}");
    }
    let (again, explanation) = regalloc::explain(function, environment).expect("it allocated once");
    assert_eq!(allocation, again, "explaining changed the allocation");
    assert_ranges_cover_results(function, &allocation, &explanation);
    assert_slots_have_causes(&explanation);
    assert_steps_give_the_colours(&explanation);
}

fn assert_slots_have_causes(Explanation { conflicts, spills, .. }: &Explanation) {
    for node in conflicts.node_weights() {
        let is_explained = spills.iter().any(|spill| spill.variable == node.variable);
        assert_eq!(node.spilled, is_explained, "{node:?}");
    }
}

/// Replaying the steps colours the graph as it is shown.
fn assert_steps_give_the_colours(Explanation { conflicts, steps, .. }: &Explanation) {
    let mut groups: Vec<_> = conflicts.node_indices().collect();
    let mut is_settled = vec![false; groups.len()];
    for &step in steps {
        let members = |node: NodeIndex| -> Vec<_> {
            conflicts
                .node_indices()
                .filter(|it| groups[it.index()] == groups[node.index()])
                .collect()
        };
        match step {
            Step::Merged { node, other } => {
                members(other).iter().for_each(|it| groups[it.index()] = groups[node.index()]);
            }
            Step::Dissolved { node } => {
                members(node).iter().for_each(|&it| groups[it.index()] = it)
            }
            Step::Asked { node, register, granted: true, .. }
            | Step::Chosen { node, register, .. } => {
                for member in members(node) {
                    assert_eq!(conflicts[member].register, register, "{step:?}");
                    is_settled[member.index()] = true;
                }
            }
            Step::Uncoloured { node } => is_settled[node.index()] = true,
            _ => {}
        }
    }
    assert!(!is_settled.contains(&false), "no step settles some node");
}

/// The explanation shows each result in the register that the allocation gives it.
fn assert_ranges_cover_results(
    function: &dyn Function,
    allocation: &Allocation,
    explanation: &Explanation,
) {
    let shows = |variable, location: Location, at: usize| {
        let first = explanation.ranges.partition_point(|range| range.variable < variable);
        let ranges = explanation.ranges[first..].iter();
        let mut own = ranges.take_while(|range| range.variable == variable);
        own.any(|range| range.location == location && range.instructions.contains(&at))
    };
    for at in (0..function.block_count()).flat_map(|block| function.instructions(block.into())) {
        let instruction = Instruction::new(at);
        let placed = function.operands(instruction).iter().zip(allocation.locations(instruction));
        for (result, &location) in placed.filter(|(operand, _)| operand.role != regalloc::Role::Use)
        {
            assert!(shows(result.variable, location, at), "{result:?} has no range at {at}");
        }
    }
}
