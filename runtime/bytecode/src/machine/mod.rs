//! The machine: a loaded program with its heap and its stack, as the runtime's services see it.

mod cursor;
mod interpreter;
mod objects;

use exprsc_runtime::abi::StackMap;
use exprsc_runtime::backtrace::{self, Occasion, Traced};
use exprsc_runtime::frame::{CALLER, Frame, RESUME};
use exprsc_runtime::heap::{Heap, Roots};
use exprsc_runtime::layout::{HEADER, WORD};
use exprsc_runtime::mutator::Mutator;
use exprsc_runtime::report::{self, Conclusion, STATUS_EXHAUSTED};
use exprsc_runtime::runner::{Runner, Site};
use exprsc_runtime::settings::{Limit, Settings, Shortage};
use exprsc_runtime::stack::{Code, Frames, Stack};
use exprsc_runtime::value::object;

use crate::load::{BARRIER, Program, START, UNDERFLOW};
use crate::step::{STEP_SLOTS, Step};

/// What a program is told of its process.
pub(crate) struct Invocation {
    /// The command line, whose first word is the program's name.
    pub arguments: Vec<Vec<u8>>,
    /// Entries of the form `NAME=value`.
    pub environment: Vec<Vec<u8>>,
}

/// Why a program has no result.
pub(crate) enum Stop {
    /// It ran out of stack or heap.
    Shortage(Shortage),
    /// It reached an `unreachable` instruction, of which this is the message.
    Unreachable(String),
}

type Exchange = dyn FnMut(&[u8]) -> Vec<u8>;

/// One run of a program.
pub(crate) struct Machine {
    heap: Heap,
    frames: Frames<Program>,
    stack: Stack,
    settings: Settings,
    invocation: Invocation,
    /// Holds the arguments of a long call on their way.
    passing: Vec<u64>,
    /// Gives the expander a message, and returns its answer.
    pub(crate) expander: Box<Exchange>,
}

impl Machine {
    /// Makes the heap and the stack for `program`.
    pub fn new(program: Program, settings: Settings, invocation: Invocation) -> Result<Self, Stop> {
        // A call checks only its frame pointer against the limit, and the frame lies below that.
        let margin = (program.assembly.widest_frame + STEP_SLOTS + 1) * WORD;
        let stack = Stack::new(settings.stack, margin)?;
        let (heap, frames) = (Heap::new(settings)?, Frames::new(program, &stack));
        let mut service = exprsc_expander::Service::default();
        Ok(Machine {
            expander: Box::new(move |message| service.exchange(message)),
            heap,
            frames,
            stack,
            settings,
            invocation,
            passing: Vec::new(),
        })
    }

    /// Runs the program and reports on it. It returns the exit status, unless the program ends the
    /// process itself.
    pub fn run(mut self) -> u8 {
        // SAFETY: the machine is new, and a program is trusted as an executable is.
        let result = unsafe { self.interpret() };
        if let Err(Stop::Shortage(Shortage { limit: Limit::Stack, .. })) = result {
            // SAFETY: the program has stopped at the call that did not fit.
            unsafe { self.write_backtrace(Occasion::FullStack) };
        }
        let (program, site) = (&self.frames.code, |failure| self.frames.code.site(failure));
        let status = result.map_or_else(Stop::announce, |result| {
            // SAFETY: this is the program's result.
            unsafe { Conclusion::new(program.result, result, site) }.announce()
        });
        self.report_statistics();
        status
    }

    /// Runs the program, and says only whether it came to its end.
    pub fn run_quietly(mut self) -> bool {
        // SAFETY: the machine is new, and a program is trusted as an executable is.
        unsafe { self.interpret() }.is_ok()
    }

    fn report_statistics(&self) {
        if self.settings.statistics {
            report::complain(&self.heap.statistics());
        }
    }
}

impl Code for Program {
    #[inline(always)]
    unsafe fn map(&mut self, return_address: u64) -> *const StackMap {
        // SAFETY: a safepoint returns to a landing, whose target indexes the maps.
        unsafe {
            let landing = &*(return_address as *const Step);
            self.assembly.maps.as_ptr().add(landing.target as usize).cast()
        }
    }

    #[inline(always)]
    fn barrier(&self) -> u64 {
        self.assembly.address(BARRIER) as u64
    }

    fn globals(&self) -> *mut [u64] {
        self.statics.globals()
    }

    fn statics(&self) -> *mut [u64] {
        self.statics.scanned()
    }
}

impl Traced for Program {
    fn calls(&self) -> &[u8] {
        &self.calls
    }

    fn key(&self, return_address: u64) -> Option<u32> {
        let offset = return_address.checked_sub(self.assembly.address(START) as u64)?;
        let landing = self.assembly.steps.get(START + offset as usize / size_of::<Step>())?;
        Some(landing.slots[1].0 as u32)
    }
}

impl Mutator for Machine {
    #[inline(always)]
    fn memory(&mut self) -> (&mut Heap, &mut dyn Roots) {
        (&mut self.heap, &mut self.frames)
    }
}

impl Runner for Machine {
    fn ask_expander(&mut self, message: &[u8]) -> Vec<u8> {
        (self.expander)(message)
    }

    #[inline(always)]
    unsafe fn take_frames(&mut self, take: impl FnMut(Frame, u64) -> bool) {
        // SAFETY: the two have one contract.
        unsafe { self.frames.take(take) }
    }

    #[inline(always)]
    fn callers(&mut self) -> &mut u64 {
        &mut self.frames.callers
    }

    /// The interpreter goes on from wherever a service leaves the frames.
    #[inline]
    unsafe fn resume(&mut self, continuation: u64, value: u64) -> u64 {
        let (frames, continuation) = (&mut self.frames, object(continuation));
        frames.forget_barriers();
        // SAFETY: this is a continuation, and the stack with its margin has room for any one frame.
        unsafe {
            let frame = Frame::in_continuation(continuation, *continuation.add(HEADER));
            let return_slot = frames.base.sub(1);
            *return_slot = frames.code.assembly.address(UNDERFLOW) as u64;
            frames.stack_pointer = return_slot.sub(frame.words());
            frames.stack_pointer.copy_from_nonoverlapping(frame.slots, frame.words());
            frames.return_address = *continuation.add(RESUME);
            frames.callers = *continuation.add(CALLER);
        }
        value
    }

    unsafe fn site(&self, message: u32) -> Site<'_> {
        self.frames.code.site(message)
    }

    fn procedure_name(&self, code: u64) -> Option<&str> {
        self.frames.code.procedure_name(code)
    }

    fn argument(&self, index: usize) -> Option<&[u8]> {
        self.invocation.arguments.get(index).map(Vec::as_slice)
    }

    fn environment_entry(&self, index: usize) -> Option<&[u8]> {
        self.invocation.environment.get(index).map(Vec::as_slice)
    }

    unsafe fn write_backtrace(&mut self, occasion: Occasion) {
        let setting = self.invocation.environment.iter().find_map(|entry| {
            entry.strip_prefix(backtrace::VARIABLE.as_bytes())?.strip_prefix(b"=")
        });
        // SAFETY: the two have one contract.
        unsafe { backtrace::write(&mut self.frames, occasion, setting) }
    }

    fn exit(&mut self, status: u8) -> ! {
        self.report_statistics();
        std::process::exit(status.into())
    }
}

impl From<Shortage> for Stop {
    fn from(shortage: Shortage) -> Stop {
        Stop::Shortage(shortage)
    }
}

impl Stop {
    /// Writes it to standard error, and returns the exit status.
    pub fn announce(self) -> u8 {
        match self {
            Stop::Shortage(shortage) => report::failure(STATUS_EXHAUSTED, &shortage),
            Stop::Unreachable(message) => report::failure(STATUS_EXHAUSTED, &message),
        }
    }
}
