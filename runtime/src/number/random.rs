//! The generator xoshiro256++, of Blackman and Vigna, "Scrambled linear pseudorandom number
//! generators" (2021).
//!
//! A *state* is a bytevector of 32 bytes that are not all zero: four words, lowest byte first.

use rustix::fs::{Mode, OFlags};
use rustix::time::{ClockId, clock_gettime};

use crate::layout::{VOID, fixnum};
use crate::mutator::{Made, Mutator};
use crate::value::{bytevector_mut, index};

type Words = [u64; 4];

/// Runs `work` on the words of a valid state.
#[inline]
unsafe fn with_words<T>(state: u64, work: impl FnOnce(&mut Words) -> T) -> T {
    // SAFETY: as the caller promises, and `work` does not allocate.
    let bytes = unsafe { &mut *bytevector_mut(state).as_mut_ptr().cast::<Words>() };
    let mut words = bytes.map(u64::from_le);
    let result = work(&mut words);
    *bytes = words.map(u64::to_le);
    result
}

#[inline]
fn next(words: &mut Words) -> u64 {
    let [a, b, c, d] = *words;
    *words = [a ^ b ^ d, a ^ b ^ c, a ^ c ^ (b << 17), (b ^ d).rotate_left(45)];
    a.wrapping_add(d).rotate_left(23).wrapping_add(a)
}

/// The upper word of a product, drawn again in the few cases that would favour some results:
/// Lemire, "Fast random integer generation in an interval" (2019).
#[inline]
fn below(words: &mut Words, limit: u64) -> u64 {
    loop {
        let product = u128::from(next(words)) * u128::from(limit);
        if product as u64 >= limit || product as u64 >= limit.wrapping_neg() % limit {
            return (product >> u64::BITS) as u64;
        }
    }
}

/// Makes every word depend on `seed` and on all the others, by the output function of SplitMix64.
fn stir(words: &mut Words, mut seed: u64) {
    for at in (0..words.len()).cycle().take(2 * words.len()) {
        seed = (seed ^ words[at]).wrapping_add(0x9e37_79b9_7f4a_7c15);
        seed = (seed ^ seed >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        seed = (seed ^ seed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        seed ^= seed >> 31;
        words[at] = seed;
    }
}

/// `limit` is a fixnum above zero.
pub(crate) unsafe fn random_below(_: &mut impl Mutator, state: u64, limit: u64) -> Made {
    // SAFETY: the caller passes a state.
    Ok(fixnum(unsafe { with_words(state, |words| below(words, index(limit) as u64)) } as i64))
}

/// `seed` is a fixnum. The state may be all zeros.
pub(crate) unsafe fn random_stir(_: &mut impl Mutator, state: u64, seed: u64) -> Made {
    // SAFETY: the caller passes a state.
    unsafe { with_words(state, |words| stir(words, seed)) };
    Ok(VOID)
}

/// The clock and the process's number still tell runs apart where the device cannot be read.
pub(crate) unsafe fn randomize(_: &mut impl Mutator, state: u64) -> Made {
    let mut noise = [[0; size_of::<u64>()]; 4];
    _ = rustix::fs::open(c"/dev/urandom", OFlags::RDONLY | OFlags::CLOEXEC, Mode::empty())
        .and_then(|device| rustix::io::read(device, noise.as_flattened_mut()));
    let now = clock_gettime(ClockId::Realtime);
    let process = rustix::process::getpid().as_raw_nonzero().get();
    let known = [now.tv_sec as u64, now.tv_nsec as u64, process as u64];
    let seeds = noise.map(u64::from_ne_bytes).into_iter().chain(known);
    // SAFETY: the caller passes a state.
    unsafe { with_words(state, |words| seeds.for_each(|seed| stir(words, seed))) };
    Ok(VOID)
}
