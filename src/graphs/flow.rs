//! Chooses what to draw of a control-flow graph.
//!
//! A small one is drawn whole. A larger one loses its cold blocks, and the blocks that one
//! expression became, such as an inlined call of the library, share a box. If there are still too
//! many boxes, those outside the deepest loops are folded too.

use exprsc_ir::dot::Excerpt;
use exprsc_ir::{Block, BlockId, Function, Operand, Span};
use index_vec::{IndexVec, index_vec};
use petgraph::unionfind::UnionFind;

use super::{Subject, counted};

const FEW_BLOCKS: usize = 24;
const MOST_BOXES: usize = 48;

/// As [`Excerpt::boxes`].
type Boxes = IndexVec<BlockId, Option<BlockId>>;

pub(super) fn excerpt(subject: &Subject) -> Excerpt {
    let boxes = boxes(subject);
    let (total, drawn) = (boxes.len(), count(&boxes));
    let hidden =
        boxes.iter_enumerated().filter(|&(id, it)| it.is_none() && subject.cold[id]).count();
    let asked = asked_blocks(subject).len();
    let mut text = if asked < total { format!("{asked} of ") } else { String::new() };
    text += &counted(total, "block");
    text.extend((hidden > 0 && asked == total).then(|| format!(", without the {hidden} cold")));
    let caption = subject.caption(text, drawn < total || total > FEW_BLOCKS);
    Excerpt { function: subject.id, caption, boxes }
}

pub(super) fn count(boxes: &Boxes) -> usize {
    boxes.iter_enumerated().filter(|&(block, &first)| first == Some(block)).count()
}

fn boxes(subject: &Subject) -> Boxes {
    let mut boxes = outline(subject);
    if !subject.selection.whole {
        keep_deepest(subject, &mut boxes);
    }
    let is_other = |id: BlockId| (boxes[id].is_none() && !subject.cold[id]).then_some(());
    let others = fold(subject.function, is_other);
    boxes.into_iter().zip(others).map(|(own, shared)| own.or(shared)).collect()
}

/// The boxes of the blocks that were asked for, however many they are.
pub(crate) fn outline(subject: &Subject) -> Boxes {
    let (function, mut asked) = (subject.function, asked_blocks(subject));
    let is_reduced = !subject.selection.whole && asked.len() > FEW_BLOCKS;
    if is_reduced && asked.iter().any(|&block| !subject.cold[block]) {
        asked.retain(|&block| !subject.cold[block]);
    }
    let mut boxes: Boxes = index_vec![None; function.blocks.len()];
    asked.iter().for_each(|&block| boxes[block] = Some(block));
    if is_reduced {
        let expression = |block: BlockId| {
            boxes[block].filter(|_| block != Function::ENTRY)?;
            sole_expression(&function.blocks[block])
        };
        let folded = fold(function, expression);
        boxes.iter_mut().zip(folded).for_each(|(own, shared)| *own = shared.or(*own));
    }
    boxes
}

/// The blocks of the loop that was asked for, or those of them that mention the variable.
fn asked_blocks(subject: &Subject) -> Vec<BlockId> {
    let (blocks, values) = (&subject.function.blocks, subject.asked_values());
    let mentions = |block: &Block| {
        let mut mentioned = block.definitions().chain(block.uses().filter_map(Operand::value));
        values.is_empty() || mentioned.any(|value| values.binary_search(&value).is_ok())
    };
    blocks.indices().filter(|&id| subject.is_in_asked_loop(id) && mentions(&blocks[id])).collect()
}

fn sole_expression(block: &Block) -> Option<Span> {
    let spans = block.instructions.iter().map(|instruction| instruction.span).chain([block.span]);
    let mut spans = spans.filter(|span| span.start < span.end);
    spans.next().filter(|&first| spans.all(|span| span == first))
}

/// Gives the blocks that have a key a box each, and one box to those that an edge and a key join.
fn fold<K: PartialEq>(function: &Function, key: impl Fn(BlockId) -> Option<K>) -> Boxes {
    let keys: IndexVec<BlockId, _> = function.blocks.indices().map(key).collect();
    let mut sets = UnionFind::new(keys.len());
    for (id, block) in function.blocks.iter_enumerated().filter(|&(id, _)| keys[id].is_some()) {
        for next in block.successors().filter(|&next| keys[next] == keys[id]) {
            sets.union(id.index(), next.index());
        }
    }
    let mut firsts = vec![None; keys.len()];
    let mut first = |id: BlockId| *firsts[sets.find_mut(id.index())].get_or_insert(id);
    keys.iter_enumerated().map(|(id, key)| key.as_ref().map(|_| first(id))).collect()
}

fn keep_deepest(subject: &Subject, boxes: &mut Boxes) {
    let mut firsts: Vec<_> = boxes.indices().filter(|&block| boxes[block] == Some(block)).collect();
    firsts.sort_by_key(|&id| (id != Function::ENTRY, u32::MAX - subject.loops.depth(id)));
    firsts.truncate(MOST_BOXES);
    boxes.iter_mut().for_each(|first| *first = first.filter(|first| firsts.contains(first)));
}
