//! A graph-colouring register allocator for SSA code, with an independent checker.

#![forbid(unsafe_code)]

mod allocation;
mod assign;
mod checker;
mod colour;
mod conflicts;
mod error;
mod explanation;
mod function;
mod hash;
mod liveness;
mod moves;
mod pipeline;
mod pools;
mod program;
mod register;
mod routine;
mod rows;
mod set;
mod slots;
mod spill;
mod stack_maps;

pub use allocation::{Allocation, Location, Move, Slot, Source, StackMap};
pub use checker::{Fault, Violation, check};
pub use error::Error;
pub use explanation::{Explanation, Link, LiveRange, Node};
pub use function::{Block, Constraint, Function, Instruction, Kind, Operand, Role, Variable};
pub use moves::sequentialize;
pub use pipeline::{allocate, explain};
pub use register::{Bank, Class, Environment, Register, RegisterSet};
pub use routine::Routine;
