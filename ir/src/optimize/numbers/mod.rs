//! The passes that make Scheme's arithmetic native.

pub(super) mod boxes;
mod calls;
pub(super) mod constants;
pub(super) mod expand;
mod expansion;
mod fixnums;
mod floats;
mod leaks;
mod needs;
mod products;
mod rotations;
pub(super) mod storage;
pub(super) mod unbox;
mod words;
pub(super) mod writer;
