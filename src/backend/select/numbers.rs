//! Selects arithmetic and conversions. Where the order is free, a constant is put second.

use exprsc_ir::{
    Arithmetic, Conversion, FloatArithmetic, Operand, Representation, Unsigned, Value,
};
use exprsc_regalloc::Variable;
use exprsc_runtime::layout::{self, PAYLOAD_SHIFT, TAG_BITS, TAG_MASK};

use super::selector::{Selector, variable_of};
use crate::backend::operation::{Binary, Input, Operation};

pub(super) type Source = Input<Variable>;
/// The last instruction of a computation, which has yet to be given its result.
pub(super) type Formula = (Binary, [Source; 2]);

impl Selector<'_> {
    pub(super) fn arithmetic(&mut self, result: Value, operator: Arithmetic, operands: &[Operand]) {
        let formula = self.formula(operator, operands);
        self.define(result, formula);
    }

    /// Does arithmetic for the sake of its overflow, and of `result` if that is wanted.
    pub(super) fn checked(
        &mut self,
        result: Option<Value>,
        operator: Arithmetic,
        operands: &[Operand],
    ) {
        let (binary, inputs) = self.formula(operator, operands);
        let operation = Operation::Checked(binary);
        match result {
            Some(result) => self.builder.add(operation, Some(variable_of(result)), &inputs),
            None => _ = self.builder.temporary(operation, &inputs),
        }
    }

    pub(super) fn define(&mut self, result: Value, (binary, inputs): Formula) {
        self.builder.add(Operation::Binary(binary), Some(variable_of(result)), &inputs);
    }

    fn formula(&mut self, operator: Arithmetic, operands: &[Operand]) -> Formula {
        use Arithmetic::*;
        let tagged = self.source.representation(operands[0]) != Representation::Word;
        let commutes = matches!(operator, Add | Multiply | And | Or | ExclusiveOr);
        let [left, right] = self.pair(operands, commutes);
        let negation = right.as_number().and_then(i64::checked_neg);
        match operator {
            Add => (Binary::Add, [left, right]),
            Subtract => match negation {
                Some(n) => (Binary::Add, [left, Input::number(n)]),
                None => (Binary::Subtract, [left, right]),
            },
            Multiply if !tagged => (Binary::Multiply, [left, right]),
            Multiply if right.as_number().is_some() => {
                (Binary::Multiply, [left, self.untag(right)])
            }
            Multiply => (Binary::Multiply, [self.untag(left), right]),
            Quotient => self.quotient(left, right, tagged),
            Remainder => self.remainder(left, right, tagged),
            And => (Binary::And, [left, right]),
            Or => (Binary::Or, [left, right]),
            ExclusiveOr => (Binary::ExclusiveOr, [left, right]),
            ShiftLeft => (Binary::ShiftLeft, [left, self.shift_count(right, tagged)]),
            ShiftRight if !tagged => (Binary::ShiftRight, [left, self.shift_count(right, tagged)]),
            ShiftRight => {
                let count = self.shift_count(right, tagged);
                without_tag(self.builder.binary(Binary::ShiftRight, left, count))
            }
        }
    }

    /// A constant that is out of range, in code that never runs, is made to fit an instruction.
    fn shift_count(&mut self, count: Source, tagged: bool) -> Source {
        let count = if tagged { self.untag(count) } else { count };
        match count {
            Input::Immediate(immediate) => Input::number(immediate.value & 63),
            _ => count,
        }
    }

    pub(super) fn unsigned(&mut self, result: Value, operator: Unsigned, operands: &[Operand]) {
        let mut inputs: Vec<Source> = operands.iter().map(|&word| self.input(word)).collect();
        if matches!(operator, Unsigned::ShiftRight | Unsigned::Rotate | Unsigned::RotateHalf) {
            inputs[1] = self.shift_count(inputs[1], false);
        }
        self.builder.add(Operation::Unsigned(operator), Some(variable_of(result)), &inputs);
    }

    pub(super) fn float(&mut self, result: Value, operator: FloatArithmetic, operands: &[Operand]) {
        let inputs: &[Source] = match operator {
            FloatArithmetic::SquareRoot | FloatArithmetic::Absolute => &[self.input(operands[0])],
            FloatArithmetic::Add | FloatArithmetic::Multiply => &self.pair(operands, true),
            FloatArithmetic::Subtract | FloatArithmetic::Divide => &self.pair(operands, false),
        };
        self.builder.add(Operation::Float(operator), Some(variable_of(result)), inputs);
    }

    pub(super) fn convert(&mut self, result: Value, conversion: Conversion, operand: Operand) {
        let (from, to) = (self.input(operand), Some(variable_of(result)));
        let formula = match conversion {
            Conversion::AnyNumber => return self.builder.add(Operation::Load, to, &[from]),
            Conversion::ToFloat => {
                let integer = self.untag(from);
                return self.builder.add(Operation::ToFloat, to, &[integer]);
            }
            Conversion::Truncate => {
                tag(Input::Register(self.builder.temporary(Operation::Truncate, &[from])))
            }
            Conversion::ToWord => (Binary::ShiftRight, [from, Input::number(TAG_BITS.into())]),
            Conversion::ToFixnum | Conversion::ToNatural => tag(from),
            Conversion::ToNumber => without_tag(self.shift_right(from, PAYLOAD_SHIFT - TAG_BITS)),
            Conversion::ToCharacter => self.with_low_byte(from, TAG_BITS, layout::CHARACTER_BYTE),
            Conversion::ToSymbol => self.with_low_byte(from, TAG_BITS, layout::SYMBOL_BYTE),
        };
        self.define(result, formula);
    }

    /// The immediate that holds a number, which is already shifted left by `shifted`.
    pub(super) fn with_low_byte(&mut self, number: Source, shifted: u32, byte: u64) -> Formula {
        let factor = Input::number(1 << (PAYLOAD_SHIFT - shifted));
        let payload = self.builder.binary(Binary::Multiply, number, factor);
        (Binary::Add, [payload, Input::number(byte as i64)])
    }

    pub(super) fn untag(&mut self, fixnum: Source) -> Source {
        self.shift_right(fixnum, TAG_BITS)
    }

    pub(super) fn shift_right(&mut self, word: Source, by: u32) -> Source {
        match word.as_number() {
            Some(n) => Input::number(n >> by),
            None if by == 0 => word,
            None => self.builder.binary(Binary::ShiftRight, word, Input::number(by.into())),
        }
    }

    fn pair(&mut self, operands: &[Operand], commutes: bool) -> [Source; 2] {
        let (left, right) = (self.input(operands[0]), self.input(operands[1]));
        if commutes && belongs_second(left, right) { [right, left] } else { [left, right] }
    }
}

/// The fixnum that stands for `integer`.
pub(super) fn tag(integer: Source) -> Formula {
    (Binary::Multiply, [integer, Input::number(layout::fixnum(1) as i64)])
}

/// The fixnum that is left of `word` when the bits of its tag are cleared.
pub(super) fn without_tag(word: Source) -> Formula {
    (Binary::And, [word, Input::number(!TAG_MASK as i64)])
}

/// Instructions take their immediate, or else their memory operand, last.
fn belongs_second(left: Source, right: Source) -> bool {
    matches!((left, right), (Input::Immediate(_), _) | (Input::Memory(_), Input::Register(_)))
}
