//! The instructions for control, calls and the heap, as the runtime's contract lays them down.

use std::mem::offset_of;

use exprsc_ir::{Callee, FunctionId};
use exprsc_regalloc::Register;
use exprsc_runtime::abi::{Bounds, Stub};
use exprsc_runtime::layout::{CODE, PROCEDURE_TAG, WORD};
use iced_x86::Code::{self, *};

use super::compute::{CMP, SUB};
use super::encode::{Encoder, Jump, conditional, entry, memory, number, quad};
use super::registers::{HEAP_POINTER, SCRATCH};
use super::{floats, frame};
use crate::backend::{
    Address, Assembler, Base, Emitter, Immediate, Input, JumpTable, Label, Operation, Relation,
    Step, Symbol, Test,
};

impl Emitter for Encoder {
    type Branch = Jump;

    fn new(assembler: Assembler<Jump>) -> Self {
        Encoder::with(assembler)
    }

    fn assembler(&mut self) -> &mut Assembler<Jump> {
        &mut self.assembler
    }

    fn frame_bytes(slot_count: usize) -> u32 {
        frame::size(slot_count)
    }

    fn open_frame(&mut self, bytes: u32) {
        frame::open(self, bytes);
    }

    fn close_frame(&mut self, bytes: u32) {
        frame::close(self, bytes);
    }

    fn jump(&mut self, target: Label) {
        self.assembler.branch(Jump::ALWAYS, target);
    }

    fn branch(&mut self, test: Test, step: &Step, target: Label) {
        let unequal = (test.relation == Relation::NotEqual).then_some(target);
        let relation = self.test(test, &step.inputs, unequal);
        self.assembler.branch(conditional(relation).jumps, target);
    }

    fn switch(&mut self, table: &JumpTable, symbol: Symbol, step: &Step, default: Label) {
        self.load(SCRATCH, step.inputs[0]);
        if table.first != 0 {
            self.apply(SUB, quad(SCRATCH), Input::number(table.first.into()));
        }
        // A word that lies between two entries' has its low bits turned into high ones.
        if table.shift > 0 {
            self.put(Ror_rm64_imm8, &[quad(SCRATCH), number(table.shift)]);
        }
        self.apply(CMP, quad(SCRATCH), Input::number(table.entries.len() as i64));
        self.assembler.branch(conditional(Relation::NotBelow).jumps, default);
        self.put(Jmp_rm64, &[entry(symbol, SCRATCH)]);
    }

    fn reserve(&mut self, bytes: u32, slow: Label) {
        self.apply(SUB, quad(HEAP_POINTER), Input::number(bytes.into()));
        self.branch_if_below(HEAP_POINTER, offset_of!(Bounds, limit), slow);
    }

    fn collect(&mut self, bytes: u32, step: &Step) {
        self.load(SCRATCH, Input::number(bytes.into()));
        self.transfer(Call_rel32_64, Symbol::Collect);
        self.safepoint(step);
    }

    fn barrier(&mut self, step: &Step, slow: Label) {
        self.load(SCRATCH, step.inputs[1]);
        self.apply(SUB, quad(SCRATCH), bound(offset_of!(Bounds, young_start)));
        self.branch_if_below(SCRATCH, offset_of!(Bounds, young_size), slow);
    }

    fn remember(&mut self, step: &Step) {
        self.put(Lea_r64_m, &[quad(SCRATCH), memory(step.place())]);
        self.transfer(Call_rel32_64, Symbol::Remember);
    }

    fn last_call(&mut self, function: FunctionId) {
        let depth = self.assembler.depth();
        frame::close(self, depth);
        self.transfer(Call_rel32_64, Symbol::Function(function));
    }

    fn rotate_float(&mut self, to: Register, float: Input<Register>) {
        floats::rotate(self, to, float);
    }

    fn restore_float(&mut self, to: Register, flonum: Input<Register>) {
        floats::restore(self, to, flonum);
    }

    fn perform(&mut self, step: &Step) {
        let inputs = &step.inputs[..];
        match step.operation {
            Operation::Load => self.load(step.destination(), inputs[0]),
            Operation::Address => {
                self.put(Lea_r64_m, &[quad(step.destination()), memory(step.place())])
            }
            Operation::Store => self.store(step.place(), inputs[1]),
            Operation::Binary(operator) => {
                self.binary(operator, step.destination(), inputs[0], inputs[1])
            }
            Operation::Checked(operator) => {
                self.checked(operator, step.destination(), inputs[0], inputs[1])
            }
            Operation::Unsigned(operator) => self.unsigned(operator, step.destination(), inputs),
            Operation::Float(operator) => self.float(operator, step.destination(), inputs),
            Operation::ToFloat => self.float_of_word(step.destination(), inputs[0]),
            Operation::Truncate => self.truncate(step.destination(), inputs[0]),
            Operation::ToSingle => self.round_to_single(step.destination(), inputs[0]),
            Operation::FromSingle => self.widen_single(step.destination(), inputs[0]),
            Operation::Boolean(test) => self.boolean(test, step.destination(), inputs),
            Operation::Select(test) => self.choose(test, step.destination(), inputs),
            Operation::Call(callee) => {
                self.go_to(callee, inputs, Call_rel32_64, Call_rm64);
                self.safepoint(step);
            }
            Operation::CallForeign(id) => {
                self.load(SCRATCH, Input::Immediate(Immediate::tagged(Symbol::Foreign(id), 0)));
                self.transfer(Call_rel32_64, Symbol::CallForeign);
            }
            Operation::TailCall(callee) => self.go_to(callee, inputs, Jmp_rel32_64, Jmp_rm64),
            Operation::Return => self.put(Retnq, &[]),
            Operation::Trap => self.put(Ud2, &[]),
            other => unreachable!("{other:?} has a method of its own"),
        }
    }
}

impl Encoder {
    fn go_to(
        &mut self,
        callee: Callee,
        arguments: &[Input<Register>],
        direct: Code,
        indirect: Code,
    ) {
        match callee {
            Callee::Function(id) => self.transfer(direct, Symbol::Function(id)),
            Callee::Closure | Callee::Listed => {
                let closure = Base::Register(self.in_register(arguments[arguments.len() - 1]));
                self.put(indirect, &[memory(Address::field(closure, PROCEDURE_TAG, CODE))]);
            }
            Callee::Foreign(_) => unreachable!("it has operations of its own"),
            Callee::Service(service) => {
                self.load(
                    SCRATCH,
                    Input::Immediate(Immediate::tagged(Symbol::Service(service), 0)),
                );
                self.transfer(direct, Symbol::Stub(Stub::of(service)));
            }
        }
    }

    fn safepoint(&mut self, step: &Step) {
        self.assembler.safepoint(step, self.assembler.depth() / WORD as u32);
    }

    fn branch_if_below(&mut self, register: Register, field: usize, target: Label) {
        self.apply(CMP, quad(register), bound(field));
        self.assembler.branch(conditional(Relation::Below).jumps, target);
    }
}

fn bound(field: usize) -> Input<Register> {
    Input::Memory(Address::new(Base::Symbol(Symbol::Bounds), field as i32))
}
