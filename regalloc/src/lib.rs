//! A graph-colouring register allocator for SSA code, with an independent checker.

#![forbid(unsafe_code)]

mod allocation;
mod explanation;
mod function;
mod register;

pub use allocation::{Allocation, Location, Move, Slot, Source, StackMap};
pub use explanation::{Explanation, Link, LiveRange, Node};
pub use function::{Block, Constraint, Function, Instruction, Kind, Operand, Role, Variable};
pub use register::{Bank, Class, Environment, Register, RegisterSet};
