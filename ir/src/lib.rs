//! The SSA control-flow graph of exprsc, its text form, its verifier and its optimiser.
//!
//! The graph knows no syntax and no target. Every check that a program makes is an ordinary
//! [`Terminator::Branch`] to a cold block, so the passes that remove branches remove checks.

#![forbid(unsafe_code)]

pub mod analysis;
mod builder;
pub mod dot;
mod edit;
mod foreign;
mod function;
mod hash;
mod index;
mod instruction;
mod names;
mod operand;
mod operator;
mod optimize;
mod origin;
mod program;
pub mod text;
mod verify;

pub use builder::Builder;
pub use exprsc_base::*;
pub use foreign::*;
pub use function::*;
pub use index::*;
pub use instruction::*;
pub use names::*;
pub use operand::*;
pub use operator::*;
pub use optimize::{optimize, optimize_watched, shorten_lives};
pub use origin::*;
pub use program::*;
pub use verify::{VerifyError, verify};
