//! From text to the core tree: the reader, the expander of Scheme, and the tree itself.
//!
//! The compiler uses this crate, and so does an executable that reaches `eval`. So it needs only
//! `alloc`, and asks its [`Host`](expander::Host) for files. Its items are for those two alone, and
//! may change in any release.

#![no_std]
#![forbid(unsafe_code)]
#![expect(missing_docs, reason = "an item is public only for the other crates of exprsc")]

extern crate alloc;

pub mod diagnostic;
pub mod expander;
mod hash;
pub mod limits;
pub mod reader;
pub mod source;
pub mod stack;
pub mod tree;
mod wire;

/// What the standard prelude has of `alloc`.
mod prelude {
    pub(crate) use alloc::borrow::ToOwned;
    pub(crate) use alloc::boxed::Box;
    pub(crate) use alloc::string::{String, ToString};
    pub(crate) use alloc::vec::Vec;
    pub(crate) use alloc::{format, vec};
}
