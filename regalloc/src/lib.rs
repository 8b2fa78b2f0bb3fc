//! A graph-colouring register allocator for SSA code, with an independent checker.
//!
//! It knows no target and no source language. Describe the registers as an [`Environment`] and the
//! code by implementing [`Function`], or by filling in a [`Routine`]. [`allocate`] answers with a
//! location for every operand, the moves to insert, and stack maps for a moving collector.
//! [`check`] proves such an answer right, and [`explain`] shows how it was reached.
//!
//! # Example
//!
//! `f(x) = if x then x + g(x) else x`, on a machine with two registers that passes arguments and
//! results in the first:
//!
//! ```
//! use exprsc_regalloc::Constraint::{Fixed, RegisterOrSlot, Tied};
//! use exprsc_regalloc::*;
//!
//! let bank = |class| Bank {
//!     allocatable: vec![Register::new(class, 0), Register::new(class, 1)],
//!     scratch: Register::new(class, 2),
//! };
//! let environment = Environment { integer: bank(Class::Integer), float: bank(Class::Float) };
//! let (first, any) = (Register::integer(0), Constraint::Register);
//!
//! let mut f = Routine::default();
//! let reference = Kind { class: Class::Integer, traced: true, constant: false };
//! let [x, result, sum] = [(); 3].map(|()| f.add_variable(reference));
//! let [entry, then, otherwise] = [1.0, 0.5, 0.5].map(|frequency| f.add_block(frequency, &[]));
//!
//! f.add_instruction(entry, &[Operand::write(x, Fixed(first))]);
//! let branch = f.add_instruction(entry, &[Operand::read(x, any)]);
//! f.add_edge(entry, then, &[]);
//! f.add_edge(entry, otherwise, &[]);
//!
//! let call = f.add_call(then, &[Operand::read(x, Fixed(first)), Operand::write(result, Fixed(first))]);
//! let add = f.add_instruction(
//!     then,
//!     &[Operand::read(result, any), Operand::read(x, RegisterOrSlot), Operand::write(sum, Tied(0))],
//! );
//! f.add_instruction(then, &[Operand::read(sum, Fixed(first))]);
//! let leave = f.add_instruction(otherwise, &[Operand::read(x, Fixed(first))]);
//!
//! let allocation = allocate(&f, &environment)?;
//! check(&f, &environment, &allocation)?;
//!
//! // Only the path with the call stores `x`, and the collector is told where.
//! let (register, slot) = (Location::Register(first), Location::Slot(Slot::new(0)));
//! assert!(allocation.moves_before(branch).is_empty() && allocation.moves_before(leave).is_empty());
//! assert_eq!(allocation.moves_before(call), [Move { from: Source::Location(register), to: slot }]);
//! assert!(allocation.stack_map(call).is_some_and(|map| map.slots[0]));
//!
//! // The addition reads `x` straight from its slot.
//! assert_eq!(allocation.locations(add), [register, slot, register]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # How many registers an instruction needs
//!
//! Allocation succeeds if, in each class, every instruction's operands fit in the allocatable
//! registers. Counting only operands that are not fixed:
//!
//! | these | must fit beside the registers of |
//! |---|---|
//! | uses and early definitions | fixed uses and fixed early definitions |
//! | all definitions | fixed definitions |
//! | early and tied definitions | all fixed operands |
//!
//! # Method
//!
//! Spilling comes first, and brings the values in registers under their number everywhere. The
//! conflict graph of what remains is sparse, and is coloured optimistically with coalescing.
//! `pipeline.rs` lists the passes. Time is close to linear in the size of the function.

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
mod journal;
mod live_sets;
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
pub use journal::{Cause, Spill, Step};
pub use live_sets::LiveSets;
pub use moves::sequentialize;
pub use petgraph::graph::NodeIndex;
pub use pipeline::{allocate, explain};
pub use register::{Bank, Class, Environment, Register, RegisterSet};
pub use routine::Routine;
pub use set::Set;
