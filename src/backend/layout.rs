//! Orders the blocks so that the likely path falls through.
//!
//! Edges are taken from heaviest to lightest, and each joins two chains of blocks if it can (Pettis
//! and Hansen). Of the edges around a loop one must be left out. Those that have no alternative
//! count for more, so the one left out is a test, which ends up at the bottom of the loop and is
//! its only taken branch. Cold chains go last, and cold blocks that are alike become one.

use index_vec::{IndexVec, index_vec};

use super::operation::Operation;
use super::routine::{Label, Routine};
use crate::hash::Map;

/// How much more it is worth to fall through an edge that is the only likely way on.
const SOLE_EDGE_BONUS: f32 = 1.25;

pub(super) fn lay_out(routine: &mut Routine) {
    thread_jumps(routine);
    share_cold_blocks(routine);
    let order = likely_order(routine);
    let (next, previous) = join_chains(routine, &order);
    let mut placed: IndexVec<Label, bool> = index_vec![false; routine.blocks.len()];
    for cold in [false, true] {
        for &block in &order {
            if !placed[block] && routine.blocks[block].estimate.cold == cold {
                let head = std::iter::successors(Some(block), |&block| previous[block]).last();
                for member in std::iter::successors(head, |&block| next[block]) {
                    placed[member] = true;
                    routine.order.push(member);
                }
            }
        }
    }
}

/// Points each edge past the blocks that do nothing but jump.
fn thread_jumps(routine: &mut Routine) {
    let mut end: IndexVec<Label, Option<Label>> = index_vec![None; routine.blocks.len()];
    let mut path = Vec::new();
    for start in routine.blocks.indices() {
        let mut at = start;
        // Marking the path as it is walked stops at a loop of empty blocks.
        while end[at].is_none() {
            end[at] = Some(at);
            let block = &routine.blocks[at];
            if block.steps.is_empty() && block.terminator.operation == Operation::Jump {
                path.push(at);
                at = block.successors[0];
            }
        }
        let last = end[at];
        path.drain(..).for_each(|passed| end[passed] = last);
    }
    redirect(routine, &end);
}

/// The several tests that guard one operation often make the same moves on their way out.
fn share_cold_blocks(routine: &mut Routine) {
    let mut first = Map::default();
    let shared = routine.blocks.iter_enumerated().map(|(label, block)| {
        let code = (block.framed, &block.steps, &block.terminator, &block.successors);
        (block.estimate.cold && label != Routine::ENTRY)
            .then(|| *first.entry(code).or_insert(label))
    });
    let shared: Links = shared.collect();
    if let Some(twins) = &mut routine.twins {
        let points = |label: Label| {
            let block = &routine.blocks[label];
            block.steps.iter().chain([&block.terminator]).map(|step| step.point.0)
        };
        for (label, &kept) in shared.iter_enumerated() {
            twins.extend(
                kept.filter(|&kept| kept != label).into_iter().flat_map(points).zip(points(label)),
            );
        }
    }
    redirect(routine, &shared);
}

fn redirect(routine: &mut Routine, replacements: &Links) {
    for next in routine.blocks.iter_mut().flat_map(|block| &mut block.successors) {
        *next = replacements[*next].unwrap_or(*next);
    }
}

/// The reachable blocks in a reverse postorder that puts the likelier successor first, and
/// therefore the body of a loop before what follows it.
fn likely_order(routine: &Routine) -> Vec<Label> {
    let mut seen: IndexVec<Label, bool> = index_vec![false; routine.blocks.len()];
    let mut order = Vec::with_capacity(seen.len());
    let mut path = vec![Routine::ENTRY];
    while let Some(&label) = path.last() {
        let edges = routine.blocks[label].edges().rev();
        match edges.filter(|&(next, _)| !seen[next]).min_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((next, _)) => {
                seen[next] = true;
                path.push(next);
            }
            None => order.extend(path.pop()),
        }
    }
    order.reverse();
    order
}

type Links = IndexVec<Label, Option<Label>>;

/// Returns the block after and the block before each in its chain, and marks the tops of loops.
fn join_chains(routine: &mut Routine, order: &[Label]) -> (Links, Links) {
    let mut next: Links = index_vec![None; routine.blocks.len()];
    let mut previous = next.clone();
    let mut other_end: IndexVec<Label, Label> = routine.blocks.indices().collect();
    for (_, from, to) in edges_by_weight(routine, order) {
        if next[from].is_some() || previous[to].is_some() {
            continue;
        }
        let (head, tail) = (other_end[from], other_end[to]);
        if head == to {
            let top = &mut routine.blocks[to];
            top.loop_bottom = top.loop_bottom.or((!top.estimate.cold).then_some(from));
        } else {
            (next[from], previous[to]) = (Some(to), Some(from));
            (other_end[head], other_end[tail]) = (tail, head);
        }
    }
    (next, previous)
}

fn edges_by_weight(routine: &Routine, order: &[Label]) -> Vec<(f32, Label, Label)> {
    let mut edges = Vec::with_capacity(2 * order.len());
    for &from in order {
        let estimate = routine.blocks[from].estimate;
        for (to, chance) in routine.blocks[from].edges() {
            if routine.blocks[to].estimate.cold == estimate.cold {
                let worth = if chance == 1.0 { SOLE_EDGE_BONUS } else { chance };
                edges.push((estimate.frequency * worth, from, to));
            }
        }
    }
    edges.sort_by(|a, b| b.0.total_cmp(&a.0));
    edges
}
