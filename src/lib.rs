//! An optimising ahead-of-time compiler from small functional languages to static executables.
//!
//! A [`Compilation`] takes one source file as far as it is asked: to diagnostics, to the text of
//! any [`Stage`], or to an object file and an executable. `pipeline.rs` lists the passes.
//!
//! ```
//! use exprsc::{Compilation, Options};
//!
//! let source = "(module (let ([total 40]) (+ totl 2)))";
//! let mut compilation = Compilation::new("sum.exprs", source.into(), Options::default())?;
//! assert!(compilation.check().is_err());
//! assert!(compilation.diagnostics(false).contains("did you mean `total`?"));
//! # Ok::<(), exprsc::Error>(())
//! ```

#![forbid(unsafe_code)]

mod authorship;
mod backend;
mod backtrace;
mod bytecode;
mod closure;
mod core;
mod dump;
mod elf;
mod error;
mod explore;
mod front;
mod graphs;
mod hash;
mod link;
mod listing;
mod lower;
mod options;
mod pipeline;
mod target;
mod timings;

use exprsc_syntax::{diagnostic, limits, reader, source, stack};

pub use dump::Dump;
pub use error::Error;
pub use limits::{MAX_NESTING, MAX_SOURCE_BYTES};
pub use options::{Language, Libraries, Options, Selection, Stage};
pub use pipeline::Compilation;
pub use target::Target;
pub use timings::Timings;
