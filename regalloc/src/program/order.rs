//! Puts a function's blocks in reverse postorder.
//!
//! The search takes the most frequent successor first. A loop that cold code also enters from the
//! side is then still met at its own header, and the edge counted as backward is its real one.

use index_vec::index_vec;
use smallvec::SmallVec;

use crate::error::Error;
use crate::function::{Block, Function};

enum Visit {
    Enter(Block),
    Leave(Block),
}

pub(super) fn reverse_postorder(function: &dyn Function) -> Result<Vec<Block>, Error> {
    let (entry, count) = (Block::new(0), function.block_count());
    if count == 0 || !function.parameters(entry).is_empty() {
        return Err(Error::BadEntry);
    }
    let mut seen = index_vec![false; count];
    let mut order = Vec::with_capacity(count);
    let mut stack: SmallVec<[Visit; 32]> = smallvec::smallvec![Visit::Enter(entry)];
    while let Some(visit) = stack.pop() {
        match visit {
            Visit::Leave(block) => order.push(block),
            Visit::Enter(block) if seen[block] => {}
            Visit::Enter(block) => {
                seen[block] = true;
                stack.push(Visit::Leave(block));
                stack.extend(rarest_first(function, block)?.into_iter().map(Visit::Enter));
            }
        }
    }
    if let Some(block) = seen.position(|&seen| !seen) {
        return Err(Error::Unreachable(block));
    }
    order.reverse();
    Ok(order)
}

fn rarest_first(function: &dyn Function, block: Block) -> Result<SmallVec<[Block; 4]>, Error> {
    let mut successors = SmallVec::from_slice(function.successors(block));
    if successors.contains(&Block::new(0)) {
        return Err(Error::BadEntry);
    }
    if successors.iter().any(|&successor| successor >= function.block_count()) {
        return Err(Error::BadEdge(block));
    }
    successors.sort_by(|&a, &b| function.frequency(a).total_cmp(&function.frequency(b)));
    Ok(successors)
}
