//! The instructions for unsigned words.

use exprsc_ir::Unsigned;
use exprsc_regalloc::Register;

use super::compute::{Source, given};
use super::encode::{Encoder, Jump, x};
use super::forms::*;
use super::registers::{ADDRESS_SCRATCH, SCRATCH};
use crate::backend::Relation;

/// What the division of two words by one destroys, besides the scratch registers.
pub(super) const DIVISION_REGISTERS: [Register; 4] =
    [Register::integer(12), Register::integer(13), Register::integer(14), Register::integer(15)];

const HALF: i64 = 32;

impl Encoder {
    pub(super) fn unsigned(&mut self, operator: Unsigned, to: Register, inputs: &[Source]) {
        let (to, left, right) = (x(to), given(inputs[0]), || given(inputs[1]));
        match (operator, inputs[1].as_number()) {
            (Unsigned::ShiftRight, Some(by)) => self.put(LSR, &[to, left, by]),
            (Unsigned::ShiftRight, None) => self.put(LSR_BY, &[to, left, right()]),
            (Unsigned::Rotate, Some(by)) => self.put(EXTR, &[to, left, left, by]),
            (Unsigned::Rotate, None) => self.put(ROR_BY, &[to, left, right()]),
            (Unsigned::RotateHalf, _) => self.put(ROR_32_BY, &[to, left, right()]),
            (Unsigned::MultiplyHigh, _) => self.put(UMULH, &[to, left, right()]),
            (Unsigned::Quotient, _) => self.put(UDIV, &[to, left, right()]),
            (Unsigned::Remainder, _) => {
                self.put(UDIV, &[x(SCRATCH), left, right()]);
                self.put(MSUB, &[to, x(SCRATCH), right(), left]);
            }
            (Unsigned::ProductRemainder, _) => {
                self.put(UMULH, &[x(SCRATCH), left, right()]);
                self.put(MUL, &[x(ADDRESS_SCRATCH), left, right()]);
                self.long_remainder(to, given(inputs[2]));
            }
        }
    }

    /// Divides the two words in the scratch registers, half a word at a time, by Knuth's Algorithm
    /// D (Seminumerical Algorithms, 4.3.1). The estimate of a digit is at most two too large.
    fn long_remainder(&mut self, to: i64, modulus: i64) {
        let [upper, lower] = [SCRATCH, ADDRESS_SCRATCH].map(x);
        let [divisor, shift, part, digit] = DIVISION_REGISTERS.map(x);
        self.put(MOV, &[divisor, modulus]);
        self.put(CLZ, &[shift, divisor]);
        self.put(EOR_LOGICAL, &[digit, shift, 63]);
        self.put(LSR, &[part, lower, 1]);
        self.put(LSR_BY, &[part, part, digit]);
        [divisor, upper, lower].into_iter().for_each(|it| self.put(LSL_BY, &[it, it, shift]));
        self.put(ORR, &[upper, upper, part]);
        for _ in 0..2 {
            self.put(LSR, &[part, divisor, HALF]);
            self.put(UDIV, &[digit, upper, part]);
            self.put(MSUB, &[upper, digit, part, upper]);
            self.put(EXTR, &[upper, upper, lower, HALF]);
            self.put(LSL, &[lower, lower, HALF]);
            self.put(AND_LOGICAL, &[part, divisor, u32::MAX.into()]);
            self.put(MUL, &[part, part, digit]);
            let right = self.assembler.new_label();
            self.put(SUBS, &[upper, upper, part]);
            self.assembler.branch(Jump::If(Relation::NotBelow), right);
            self.put(ADDS, &[upper, upper, divisor]);
            self.assembler.branch(Jump::If(Relation::NotBelow), right);
            self.put(ADD, &[upper, upper, divisor, 0]);
            self.assembler.bind(right);
        }
        self.put(LSR_BY, &[to, upper, shift]);
    }
}
