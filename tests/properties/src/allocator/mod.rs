//! Any well-formed function is allocated, and the checker accepts the result.

pub(crate) mod generate;

use arbitrary::Unstructured;
use exprsc_regalloc::{self as regalloc, Allocation, Explanation, Function, Instruction, Location};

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
