//! The `.xbc` format: what a file holds, and its bytes.

#![forbid(unsafe_code)]

mod coding;
mod file;
mod instruction;
mod module;

pub use coding::{Coded, Double, Roots};
pub use file::{HEADER_BYTES, VERSION, resembles, seal};
pub use instruction::{Condition, Constant, Instruction};
pub use module::{Datum, Failure, Function, Line, Module, Name, Position};
