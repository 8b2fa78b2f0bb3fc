//! What a type can say of its integers: how far they extend, and which is the only one.

use std::num::NonZeroI64;

use crate::{Constant, DataId};

/// A range of integers. Each includes the ones before it. They are few, so types grow seldom.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Extent {
    /// From 0 to 2^32 - 1.
    Half,
    /// From 0 to 2^64 - 1.
    Word,
    /// From 0 up.
    Natural,
    Signed,
}

impl Extent {
    /// The least that has `n`.
    pub(super) fn of(n: i128) -> Extent {
        match n.leading_zeros() {
            0 => Extent::Signed,
            1..64 => Extent::Natural,
            64..96 => Extent::Word,
            _ => Extent::Half,
        }
    }
}

/// A fixnum or a static bignum, in one word: the first is odd, and the second even.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Integer(NonZeroI64);

impl Integer {
    pub(super) fn new(constant: Constant) -> Option<Integer> {
        let word = match constant {
            Constant::Fixnum(n) => n.checked_mul(2)? + 1,
            Constant::Data(datum) => i64::from(datum.raw()) * 2 + 2,
            _ => 0,
        };
        NonZeroI64::new(word).map(Integer)
    }

    pub(super) fn constant(self) -> Constant {
        match self.0.get() {
            odd if odd & 1 == 1 => Constant::Fixnum(odd >> 1),
            even => Constant::Data(DataId::from_raw((even / 2 - 1) as u32)),
        }
    }
}
