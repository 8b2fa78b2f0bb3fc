//! What only the archive holds: all that makes compiled code a process without libc.
//!
//! The kernel starts `_start`, which calls [`start::main`]. Rust code always runs on the stack that
//! the kernel made, and compiled code on a stack of its own; the stubs switch between the two.
//!
//! A program that calls C starts in [`libc`] instead.

mod allocator;
mod bytes;
mod ending;
mod expander;
mod guard;
mod invocation;
mod libc;
mod process;
mod start;
mod stubs;
mod system;
mod tables;

pub(crate) use self::process::serve;
pub(crate) use self::system::on_signal;
