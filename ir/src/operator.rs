//! The operators on numbers that operations and conditions name.

/// An operation on two integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arithmetic {
    /// The sum.
    Add,
    /// The first less the second.
    Subtract,
    /// The product.
    Multiply,
    /// The quotient, rounded towards zero. The second is not zero.
    Quotient,
    /// What that leaves over, which has the sign of the first.
    Remainder,
    /// The bits that both have.
    And,
    /// The bits that either has.
    Or,
    /// The bits that just one has.
    ExclusiveOr,
    /// The first, doubled as many times as the second says, which is from 0 to 60, or to
    /// 63 for words.
    ShiftLeft,
    /// The first, halved as many times and rounded down.
    ShiftRight,
}

/// An operation on unsigned words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unsigned {
    /// The first, halved from 0 to 63 times and rounded down.
    ShiftRight,
    /// The first, rotated to the right by from 0 to 63 bits.
    Rotate,
    /// The lower half of the first, rotated to the right within itself by from 0 to 31 bits.
    RotateHalf,
    /// The upper word of the product.
    MultiplyHigh,
    /// The quotient, rounded down. The second is not zero.
    Quotient,
    /// What that leaves over.
    Remainder,
    /// What the whole product of two leaves when it is divided by a third, which is above the first.
    ProductRemainder,
}

/// An operation on floats.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum FloatArithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    SquareRoot,
    Absolute,
}

/// A change of kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Conversion {
    /// A fixnum to the nearest float.
    ToFloat,
    /// A float that is within range to a fixnum, rounded towards zero.
    Truncate,
    /// A fixnum to the word with its value.
    ToWord,
    /// A word to a fixnum, which wraps around.
    ToFixnum,
    /// A word that is from 0 to the greatest fixnum, to that fixnum.
    ToNatural,
    /// A character or a symbol to its number, as a fixnum.
    ToNumber,
    /// A fixnum to the character with that code point.
    ToCharacter,
    /// A fixnum to the symbol with that number.
    ToSymbol,
    /// A number to itself, of which the optimiser then knows only that it is a number.
    AnyNumber,
}

/// A comparison of floats. None holds if either is not a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum FloatOrder {
    Equal,
    Less,
    AtMost,
}

impl FloatArithmetic {
    /// How many operands it takes.
    pub fn operands(self) -> usize {
        if matches!(self, FloatArithmetic::SquareRoot | FloatArithmetic::Absolute) { 1 } else { 2 }
    }
}

impl Unsigned {
    /// How many operands it takes.
    pub fn operands(self) -> usize {
        if self == Unsigned::ProductRemainder { 3 } else { 2 }
    }
}
