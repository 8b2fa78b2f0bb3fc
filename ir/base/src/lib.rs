//! What the core tree and the SSA graph both speak of: places in the source, and constants.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod constant;
mod data;
mod index;
mod place;

pub use constant::*;
pub use data::*;
pub use index::*;
pub use place::*;
