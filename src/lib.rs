//! An optimising ahead-of-time compiler from small functional languages to static executables.

mod closure;
mod core;
mod hash;
mod lower;
mod source;
mod stack;
