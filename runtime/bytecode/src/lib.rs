//! The portable file format of exprsc, and the machine that runs it.
//!
//! A file holds a [`Module`](format::Module) of code for a stack machine, which is compact and says
//! nothing of how values are laid out. [`Program::load`] checks it, and translates it once into
//! steps that name their operands by their place in the frame. The machine [runs](run) those, on
//! the heap, the stack and the services of the runtime that native executables use.

pub mod format;
mod guest;
mod load;
mod machine;
mod process;
mod refusal;
mod step;

#[doc(hidden)]
pub use guest::run_as_guest;
pub use load::Program;
pub use process::run;
pub use refusal::Refusal;
