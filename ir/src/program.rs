//! A whole program: its functions, and the static things they name.

use std::fmt;
use std::sync::Arc;

use index_vec::IndexVec;

use crate::{Constant, DataId, FailureId, Function, FunctionId, GlobalId, RecordId, SymbolId};

pub(crate) type Functions = IndexVec<FunctionId, Function>;

/// A whole program. Nothing outside it calls into it, except to start it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Program {
    /// Its functions, which begin with [`Program::ENTRY`].
    pub functions: IndexVec<FunctionId, Function>,
    /// The names of its global variables, each of which starts as [`Constant::Undefined`].
    pub globals: IndexVec<GlobalId, Arc<str>>,
    /// The names of its symbols, all different.
    pub symbols: IndexVec<SymbolId, Arc<str>>,
    /// Its types of record.
    pub records: IndexVec<RecordId, Record>,
    /// Its static objects. Each refers only to earlier ones.
    pub data: IndexVec<DataId, Datum>,
    /// The error values that it can make.
    pub failures: IndexVec<FailureId, Failure>,
}

impl Program {
    /// The function that runs first. It takes nothing, and its result is printed.
    pub const ENTRY: FunctionId = FunctionId::from_raw_unchecked(0);
}

/// A type of record.
#[derive(Clone, Debug, PartialEq)]
pub struct Record {
    /// Its name in the source.
    pub name: Arc<str>,
    /// How many fields each record has.
    pub fields: u32,
}

/// An object that is part of the executable. A Scheme program may store into it.
#[derive(Clone, Debug, PartialEq)]
pub enum Datum {
    /// A car and a cdr.
    Pair([Constant; 2]),
    /// Elements.
    Vector(Vec<Constant>),
    /// The bits of a double.
    Flonum(u64),
    /// Characters.
    String(Box<str>),
    /// Bytes.
    Bytevector(Box<[u8]>),
}

impl Datum {
    /// The values that the object holds.
    pub fn fields(&self) -> &[Constant] {
        match self {
            Datum::Pair(fields) => fields,
            Datum::Vector(elements) => elements,
            _ => &[],
        }
    }

    /// The values that the object holds, to be changed.
    pub(crate) fn fields_mut(&mut self) -> &mut [Constant] {
        match self {
            Datum::Pair(fields) => fields,
            Datum::Vector(elements) => elements,
            _ => &mut [],
        }
    }
}

/// What an error value says about itself.
#[derive(Clone, Debug, PartialEq)]
pub struct Failure {
    /// The exit status of a program that ends with it.
    pub code: u8,
    /// Where it was made.
    pub position: Position,
    /// What went wrong.
    pub message: Arc<str>,
}

/// A place in a source file, as a person is told of it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Position {
    /// The file's name.
    pub file: Arc<str>,
    /// The line, from 1.
    pub line: u32,
    /// The character within the line, from 1.
    pub column: u32,
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}
