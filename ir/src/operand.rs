//! What instructions read: values and constants, and the ways in which they are represented.

use smallvec::SmallVec;

use crate::{DataId, FailureId, FunctionId, SymbolId, Value};

/// The operands of an instruction, or the arguments of an edge.
pub type Operands = SmallVec<[Operand; 2]>;

/// What an instruction reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Operand {
    /// A value computed earlier.
    Value(Value),
    /// A value known before the program runs.
    Constant(Constant),
}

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

impl Operand {
    /// The value, unless it is a constant.
    pub fn value(self) -> Option<Value> {
        match self {
            Operand::Value(value) => Some(value),
            Operand::Constant(_) => None,
        }
    }

    /// The constant, if it is one.
    pub fn constant(self) -> Option<Constant> {
        match self {
            Operand::Value(_) => None,
            Operand::Constant(constant) => Some(constant),
        }
    }

    /// The integer, if it is a constant fixnum or word.
    pub fn integer(self) -> Option<i64> {
        match self {
            Operand::Constant(Constant::Fixnum(n) | Constant::Word(n)) => Some(n),
            _ => None,
        }
    }
}

impl From<Value> for Operand {
    fn from(value: Value) -> Operand {
        Operand::Value(value)
    }
}

impl From<Constant> for Operand {
    fn from(constant: Constant) -> Operand {
        Operand::Constant(constant)
    }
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
