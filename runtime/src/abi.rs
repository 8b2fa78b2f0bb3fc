//! The contract between compiled code and the runtime.
//!
//! The compiler's object file exports one [`Program`]. The runtime starts the process, calls the
//! program's entry on a stack of its own making, and prints the result. In return it exports one
//! [`Bounds`], a few stubs, and a function for each [`Service`]. The
//! executable is not position independent, so addresses in tables are absolute.
//!
//! # Registers
//!
//! |                    | x86-64                    | AArch64              |
//! |--------------------|---------------------------|----------------------|
//! | allocation pointer | `r15`                     | `x28`                |
//! | scratch            | `r11`                     | `x16`, and `x17` too |
//! | service arguments  | `rax`, `rdi`, `rsi`, `rdx`| `x0` to `x3`         |
//! | result             | `rax`                     | `x0`                 |
//! | stack alignment    | 8 bytes                   | 16 bytes             |
//!
//! No register is saved by a callee. Every stub, and every return, may destroy the scratch
//! registers and the flags. Nothing is kept below the stack pointer.
//!
//! # Frames
//!
//! A frame's highest word is the address it returns to: `call` puts it there on x86-64, and on
//! AArch64 the `fp`/`lr` pair is at the top of the frame. Stubs are reached by `call` or `bl`, so
//! AArch64 code with no frame pushes that pair around the `bl`, and has a frame of two words for
//! that time. The collector may replace a return address by that of a stub of its own, so code
//! does nothing with one but return to it or leave it to a tail call.
//!
//! Code never checks for stack overflow: a guard lies below the stack. A frame larger than
//! [`PROBE_INTERVAL`] is touched from the top down, at steps no longer than that.
//!
//! # Allocation
//!
//! ```text
//!       sub r15, n              slow: mov r11d, n
//!       cmp r15, [limit]              call exprsc_collect     ; a safepoint
//!       jb  slow                      jmp done
//! done: ; the n bytes at r15 are free
//! ```
//!
//! `n` is any multiple of the word size below 2^32, and may cover several objects. Their words are
//! set before the next safepoint, with no write barrier.
//!
//! # The write barrier
//!
//! Every other store to an object, also to one that a service has just made, is followed by
//!
//! ```text
//!       mov r11, value          slow: lea r11, [slot]
//!       sub r11, [young_start]        call exprsc_remember    ; no safepoint
//!       cmp r11, [young_size]         jmp done
//!       jb  slow
//! done:
//! ```
//!
//! unless the value is known to be an immediate, a fixnum or static data. Code may also skip the
//! test and call the stub. Static data lies outside the heap, and refers into it only from
//! [`Program::statics`]. Globals need no barrier.
//!
//! # Safepoints
//!
//! A collection can happen during a call to a procedure, to [`COLLECT`] or to [`CALL_SERVICE`].
//! Each such call has a [`Safepoint`], whose [`StackMap`] names the places that hold live values.
//! Those hold whole tagged values, never an address inside an object, and no other place holds a
//! reference that is used again. A call that never returns may do without a safepoint, if its frame
//! is the least there is: the return address, and on AArch64 the saved `fp`.

use crate::service::Service;

/// The [`Program`] that the compiler's object defines.
pub const PROGRAM: &str = "exprsc_program";
/// The runtime's [`Bounds`].
pub const BOUNDS: &str = "exprsc_bounds";
/// The stub that makes room for an allocation that has crossed the limit.
///
/// It takes the size in bytes in the scratch register, and returns with the allocation pointer at
/// that many free bytes. It keeps all other registers, integer and float (the low 64 bits of each),
/// and updates those that the stack map names.
pub const COLLECT: &str = "exprsc_collect";
/// The stub that notes that the slot whose address is in the scratch register may refer to a young
/// object. It keeps all other registers.
pub const REMEMBER: &str = "exprsc_remember";
/// The stub that calls the service whose address is in the scratch register. It destroys all
/// registers but the allocation pointer, which it updates. It is never reached by a tail call.
pub const CALL_SERVICE: &str = "exprsc_call_service";
/// The stub that calls the C function whose address is in the scratch register, on the system's
/// stack. The arguments and the result are where C has them. It destroys what C may, and `rbx`, or
/// `x19` and `x20`. It is no safepoint, and only a program that is linked with libc can use it.
pub const CALL_FOREIGN: &str = "exprsc_call_foreign";
/// The word that holds the stack pointer with which that stub calls. The arguments that C takes on
/// the stack are stored from there up, after the last safepoint before the call.
pub const FOREIGN_STACK: &str = "exprsc_foreign_stack";
/// How many bytes there are for them.
pub const FOREIGN_ARGUMENT_BYTES: usize = 1024;

/// The routine that lists the calls on a full stack. Only a program that names it links it.
pub const TRACE_OVERFLOW: &str = "exprsc_trace_overflow";

/// The stub by which a service is called. Each keeps the contract of [`CALL_SERVICE`], and those
/// for continuations do the usual case themselves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Stub {
    General,
    Capture,
    Throw,
    Switch,
    /// It is only a place for a debugger to stop, while still on the program's stack.
    UncaughtError,
}

impl Stub {
    /// The one for `service`.
    pub const fn of(service: Service) -> Stub {
        match service {
            Service::Capture => Stub::Capture,
            Service::Throw => Stub::Throw,
            Service::Switch => Stub::Switch,
            Service::Backtrace => Stub::UncaughtError,
            _ => Stub::General,
        }
    }

    /// Its symbol in the runtime archive.
    pub const fn symbol(self) -> &'static str {
        match self {
            Stub::General => CALL_SERVICE,
            Stub::Capture => "exprsc_call_capture",
            Stub::Throw => "exprsc_call_throw",
            Stub::Switch => "exprsc_call_switch",
            Stub::UncaughtError => "exprsc_uncaught_error",
        }
    }
}

/// The longest step by which code may lower the stack pointer without touching the stack.
pub const PROBE_INTERVAL: usize = 4096;

/// The words that allocation and the write barrier compare against. Any safepoint may change them.
#[derive(Debug)]
#[repr(C)]
pub struct Bounds {
    /// The least value that the allocation pointer may take.
    pub limit: u64,
    /// The start of a range of addresses that holds every young object.
    pub young_start: u64,
    /// The size of that range.
    pub young_size: u64,
}

/// All that the runtime knows of a compiled program. Every field is one word.
#[derive(Debug)]
#[repr(C)]
pub struct Program {
    /// The code to run, called as a procedure of no arguments.
    pub entry: *const u8,
    /// What the entry returns.
    pub result: ResultKind,
    /// The address from which [`Safepoint::return_offset`] counts.
    pub code: *const u8,
    /// A hash table of all safepoints. A search starts at [`first_bucket`] and goes up by one,
    /// wrapping around.
    pub safepoints: *const Safepoint,
    /// The number of buckets in that table: a power of two, at least 1, and best at least twice the
    /// number of safepoints.
    pub bucket_count: usize,
    /// The words that [`Safepoint::map`] indexes.
    pub stack_maps: *const u64,
    /// The mutable globals, each of which always holds a value.
    pub globals: *mut u64,
    /// The number of globals.
    pub global_count: usize,
    /// The static pairs and vectors that the program may write, every word of which is a value.
    pub statics: *mut u64,
    /// The number of those words.
    pub static_words: usize,
    /// The messages that error values index.
    pub messages: *const Message,
    /// The names of procedures, ended by one that is all zero. Only a program that may ask has any.
    pub names: *const Name,
    /// The UTF-8 strings that messages and names index, each ended by a zero byte.
    pub strings: *const u8,
    /// The number of bytes from [`Program::code`] to the end of the code.
    pub code_size: usize,
    /// The table of calls that a [backtrace](crate::backtrace) reads.
    pub calls: *const u8,
    /// Its size.
    pub call_bytes: usize,
    /// [`TRACE_OVERFLOW`], or null if that table is empty.
    pub trace_overflow: Option<unsafe extern "C" fn(floor: usize)>,
}

/// How a program's result is to be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u64)]
pub enum ResultKind {
    /// As a tagged value.
    Value = 0,
    /// As a signed 64-bit integer.
    Integer = 1,
}

/// A bucket of the table of safepoints. An empty one is all zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct Safepoint {
    /// The address that the call returns to, less [`Program::code`].
    pub return_offset: u32,
    /// The index in [`Program::stack_maps`] of its map's first word. Safepoints may share a map.
    pub map: u32,
}

/// Where the search for a safepoint starts in a table of `bucket_count` buckets.
pub const fn first_bucket(return_offset: u32, bucket_count: usize) -> usize {
    ((return_offset as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize & (bucket_count - 1)
}

/// The first word of a stack map.
///
/// A bitmap of `frame_words.div_ceil(64)` words follows it. Bit `i % 64` of word `i / 64` is set if
/// a live value is at `sp + 8 * i`, where `sp` is the stack pointer just before the call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(C, align(8))]
pub struct StackMap {
    /// The number of words from `sp` up to, but without, the frame's own return address: 0 for
    /// x86-64 code with no frame, and always odd on AArch64, where it counts the saved `fp`.
    pub frame_words: u32,
    /// Bit `r` is set if the integer register that instructions encode as `r` holds a live value.
    /// Only a call to [`COLLECT`] has any.
    pub registers: u32,
}

/// The name of the procedures that have some code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct Name {
    /// The address of that code, less [`Program::code`].
    pub code_offset: u32,
    /// The offset of the name in [`Program::strings`].
    pub text: u32,
}

/// The message of an error value, shown as `file:line:column: text`, or as `file: text` if its
/// line is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(C)]
pub struct Message {
    /// The offset of the file's name in [`Program::strings`].
    pub file: u32,
    /// The line, from 1.
    pub line: u32,
    /// The column, from 1.
    pub column: u32,
    /// The offset of what failed in [`Program::strings`].
    pub text: u32,
}
