//! The instructions for floats.

use exprsc_ir::FloatArithmetic;
use exprsc_regalloc::Register;
use exprsc_runtime::layout::{SELF_TAG_BIAS, SELF_TAG_EXCESS, SELF_TAG_ROTATION};

use super::compute::{Source, given};
use super::encode::{Encoder, x};
use super::forms::*;
use super::registers::{ADDRESS_SCRATCH, SCRATCH, ZERO};
use crate::backend::Input;

pub(super) fn rotate(encoder: &mut Encoder, to: Register, float: Source) {
    encoder.put(FMOV_BITS, &[x(to), given(float)]);
    encoder.number(SCRATCH, SELF_TAG_BIAS as i64);
    encoder.put(ADD, &[x(to), x(to), x(SCRATCH), 0]);
    encoder.put(EXTR, &[x(to), x(to), x(to), (u64::BITS - SELF_TAG_ROTATION).into()]);
}

pub(super) fn restore(encoder: &mut Encoder, to: Register, flonum: Source) {
    encoder.put(EXTR, &[x(SCRATCH), given(flonum), given(flonum), SELF_TAG_ROTATION.into()]);
    encoder.number(ADDRESS_SCRATCH, SELF_TAG_EXCESS as i64);
    encoder.put(SUB, &[x(SCRATCH), x(SCRATCH), x(ADDRESS_SCRATCH)]);
    encoder.put(FMOV_WORD, &[x(to), x(SCRATCH)]);
}

impl Encoder {
    /// Loads another register, or the constant whose bits are an immediate.
    pub(super) fn load_float(&mut self, to: Register, from: Source) {
        match from.as_number() {
            Some(0) => self.put(FMOV_WORD, &[x(to), x(ZERO)]),
            Some(bits) => self.load(to, Input::float(bits as u64)),
            None => self.put(FMOV, &[x(to), given(from)]),
        }
    }

    pub(super) fn float(&mut self, operator: FloatArithmetic, to: Register, inputs: &[Source]) {
        let form = match operator {
            FloatArithmetic::Add => FADD,
            FloatArithmetic::Subtract => FSUB,
            FloatArithmetic::Multiply => FMUL,
            FloatArithmetic::Divide => FDIV,
            FloatArithmetic::SquareRoot => FSQRT,
            FloatArithmetic::Absolute => FABS,
        };
        let operands = [x(to), given(inputs[0]), given(inputs[inputs.len() - 1])];
        self.put(form, &operands[..=inputs.len()]);
    }

    pub(super) fn float_of_word(&mut self, to: Register, word: Source) {
        self.put(SCVTF, &[x(to), given(word)]);
    }

    pub(super) fn round_to_single(&mut self, to: Register, float: Source) {
        self.put(FCVT_ROUND, &[x(to), given(float)]);
    }

    pub(super) fn widen_single(&mut self, to: Register, single: Source) {
        self.put(FCVT_WIDEN, &[x(to), given(single)]);
    }

    pub(super) fn truncate(&mut self, to: Register, float: Source) {
        self.put(FCVTZS, &[x(to), given(float)]);
    }
}
