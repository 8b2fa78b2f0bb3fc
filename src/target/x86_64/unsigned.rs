//! The instructions for unsigned words. Those that multiply or divide destroy `rdx` and `rax`.

use exprsc_ir::Unsigned;
use exprsc_regalloc::Register;
use iced_x86::Code::*;

use super::compute::{Source, commute};
use super::encode::{Encoder, byte, double, operand, quad};
use super::registers::{LOWER, SCRATCH, SHIFT_COUNT, UPPER};
use crate::backend::Input;

impl Encoder {
    pub(super) fn unsigned(&mut self, operator: Unsigned, to: Register, inputs: &[Source]) {
        let (left, right) = (inputs[0], inputs[1]);
        match operator {
            Unsigned::ShiftRight => self.shift([Shr_rm64_imm8, Shr_rm64_CL], to, left, right),
            Unsigned::Rotate => self.shift([Ror_rm64_imm8, Ror_rm64_CL], to, left, right),
            Unsigned::RotateHalf => self.rotate_half(to, left, right),
            Unsigned::MultiplyHigh => {
                self.load(SCRATCH, right);
                self.load(LOWER, left);
                self.put(Mul_rm64, &[quad(SCRATCH)]);
            }
            Unsigned::Quotient | Unsigned::Remainder => {
                self.load(SCRATCH, right);
                self.load(LOWER, left);
                self.load(UPPER, Input::number(0));
                self.put(Div_rm64, &[quad(SCRATCH)]);
            }
            Unsigned::ProductRemainder => {
                let (left, right) = commute(LOWER, left, right);
                self.load(SCRATCH, inputs[2]);
                self.load(LOWER, left);
                self.put(Mul_rm64, &[operand(right)]);
                self.put(Div_rm64, &[quad(SCRATCH)]);
            }
        }
    }

    /// The move clears the upper half, which a rotation by nothing might not.
    fn rotate_half(&mut self, to: Register, word: Source, count: Source) {
        match count.as_number() {
            Some(by) if by % 32 != 0 => self.put(Ror_rm32_imm8, &[double(to), operand(count)]),
            Some(_) => self.put(Mov_r32_rm32, &[double(to), double(to)]),
            None => {
                self.load(SCRATCH, word);
                self.load(SHIFT_COUNT, count);
                self.put(Ror_rm32_CL, &[double(SCRATCH), byte(SHIFT_COUNT)]);
                self.put(Mov_r32_rm32, &[double(to), double(SCRATCH)]);
            }
        }
    }
}
