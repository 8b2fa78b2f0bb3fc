//! Turns recursion whose result is only added to, or multiplied, into a loop with an accumulator.
//!
//! Wrapping sums and products may be regrouped, so `a + f(x)` can carry `a` along instead of
//! waiting for `f`. The function must yield only integers and make no tail call, which would become
//! a call.
//!
//! Recursion that never ends must still run out of stack. So a call becomes a jump only if another
//! recursive call precedes it, or if it moves on to a part of a pair, of which there are only so
//! many.

use crate::analysis::{Definitions, Structure};
use crate::optimize::Context;
use crate::{
    Arithmetic, Block, BlockId, Callee, Constant, Edge, Field, Function, FunctionId, Operand,
    Operation, Representation, Terminator,
};

/// A block that ends by combining the result of a recursive call with other values.
struct Site {
    block: BlockId,
    call: usize,
    arithmetic: Arithmetic,
    /// The instructions after the call that only carry its result on, each with its other operand.
    steps: Vec<(usize, Operand)>,
}

/// Says whether a loop was made. `id` is known to yield only fixnums or only words.
pub(crate) fn accumulate(context: &Context, id: FunctionId, function: &mut Function) -> bool {
    if function.blocks.iter().any(|block| matches!(block.terminator, Terminator::TailCall(..))) {
        return false;
    }
    let mut sites: Vec<Site> =
        function.blocks.iter_enumerated().filter_map(|(at, block)| site(id, at, block)).collect();
    let Some(arithmetic) = sites.first().map(|site| site.arithmetic) else { return false };
    let (structure, definitions) = (Structure::new(function), Definitions::new(function));
    sites.retain(|site| {
        site.arithmetic == arithmetic
            && (follows_recursion(id, function, &structure, site)
                || descends(context, function, &definitions, site))
    });
    if sites.is_empty() {
        return false;
    }

    let identity = i64::from(arithmetic == Arithmetic::Multiply);
    let identity = if function.result == Representation::Word {
        Constant::Word(identity)
    } else {
        Constant::Fixnum(identity)
    };
    let header = function.add_header();
    let total = function.value_like(identity.into());
    function.blocks[header].parameters.push(total);
    function.blocks[Function::ENTRY].terminator.edges_mut()[0].arguments.push(identity.into());
    let operation = Operation::Arithmetic(arithmetic);
    for Site { block, call, steps, .. } in sites {
        let block = if block == Function::ENTRY { header } else { block };
        steps
            .iter()
            .rev()
            .for_each(|&(index, _)| _ = function.blocks[block].instructions.remove(index));
        let call = function.blocks[block].instructions.remove(call);
        let sum = steps.iter().fold(total.into(), |sum, &(_, other)| {
            function.append(block, operation, &[sum, other], sum, call.origin())
        });
        function.blocks[block].terminator =
            Terminator::Jump(Edge::new(header, call.operands.into_iter().chain([sum])));
    }
    for block in function.blocks.indices() {
        if let Terminator::Return(result) = function.blocks[block].terminator {
            let origin = function.blocks[block].origin();
            let result = function.append(block, operation, &[total.into(), result], result, origin);
            function.blocks[block].terminator = Terminator::Return(result);
        }
    }
    true
}

fn site(id: FunctionId, at: BlockId, block: &Block) -> Option<Site> {
    let Terminator::Return(returned) = block.terminator else { return None };
    let call = block
        .instructions
        .iter()
        .rposition(|instruction| !matches!(instruction.operation, Operation::Arithmetic(_)))?;
    if block.instructions[call].operation != Operation::Call(Callee::Function(id)) {
        return None;
    }
    let mut carried = vec![Operand::from(block.instructions[call].result?)];
    let (mut steps, mut combination) = (Vec::new(), None);
    for (index, instruction) in block.instructions.iter().enumerate().skip(call + 1) {
        let others: Vec<Operand> = instruction
            .operands
            .iter()
            .copied()
            .filter(|operand| !carried.contains(operand))
            .collect();
        match (instruction.operation, &others[..]) {
            (_, [_, _]) => continue,
            (
                Operation::Arithmetic(arithmetic @ (Arithmetic::Add | Arithmetic::Multiply)),
                &[other],
            ) if instruction.operands.contains(carried.last()?)
                && *combination.get_or_insert(arithmetic) == arithmetic =>
            {
                steps.push((index, other));
            }
            _ => return None,
        }
        carried.push(instruction.result?.into());
    }
    (carried.last() == Some(&returned)).then_some(Site {
        block: at,
        call,
        arithmetic: combination?,
        steps,
    })
}

fn follows_recursion(
    id: FunctionId,
    function: &Function,
    structure: &Structure,
    site: &Site,
) -> bool {
    let recursive = |block: BlockId| {
        function.blocks[block].calls().filter(|&(callee, _)| callee == Callee::Function(id)).count()
    };
    let above =
        |&block: &BlockId| (block != Function::ENTRY).then(|| structure.dominators.parent(block));
    std::iter::successors(Some(site.block), above).map(recursive).sum::<usize>() > 1
}

/// Pairs that are never changed form no cycle.
fn descends(
    context: &Context,
    function: &Function,
    definitions: &Definitions,
    site: &Site,
) -> bool {
    if context.is_mutable(Field::Car) || context.is_mutable(Field::Cdr) {
        return false;
    }
    let arguments = &function.blocks[site.block].instructions[site.call].operands;
    arguments.iter().zip(function.parameters()).any(|(&argument, &parameter)| {
        definitions.instruction(function, argument).is_some_and(|made| {
            matches!(made.operation, Operation::Load(Field::Car | Field::Cdr))
                && made.operands[0] == parameter.into()
        })
    })
}
