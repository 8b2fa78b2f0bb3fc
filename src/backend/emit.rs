//! Walks a routine that is laid out, and has the target emit each step.
//!
//! A jump to the next block is left out, and one to a short block that ends in a return or a
//! branch is replaced by a copy of that block. The slow paths of allocations, barriers and
//! flonums come last.

use exprsc_ir::FunctionId;

use exprsc_regalloc::Register;
use exprsc_runtime::layout::{
    CONTENTS, FLONUM_HEADER, FLONUM_TAG, HEADER, SELF_TAG, TAG_MASK, WORD,
};

use super::assembler::{Assembler, Branch};
use super::code::Code;
use super::operation::{Address, Base, Binary, Input, JumpTable, Operation, Symbol, Test, Width};
use super::routine::{Block, Label, Routine, Step};
use crate::backtrace::is_traced;
use crate::hash::Map;

/// The most steps that are copied to save a jump.
const COPY_LIMIT: usize = 3;

/// A target's instructions for each operation.
pub(crate) trait Emitter {
    type Branch: Branch;

    fn new(assembler: Assembler<Self::Branch>) -> Self;
    fn assembler(&mut self) -> &mut Assembler<Self::Branch>;

    /// How far a frame with this many slots lowers the stack pointer.
    fn frame_bytes(slot_count: usize) -> u32;
    fn open_frame(&mut self, bytes: u32);
    fn close_frame(&mut self, bytes: u32);

    fn jump(&mut self, target: Label);
    /// Goes to `target` if `test` holds of the inputs of `step`.
    fn branch(&mut self, test: Test, step: &Step, target: Label);
    /// Goes where `table`, which is at `symbol`, says for the input of `step`, or else to `default`.
    fn switch(&mut self, table: &JumpTable, symbol: Symbol, step: &Step, default: Label);
    /// Lowers the allocation pointer, and goes to `slow` if it has crossed the limit.
    fn reserve(&mut self, bytes: u32, slow: Label);
    fn collect(&mut self, bytes: u32, step: &Step);
    /// Goes to `slow` if the value that was stored may be young.
    fn barrier(&mut self, step: &Step, slow: Label);
    fn remember(&mut self, step: &Step);
    fn last_call(&mut self, function: FunctionId);
    /// Puts the bits of a float in `to`, biased and rotated to make room for a tag.
    fn rotate_float(&mut self, to: Register, float: Input<Register>);
    /// Puts the float of a self-tagged flonum in `to`.
    fn restore_float(&mut self, to: Register, flonum: Input<Register>);
    /// Any operation that has no method of its own.
    fn perform(&mut self, step: &Step);
}

struct SlowPath<'a> {
    step: &'a Step,
    start: Label,
    resume: Label,
    depth: u32,
}

struct Walk<'a, E> {
    routine: &'a Routine,
    emitter: E,
    frame_bytes: u32,
    slow_paths: Vec<SlowPath<'a>>,
}

pub(crate) fn emit<E: Emitter>(routine: &Routine) -> Code {
    let frame_bytes = E::frame_bytes(routine.slot_count);
    let emitter = E::new(Assembler::new(routine.blocks.len()));
    let mut walk = Walk { routine, emitter, frame_bytes, slow_paths: Vec::new() };
    let mut loop_ends = Map::default();
    for (index, &label) in routine.order.iter().enumerate() {
        let block = &routine.blocks[label];
        let assembler = walk.emitter.assembler();
        if let Some(bottom) = block.loop_bottom {
            let end = *loop_ends.entry(bottom).or_insert_with(|| assembler.new_label());
            assembler.align_loop(end);
        }
        assembler.bind(label);
        assembler.set_depth(if block.framed { frame_bytes } else { 0 });
        walk.block(block, routine.order.get(index + 1).copied());
        if let Some(end) = loop_ends.remove(&label) {
            walk.emitter.assembler().bind(end);
        }
    }
    for path in std::mem::take(&mut walk.slow_paths) {
        walk.slow_path(path);
    }
    let code = walk.emitter.assembler().finish(frame_bytes);
    Code { tables: table_offsets(routine, &code), ..code }
}

fn table_offsets(routine: &Routine, code: &Code) -> Vec<Vec<u32>> {
    let mut tables = vec![Vec::new(); routine.tables.len()];
    for block in routine.order.iter().map(|&label| &routine.blocks[label]) {
        if let Operation::Switch(number) = block.terminator.operation {
            let entries = routine.tables[number as usize].entries.iter();
            let offset = |&edge: &usize| code.labels[block.successors[edge]];
            tables[number as usize] =
                entries.map(|edge| offset(edge).expect("a successor is emitted")).collect();
        }
    }
    tables
}

impl<'a, E: Emitter> Walk<'a, E> {
    fn block(&mut self, block: &'a Block, next: Option<Label>) {
        block.steps.iter().for_each(|step| self.step(step));
        let (step, successors) = (&block.terminator, &block.successors);
        match step.operation {
            Operation::Jump if Some(successors[0]) == next => {}
            Operation::Jump if self.is_worth_copying(block, successors[0]) => {
                self.block(&self.routine.blocks[successors[0]], next);
            }
            Operation::Jump => {
                self.begin(step);
                self.emitter.jump(successors[0]);
            }
            Operation::Branch(test) => self.branch(block, test, next),
            Operation::Switch(number) => {
                let table = &self.routine.tables[number as usize];
                self.begin(step);
                self.emitter.switch(table, Symbol::Table(number), step, successors[0]);
            }
            _ => self.step(step),
        }
    }

    fn branch(&mut self, block: &Block, test: Test, next: Option<Label>) {
        let (first, second) = (block.successors[0], block.successors[1]);
        let [first_chance, second_chance] = block.estimate.chances;
        let negate = Some(first) == next || Some(second) != next && second_chance > first_chance;
        let (test, taken, other) =
            if negate { (test.negated(), second, first) } else { (test, first, second) };
        self.begin(&block.terminator);
        self.emitter.branch(test, &block.terminator, taken);
        if Some(other) != next {
            self.emitter.jump(other);
        }
    }

    fn is_worth_copying(&self, from: &Block, target: Label) -> bool {
        let block = &self.routine.blocks[target];
        let saves_a_jump = match block.terminator.operation {
            Operation::Jump => false,
            Operation::Branch(_) | Operation::Switch(_) => !from.estimate.cold,
            _ => !from.estimate.cold || block.steps.is_empty(),
        };
        saves_a_jump
            && block.steps.len() <= COPY_LIMIT
            && !block.steps.iter().any(|step| step.operation.is_safepoint())
    }

    fn begin(&mut self, step: &Step) {
        self.emitter.assembler().set_origin(step.origin);
        if self.routine.twins.is_some() {
            self.emitter.assembler().set_point(step.point.0);
        }
    }

    fn step(&mut self, step: &'a Step) {
        self.begin(step);
        match step.operation {
            Operation::OpenFrame => self.emitter.open_frame(self.frame_bytes),
            Operation::CloseFrame => self.emitter.close_frame(self.frame_bytes),
            Operation::Reserve(bytes) => {
                self.guard(step, |emitter, slow| emitter.reserve(bytes, slow))
            }
            Operation::Remember => self.guard(step, |emitter, slow| emitter.barrier(step, slow)),
            Operation::RememberNew => self.emitter.remember(step),
            Operation::Call(callee) if is_traced(callee) => {
                self.emitter.perform(step);
                self.emitter.assembler().trace_return(step);
            }
            Operation::LastCall(function) => {
                self.emitter.last_call(function);
                self.emitter.assembler().trace_return(step);
            }
            Operation::RememberFlonum => self.guard(step, |emitter, slow| {
                emitter.branch(is_object(), &part(step, Operation::Jump, &step.inputs[1..]), slow)
            }),
            Operation::Box => self.guard(step, |emitter, slow| {
                let word = Input::Register(step.destination());
                emitter.rotate_float(step.destination(), step.inputs[0]);
                let has_room = Test::tag(0, TAG_MASK);
                emitter.branch(has_room.negated(), &part(step, Operation::Jump, &[word]), slow);
                let tagging = [word, Input::number(SELF_TAG as i64)];
                emitter.perform(&part(step, Operation::Binary(Binary::Or), &tagging));
            }),
            Operation::Unbox => self.guard(step, |emitter, slow| {
                emitter.branch(is_object(), step, slow);
                emitter.restore_float(step.destination(), step.inputs[0]);
            }),
            _ => self.emitter.perform(step),
        }
    }

    fn guard(&mut self, step: &'a Step, fast_path: impl FnOnce(&mut E, Label)) {
        let assembler = self.emitter.assembler();
        let (start, resume) = (assembler.new_label(), assembler.new_label());
        self.slow_paths.push(SlowPath { step, start, resume, depth: assembler.depth() });
        fast_path(&mut self.emitter, start);
        self.emitter.assembler().bind(resume);
    }

    fn slow_path(&mut self, path: SlowPath) {
        let assembler = self.emitter.assembler();
        assembler.bind(path.start);
        assembler.set_depth(path.depth);
        self.begin(path.step);
        match path.step.operation {
            Operation::Reserve(bytes) => self.emitter.collect(bytes, path.step),
            Operation::Box => return self.allocate_flonum(path),
            Operation::Unbox => {
                let flonum = path.step.inputs[0].as_register().expect("it is in a register");
                let bits = Address::field(Base::Register(flonum), FLONUM_TAG, CONTENTS);
                let float = Input::Memory(Address { width: Width::Float, ..bits });
                self.emitter.perform(&part(path.step, Operation::Load, &[float]));
            }
            _ => self.emitter.remember(path.step),
        }
        self.emitter.jump(path.resume);
    }

    fn allocate_flonum(&mut self, SlowPath { step, resume, .. }: SlowPath) {
        const BYTES: u32 = ((CONTENTS + 1) * WORD) as u32;
        let emitter = &mut self.emitter;
        let (full, fill) = (emitter.assembler().new_label(), emitter.assembler().new_label());
        emitter.reserve(BYTES, full);
        emitter.assembler().bind(fill);
        let header = Input::number(FLONUM_HEADER as i64);
        for (word, contents) in [(HEADER, header), (CONTENTS, step.inputs[0])] {
            let place = Input::Memory(Address::word(Base::Heap, word));
            emitter.perform(&part(step, Operation::Store, &[place, contents]));
        }
        let object = Input::Memory(Address::new(Base::Heap, FLONUM_TAG as i32));
        emitter.perform(&part(step, Operation::Address, &[object]));
        emitter.jump(resume);
        emitter.assembler().bind(full);
        emitter.collect(BYTES, step);
        emitter.jump(fill);
    }
}

/// The test of whether a flonum is an object.
fn is_object() -> Test {
    Test::tag(0, FLONUM_TAG ^ SELF_TAG)
}

/// One of the simpler steps that `whole` is made of.
fn part(whole: &Step, operation: Operation, inputs: &[Input<Register>]) -> Step {
    Step { operation, inputs: inputs.into(), roots: None, ..whole.clone() }
}
