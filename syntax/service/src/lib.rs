//! The expander as a service of a running program.
//!
//! It runs as a coroutine, on a stack of its own. So it can stop in the middle of a form to ask the
//! evaluator for something, and recur as deeply as source nests. With `--cfg exprsc_archive` this
//! crate is the archive that an executable is also linked with if it reaches `eval`.

#![no_std]

extern crate alloc;

#[cfg(exprsc_archive)]
mod archive;

use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::vec::Vec;
use core::mem::{ManuallyDrop, MaybeUninit};

use corosensei::stack::{Stack, StackPointer};
use corosensei::{Coroutine, CoroutineResult, Yielder};
use exprsc_syntax::expander::{Channel, serve};
use exprsc_syntax::stack::deeper;

/// The size of its stack. Only the pages that it touches are taken.
const STACK: usize = 64 << 20;
/// How much of that the expansion of macros may use. The later passes bound their own depth.
const FOR_EXPANSION: usize = STACK / 2;

type Message = Vec<u8>;

/// The expander of one program. It starts with the first message, and lasts as long as the process.
#[derive(Default)]
pub struct Service(Option<ManuallyDrop<Coroutine<Message, Message, (), Memory>>>);

impl Service {
    /// Gives the expander a message, and returns the next that it sends.
    pub fn exchange(&mut self, message: &[u8]) -> Vec<u8> {
        let start = || {
            ManuallyDrop::new(Coroutine::with_stack(Memory(Box::new_uninit_slice(STACK / 16)), run))
        };
        match self.0.get_or_insert_with(start).resume(message.to_vec()) {
            CoroutineResult::Yield(answer) => answer,
            CoroutineResult::Return(()) => unreachable!("it serves for ever"),
        }
    }
}

fn run(yielder: &Yielder<Message, Message>, image: Message) {
    // SAFETY: the yielder lasts as long as the coroutine, which never returns and is never dropped.
    let yielder = unsafe { &*core::ptr::from_ref(yielder) };
    deeper(|| serve(&image, Rc::new(Suspending(yielder)), FOR_EXPANSION))
}

struct Suspending(&'static Yielder<Message, Message>);

impl Channel for Suspending {
    fn exchange(&self, message: Message) -> Message {
        self.0.suspend(message)
    }
}

struct Memory(Box<[MaybeUninit<u128>]>);

// SAFETY: the memory is aligned to sixteen bytes, and used for nothing else. It has no guard page,
// since the expander checks its own depth.
unsafe impl Stack for Memory {
    fn base(&self) -> StackPointer {
        self.limit().saturating_add(STACK)
    }

    fn limit(&self) -> StackPointer {
        StackPointer::new(self.0.as_ptr() as usize).expect("a box is not null")
    }
}
