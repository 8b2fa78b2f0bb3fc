//! A whole program: its functions, and the static things they name.

use std::sync::Arc;

use index_vec::IndexVec;

use crate::{
    DataId, Datum, Failure, FailureId, ForeignFunction, ForeignId, Function, FunctionId, GlobalId,
    Record, RecordId, SymbolId,
};

pub(crate) type Functions = IndexVec<FunctionId, Function>;

/// A whole program. Nothing outside it calls into it, except to start it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Program {
    /// Its functions, which begin with [`Program::ENTRY`].
    pub functions: IndexVec<FunctionId, Function>,
    /// The names of its global variables, each of which starts as [`Undefined`](crate::Constant::Undefined).
    pub globals: IndexVec<GlobalId, Arc<str>>,
    /// The names of its symbols, all different.
    pub symbols: IndexVec<SymbolId, Arc<str>>,
    /// Its types of record.
    pub records: IndexVec<RecordId, Record>,
    /// Its static objects. Each refers only to earlier ones.
    pub data: IndexVec<DataId, Datum>,
    /// The error values that it can make.
    pub failures: IndexVec<FailureId, Failure>,
    /// The C functions that it may call.
    pub foreigns: IndexVec<ForeignId, ForeignFunction>,
}

impl Program {
    /// The function that runs first. It takes nothing, and its result is printed.
    pub const ENTRY: FunctionId = FunctionId::from_raw_unchecked(0);
}
