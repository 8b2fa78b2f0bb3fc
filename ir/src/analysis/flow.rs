//! The plain facts of a control-flow graph: its order, its predecessors and its cold part.

use index_vec::{Idx, IndexVec, index_vec};

use crate::{BlockId, Edge, Function, Operand, Value};

/// The reachable blocks, each before its successors except along the back edges of loops.
/// The first edge of a branch comes before the second.
pub fn reverse_postorder(function: &Function) -> Vec<BlockId> {
    let mut seen: IndexVec<BlockId, bool> = index_vec![false; function.blocks.len()];
    let mut order = Vec::with_capacity(function.blocks.len());
    let mut path = Vec::with_capacity(function.blocks.len());
    path.push((Function::ENTRY, function.blocks[Function::ENTRY].terminator.edges()));
    seen[Function::ENTRY] = true;
    while let Some((block, edges)) = path.last_mut() {
        let Some(&Edge { target, .. }) = edges.split_off_last() else {
            order.push(*block);
            path.pop();
            continue;
        };
        if !std::mem::replace(&mut seen[target], true) {
            path.push((target, function.blocks[target].terminator.edges()));
        }
    }
    order.reverse();
    order
}

/// Drops the unreachable blocks and numbers the rest in reverse postorder.
pub(crate) fn order_blocks(function: &mut Function) {
    if function.blocks.len() == 1 {
        return;
    }
    let order = reverse_postorder(function);
    if order.iter().copied().eq(function.blocks.indices()) {
        return;
    }
    const DROPPED: BlockId = BlockId::from_raw_unchecked(u32::MAX);
    let mut renamed: IndexVec<BlockId, BlockId> = index_vec![DROPPED; function.blocks.len()];
    for (new, &old) in order.iter().enumerate() {
        renamed[old] = BlockId::new(new);
    }
    for edge in function.blocks.iter_mut().flat_map(|block| block.terminator.edges_mut()) {
        edge.target = renamed[edge.target];
    }
    // Blocks are large, so each is moved just once.
    for place in function.blocks.indices() {
        while let home = renamed[place]
            && ![place, DROPPED].contains(&home)
        {
            function.blocks.swap(place, home);
            renamed.swap(place, home);
        }
    }
    function.blocks.truncate(order.len());
}

/// For each block, the blocks with an edge to it, once for each edge.
pub struct Predecessors(pub(super) Sources<BlockId>);

impl Predecessors {
    /// Finds them, in the order of the blocks.
    pub fn new(function: &Function) -> Predecessors {
        let mut edges = Vec::with_capacity(2 * function.blocks.len());
        for (id, block) in function.blocks.iter_enumerated() {
            block.successors().for_each(|successor| edges.push((id, successor)));
        }
        Predecessors(Sources::new(function.blocks.len(), &edges))
    }

    /// Those of `block`.
    pub fn of(&self, block: BlockId) -> &[BlockId] {
        self.0.of(block)
    }

    /// The block that the only edge to `block` comes from.
    pub fn only(&self, block: BlockId) -> Option<BlockId> {
        match self.of(block) {
            &[only] => Some(only),
            _ => None,
        }
    }
}

/// A graph in one list: for each node, the nodes with an edge to it.
pub(crate) struct Sources<I> {
    starts: Vec<u32>,
    sources: Vec<I>,
}

impl<I: Idx> Sources<I> {
    /// That of `count` nodes. Each edge is from its first node to its second.
    pub(crate) fn new(count: usize, edges: &[(I, I)]) -> Sources<I> {
        let mut starts = vec![0; count + 1];
        edges.iter().for_each(|&(_, to)| starts[to.index()] += 1);
        starts.iter_mut().fold(0, |before, own| {
            *own += before;
            *own
        });
        let mut sources = vec![I::from_usize(0); edges.len()];
        for &(from, to) in edges.iter().rev() {
            starts[to.index()] -= 1;
            sources[starts[to.index()] as usize] = from;
        }
        Sources { starts, sources }
    }

    pub(crate) fn count(&self) -> usize {
        self.starts.len() - 1
    }

    pub(crate) fn of(&self, node: I) -> &[I] {
        &self.sources[self.starts[node.index()] as usize..self.starts[node.index() + 1] as usize]
    }
}

/// Which blocks are marked cold, or are reached only through blocks that are.
pub fn cold_blocks(function: &Function) -> IndexVec<BlockId, bool> {
    let mut cold: IndexVec<BlockId, bool> = index_vec![true; function.blocks.len()];
    cold[Function::ENTRY] = function.blocks[Function::ENTRY].cold;
    let mut pending = Vec::with_capacity(function.blocks.len());
    pending.extend((!cold[Function::ENTRY]).then_some(Function::ENTRY));
    while let Some(block) = pending.pop() {
        for next in function.blocks[block].successors() {
            if cold[next] && !function.blocks[next].cold {
                cold[next] = false;
                pending.push(next);
            }
        }
    }
    cold
}

/// How many times each value is read.
pub fn use_counts(function: &Function) -> IndexVec<Value, u32> {
    let mut counts: IndexVec<Value, u32> = index_vec![0; function.values.len()];
    let mut count = |operands: &[Operand]| {
        operands.iter().filter_map(|operand| operand.value()).for_each(|value| counts[value] += 1)
    };
    for block in &function.blocks {
        block.instructions.iter().for_each(|instruction| count(&instruction.operands));
        count(block.terminator.operands());
        block.terminator.edges().iter().for_each(|edge| count(&edge.arguments));
    }
    counts
}
