//! What a program does with C: it calls functions, and reads and writes memory by address.
//!
//! The optimiser takes each of these for a call that may read and write anything, so it never
//! moves, merges or drops one. None of them collects or calls back.

use std::sync::Arc;

use index_vec::IndexSlice;

use crate::{ForeignId, Representation, Span};

/// The table of a program's C functions.
pub(crate) type ForeignFunctions = IndexSlice<ForeignId, [ForeignFunction]>;

/// A way to reach C.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Foreign {
    /// Calls a function, with one argument for each of its parameters.
    Call(ForeignId),
    /// Yields the number at an address, which is a word.
    Read(ForeignType),
    /// Takes an address and a number, and puts the number there.
    Write(ForeignType),
}

/// A C function, with the types that a call gives it. A variadic one has an entry for each use.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ForeignFunction {
    /// The symbol that the linker knows it by.
    pub name: Arc<str>,
    /// What it takes.
    pub parameters: Vec<ForeignType>,
    /// What it returns. With none, a call yields void.
    pub result: Option<ForeignType>,
    /// Where the source declares it, if it does.
    pub span: Span,
}

/// A type of C. An integer is a word, of which C gets the low bits, and a float is rounded to fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum ForeignType {
    S8,
    U8,
    S16,
    U16,
    S32,
    U32,
    S64,
    U64,
    F32,
    F64,
    /// Only of a parameter: the address of the contents of a bytevector, or null for `#f`.
    Bytes,
}

impl Foreign {
    /// The type of what it yields, unless that is void.
    pub fn result(self, functions: &ForeignFunctions) -> Option<ForeignType> {
        match self {
            Foreign::Call(id) => functions[id].result,
            Foreign::Read(number) => Some(number),
            Foreign::Write(_) => None,
        }
    }
}

impl ForeignFunction {
    /// The most parameters that one may have, which is as many as C promises.
    pub const MOST_PARAMETERS: usize = 127;
}

impl ForeignType {
    /// How a value that has this type in C is represented outside it.
    pub fn representation(self) -> Representation {
        match self {
            ForeignType::F32 | ForeignType::F64 => Representation::Float,
            ForeignType::Bytes => Representation::Tagged,
            _ => Representation::Word,
        }
    }

    /// Its size in C.
    pub fn bits(self) -> u32 {
        use ForeignType::*;
        match self {
            S8 | U8 => 8,
            S16 | U16 => 16,
            S32 | U32 | F32 => 32,
            S64 | U64 | F64 | Bytes => 64,
        }
    }

    /// Whether it is an integer that may be negative.
    pub fn is_signed(self) -> bool {
        matches!(self, ForeignType::S8 | ForeignType::S16 | ForeignType::S32 | ForeignType::S64)
    }
}
