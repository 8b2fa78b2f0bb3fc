//! The instructions for control, calls and the heap, as the runtime's contract lays them down.

use std::mem::offset_of;

use exprsc_ir::{Callee, FunctionId};
use exprsc_regalloc::Register;
use exprsc_runtime::abi::{Bounds, Stub};
use exprsc_runtime::layout::{CODE, PROCEDURE_TAG, WORD};
use object::elf;

use super::compute::given;
use super::encode::{Encoder, Jump, x};
use super::forms::{ADD, B, BL, BLR, BR, CMP, CMP_LOW, LDP, LDR, RET, ROR, SUB, UDF};
use super::registers::{ADDRESS_SCRATCH, HEAP_POINTER, SCRATCH};
use super::{floats, frame};
use crate::backend::{
    Address, Assembler, Base, Emitter, Immediate, Input, JumpTable, Label, Operation, Relation,
    Step, Symbol, Test,
};

impl Emitter for Encoder {
    type Branch = Jump;

    fn new(assembler: Assembler<Jump>) -> Self {
        Encoder { assembler, unpaired: None }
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
        self.assembler.branch(Jump::Always, target);
    }

    fn branch(&mut self, test: Test, step: &Step, target: Label) {
        let jump = self.prepare_branch(test, &step.inputs, target);
        self.assembler.branch(jump, target);
    }

    fn switch(&mut self, table: &JumpTable, symbol: Symbol, step: &Step, default: Label) {
        let (index, entry) = (x(SCRATCH), x(ADDRESS_SCRATCH));
        let subject = self.in_register(step.inputs[0]);
        self.add_number(SCRATCH, subject, -i64::from(table.first));
        // A word that lies between two entries' has its low bits turned into high ones.
        if table.shift > 0 {
            self.put(ROR, &[index, index, table.shift.into()]);
        }
        self.put(CMP_LOW, &[index, table.entries.len() as i64]);
        self.assembler.branch(Jump::If(Relation::NotBelow), default);
        self.load(ADDRESS_SCRATCH, Input::Immediate(Immediate::tagged(symbol, 0)));
        self.put(ADD, &[entry, entry, index, WORD.ilog2().into()]);
        self.put(LDR, &[entry, entry, 0]);
        self.put(BR, &[entry]);
    }

    fn reserve(&mut self, bytes: u32, slow: Label) {
        self.add_number(HEAP_POINTER, HEAP_POINTER, -i64::from(bytes));
        let limit = Address::new(Base::Symbol(Symbol::Bounds), offset_of!(Bounds, limit) as i32);
        self.load(ADDRESS_SCRATCH, Input::Memory(limit));
        self.branch_if_below(HEAP_POINTER, ADDRESS_SCRATCH, slow);
    }

    fn collect(&mut self, bytes: u32, step: &Step) {
        self.number(SCRATCH, bytes.into());
        self.call_stub(Symbol::Collect, step);
    }

    fn barrier(&mut self, step: &Step, slow: Label) {
        const START: usize = offset_of!(Bounds, young_start);
        const { assert!(offset_of!(Bounds, young_size) == START + WORD) };
        let (start, size) = (x(SCRATCH), x(ADDRESS_SCRATCH));
        self.load(SCRATCH, Input::Immediate(Immediate::tagged(Symbol::Bounds, 0)));
        self.put(LDP, &[start, size, x(SCRATCH), START as i64]);
        self.put(SUB, &[start, given(step.inputs[1]), start]);
        self.branch_if_below(SCRATCH, ADDRESS_SCRATCH, slow);
    }

    fn remember(&mut self, step: &Step) {
        self.address(SCRATCH, step.place());
        self.call_stub(Symbol::Remember, step);
    }

    fn last_call(&mut self, function: FunctionId) {
        frame::leave_record(self);
        self.transfer(Symbol::Function(function), true);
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
            Operation::Address => self.address(step.destination(), step.place()),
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
                self.go_to(callee, inputs, true);
                self.safepoint(step);
            }
            Operation::CallForeign(id) => {
                self.load(SCRATCH, Input::Immediate(Immediate::tagged(Symbol::Foreign(id), 0)));
                self.transfer(Symbol::CallForeign, true);
            }
            Operation::TailCall(callee) => self.go_to(callee, inputs, false),
            Operation::Return => self.put(RET, &[]),
            Operation::Trap => self.put(UDF, &[]),
            other => unreachable!("{other:?} has a method of its own"),
        }
    }
}

impl Encoder {
    fn go_to(&mut self, callee: Callee, arguments: &[Input<Register>], links: bool) {
        match callee {
            Callee::Function(id) => self.transfer(Symbol::Function(id), links),
            Callee::Closure | Callee::Listed => {
                let closure = Base::Register(self.in_register(arguments[arguments.len() - 1]));
                self.load(SCRATCH, Input::Memory(Address::field(closure, PROCEDURE_TAG, CODE)));
                self.put(if links { BLR } else { BR }, &[x(SCRATCH)]);
            }
            Callee::Foreign(_) => unreachable!("it has operations of its own"),
            Callee::Service(service) => {
                self.load(
                    SCRATCH,
                    Input::Immediate(Immediate::tagged(Symbol::Service(service), 0)),
                );
                self.transfer(Symbol::Stub(Stub::of(service)), links);
            }
        }
    }

    fn transfer(&mut self, symbol: Symbol, links: bool) {
        let (form, kind) =
            if links { (BL, elf::R_AARCH64_CALL26) } else { (B, elf::R_AARCH64_JUMP26) };
        self.put(form, &[0]);
        self.link(kind, symbol, 0);
    }

    /// Code with no frame has its return address in `x30`, and makes one for the call.
    fn call_stub(&mut self, stub: Symbol, step: &Step) {
        let is_bare = self.assembler.depth() == 0;
        if is_bare {
            frame::open(self, frame::RECORD);
        }
        self.transfer(stub, true);
        if step.operation.is_safepoint() {
            self.safepoint(step);
        }
        if is_bare {
            frame::close(self, frame::RECORD);
        }
    }

    fn safepoint(&mut self, step: &Step) {
        self.assembler.safepoint(step, self.assembler.depth() / WORD as u32 - 1);
    }

    fn branch_if_below(&mut self, left: Register, right: Register, target: Label) {
        self.put(CMP, &[x(left), x(right)]);
        self.assembler.branch(Jump::If(Relation::Below), target);
    }
}
