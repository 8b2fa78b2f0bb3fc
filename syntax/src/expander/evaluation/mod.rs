//! `eval`: the expander as a part of a running program.
//!
//! At compile time, `plan` works out which libraries evaluated code may use, and `exposure` gives
//! each of their variables a *cell* that the evaluator can reach. `image` writes down what their
//! names mean, and reads that back into a new expander at run time. There a `session` answers the
//! evaluator, which is written in Scheme, with the `code` that each form stands for.

pub(super) mod code;
pub(super) mod exposure;
mod image;
mod plan;
mod remote;
pub(super) mod scopes;
mod session;

pub(super) use image::Numbering;
pub use remote::Channel;
pub use session::serve;

/// Names the pair that holds the value of a top-level variable, by its place in the evaluator's
/// table.
type Cell = usize;
