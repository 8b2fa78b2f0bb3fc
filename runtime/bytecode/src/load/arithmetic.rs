//! Translates arithmetic. A constant operand goes into the step if there is a code for that.

use super::operands::Operand;
use super::translator::Translator;
use crate::refusal::Result;
use crate::step::{Code, Slot, Step};

impl Translator<'_> {
    pub(super) fn unary(&mut self, code: Code, shift: u32, constant: u64) -> Result {
        let [input] = self.pop_slots()?;
        self.define(Step { small: shift as u8, ..Step::new(code, &[Slot::NONE, input], constant) })
    }

    pub(super) fn binary(&mut self, code: Code, tag_bits: u32) -> Result {
        let inputs = self.operands.pop()?;
        let step = self.formula(code, tag_bits, inputs);
        self.define(step)
    }

    pub(super) fn ternary(&mut self, code: Code) -> Result {
        let [first, second, third] = self.pop_slots()?;
        self.define(Step::new(code, &[Slot::NONE, first, second, third], 0))
    }

    /// The step for an operation on two inputs, which has yet to be given its result.
    pub(super) fn formula(&mut self, code: Code, tag_bits: u32, inputs: [Operand; 2]) -> Step {
        let commutes = matches!(code, Code::Add | Code::Multiply | Code::And | Code::Equal);
        let [left, right] = match inputs {
            [left, right] if commutes && left.constant().is_some() => [right, left],
            _ => inputs,
        };
        let left = left.slot(self.assembly);
        let step = match right.constant().and_then(|bits| with_constant(code, tag_bits, bits)) {
            Some((code, constant)) => Step::new(code, &[Slot::NONE, left], constant),
            None => Step::new(code, &[Slot::NONE, left, right.slot(self.assembly)], 0),
        };
        Step { small: tag_bits as u8, ..step }
    }
}

fn with_constant(code: Code, tag_bits: u32, bits: u64) -> Option<(Code, u64)> {
    Some(match code {
        Code::Add => (Code::AddConstant, bits),
        Code::Subtract => (Code::AddConstant, (bits as i64).checked_neg()? as u64),
        Code::Multiply => (Code::MultiplyConstant, (bits as i64 >> tag_bits) as u64),
        Code::And => (Code::AndConstant, bits),
        Code::Equal => (Code::EqualConstant, bits),
        Code::Less => (Code::LessConstant, bits),
        Code::Below => (Code::BelowConstant, bits),
        _ => return None,
    })
}
