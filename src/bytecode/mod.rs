//! The portable target: from SSA to code for a stack machine.
//!
//! A function goes through these files in order:
//!
//! | file       | decides                                                       |
//! |------------|---------------------------------------------------------------|
//! | `schedule` | which values stay on the operand stack                        |
//! | `liveness` | where each of the others is still needed                      |
//! | `locals`   | the local that holds each, and the roots at each safepoint    |
//! | `emit`     | the order of the blocks, the jumps and the moves on edges     |
//! | `select`   | the instruction for each operation                            |
//!
//! The format, and the machine that runs it, are the crate `exprsc-bytecode`.

mod emit;
mod listing;
mod liveness;
mod locals;
mod module;
mod schedule;
mod select;
mod tables;

use exprsc_bytecode::format::Module;
use exprsc_ir::{FunctionId, Program};

use crate::listing::Row;
use crate::source::Sources;
use emit::Code;
pub(crate) use listing::assembly;
use tables::Tables;

/// Makes the bytecode of all that `program` can run.
pub(crate) fn generate(program: &Program, sources: &Sources) -> Module {
    let tables = Tables::new(program, &[]);
    module::assemble(&tables, sources, |id| compile(&tables, id))
}

/// Lists the bytecode of each of `functions`.
pub(crate) fn explain(program: &Program, functions: &[FunctionId]) -> Vec<Vec<Row>> {
    let tables = Tables::new(program, functions);
    functions.iter().map(|&id| listing::rows(id, &compile(&tables, id), &tables)).collect()
}

fn compile(tables: &Tables, id: FunctionId) -> Code {
    let schedule = schedule::Schedule::new(tables.program, &tables.program.functions[id]);
    let locals = locals::assign(&schedule, &liveness::Liveness::new(&schedule));
    emit::emit(&schedule, &locals, tables)
}
