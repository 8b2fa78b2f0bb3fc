//! What services need of whatever runs a program, be it the processor or an interpreter.

use alloc::vec::Vec;
use core::ffi::CStr;

use crate::backtrace::Occasion;
use crate::frame::Frame;
use crate::mutator::Mutator;

/// A place in the source, with what the compiler has to say about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Site<'program> {
    /// The file's name.
    pub file: &'program str,
    /// The line from 1, or 0 if the place is not known.
    pub line: u32,
    /// The column, from 1.
    pub column: u32,
    /// What failed there.
    pub text: &'program str,
}

impl core::fmt::Display for Site<'_> {
    /// Writes the place alone.
    fn fmt(&self, out: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        match *self {
            Site { file, line: 0, .. } => out.write_str(file),
            Site { file, line, column, .. } => write!(out, "{file}:{line}:{column}"),
        }
    }
}

/// A program that has stopped in a call to a service.
///
/// Its newest frames are on a stack, and the others are in the heap. Both are among its roots.
pub trait Runner: Mutator {
    /// Offers the frames on the stack to `take`, newest first, each with where its code goes on,
    /// and removes those that it accepts, up to the first that it refuses.
    ///
    /// # Safety
    ///
    /// If all are accepted, the service allocates no more and ends with [`Runner::resume`]. If
    /// there was only one it may just return instead, and that frame is then on the stack as
    /// before.
    unsafe fn take_frames(&mut self, take: impl FnMut(Frame, u64) -> bool);

    /// The continuation that the oldest frame on the stack returns to, or `#f`. That return is a
    /// [`Runner::resume`].
    fn callers(&mut self) -> &mut u64;

    /// Makes the frame of a continuation the only one on the stack, and its caller the
    /// [callers](Machine::callers). That frame gets `value` as the result of its call: either at
    /// once, or when the service returns what this does.
    ///
    /// # Safety
    ///
    /// Both values are valid, and the service has nothing left to do or to drop.
    unsafe fn resume(&mut self, continuation: u64, value: u64) -> u64;

    /// The message that an error value indexes.
    ///
    /// # Safety
    ///
    /// The index is from an error value of this program.
    unsafe fn site(&self, message: u32) -> Site<'_>;

    /// The name of the procedures whose code is at this address, if the program has it.
    fn procedure_name(&self, _code: u64) -> Option<&str> {
        None
    }

    /// A word of the command line, the first being the program's name.
    fn argument(&self, index: usize) -> Option<&[u8]>;

    /// An entry of the environment, as `NAME=value`.
    fn environment_entry(&self, index: usize) -> Option<&[u8]>;

    /// Sets or removes a variable, and says so, if the program shares its environment with libc.
    fn change_environment(&mut self, _name: &CStr, _content: Option<&CStr>) -> bool {
        false
    }

    /// Gives a message to the expander of `eval`, and returns its answer: none, if it has no
    /// expander.
    fn ask_expander(&mut self, _message: &[u8]) -> Vec<u8> {
        Vec::new()
    }

    /// Does [`backtrace::write`](crate::backtrace::write), if it can.
    ///
    /// # Safety
    ///
    /// As for that.
    unsafe fn write_backtrace(&mut self, _occasion: Occasion) {}

    /// Ends the program.
    fn exit(&mut self, status: u8) -> !;
}
