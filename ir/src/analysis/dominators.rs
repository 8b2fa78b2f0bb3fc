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
    let mut graph = DiGraph::<(), ()>::with_capacity(order.len(), 2 * order.len());
    function.blocks.iter().for_each(|_| _ = graph.add_node(()));
    for &block in order.iter().filter(|&&block| !leads_nowhere(block)) {
        funnel(&mut graph, predecessors.of(block), node(block));
    }
    let tree = simple_fast(&graph, node(Function::ENTRY));
    for join in joins {
        let mut above =
            tree.strict_dominators(node(join)).into_iter().flatten().map(NodeIndex::index);
        parent[join] =
            above.find(|&index| index < parent.len()).map_or(Function::ENTRY, BlockId::new);
    }
    parent
}

/// Joins `sources` to `target`, through a balanced tree of extra nodes if they are many. The algorithm
/// walks up from each source in turn, which for the arms of one long `cond` would take quadratic time.
fn funnel(graph: &mut DiGraph<(), ()>, sources: &[BlockId], target: NodeIndex) {
    const WIDEST: usize = 8;
    if sources.len() <= WIDEST {
        sources
            .iter()
            .for_each(|source| _ = graph.add_edge(NodeIndex::new(source.index()), target, ()));
        return;
    }
    for half in sources.chunks(sources.len().div_ceil(2)) {
        let middle = graph.add_node(());
        graph.add_edge(middle, target, ());
        funnel(graph, half, middle);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether `goal` can be reached without passing `avoided`.
    fn reaches(function: &Function, goal: BlockId, avoided: BlockId) -> bool {
        let (mut seen, mut pending) = (vec![avoided], vec![Function::ENTRY]);
        while let Some(block) = pending.pop() {
            if !seen.contains(&block) {
                seen.push(block);
                pending.extend(function.blocks[block].successors());
            }
        }
        goal != avoided && seen.contains(&goal)
    }

    #[test]
    fn every_graph_of_five_blocks_has_the_dominators_of_the_definition() {
        let mut endings = vec!["return 0".to_owned()];
        for a in 1..5 {
            endings.push(format!("jump b{a}"));
            endings.extend((a + 1..5).map(|b| format!("if less(1, 2) then b{a} else b{b}")));
        }
        let count = endings.len();
        for number in 0..count.pow(4) {
            let [b1, b2, b3, b4] = [0, 1, 2, 3].map(|at| &endings[number / count.pow(at) % count]);
            for entry in ["jump b1", "if less(1, 2) then b1 else b2"] {
                let text =
                    format!("function @f() {{ {entry} b1: {b1} b2: {b2} b3: {b3} b4: {b4} }}");
                let function = &mut crate::text::parse(&text).unwrap().functions[0];
                crate::analysis::order_blocks(function);
                let dominators = Dominators::new(function, &Predecessors::new(function));
                for above in function.blocks.indices() {
                    for below in function.blocks.indices() {
                        let expected = !reaches(function, below, above);
                        assert_eq!(dominators.dominates(above, below), expected, "{text}");
                    }
                }
            }
        }
    }

    #[test]
    fn a_join_of_many_arms_is_dominated_by_their_first_test() {
        let arms: String =
            (0..40).map(|n| format!("t{n}: if less(1, 2) then join else t{} ", n + 1)).collect();
        let text = format!(
            "function @f() {{ jump t0 join: if less(1, 2) then t0 else done done: return 0 {arms} t40: jump join }}"
        );
        let function = &crate::text::parse(&text).unwrap().functions[0];
        let dominators = Dominators::new(function, &Predecessors::new(function));
        let [join, first, last] = [1, 3, 43].map(BlockId::new);
        assert_eq!(dominators.parent(join), first);
        assert!(dominators.dominates(first, last) && !dominators.dominates(last, join));
    }
}
