//! Removes a store to a global that its block overwrites before anything could read it. That
//! frees the earlier definitions of a name that is defined again.

use crate::hash::Set;
use crate::{Block, Field, Operation, Program};

/// Says whether there was any.
pub(crate) fn remove_dead_stores(program: &mut Program) -> bool {
    let blocks = program.functions.iter_mut().flat_map(|function| &mut function.blocks);
    blocks.map(remove_from).fold(false, |a, b| a | b)
}

fn remove_from(block: &mut Block) -> bool {
    let (mut overwritten, mut dead) = (Set::default(), Vec::new());
    for (index, instruction) in block.instructions.iter().enumerate().rev() {
        match instruction.operation {
            Operation::Store(Field::Global(global)) if !overwritten.insert(global) => {
                dead.push(index)
            }
            Operation::Load(Field::Global(global)) => _ = overwritten.remove(&global),
            Operation::Call(_) => overwritten = Set::default(),
            _ => {}
        }
    }
    if dead.is_empty() {
        return false;
    }
    let mut indices = 0..;
    block.instructions.retain(|_| {
        let index = indices.next();
        dead.pop_if(|next| Some(*next) == index).is_none()
    });
    true
}
