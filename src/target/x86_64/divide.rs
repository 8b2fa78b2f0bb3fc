//! The instructions that work on two words at once, in `rdx` and `rax`, and destroy both.

use iced_x86::Code::*;

use super::compute::{OR, Source};
use super::encode::{Encoder, Jump, conditional, double, number, quad};
use super::registers::{LOWER, SCRATCH, UPPER};
use crate::backend::{Input, Relation};

impl Encoder {
    pub(super) fn multiply_high(&mut self, left: Source, right: Source) {
        self.load(SCRATCH, right);
        self.load(LOWER, left);
        self.put(Imul_rm64, &[quad(SCRATCH)]);
    }

    /// Operands of 32 bits get the narrow division, which on many processors is much the faster.
    pub(super) fn divide(&mut self, dividend: Source, divisor: Source) {
        let (narrow, done) = (self.assembler.new_label(), self.assembler.new_label());
        self.load(SCRATCH, divisor);
        self.load(LOWER, dividend);
        self.load(UPPER, Input::Register(LOWER));
        self.apply(OR, quad(UPPER), Input::Register(SCRATCH));
        self.put(Shr_rm64_imm8, &[quad(UPPER), number(32)]);
        self.assembler.branch(conditional(Relation::Equal).jumps, narrow);
        self.put(Cqo, &[]);
        self.put(Idiv_rm64, &[quad(SCRATCH)]);
        self.assembler.branch(Jump::ALWAYS, done);
        self.assembler.bind(narrow);
        self.put(Div_rm32, &[double(SCRATCH)]);
        self.assembler.bind(done);
    }
}
