//! The instructions for floats, which are those of SSE2.
//!
//! An instruction that writes only the lower half of a register would wait for the upper half, so
//! moves copy all of one, and conversions clear it first.

use exprsc_ir::FloatArithmetic;
use exprsc_regalloc::Register;
use exprsc_runtime::layout::{SELF_TAG_BIAS, SELF_TAG_EXCESS, SELF_TAG_ROTATION};
use iced_x86::Code::*;

use super::compute::{ADD, SUB, Source, commute};
use super::encode::{Encoder, Jump, double, memory, number, operand, quad};
use super::registers::{FLOAT_SCRATCH, SCRATCH};
use crate::backend::{Address, Input, Label, Relation, Width};

/// The predicate of `cmpsd` that holds if its operands differ or either is not a number.
const UNEQUAL: u8 = 4;

pub(super) fn rotate(encoder: &mut Encoder, to: Register, float: Source) {
    encoder.put(Movq_rm64_xmm, &[quad(to), operand(float)]);
    encoder.apply(ADD, quad(to), Input::float(SELF_TAG_BIAS));
    encoder.put(Rol_rm64_imm8, &[quad(to), number(SELF_TAG_ROTATION)]);
}

pub(super) fn restore(encoder: &mut Encoder, to: Register, flonum: Source) {
    encoder.load(SCRATCH, flonum);
    encoder.put(Ror_rm64_imm8, &[quad(SCRATCH), number(SELF_TAG_ROTATION)]);
    encoder.apply(SUB, quad(SCRATCH), Input::float(SELF_TAG_EXCESS));
    encoder.put(Movq_xmm_rm64, &[quad(to), quad(SCRATCH)]);
}

impl Encoder {
    /// An immediate is the bits of a constant.
    pub(super) fn load_float(&mut self, to: Register, from: Source) {
        match (from, from.as_number()) {
            (_, Some(0)) => self.put(Xorps_xmm_xmmm128, &[quad(to), quad(to)]),
            (_, Some(bits)) => self.load_float(to, Input::float(bits as u64)),
            (Input::Register(from), _) => self.put(Movaps_xmm_xmmm128, &[quad(to), quad(from)]),
            (Input::Memory(Address { width: Width::Single, .. }), _) => {
                self.put(Movss_xmm_xmmm32, &[quad(to), operand(from)]);
                self.put(Cvtss2sd_xmm_xmmm32, &[quad(to), quad(to)]);
            }
            _ => self.put(Movsd_xmm_xmmm64, &[quad(to), operand(from)]),
        }
    }

    pub(super) fn store_single(&mut self, to: Address<Register>, from: Source) {
        self.round_to_single(FLOAT_SCRATCH, from);
        self.put(Movss_xmmm32_xmm, &[memory(to), quad(FLOAT_SCRATCH)]);
    }

    /// One of the inputs is in `to` already: the first, unless they commute.
    pub(super) fn float(&mut self, operator: FloatArithmetic, to: Register, inputs: &[Source]) {
        let (code, other) = match operator {
            FloatArithmetic::Add => (Addsd_xmm_xmmm64, commute(to, inputs[0], inputs[1]).1),
            FloatArithmetic::Multiply => (Mulsd_xmm_xmmm64, commute(to, inputs[0], inputs[1]).1),
            FloatArithmetic::Subtract => (Subsd_xmm_xmmm64, inputs[1]),
            FloatArithmetic::Divide => (Divsd_xmm_xmmm64, inputs[1]),
            FloatArithmetic::SquareRoot => (Sqrtsd_xmm_xmmm64, inputs[0]),
            FloatArithmetic::Absolute => {
                self.load_float(FLOAT_SCRATCH, Input::number(i64::MAX));
                (Andps_xmm_xmmm128, Input::Register(FLOAT_SCRATCH))
            }
        };
        self.put(code, &[quad(to), operand(other)]);
    }

    pub(super) fn float_of_word(&mut self, to: Register, word: Source) {
        self.load_float(to, Input::number(0));
        self.put(Cvtsi2sd_xmm_rm64, &[quad(to), operand(word)]);
    }

    pub(super) fn round_to_single(&mut self, to: Register, float: Source) {
        self.load_float(to, float);
        self.put(Cvtsd2ss_xmm_xmmm64, &[quad(to), quad(to)]);
    }

    pub(super) fn widen_single(&mut self, to: Register, single: Source) {
        self.load_float(to, single);
        self.put(Cvtss2sd_xmm_xmmm32, &[quad(to), quad(to)]);
    }

    pub(super) fn truncate(&mut self, to: Register, float: Source) {
        self.put(Cvttsd2si_r64_xmmm64, &[quad(to), operand(float)]);
    }

    /// As [`Encoder::test`]. To `ucomisd`, what is not a number is both equal and below.
    pub(super) fn compare_floats(
        &mut self,
        relation: Relation,
        inputs: &[Source],
        unequal: Option<Label>,
    ) -> Relation {
        if matches!(relation, Relation::Equal | Relation::NotEqual) && unequal.is_none() {
            self.load_float(FLOAT_SCRATCH, inputs[0]);
            self.put(
                Cmpsd_xmm_xmmm64_imm8,
                &[quad(FLOAT_SCRATCH), operand(inputs[1]), number(UNEQUAL)],
            );
            self.put(Movd_rm32_xmm, &[double(SCRATCH), quad(FLOAT_SCRATCH)]);
            self.put(Test_rm32_r32, &[double(SCRATCH), double(SCRATCH)]);
            return relation;
        }
        self.put(Ucomisd_xmm_xmmm64, &[operand(inputs[0]), operand(inputs[1])]);
        if let Some(unequal) = unequal {
            self.assembler.branch(Jump::UNORDERED, unequal);
        }
        match relation {
            Relation::Greater => Relation::Above,
            Relation::NotGreater => Relation::NotAbove,
            Relation::Less => Relation::Below,
            Relation::NotLess => Relation::NotBelow,
            equality => equality,
        }
    }
}
