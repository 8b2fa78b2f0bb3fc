//! The assembly between compiled code and Rust: a file for each target, with the same routines.
//!
//! | routine                 | job                                                         |
//! |-------------------------|-------------------------------------------------------------|
//! | `_start`                | calls `main` with the kernel's stack pointer                |
//! | `exprsc_enter`          | calls the program's entry on its own stack                  |
//! | `exprsc_collect`        | see [`COLLECT`](crate::abi::COLLECT)                        |
//! | `exprsc_remember`       | see [`REMEMBER`](crate::abi::REMEMBER)                      |
//! | `exprsc_call_service`   | see [`CALL_SERVICE`](crate::abi::CALL_SERVICE)              |
//! | `exprsc_return_barrier` | goes on to the return address that a barrier has displaced  |
//! | `exprsc_signal_return`  | ends a signal handler                                       |

use core::arch::global_asm;
use core::mem::offset_of;

use super::process::{PROCESS, Process, collect};
use super::start::main;
use crate::heap::cards::CARD_SPAN;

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
            ".popsection",
            main = sym main,
            collect = sym collect,
            process = sym PROCESS,
            system_stack = const offset_of!(Process, system_stack),
            allocation_pointer = const offset_of!(Process, heap.pointer),
            nursery_end = const offset_of!(Process, heap.large_start),
            card_origin = const offset_of!(Process, heap.cards.origin),
            card_list_end = const offset_of!(Process, heap.cards.list_end),
            card_shift = const CARD_SPAN.ilog2(),
            stack_pointer = const offset_of!(Process, frames.stack_pointer),
            return_address = const offset_of!(Process, frames.return_address),
            registers = const offset_of!(Process, frames.registers),
            displaced_end = const offset_of!(Process, frames.displaced_end),
        );
    };
}

#[cfg(target_arch = "aarch64")]
assemble!("aarch64.s");
#[cfg(target_arch = "x86_64")]
assemble!("x86_64.s");
