//! The value layout, collector and library that exprsc links into executables.
//!
//! The crate is built in two ways. As an ordinary library it gives the compiler the [`layout`] of
//! values, the [`abi`] and the table of [`service`]s, and gives the bytecode machine its [`heap`],
//! [`stack`] and [`report`]s. With `--cfg exprsc_archive` it also holds all that a process without
//! libc needs, from `_start` on, and is the archive that compiled programs are linked with.

#![no_std]

extern crate alloc;

pub mod abi;
pub mod backtrace;
mod context;
mod continuation;
mod evaluation;
#[cfg(exprsc_archive)]
mod executable;
mod exit;
mod file;
mod foreign;
pub mod frame;
mod hash;
pub mod heap;
mod host;
mod interrupt;
#[cfg(target_os = "linux")]
mod kernel;
pub mod layout;
pub mod mutator;
mod normalization;
mod number;
mod posix;
pub mod printer;
mod regex;
pub mod report;
pub mod runner;
mod search;
mod sequence;
pub mod service;
pub mod settings;
pub mod stack;
mod unicode;
pub mod uniform;
pub mod value;
mod vector;
pub mod weak;

/// Other names for the items of [`runner`], which programs outside this workspace may use.
#[doc(hidden)]
pub mod machine {
    pub use crate::runner::{Runner as Machine, Site};
}
