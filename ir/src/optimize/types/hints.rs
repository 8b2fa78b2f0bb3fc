//! Hints: which of a type's kinds of number are likely. They choose what is put in line, and never
//! what is correct.

use super::{Kinds, Type};

impl Type {
    pub(super) fn hinted(mut self, likely: Kinds) -> Type {
        self.likely = self.likely.or(likely).and(self.kinds());
        self
    }

    /// The same values, with the hint that flonums are likely if `floating` is true.
    pub(crate) fn floating_if(self, floating: bool) -> Type {
        if floating { self.hinted(Kinds::FLONUM.or(Kinds::FLOAT)) } else { self }
    }

    /// The same values, with the hint that fixnums are likely if `counting` is true.
    pub(crate) fn counting_if(self, counting: bool) -> Type {
        if counting { self.hinted(Kinds::FIXNUM) } else { self }
    }

    /// The same values, with the hint that unsigned words are likely if `wide` is true.
    pub(super) fn wide_if(self, wide: bool) -> Type {
        if wide { self.hinted(Kinds::BIGNUM) } else { self }
    }

    pub(crate) fn without_hints(mut self) -> Type {
        self.likely = Kinds::NONE;
        self
    }

    pub(crate) fn is_floating(self) -> bool {
        self.likely.meets(Kinds::FLONUM.or(Kinds::FLOAT))
    }

    pub(crate) fn is_counting(self) -> bool {
        self.likely.meets(Kinds::FIXNUM)
    }

    pub(crate) fn is_wide(self) -> bool {
        self.likely.meets(Kinds::BIGNUM)
    }
}
