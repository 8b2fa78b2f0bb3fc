//! Turns a long chain of tests of one value against constants into a binary search.
//!
//! The search compares bits, so the value may be of any kind; each leaf still tests for equality.

use exprsc_runtime::layout;

use crate::analysis::Predecessors;
use crate::{Block, BlockId, Condition, Constant, Edge, Function, Operand, Origin, Terminator};

/// A shorter chain is predicted better than a search would be.
const SHORTEST_CHAIN: usize = 8;
/// How many constants are tested one after another at the end of a search.
const LEAF: usize = 3;

/// One constant, its bits, and where it leads.
type Case = (i64, Constant, Edge);

/// Says whether any chain was turned. Assumes blocks in reverse postorder.
pub(crate) fn search_cases(function: &mut Function) -> bool {
    let predecessors = Predecessors::new(function);
    let (mut seen, mut changed) = (vec![false; function.blocks.len()], false);
    for head in function.blocks.indices() {
        let Some((subject, first, mut otherwise)) =
            test(&function.blocks[head]).filter(|_| !seen[head.index()])
        else {
            continue;
        };
        let mut cases = vec![first];
        while let link = &function.blocks[otherwise.target]
            && let Some((same, case, next)) = test(link)
            && same == subject
            && link.instructions.is_empty()
            && link.parameters.is_empty()
            && predecessors.only(otherwise.target).is_some()
        {
            seen[otherwise.target.index()] = true;
            cases.push(case);
            otherwise = next;
        }
        if cases.len() >= SHORTEST_CHAIN {
            cases.sort_by_key(|case| case.0);
            cases.dedup_by_key(|case| case.0);
            let origin = function.blocks[head].origin();
            function.blocks[head].terminator =
                Terminator::Jump(search(function, subject, &cases, &otherwise, origin));
            changed = true;
        }
    }
    changed
}

/// The value that `block` tests, the case that it tests for, and where it goes otherwise.
fn test(block: &Block) -> Option<(Operand, Case, Edge)> {
    let Terminator::Branch(Condition::Equal, operands, [then, otherwise]) = &block.terminator
    else {
        return None;
    };
    let constant = operands[1].constant()?;
    let bits = match constant {
        Constant::Word(n) => n.cast_unsigned(),
        Constant::Fixnum(n) => layout::fixnum(n),
        Constant::Character(c) => layout::character(c),
        Constant::Symbol(symbol) => layout::symbol(symbol.raw()),
        _ => return None,
    };
    Some((operands[0], (bits.cast_signed(), constant, then.clone()), otherwise.clone()))
}

fn search(
    function: &mut Function,
    subject: Operand,
    cases: &[Case],
    otherwise: &Edge,
    origin: Origin,
) -> Edge {
    let (condition, pivot, edges) = match cases {
        [] => return otherwise.clone(),
        [(_, constant, then), rest @ ..] if cases.len() <= LEAF => (
            Condition::Equal,
            *constant,
            [then.clone(), search(function, subject, rest, otherwise, origin)],
        ),
        _ => {
            let (lower, upper) = cases.split_at(cases.len() / 2);
            (
                Condition::Less,
                upper[0].1,
                [lower, upper].map(|half| search(function, subject, half, otherwise, origin)),
            )
        }
    };
    let block: BlockId = function.blocks.push(Block::new(
        Terminator::Branch(condition, [subject, pivot.into()].into(), edges),
        origin,
    ));
    Edge::new(block, [])
}
