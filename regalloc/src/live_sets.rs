//! The backward dataflow fixed point over bitsets, for any graph and any kind of member.

use bitvec::bitvec;
use index_vec::{IndexVec, index_vec};

use crate::function::Block;
use crate::set::Set;

/// What is live at the two ends of each block.
pub struct LiveSets {
    /// At its start.
    pub live_in: IndexVec<Block, Set>,
    /// At its end.
    pub live_out: IndexVec<Block, Set>,
}

impl LiveSets {
    /// The least solution for `count` blocks, which is found soonest if they are numbered in
    /// reverse postorder.
    ///
    /// `at_end` gives what is live out of a block, from what is known to be live into the others.
    /// `across` turns that into what is live into it.
    pub fn solve<Blocks: Iterator<Item = Block>>(
        count: usize,
        predecessors: impl Fn(Block) -> Blocks,
        at_end: impl Fn(Block, &LiveSets) -> Set,
        across: impl Fn(Block, &mut Set),
    ) -> LiveSets {
        let empty = index_vec![Set::Empty; count];
        let mut sets = LiveSets { live_in: empty.clone(), live_out: empty };
        let mut stale = bitvec![1; count];
        let mut sweep = count;
        while let Some(next) = stale[..sweep].last_one().or_else(|| stale.last_one()) {
            stale.set(next, false);
            sweep = next;
            let block = Block::new(next);
            let mut live = at_end(block, &sets);
            sets.live_out[block] = live.clone();
            across(block, &mut live);
            if live.len() > sets.live_in[block].len() {
                predecessors(block).for_each(|before| stale.set(before.index(), true));
            }
            sets.live_in[block] = live;
        }
        sets
    }

    /// The places that are occupied at the start of `to`, given those at the end of its predecessor
    /// `from`. `occupy` and `release` add and remove the place of one member.
    ///
    /// A failure path keeps little of what is live, and any other path most of it. So this works
    /// from what lives or from what dies, whichever is less.
    pub fn carry<Places: Clone + Default>(
        &self,
        [from, to]: [Block; 2],
        at_end: &Places,
        occupy: impl Fn(&mut Places, usize),
        release: impl Fn(&mut Places, usize),
    ) -> Places {
        let (before, after) = (&self.live_out[from], &self.live_in[to]);
        let mut places = Places::default();
        if before.len() < 2 * after.len() {
            places.clone_from(at_end);
            before.difference(after).for_each(|member| release(&mut places, member));
        } else {
            after.for_each(|member| occupy(&mut places, member));
        }
        places
    }
}
