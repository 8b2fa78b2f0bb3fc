//! The services that find one string in another, in time linear in the two.
//!
//! A search forward tries only the places where both ends of the pattern fit, and looks for those a
//! block at a time. If the tries that fail come to cost more than the text that they have passed,
//! it goes on by the method of Knuth, Morris and Pratt, which is also how a search backward works.

use alloc::vec::Vec;

use crate::layout::{FALSE, fixnum};
use crate::mutator::{Made, Mutator};
use crate::value::{index, string};

/// How many places are ruled out at once.
const BLOCK: usize = 16;
/// How many comparisons failed tries may waste, beyond one for each place passed.
const ALLOWANCE: usize = 64;

/// Defines services that take two strings and a range within the first.
macro_rules! searches {
    ($($name:ident $find:ident;)*) => {$(
        pub(crate) unsafe fn $name(
            _: &mut impl Mutator,
            text: u64,
            pattern: u64,
            start: u64,
            end: u64,
        ) -> Made {
            // SAFETY: as the caller promises.
            let (text, pattern) = unsafe { (string(text), string(pattern)) };
            let found = $find(&text[index(start)..index(end)], pattern);
            Ok(found.map_or(FALSE, |at| fixnum((index(start) + at) as i64)))
        }
    )*};
}

searches! {
    search_forward first_occurrence;
    search_backward last_occurrence;
}

fn first_occurrence(text: &[char], pattern: &[char]) -> Option<usize> {
    if pattern.is_empty() {
        return Some(0);
    }
    let (mut at, mut wasted) = (0, 0);
    while wasted <= at + ALLOWANCE {
        at += first_candidate(&text[at..], pattern)?;
        let matched = text[at..].iter().zip(pattern).take_while(|(a, b)| a == b).count();
        if matched == pattern.len() {
            return Some(at);
        }
        (at, wasted) = (at + 1, wasted + matched);
    }
    let end = end_of_match(text[at..].iter().copied(), pattern.len(), |place| pattern[place])?;
    Some(at + end - pattern.len())
}

fn last_occurrence(text: &[char], pattern: &[char]) -> Option<usize> {
    let Some(last) = pattern.len().checked_sub(1) else { return Some(text.len()) };
    let end = end_of_match(text.iter().rev().copied(), pattern.len(), |at| pattern[last - at])?;
    Some(text.len() - end)
}

/// The first place where both ends of a pattern that is not empty fit.
fn first_candidate(text: &[char], pattern: &[char]) -> Option<usize> {
    let span = pattern.len() - 1;
    let ends = text.get(span..)?;
    // With no branch within a block, this compiles to vector instructions.
    let fits = |(start, end): (&char, &char)| (*start == pattern[0]) & (*end == pattern[span]);
    let blocks = text.chunks_exact(BLOCK).zip(ends.chunks_exact(BLOCK));
    let barren = blocks.take_while(|(starts, ends)| {
        !starts.iter().zip(*ends).fold(false, |any, at| any | fits(at))
    });
    let skipped = barren.count() * BLOCK;
    Some(skipped + text[skipped..].iter().zip(&ends[skipped..]).position(fits)?)
}

/// How much of the text it takes to hold a pattern of `length` characters, at least one.
fn end_of_match(
    mut text: impl Iterator<Item = char>,
    length: usize,
    pattern: impl Fn(usize) -> char,
) -> Option<usize> {
    // For each prefix that has matched, the longest shorter one that it ends with.
    let mut borders = Vec::new();
    let step = |borders: &[usize], mut matched: usize, next: char| {
        while matched > 0 && pattern(matched) != next {
            matched = borders[matched - 1];
        }
        matched + usize::from(pattern(matched) == next)
    };
    let mut matched = 0;
    let last = text.position(|next| {
        matched = step(&borders, matched, next);
        if matched > borders.len() {
            borders.push(borders.last().map_or(0, |&border| step(&borders, border, next)));
        }
        matched == length
    });
    last.map(|at| at + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Every word of two letters, up to a length.
    fn words(longest: usize) -> impl Iterator<Item = Vec<char>> {
        let word = |length, bits: usize| (0..length).map(|at| ['a', 'b'][bits >> at & 1]).collect();
        (0..=longest).flat_map(move |length| (0..1 << length).map(move |bits| word(length, bits)))
    }

    fn agree_with_trying_every_place(text: &[char], pattern: &[char]) {
        let places = || (0..=text.len()).filter(|&at| text[at..].starts_with(pattern));
        assert_eq!(first_occurrence(text, pattern), places().next(), "{pattern:?} in {text:?}");
        assert_eq!(last_occurrence(text, pattern), places().next_back(), "{pattern:?} in {text:?}");
    }

    #[test]
    fn short_texts() {
        for text in words(8) {
            words(5).for_each(|pattern| agree_with_trying_every_place(&text, &pattern));
        }
    }

    #[test]
    fn texts_that_fill_blocks_or_exhaust_the_allowance() {
        for (filler, tail) in ['a', 'c'].into_iter().cycle().zip(words(6)) {
            let text = [&[filler; 5 * BLOCK - 3][..], &tail].concat();
            for pattern in words(6) {
                agree_with_trying_every_place(&text, &pattern);
                agree_with_trying_every_place(&text, &[&['a'; 9][..], &pattern].concat());
            }
        }
    }
}
