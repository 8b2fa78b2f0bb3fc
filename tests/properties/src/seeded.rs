//! Repeatable input for a property, in place of a fuzzer's.

use rand_pcg::Pcg64Mcg;
use rand_pcg::rand_core::{RngCore, SeedableRng};

use crate::choices::Choices;

/// Enough bytes to grow the largest program.
pub const PROGRAM_BYTES: usize = 16 * 1024;

/// `length` bytes that depend on `seed` alone.
pub fn bytes(seed: u64, length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    Pcg64Mcg::seed_from_u64(seed).fill_bytes(&mut bytes);
    bytes
}

/// `text` with a few of its words dropped, repeated or replaced. Random bytes alone would seldom
/// get past a parser's first token.
pub fn mutated(text: &str, seed: u64) -> Vec<u8> {
    let bytes = bytes(seed, 64);
    let mut choices = Choices::new(&bytes);
    let ends_word = |byte: &u8| !byte.is_ascii_alphanumeric();
    let mut words: Vec<&[u8]> = text.as_bytes().split_inclusive(ends_word).collect();
    for _ in 0..=choices.below(3) {
        let (place, other) = (choices.below(words.len()), *choices.pick(&words));
        match choices.below(6) {
            0 => words[place] = &[],
            1 => words.insert(place, other),
            2 => words.insert(place, std::slice::from_ref(choices.pick(&bytes))),
            _ => words[place] = other,
        }
    }
    words.concat()
}
