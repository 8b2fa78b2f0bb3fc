//! Constants, and the ways in which values are represented.

use crate::{DataId, FailureId, FunctionId, SymbolId};

/// A value known before the program runs. Two are the same bits exactly when they are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Constant {
    /// An untagged integer.
    Word(i64),
    /// The bits of an untagged double.
    Float(u64),
    /// An integer of 61 bits.
    Fixnum(i64),
    /// `#t` or `#f`.
    Boolean(bool),
    /// The empty list.
    Empty,
    /// The result of an expression that has none to give.
    Void,
    /// What a variable holds until it is initialised.
    Undefined,
    /// A character.
    Character(char),
    /// A symbol.
    Symbol(SymbolId),
    /// An error value. Scheme uses one to tell its library what failed and where.
    Error(FailureId),
    /// A static object.
    Data(DataId),
    /// The one procedure value of a function that captures nothing.
    Procedure(FunctionId),
}

/// How the bits of a value are to be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Representation {
    /// A value of the language, which may refer to the heap.
    Tagged,
    /// A tagged value that is known not to refer to the heap, so the collector need not see it.
    /// It goes wherever a tagged value does.
    Immediate,
    /// A 64-bit integer.
    Word,
    /// A double, kept in a float register. Direct calls may pass and return them.
    Float,
}

impl Constant {
    /// Its representation. Static objects are outside the heap, so they count as immediate.
    pub fn representation(self) -> Representation {
        match self {
            Constant::Word(_) => Representation::Word,
            Constant::Float(_) => Representation::Float,
            _ => Representation::Immediate,
        }
    }
}
