//! The allocator's live sets are those of the definition: a variable is live where some path
//! reaches a use of it without passing its definition.

use std::collections::BTreeSet;

use arbitrary::Unstructured;
use exprsc_regalloc::{Block, Function, Instruction, Role, Routine, Variable, explain};

use crate::allocator::generate::{self, Case};

/// Compares both answers for the function that `bytes` describe, and panics if they differ.
pub fn check(bytes: &[u8]) {
    let Ok(Case { function, environment }) = generate::case(&mut Unstructured::new(bytes)) else {
        return;
    };
    let (_, explanation) = explain(&function, &environment).expect("the function is well formed");
    let variables = (0..function.variable_count()).map(Variable::new);
    let variables = variables.filter(|&variable| !function.kind(variable).constant);
    for block in (0..function.block_count()).map(Block::new) {
        let live = |is_live: fn(&Routine, Block, Variable) -> bool| -> Vec<Variable> {
            variables.clone().filter(|&variable| is_live(&function, block, variable)).collect()
        };
        assert_eq!(explanation.live_in[block], live(is_live_in), "into {block:?} of {function:?}");
        assert_eq!(
            explanation.live_out[block],
            live(is_live_out),
            "out of {block:?} of {function:?}"
        );
    }
}

fn is_live_in(function: &Routine, start: Block, variable: Variable) -> bool {
    let (mut pending, mut seen) = (vec![start], BTreeSet::from([start]));
    while let Some(block) = pending.pop() {
        match first_mention(function, block, variable) {
            Some(Role::Use) => return true,
            Some(_) => {}
            None if is_passed(function, block, variable) => return true,
            None => {
                pending.extend(function.successors(block).iter().filter(|&&to| seen.insert(to)))
            }
        }
    }
    false
}

fn is_live_out(function: &Routine, block: Block, variable: Variable) -> bool {
    is_passed(function, block, variable)
        || function.successors(block).iter().any(|&to| is_live_in(function, to, variable))
}

fn first_mention(function: &Routine, block: Block, variable: Variable) -> Option<Role> {
    if function.parameters(block).contains(&variable) {
        return Some(Role::Definition);
    }
    let mut operands =
        function.instructions(block).flat_map(|at| function.operands(Instruction::new(at)));
    operands.find(|operand| operand.variable == variable).map(|operand| operand.role)
}

fn is_passed(function: &Routine, block: Block, variable: Variable) -> bool {
    (0..function.successors(block).len())
        .any(|edge| function.arguments(block, edge).contains(&variable))
}
