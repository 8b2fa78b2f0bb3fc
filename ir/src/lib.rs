//! The SSA control-flow graph of exprsc, its text form, its verifier and its optimiser.
//!
//! The graph knows no syntax and no target. Every check that a program makes is an ordinary
//! [`Terminator::Branch`] to a cold block, so the passes that remove branches remove checks.

#![forbid(unsafe_code)]

pub mod analysis;
mod builder;
pub mod dot;
mod edit;
mod function;
mod hash;
mod instruction;
mod optimize;
mod program;
pub mod text;
mod verify;

pub use builder::Builder;
pub use function::*;
pub use instruction::*;
pub use optimize::optimize;
pub use program::*;
pub use verify::{VerifyError, verify, verify_function};
