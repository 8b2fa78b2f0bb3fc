//! Makes each box only on the paths that need the number tagged.
//!
//! Whether two numbers are the same object is of no account, so every block and edge that uses one
//! may box the raw number for itself. It does, unless the box exists anyway or it would do so in a
//! loop. An unsigned word that a block takes as a fixnum needs no box there.

use crate::analysis::{Definitions, Structure, cold_blocks};
use crate::hash::{Map, Set};
use crate::optimize::local::{dead_code::remove_dead_code, tidy};
use crate::{
    Arithmetic, Block, BlockId, Conversion, Edge, Function, Instruction, Operand, Operation,
    Terminator, Value,
};

pub(crate) fn delay_boxes(function: &mut Function) {
    let is_box = |instruction: &&Instruction| instruction.operation.boxed().is_some();
    let boxes: Map<Value, Instruction> = function
        .instructions()
        .filter(is_box)
        .filter_map(|made| Some((made.result?, made.clone())))
        .collect();
    if boxes.is_empty() {
        return;
    }
    let boxed = |operand: Operand| operand.value().filter(|value| boxes.contains_key(value));
    split_edges(function, |edge| edge.arguments.iter().any(|&argument| boxed(argument).is_some()));

    let (loops, cold) = (Structure::new(function).loops(function), cold_blocks(function));
    let definitions = Definitions::new(function);
    let mut needed_at_home: Set<Value> = Set::default();
    for (id, block) in function.blocks.iter_enumerated() {
        let is_home = |&number: &Value| {
            let home = definitions.block(number);
            home == id
                || (!cold[id]
                    && loops.around(id).is_some_and(|around| !loops.contains(around, home)))
        };
        let fixnums = fixnums(block, &boxes);
        let uses = block.uses().filter_map(boxed).filter(|number| !fixnums.contains(number));
        needed_at_home.extend(uses.filter(is_home));
    }
    for id in function.blocks.indices() {
        let mut own: Map<Value, Value> = Map::default();
        let mut made = Vec::new();
        let fixnums = fixnums(&function.blocks[id], &boxes);
        let Function { blocks, values, names, .. } = function;
        blocks[id].change_uses(|operand| {
            let Some(number) = boxed(*operand).filter(|number| !needed_at_home.contains(number))
            else {
                return;
            };
            *operand = Operand::Value(*own.entry(number).or_insert_with(|| {
                let result = values.push(values[number]);
                names.copy(number, result);
                let mut copy = Instruction { result: Some(result), ..boxes[&number].clone() };
                if fixnums.contains(&number) {
                    copy.operation = Operation::Convert(Conversion::ToNatural);
                }
                made.push(copy);
                result
            }));
        });
        blocks[id].instructions.splice(0..0, made);
    }
    remove_dead_code(function);
    tidy(function);
}

/// The `boxes` from other blocks that `block` computes with, and so has been shown to be fixnums.
fn fixnums(block: &Block, boxes: &Map<Value, Instruction>) -> Vec<Value> {
    let instructions = block.instructions.iter().take_while(|it| it.operation.callee().is_none());
    let integers = instructions.flat_map(|instruction| match instruction.operation {
        // A selection works these out ahead of its test.
        Operation::Arithmetic(Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Multiply) => &[],
        Operation::Arithmetic(_) | Operation::Convert(Conversion::ToFloat) => {
            &instruction.operands[..]
        }
        _ => &[],
    });
    let is_foreign_box =
        |value: &Value| boxes.contains_key(value) && block.definitions().all(|it| it != *value);
    integers.filter_map(|operand| operand.value()).filter(is_foreign_box).collect()
}

/// Gives a block of its own to each edge of a branch for which `wanted` holds.
fn split_edges(function: &mut Function, wanted: impl Fn(&Edge) -> bool) {
    for id in function.blocks.indices() {
        for index in 0..2 {
            let middle: BlockId = function.blocks.next_idx();
            let origin = function.blocks[id].origin();
            let Terminator::Branch(_, _, edges) = &mut function.blocks[id].terminator else {
                break;
            };
            if wanted(&edges[index]) {
                let onward = std::mem::replace(&mut edges[index], Edge::new(middle, []));
                let cold = function.blocks[onward.target].cold;
                function
                    .blocks
                    .push(Block { cold, ..Block::new(Terminator::Jump(onward), origin) });
            }
        }
    }
}
