//! Folds the operations on unsigned words, and the passages between those and tagged integers.

use exprsc_runtime::layout::FIXNUM_MAX;

use super::fold::Folder;
use crate::{
    Arithmetic, Condition, Constant, Conversion, Kind, Operand, Operands, Operation, Shape,
    Unsigned,
};

impl Folder<'_> {
    /// The word that an integer was made from, or that a constant stands for.
    pub(super) fn word_of(self, integer: Operand) -> Option<Operand> {
        if let Operand::Constant(constant) = integer {
            let n = self.context.only_integer(self.context.type_of(constant))?;
            return Some(Constant::Word(n as i64).into());
        }
        let made = self.definition(integer)?;
        let is_whole = made.operation == Operation::Allocate(Shape::Unsigned)
            || made.operation == Operation::Convert(Conversion::ToNatural);
        is_whole.then(|| made.operands[0])
    }

    /// Asks a word whether it makes a fixnum, rather than its box.
    pub(super) fn ask_word(self, condition: &mut Condition, operands: &mut Operands) {
        if *condition == Condition::Is(Kind::Fixnum)
            && let Some(word) = self.made_by(operands[0], Operation::Allocate(Shape::Unsigned))
        {
            *operands = [word[0], Constant::Word(FIXNUM_MAX + 1).into()].into();
            *condition = Condition::Below;
        }
    }

    /// The operands of the rotation that is the union of two shifts of one word.
    pub(super) fn rotation(self, halves: &[Operand]) -> Option<Operands> {
        [[0, 1], [1, 0]].into_iter().find_map(|[first, second]| {
            let down = self.made_by(halves[first], Operation::Unsigned(Unsigned::ShiftRight))?;
            let up = self.made_by(halves[second], Operation::Arithmetic(Arithmetic::ShiftLeft))?;
            let places = down[1].integer()?.checked_add(up[1].integer()?)?;
            (down[0] == up[0] && places == u64::BITS.into()).then(|| down.into())
        })
    }

    /// Whether `mask` keeps every bit of a fixnum that was made by rotating half a word.
    pub(super) fn keeps_rotation(self, fixnum: Operand, mask: i64) -> bool {
        let word = self.made_by(fixnum, Operation::Convert(Conversion::ToNatural));
        mask as u32 == u32::MAX
            && word.is_some_and(|it| {
                self.made_by(it[0], Operation::Unsigned(Unsigned::RotateHalf)).is_some()
            })
    }

    /// The operands of the instruction that defines `operand`, if that is `operation`.
    pub(super) fn made_by(&self, operand: Operand, operation: Operation) -> Option<&[Operand]> {
        self.definition(operand)
            .filter(|made| made.operation == operation)
            .map(|it| &it.operands[..])
    }
}
