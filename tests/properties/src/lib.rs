//! Properties of exprsc, shared by its seeded tests and its fuzz targets.
//!
//! Each has a `check` that takes any bytes, and panics if the property fails for them.

pub mod allocator;
mod choices;
pub mod expander;
pub mod front_end;
pub mod ir_text;
pub mod json;
pub mod liveness;
pub mod loader;
pub mod moves;
pub mod program;
pub mod seeded;
pub mod space;
