//! Finds the rotations of 32 bits, which Scheme has to write as the union of two shifts.
//!
//! Folding finds those of a word, but cannot tell that a fixnum has no more than 32 bits.

use super::calls::{Number, NumericCall};
use super::expansion::Expansion;
use super::needs::Need;
use super::words::Word;
use crate::{Numeric, Operand, Unsigned};

const BITS: u32 = u32::BITS;
/// How many calls before the union its shifts are looked for.
const REACH: usize = 8;

/// The number that `call` rotates, and by how many places to the right. It follows `earlier`.
pub(super) fn rotation(
    earlier: &[NumericCall],
    call: &NumericCall,
    need: Need,
) -> Option<(Number, u32)> {
    if !matches!(call.numeric, Numeric::Or | Numeric::ExclusiveOr | Numeric::Add) {
        return None;
    }
    let maker = |number: Number, numeric: Numeric| {
        let mut recent = earlier.iter().rev().take(REACH);
        recent.find(|it| {
            it.numeric == numeric && it.result.map(Operand::from) == Some(number.operand)
        })
    };
    let [a, b] = call.numbers;
    [[a, b], [b, a]].into_iter().find_map(|[down, up]| {
        let mask =
            maker(up, Numeric::And).filter(|it| it.numbers[1].constant == Some(u32::MAX.into()));
        let up =
            mask.map(|it| it.numbers[0]).or(matches!(need, Need::Low(..=BITS)).then_some(up))?;
        let (down, up) = (maker(down, Numeric::Shift)?, maker(up, Numeric::Shift)?);
        let (number, places) = (down.numbers[0], down.places_dropped().filter(|&it| it < BITS)?);
        let is_rotation = number.bits()? <= BITS
            && number.operand == up.numbers[0].operand
            && up.numbers[1].constant == Some((BITS - places).into());
        is_rotation.then_some((number, places))
    })
}

impl Expansion<'_> {
    pub(super) fn rotate(&mut self, number: Number, places: u32) -> Operand {
        let words = [self.word(number, false), Word::constant(places.into())];
        let rotated = self.unsigned(Unsigned::RotateHalf, words);
        self.integer(rotated.within(BITS)).0
    }
}
