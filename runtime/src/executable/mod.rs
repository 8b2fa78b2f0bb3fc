//! What only the archive holds: all that makes compiled code a process without libc.
//!
//! The kernel starts `_start`, which calls [`start::main`]. Rust code always runs on the stack that
//! the kernel made, and compiled code on a [`stack::Stack`]; the stubs switch between the two.

mod allocator;
mod bytes;
mod frames;
mod invocation;
mod output;
mod process;
mod result;
mod stack;
mod start;
mod stubs;
mod system;

pub(crate) use self::process::serve;
