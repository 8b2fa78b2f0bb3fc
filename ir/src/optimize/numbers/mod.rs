//! The passes that make Scheme's arithmetic native.

pub(super) mod boxes;
pub(super) mod expand;
mod masks;
pub(super) mod unbox;
