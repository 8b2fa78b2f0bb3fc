//! The dominator tree: a block dominates another if every path to the other passes through it.

use index_vec::{IndexVec, index_vec};
use petgraph::algo::dominators::simple_fast;
use petgraph::graph::{DiGraph, NodeIndex};

use super::{Predecessors, reverse_postorder};
use crate::{BlockId, Function};

/// The dominator tree of a function whose blocks are all reachable.
pub struct Dominators {
    parent: IndexVec<BlockId, BlockId>,
    /// Each block's place in `preorder`, and the place just after its descendants.
    subtree: IndexVec<BlockId, (u32, u32)>,
    preorder: Vec<BlockId>,
}

impl Dominators {
    /// Builds the tree.
    pub fn new(function: &Function, predecessors: &Predecessors) -> Dominators {
        let order = reverse_postorder(function);
        let parent = immediate_dominators(function, predecessors, &order);
        let mut size: IndexVec<BlockId, u32> = index_vec![1; parent.len()];
        for &block in order[1..].iter().rev() {
            size[parent[block]] += size[block];
        }
        let mut subtree: IndexVec<BlockId, (u32, u32)> = index_vec![(0, 1); parent.len()];
        let mut preorder = vec![Function::ENTRY; order.len()];
        // While the tree is numbered, the end of a subtree is where its next child will go.
        for &block in &order[1..] {
            let place = subtree[parent[block]].1;
            subtree[parent[block]].1 += size[block];
            subtree[block] = (place, place + 1);
            preorder[place as usize] = block;
        }
        Dominators { parent, subtree, preorder }
    }

    /// The nearest other block that dominates `block`. The entry is its own.
    pub fn parent(&self, block: BlockId) -> BlockId {
        self.parent[block]
    }

    /// Whether `above` dominates `below`. A block dominates itself.
    pub fn dominates(&self, above: BlockId, below: BlockId) -> bool {
        let (start, end) = self.subtree[above];
        (start..end).contains(&self.subtree[below].0)
    }

    /// The blocks, each followed by those it dominates, with siblings in reverse postorder.
    /// A block therefore comes after all its predecessors, except along back edges.
    pub fn preorder(&self) -> &[BlockId] {
        &self.preorder
    }
}

/// Most blocks have one predecessor, which dominates them. The general algorithm runs only if some
/// block has more, on a graph without the blocks that lead nowhere and so dominate no join.
fn immediate_dominators(
    function: &Function,
    predecessors: &Predecessors,
    order: &[BlockId],
) -> IndexVec<BlockId, BlockId> {
    let only = |block| predecessors.only(block);
    let mut parent: IndexVec<BlockId, BlockId> =
        function.blocks.indices().map(|block| only(block).unwrap_or(Function::ENTRY)).collect();
    let joins: Vec<BlockId> =
        order[1..].iter().copied().filter(|&block| only(block).is_none()).collect();
    if joins.is_empty() {
        return parent;
    }
    let node = |block: BlockId| NodeIndex::<u32>::new(block.index());
    let leads_nowhere =
        |block| only(block).is_some() && function.blocks[block].terminator.edges().is_empty();
    let edges = order.iter().filter(|&&block| !leads_nowhere(block)).flat_map(|&block| {
        predecessors.of(block).iter().map(move |&from| (node(from), node(block)))
    });
    let tree = simple_fast(&DiGraph::<(), ()>::from_edges(edges), node(Function::ENTRY));
    for join in joins {
        let found = tree.immediate_dominator(node(join));
        parent[join] = found.map_or(Function::ENTRY, |above| BlockId::new(above.index()));
    }
    parent
}
