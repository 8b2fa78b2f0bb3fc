//! Finds the tests of one value against many neighbouring constants, which a jump table can do.
//!
//! They come as a chain of tests for equality, or as the optimiser's binary search with such chains
//! for leaves. The first block takes the table. Every block must stay reachable, so the others
//! become a row of jumps on the way to the default, which layout removes.

use std::collections::BTreeMap;
use std::ops::Range;

use exprsc_ir::analysis::{Predecessors, reverse_postorder};
use exprsc_ir::{Block, BlockId, Condition, Edge, Function, Operand, Terminator};

use crate::backend::contents::Contents;
use crate::backend::operation::{Immediate, JumpTable};
use crate::hash::{Map, Set};

/// A shorter chain takes no longer than a table.
const FEWEST_CASES: usize = 6;
/// A table may have this many entries for each case.
const SPARSEST: usize = 10;
/// Every target can compare with this number directly.
const MOST_ENTRIES: usize = 4095;
/// And can subtract any of these.
const KEYS: Range<i64> = -(1 << 30)..1 << 30;

/// How a block ends instead of by its own test.
pub(super) enum Ending {
    /// The table indexes the edges, of which the first is the default.
    Switch(Operand, JumpTable, Vec<Edge>),
    Jump(Edge),
}

/// The blocks of `function` that tables change.
pub(super) fn find_tables(function: &Function, contents: &Contents) -> Map<BlockId, Ending> {
    let mut endings = Map::default();
    let tests = function.blocks.iter().filter(|block| test_of(block, contents).is_some());
    if tests.count() < FEWEST_CASES {
        return endings;
    }
    let finder = Finder { function, contents, predecessors: Predecessors::new(function) };
    let mut passed = Set::default();
    for root in reverse_postorder(function) {
        let block = &function.blocks[root];
        let Some(test) = test_of(block, contents) else { continue };
        // The rest of a chain is no denser than the whole, but half of a search may be.
        passed.extend(test.is_equality.then_some(test.edges[1].target).filter(|&next| {
            finder.continuing(next, test.subject).is_some_and(|next| next.is_equality)
        }));
        if block.cold || passed.contains(&root) || endings.contains_key(&root) {
            continue;
        }
        let Some(tree) = finder.tree(test) else { continue };
        let Some((table, mut edges)) = tree.table() else { continue };
        for &inner in &tree.inner {
            let onward = std::mem::replace(&mut edges[0], Edge::new(inner, []));
            endings.insert(inner, Ending::Jump(onward));
        }
        endings.insert(root, Ending::Switch(test.subject, table, edges));
    }
    endings
}

/// Whether a value equals a constant, or else whether it is less.
#[derive(Clone, Copy)]
struct Test<'a> {
    subject: Operand,
    is_equality: bool,
    key: i64,
    edges: &'a [Edge; 2],
}

fn test_of<'a>(block: &'a Block, contents: &Contents) -> Option<Test<'a>> {
    let Terminator::Branch(condition @ (Condition::Equal | Condition::Less), operands, edges) =
        &block.terminator
    else {
        return None;
    };
    let (subject, is_equality) = (operands[0].value()?.into(), *condition == Condition::Equal);
    let Immediate { symbol: None, value: key } = contents.immediate(operands[1].constant()?) else {
        return None;
    };
    KEYS.contains(&key).then_some(Test { subject, is_equality, key, edges })
}

/// Tests that send a few values their own ways, and all others one way.
struct Tree<'a> {
    cases: BTreeMap<i64, &'a Edge>,
    default: &'a Edge,
    /// Its blocks, without the first.
    inner: Vec<BlockId>,
}

struct Finder<'a> {
    function: &'a Function,
    contents: &'a Contents<'a>,
    predecessors: Predecessors,
}

impl<'a> Finder<'a> {
    /// The test of a block that does nothing but go on testing `subject`.
    fn continuing(&self, id: BlockId, subject: Operand) -> Option<Test<'a>> {
        let block = &self.function.blocks[id];
        let is_bare = block.instructions.is_empty() && block.parameters.is_empty();
        test_of(block, self.contents)
            .filter(|test| test.subject == subject && is_bare)
            .filter(|_| self.predecessors.only(id).is_some())
    }

    fn tree(&self, root: Test<'a>) -> Option<Tree<'a>> {
        let (mut cases, mut default, mut inner) = (BTreeMap::new(), None, Vec::new());
        // Each test that is yet to be looked at, with the keys that can reach it.
        let mut pending = vec![(root, KEYS)];
        while let Some((test, keys)) = pending.pop() {
            let [then, otherwise] = test.edges;
            let mut ways = vec![(otherwise, keys.clone())];
            if !test.is_equality {
                ways[0].1.start = keys.start.max(test.key);
                ways.push((then, keys.start..keys.end.min(test.key)));
            } else if keys.contains(&test.key) {
                cases.entry(test.key).or_insert(then);
            } else {
                return None;
            }
            for (edge, keys) in ways {
                match self.continuing(edge.target, root.subject) {
                    Some(next) if next.is_equality || !test.is_equality => {
                        inner.push(edge.target);
                        pending.push((next, keys));
                    }
                    _ if test.is_equality && *default.get_or_insert(edge) == edge => {}
                    _ => return None,
                }
            }
        }
        // A key that is tested twice has an arm that the table would not reach.
        let equalities = inner.iter().filter_map(|&id| self.continuing(id, root.subject));
        let equalities = equalities.chain([root]).filter(|test| test.is_equality).count();
        (equalities == cases.len()).then_some(Tree { cases, default: default?, inner })
    }
}

impl Tree<'_> {
    /// A table and the edges that it indexes, if the cases are many and close together.
    fn table(&self) -> Option<(JumpTable, Vec<Edge>)> {
        let (&first, &last) = (self.cases.keys().next()?, self.cases.keys().next_back()?);
        let shift = self.cases.keys().map(|key| (key - first).trailing_zeros()).min()?;
        let index = |key: i64| ((key - first) >> shift) as usize;
        if self.cases.len() < FEWEST_CASES
            || index(last) >= MOST_ENTRIES.min(SPARSEST * self.cases.len())
        {
            return None;
        }
        let (mut entries, mut edges) = (vec![0; index(last) + 1], vec![self.default.clone()]);
        let mut numbers = Map::default();
        for (&key, &edge) in &self.cases {
            entries[index(key)] =
                *numbers.entry((edge.target, &edge.arguments)).or_insert_with(|| {
                    edges.push(edge.clone());
                    edges.len() - 1
                });
        }
        Some((JumpTable { first: first as i32, shift, entries }, edges))
    }
}
