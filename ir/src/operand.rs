//! What instructions read: values and constants.

use smallvec::SmallVec;

use crate::{Constant, Value};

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
