//! The dominator tree: a block dominates another if every path to the other passes through it.

use index_vec::{Idx, IndexVec, index_vec};

use super::{Predecessors, Sources, reverse_postorder};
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
        Dominators::in_order(&reverse_postorder(function), predecessors)
    }

    /// Builds that of a function whose blocks are in reverse postorder.
    pub(crate) fn of_ordered(function: &Function, predecessors: &Predecessors) -> Dominators {
        let order: Vec<BlockId> = function.blocks.indices().collect();
        debug_assert!(order[1..].iter().all(|&it| predecessors.of(it)[0] < it));
        Dominators::in_order(&order, predecessors)
    }

    fn in_order(order: &[BlockId], predecessors: &Predecessors) -> Dominators {
        let parent = immediate_dominators(&predecessors.0, order);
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

/// The nearest other node that dominates each, by the method of Cooper, Harvey and Kennedy. `order`
/// starts at the root, and lists each other node after some node with an edge to it.
pub(crate) fn immediate_dominators<I: Idx>(graph: &Sources<I>, order: &[I]) -> IndexVec<I, I> {
    const UNKNOWN: u32 = u32::MAX;
    // Nodes go by their places in `order`, so a parent is less than its children.
    let mut places: IndexVec<I, u32> = index_vec![UNKNOWN; graph.count()];
    (0..).zip(order).for_each(|(place, &node)| places[node] = place);
    let mut parents = vec![UNKNOWN; order.len()];
    parents[0] = 0;
    // The latest join at which each node was passed. Without this, the walks up from the arms of one
    // long `cond` would take quadratic time.
    let (mut passed, mut join) = (vec![0u32; order.len()], 0);
    let (mut has_cycles, mut changed) = (false, true);
    while std::mem::take(&mut changed) {
        for (place, &node) in order.iter().enumerate().skip(1) {
            let mut common = UNKNOWN;
            join += 1;
            for &source in graph.of(node) {
                let mut other = places[source];
                if parents.get(other as usize).is_none_or(|&parent| parent == UNKNOWN) {
                    has_cycles = true;
                    continue;
                }
                common = if common == UNKNOWN { other } else { common };
                while common != other && passed[other as usize] != join {
                    let later = if common > other { &mut common } else { &mut other };
                    passed[*later as usize] = join;
                    *later = parents[*later as usize];
                }
            }
            changed |= std::mem::replace(&mut parents[place], common) != common && has_cycles;
        }
    }
    let parent = |&place: &u32| order[parents.get(place as usize).map_or(0, |&it| it as usize)];
    places.iter().map(parent).collect()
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
