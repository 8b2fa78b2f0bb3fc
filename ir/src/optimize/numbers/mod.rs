//! The passes that make Scheme's arithmetic native.

pub(super) mod boxes;
pub(super) mod expand;
pub(super) mod unbox;
