//! A sparse, persistent bitset: a binary trie whose leaves are words of bits.
//!
//! Neighbouring blocks have nearly the same live set, so a set made from another shares every
//! subtree that did not change, and union and difference skip shared subtrees. The cost of
//! liveness thus follows what changes between blocks, not how much is live. A set within one word
//! allocates nothing. Recursion is bounded by the bits in an index.

use std::rc::Rc;

use bitvec::array::BitArray;

type Word = BitArray<usize>;
const WORD_BITS: usize = usize::BITS as usize;

/// A set of small integers, cloned in constant time.
#[derive(Clone, Default)]
pub enum Set {
    /// With no member.
    #[default]
    Empty,
    /// Never without a bit set.
    Leaf {
        /// Which word of bits it is.
        word: u32,
        /// That word.
        bits: Word,
    },
    /// With members in more than one word.
    Branch(Rc<Branch>),
}

/// Two non-empty sets, one in each half of a span.
pub struct Branch {
    span: Span,
    len: usize,
    low: Set,
    high: Set,
}

/// An aligned run of `2^level` words.
#[derive(Clone, Copy)]
struct Span {
    first: u32,
    level: u32,
}

impl Span {
    fn enclosing(self, other: Span) -> Span {
        let diverging = u32::BITS - (self.first ^ other.first).leading_zeros();
        let level = diverging.max(self.level).max(other.level);
        Span { first: self.first >> level << level, level }
    }

    fn is_high(self, word: u32) -> bool {
        word >> (self.level - 1) & 1 == 1
    }
}

impl Set {
    fn leaf(word: u32, bits: usize) -> Set {
        match bits {
            0 => Set::Empty,
            _ => Set::Leaf { word, bits: Word::new(bits) },
        }
    }

    fn single(member: usize) -> Set {
        Set::leaf((member / WORD_BITS) as u32, 1 << (member % WORD_BITS))
    }

    /// Whether it has no member.
    pub fn is_empty(&self) -> bool {
        matches!(self, Set::Empty)
    }

    /// How many members it has.
    pub fn len(&self) -> usize {
        match self {
            Set::Empty => 0,
            Set::Leaf { bits, .. } => bits.data.count_ones() as usize,
            Set::Branch(branch) => branch.len,
        }
    }

    /// Whether it has `member`.
    pub fn contains(&self, member: usize) -> bool {
        let wanted = (member / WORD_BITS) as u32;
        let mut set = self;
        loop {
            set = match set {
                Set::Empty => return false,
                Set::Leaf { word, bits } => return *word == wanted && bits[member % WORD_BITS],
                Set::Branch(branch) if branch.span.is_high(wanted) => &branch.high,
                Set::Branch(branch) => &branch.low,
            };
        }
    }

    /// Adds `member`.
    pub fn insert(&mut self, member: usize) {
        if !self.contains(member) {
            *self = self.union(&Set::single(member));
        }
    }

    /// Takes `member` away.
    pub fn remove(&mut self, member: usize) {
        if self.contains(member) {
            *self = self.difference(&Set::single(member));
        }
    }

    /// The members of either.
    pub fn union(&self, other: &Set) -> Set {
        match (self, other) {
            (Set::Empty, set) | (set, Set::Empty) => set.clone(),
            (Set::Branch(a), Set::Branch(b)) if Rc::ptr_eq(a, b) => self.clone(),
            _ => self.combine(other, Set::union, |a, b| a | b),
        }
    }

    /// Its members that `other` lacks.
    pub fn difference(&self, other: &Set) -> Set {
        match (self, other) {
            (Set::Empty, _) | (_, Set::Empty) => self.clone(),
            (Set::Branch(a), Set::Branch(b)) if Rc::ptr_eq(a, b) => Set::Empty,
            _ => self.combine(other, Set::difference, |a, b| a & !b),
        }
    }

    /// Applies an operation to two non-empty sets, half by half. Its result is a subset or superset
    /// of `self`, so an unchanged size means that `self` can be shared.
    fn combine(
        &self,
        other: &Set,
        on_sets: impl Fn(&Set, &Set) -> Set,
        on_words: impl Fn(usize, usize) -> usize,
    ) -> Set {
        if let (Set::Leaf { word, bits }, Set::Leaf { word: same, bits: more }) = (self, other)
            && word == same
        {
            return Set::leaf(*word, on_words(bits.data, more.data));
        }
        let span = self.span().enclosing(other.span());
        let (mine, theirs) = (self.halves(span), other.halves(span));
        let (low, high) = (on_sets(mine.0, theirs.0), on_sets(mine.1, theirs.1));
        let len = low.len() + high.len();
        match (low, high) {
            _ if len == self.len() => self.clone(),
            _ if len > self.len() && len == other.len() => other.clone(),
            (Set::Empty, half) | (half, Set::Empty) => half,
            (low, high) => Set::Branch(Rc::new(Branch { span, len, low, high })),
        }
    }

    fn span(&self) -> Span {
        match self {
            Set::Empty => Span { first: 0, level: 0 },
            Set::Leaf { word, .. } => Span { first: *word, level: 0 },
            Set::Branch(branch) => branch.span,
        }
    }

    /// The members in each half of `span`, which encloses the set.
    fn halves(&self, span: Span) -> (&Set, &Set) {
        match self {
            Set::Branch(branch) if branch.span.level == span.level => (&branch.low, &branch.high),
            _ if span.is_high(self.span().first) => (&Set::Empty, self),
            _ => (self, &Set::Empty),
        }
    }

    /// Its greatest member.
    pub fn last(&self) -> Option<usize> {
        match self {
            Set::Empty => None,
            Set::Leaf { word, bits } => Some(*word as usize * WORD_BITS + bits.last_one()?),
            Set::Branch(branch) => branch.high.last(),
        }
    }

    /// The least integer that is not a member.
    pub fn first_absent(&self) -> usize {
        self.first_absent_from(0)
    }

    fn first_absent_from(&self, start: usize) -> usize {
        let span = self.span();
        match self {
            Set::Empty => start,
            _ if span.first as usize * WORD_BITS > start => start,
            Set::Leaf { bits, .. } => start + bits.data.trailing_ones() as usize,
            Set::Branch(branch) if branch.len == WORD_BITS << span.level => start + branch.len,
            Set::Branch(branch) => {
                branch.high.first_absent_from(branch.low.first_absent_from(start))
            }
        }
    }

    /// Visits each word that has a member, with its number, in rising order.
    pub fn for_each_word(&self, visit: &mut impl FnMut(usize, Word)) {
        match self {
            Set::Empty => {}
            Set::Leaf { word, bits } => visit(*word as usize, *bits),
            Set::Branch(branch) => {
                branch.low.for_each_word(visit);
                branch.high.for_each_word(visit);
            }
        }
    }

    /// Visits the members in rising order.
    pub fn for_each(&self, mut visit: impl FnMut(usize)) {
        self.for_each_word(&mut |word, bits| {
            bits.iter_ones().for_each(|bit| visit(word * WORD_BITS + bit));
        });
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    fn both(members: impl Iterator<Item = usize>) -> (Set, BTreeSet<usize>) {
        let model: BTreeSet<usize> = members.collect();
        let mut set = Set::Empty;
        model.iter().for_each(|&member| set.insert(member));
        (set, model)
    }

    fn assert_same(set: &Set, model: &BTreeSet<usize>) {
        let mut members = Vec::new();
        set.for_each(|member| members.push(member));
        assert!(members.iter().eq(model));
        assert_eq!((set.len(), set.last()), (model.len(), model.last().copied()));
        assert_eq!(Some(set.first_absent()), (0..).find(|n| !model.contains(n)));
        assert!((0..1500).all(|n| set.contains(n) == model.contains(&n)));
    }

    #[test]
    fn agrees_with_an_ordered_set() {
        let samples = [
            both(0..0),
            both(0..64),
            both(0..700),
            both(64..128),
            both(500..1030),
            both((0..1400).step_by(3)),
            both((0..4_000_000_000).step_by(99_999_989)),
        ];
        for (a, a_model) in &samples {
            for (b, b_model) in &samples {
                assert_same(&a.union(b), &(a_model | b_model));
                assert_same(&a.difference(b), &(a_model - b_model));
            }
        }
    }

    #[test]
    fn a_union_that_adds_nothing_shares_its_operand() {
        let (large, _) = both(0..1000);
        let mut smaller = large.clone();
        smaller.remove(500);
        let (Set::Branch(union), Set::Branch(large)) = (smaller.union(&large), large) else {
            panic!("a thousand members take several words");
        };
        assert!(Rc::ptr_eq(&union, &large));
    }
}
