//! An optimising ahead-of-time compiler from small functional languages to static executables.

mod core;
mod hash;
mod source;
mod stack;
