//! Runs the passes of the back end on each function, in parallel.
//!
//! A function's code depends on nothing but the program, so the result does not depend on how the
//! work is shared out.

use std::time::{Duration, Instant};

use exprsc_ir::{FunctionId, Program, Span};
use exprsc_regalloc::{self as regalloc, Allocation, Environment, Explanation};
use rayon::prelude::*;

use super::code::Code;
use super::contents::Contents;
use super::description::Processor;
use super::frame::place_frames;
use super::function::Function;
use super::holdings::Tracker;
use super::layout::lay_out;
use super::resolve::resolve;
use super::select::select;
use super::whereabouts::whereabouts;

/// A smaller program is done before other threads could be started.
const PARALLEL_SIZE: usize = 2000;

/// The machine code of a whole program.
pub(crate) struct Module<'a> {
    pub processor: &'static Processor,
    pub contents: Contents<'a>,
    /// The functions that can be reached, in the order of the program.
    pub functions: Vec<(FunctionId, Code)>,
    /// The size of the area for arguments that do not fit in registers.
    pub argument_words: usize,
    /// The time that each pass took, summed over all functions and threads.
    pub timings: Vec<(&'static str, Duration)>,
}

/// Every stage of one function.
pub(crate) struct Trace {
    pub function: Function,
    pub allocation: Allocation,
    pub explanation: Explanation,
    pub code: Code,
}

/// Compiles all that `program` can run, with at most `registers` registers.
pub(crate) fn compile<'a>(
    program: &'a Program,
    processor: &'static Processor,
    registers: Option<usize>,
) -> Module<'a> {
    let contents = Contents::new(program, &[]);
    let passes =
        Passes { contents: &contents, processor, environment: processor.environment(registers) };
    let ids: Vec<_> = program.functions.indices().filter(|&id| contents.functions[id]).collect();
    let size: usize = ids.iter().map(|&id| program.functions[id].size()).sum();
    let compiled: Vec<_> = if size < PARALLEL_SIZE {
        ids.iter().map(|&id| passes.compile(id)).collect()
    } else {
        ids.par_iter().map(|&id| passes.compile(id)).collect()
    };
    let argument_words = compiled.iter().map(|(_, words, _)| *words).max().unwrap_or(0);
    let total = |pass: usize| compiled.iter().map(|(.., clock)| clock.times[pass]).sum();
    let timings = PASSES.iter().enumerate().map(|(pass, &name)| (name, total(pass))).collect();
    let functions = ids.into_iter().zip(compiled).map(|(id, (code, ..))| (id, code)).collect();
    Module { processor, contents, functions, argument_words, timings }
}

/// Compiles one function of `contents` as [`compile`] does, and keeps the working.
pub(crate) fn trace(
    contents: &Contents,
    id: FunctionId,
    processor: &Processor,
    registers: Option<usize>,
) -> Trace {
    let passes = Passes { contents, processor, environment: processor.environment(registers) };
    let function = passes.select(id);
    let (allocation, explanation) = passes.explain(id, &function);
    let code = passes.finish(id, &function, &allocation, Some(&explanation), &mut Clock::start());
    Trace { function, allocation, explanation, code }
}

struct Passes<'a> {
    contents: &'a Contents<'a>,
    processor: &'a Processor,
    environment: Environment,
}

impl Passes<'_> {
    fn compile(&self, id: FunctionId) -> (Code, usize, Clock) {
        let mut clock = Clock::start();
        let function = self.select(id);
        clock.lap(Pass::Select);
        let variables = &self.contents.program.functions[id].names.variables;
        let (allocation, explanation) = if variables.iter().any(|it| it.scope != Span::default()) {
            let (allocation, explanation) = self.explain(id, &function);
            (allocation, Some(explanation))
        } else {
            (self.expect(id, regalloc::allocate(&function, &self.environment)), None)
        };
        let code = self.finish(id, &function, &allocation, explanation.as_ref(), &mut clock);
        (code, function.argument_words, clock)
    }

    fn explain(&self, id: FunctionId, function: &Function) -> (Allocation, Explanation) {
        self.expect(id, regalloc::explain(function, &self.environment))
    }

    fn select(&self, id: FunctionId) -> Function {
        let source = &self.contents.program.functions[id];
        select(source, self.contents, self.processor, &self.environment)
    }

    /// With an `explanation`, the code says what each byte is for and where the variables are.
    fn finish(
        &self,
        id: FunctionId,
        function: &Function,
        allocation: &Allocation,
        explanation: Option<&Explanation>,
        clock: &mut Clock,
    ) -> Code {
        if cfg!(debug_assertions) {
            self.expect(id, regalloc::check(function, &self.environment, allocation));
        }
        clock.lap(Pass::Allocate);
        let mut routine = resolve(function, allocation);
        routine.twins = explanation.map(|_| Vec::new());
        place_frames(&mut routine);
        lay_out(&mut routine);
        clock.lap(Pass::LayOut);
        let mut code = (self.processor.emit)(&routine);
        if code.origins.first().is_none_or(|&(offset, _)| offset > 0) {
            code.origins.insert(0, (0, self.contents.program.functions[id].span.into()));
        }
        if let Some((explanation, twins)) = explanation.zip(routine.twins) {
            let source = &self.contents.program.functions[id];
            let tracker = Tracker::new(source, function, allocation, explanation);
            code.whereabouts = whereabouts(&tracker, &code, &twins);
        }
        clock.lap(Pass::Encode);
        code
    }

    /// Selection asks for nothing that cannot be allocated, so an error is a fault of the compiler.
    fn expect<T>(&self, id: FunctionId, result: Result<T, impl std::fmt::Display>) -> T {
        let name = &self.contents.program.functions[id].name;
        result.unwrap_or_else(|error| panic!("allocating the registers of `{name}`: {error}"))
    }
}

const PASSES: [&str; 4] = ["select", "allocate", "lay out", "encode"];

enum Pass {
    Select,
    Allocate,
    LayOut,
    Encode,
}

struct Clock {
    since: Instant,
    times: [Duration; PASSES.len()],
}

impl Clock {
    fn start() -> Clock {
        Clock { since: Instant::now(), times: Default::default() }
    }

    fn lap(&mut self, pass: Pass) {
        let now = Instant::now();
        self.times[pass as usize] = now - std::mem::replace(&mut self.since, now);
    }
}
