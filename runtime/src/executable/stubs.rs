//! The assembly between compiled code and Rust: a file for each target, with the same routines.
//!
//! | routine                 | job                                                         |
//! |-------------------------|-------------------------------------------------------------|
//! | `_start`                | calls `main` with the kernel's stack pointer                |
//! | `exprsc_enter`          | calls the program's entry on its own stack                  |
//! | `exprsc_collect`        | see [`COLLECT`](crate::abi::COLLECT)                        |
//! | `exprsc_remember`       | see [`REMEMBER`](crate::abi::REMEMBER)                      |
//! | `exprsc_call_service`   | see [`CALL_SERVICE`](crate::abi::CALL_SERVICE)              |
//! | `exprsc_uncaught_error` | the same, under a name for a debugger to stop at            |
//! | `exprsc_call_foreign`   | see [`CALL_FOREIGN`](crate::abi::CALL_FOREIGN)              |
//! | `exprsc_return_barrier` | goes on to the return address that a barrier has displaced  |
//! | `exprsc_signal_return`  | ends a signal handler                                       |
//!
//! Those for continuations are in a file and a section apart, which most programs do not link.
//! [`Stub`](crate::abi::Stub) names all but `exprsc_resume`, by which Rust code throws.
//!
//! A throw makes a call before it lays the frame down, and jumps to the frame's code. The
//! frame's own return then matches that call, so the processor predicts it, and leads back into the
//! routine, which goes on with the next frame in the heap.

use core::arch::global_asm;
use core::mem::offset_of;

use super::process::{PROCESS, Process, collect};
use super::start::main;
use super::tables::RECENT_MAPS;
use crate::abi::FOREIGN_ARGUMENT_BYTES;
use crate::frame::{CALLER, MAP_SHIFT, RESUME, SLOTS};
use crate::heap::cards::CARD_SPAN;
use crate::layout::{CONTINUATION_BYTE, FALSE, HEADED_TAG, HEADER, WORD};

/// How far a word of a continuation is from a reference to it.
const fn displacement(word: usize) -> isize {
    (word * WORD) as isize - HEADED_TAG as isize
}

// The stubs make a continuation with this many words before its slots.
const _: () = assert!(SLOTS == 3 && HEADER == 0);

macro_rules! assemble {
    ($file:literal) => {
        global_asm!(
            ".macro routine name",
            ".global \\name",
            ".type \\name, %function",
            ".p2align 4",
            "\\name:",
            ".endm",
            ".macro endroutine name",
            ".size \\name, . - \\name",
            ".endm",
            ".pushsection .text.exprsc_stubs, \"ax\"",
            include_str!($file),
            ".global exprsc_foreign_stack",
            ".set exprsc_foreign_stack, {process} + {system_stack}",
            ".popsection",
            ".pushsection .text.exprsc_continuations, \"ax\"",
            include_str!(concat!("continuations/", $file)),
            ".popsection",
            main = sym main,
            collect = sym collect,
            process = sym PROCESS,
            system_stack = const offset_of!(Process, system_stack),
            foreign_arguments = const FOREIGN_ARGUMENT_BYTES,
            allocation_pointer = const offset_of!(Process, heap.pointer),
            limit = const offset_of!(Process, heap.bounds.limit),
            nursery_start = const offset_of!(Process, heap.bounds.young_start),
            nursery_end = const offset_of!(Process, heap.large_start),
            card_origin = const offset_of!(Process, heap.cards.origin),
            card_list_end = const offset_of!(Process, heap.cards.list_end),
            card_shift = const CARD_SPAN.ilog2(),
            stack_pointer = const offset_of!(Process, frames.stack_pointer),
            return_address = const offset_of!(Process, frames.return_address),
            registers = const offset_of!(Process, frames.registers),
            recent_maps = const offset_of!(Process, frames.code.recent),
            recent_mask = const 4 * (RECENT_MAPS - 1),
            displaced_start = const offset_of!(Process, frames.displaced_start),
            displaced_end = const offset_of!(Process, frames.displaced_end),
            stack_base = const offset_of!(Process, frames.base),
            callers = const offset_of!(Process, frames.callers),
            statics_written = const offset_of!(Process, frames.statics_written),
            no_caller = const FALSE,
            header = const displacement(HEADER),
            caller = const displacement(CALLER),
            resume = const displacement(RESUME),
            slots = const displacement(SLOTS),
            continuation_byte = const CONTINUATION_BYTE,
            map_shift = const MAP_SHIFT,
        );
    };
}

#[cfg(target_arch = "aarch64")]
assemble!("aarch64.s");
#[cfg(target_arch = "x86_64")]
assemble!("x86_64.s");
