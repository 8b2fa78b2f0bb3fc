//! The instructions for moves, arithmetic and tests. Any of them may change the flags.

use exprsc_regalloc::Register;
use exprsc_runtime::layout::{FALSE, TRUE};
use iced_x86::Code::{self, *};

use super::encode::{
    Encoder, Operand, byte, conditional, double, memory, number, operand, quad, scaled,
};
use super::registers::SCRATCH;
use crate::machine::{Address, Binary, Comparison, Input, Test, Width};

type Source = Input<Register>;

/// The forms of a two-operand instruction: from a register or memory to a register, and from an
/// 8-bit or a 32-bit immediate to a register or memory.
pub(super) struct Family(Code, Code, Code);

pub(super) const ADD: Family = Family(Add_r64_rm64, Add_rm64_imm8, Add_rm64_imm32);
pub(super) const SUB: Family = Family(Sub_r64_rm64, Sub_rm64_imm8, Sub_rm64_imm32);
pub(super) const CMP: Family = Family(Cmp_r64_rm64, Cmp_rm64_imm8, Cmp_rm64_imm32);
const CMP32: Family = Family(Cmp_r32_rm32, Cmp_rm32_imm8, Cmp_rm32_imm32);

impl Encoder {
    pub(super) fn apply(&mut self, family: Family, to: Operand, from: Source) {
        let code = match from {
            Input::Immediate(_) if from.as_number().is_some_and(|n| i8::try_from(n).is_ok()) => {
                family.1
            }
            Input::Immediate(_) => family.2,
            _ => family.0,
        };
        self.put(code, &[to, operand(from)]);
    }

    pub(super) fn load(&mut self, to: Register, from: Source) {
        let (code, to) = match (from, from.as_number()) {
            (Input::Register(same), _) if same == to => return,
            (_, Some(0)) => return self.put(Xor_r32_rm32, &[double(to), double(to)]),
            (_, Some(-0x8000_0000..0)) => (Mov_rm64_imm32, quad(to)),
            (Input::Immediate(_), None | Some(0..=0xffff_ffff)) => (Mov_r32_imm32, double(to)),
            (Input::Immediate(_), _) => (Mov_r64_imm64, quad(to)),
            (Input::Memory(Address { width: Width::Bits32, .. }), _) => (Mov_r32_rm32, double(to)),
            _ => (Mov_r64_rm64, quad(to)),
        };
        self.put(code, &[to, operand(from)]);
    }

    pub(super) fn store(&mut self, to: Address<Register>, from: Source) {
        if matches!(from, Input::Immediate(short) if i32::try_from(short.value).is_ok()) {
            self.put(Mov_rm64_imm32, &[memory(to), operand(from)]);
        } else {
            let from = self.in_register(from);
            self.put(Mov_rm64_r64, &[memory(to), quad(from)]);
        }
    }

    /// The input's register, or else the scratch register loaded with it.
    pub(super) fn in_register(&mut self, input: Source) -> Register {
        input.as_register().unwrap_or_else(|| {
            self.load(SCRATCH, input);
            SCRATCH
        })
    }

    pub(super) fn binary(&mut self, operator: Binary, to: Register, left: Source, right: Source) {
        match (operator, right.as_number()) {
            (Binary::Add, _) => self.add(to, commute(to, left, right)),
            (Binary::Subtract, _) => self.apply(SUB, quad(to), right),
            (Binary::ShiftRight, _) => self.put(Sar_rm64_imm8, &[quad(to), operand(right)]),
            (Binary::Multiply, Some(factor)) => self.scale(to, left, factor),
            (Binary::Multiply, None) => {
                let (left, right) = commute(to, left, right);
                self.load(to, left);
                self.put(Imul_r64_rm64, &[quad(to), operand(right)]);
            }
        }
    }

    fn add(&mut self, to: Register, (left, right): (Source, Source)) {
        let sum = match (left, right, right.as_number()) {
            (Input::Register(a), Input::Register(b), _) if a != to => {
                scaled(Some(a), Some(b), 1, 0)
            }
            (Input::Register(a), _, Some(n)) if a != to => scaled(Some(a), None, 1, n as i32),
            _ => {
                self.load(to, left);
                return match right.as_number() {
                    Some(n @ -0x7fff_ffff..0) => self.apply(SUB, quad(to), Input::number(-n)),
                    _ => self.apply(ADD, quad(to), right),
                };
            }
        };
        self.put(Lea_r64_m, &[quad(to), sum]);
    }

    fn scale(&mut self, to: Register, from: Source, factor: i64) {
        match (from, factor) {
            (Input::Register(x), 2 | 3 | 5 | 9) => {
                self.put(Lea_r64_m, &[quad(to), scaled(Some(x), Some(x), factor as u32 - 1, 0)]);
            }
            (Input::Register(x), 4 | 8) if x != to => {
                self.put(Lea_r64_m, &[quad(to), scaled(None, Some(x), factor as u32, 0)]);
            }
            (_, 2..) if factor.count_ones() == 1 => {
                self.load(to, from);
                self.put(Shl_rm64_imm8, &[quad(to), number(factor.trailing_zeros())]);
            }
            (_, -128..128) => {
                self.put(Imul_r64_rm64_imm8, &[quad(to), operand(from), number(factor)])
            }
            _ => self.put(Imul_r64_rm64_imm32, &[quad(to), operand(from), number(factor)]),
        }
    }

    pub(super) fn boolean(&mut self, test: Test, to: Register, inputs: &[Source]) {
        self.test(test, inputs);
        self.put(conditional(test.relation).set, &[byte(to)]);
        self.put(Movzx_r32_rm8, &[double(to), byte(to)]);
        self.put(
            Lea_r32_m,
            &[double(to), scaled(None, Some(to), (TRUE - FALSE) as u32, FALSE as i32)],
        );
    }

    /// One of the two choices is in `to` already.
    pub(super) fn choose(&mut self, test: Test, to: Register, inputs: &[Source]) {
        self.test(test, inputs);
        let (first, second) = (inputs[test.inputs()], inputs[test.inputs() + 1]);
        let (test, other) =
            if first == Input::Register(to) { (test.negated(), second) } else { (test, first) };
        self.put(conditional(test.relation).choose, &[quad(to), operand(other)]);
    }

    /// Sets the flags for the test's relation.
    pub(super) fn test(&mut self, test: Test, inputs: &[Source]) {
        match test.comparison {
            Comparison::Inputs => self.compare(inputs[0], inputs[1]),
            Comparison::Tag { tag, mask } => self.test_tag(inputs[0], tag, mask),
        }
    }

    fn compare(&mut self, left: Source, right: Source) {
        match (left, right) {
            (Input::Register(x), _) if right.as_number() == Some(0) => {
                self.put(Test_rm64_r64, &[quad(x), quad(x)]);
            }
            (Input::Memory(x), Input::Immediate(_)) => {
                self.apply(if x.width == Width::Bits32 { CMP32 } else { CMP }, memory(x), right);
            }
            (Input::Memory(x), Input::Register(y)) => self.put(Cmp_rm64_r64, &[memory(x), quad(y)]),
            _ => {
                let left = self.in_register(left);
                self.apply(CMP, quad(left), right);
            }
        }
    }

    fn test_tag(&mut self, mut value: Source, tag: u8, mask: i32) {
        let low_byte = |value| match value {
            Input::Register(register) => byte(register),
            _ => operand(value),
        };
        if mask == 0xff {
            return self.put(Cmp_rm8_imm8, &[low_byte(value), number(tag)]);
        }
        let in_low_byte = u8::try_from(mask).is_ok();
        if tag != 0 {
            let untagged = scaled(Some(self.in_register(value)), None, 1, -i32::from(tag));
            self.put(Lea_r64_m, &[quad(SCRATCH), untagged]);
            value = Input::Register(SCRATCH);
        }
        if in_low_byte {
            self.put(Test_rm8_imm8, &[low_byte(value), number(mask)]);
        } else {
            self.put(Test_rm64_imm32, &[operand(value), number(mask)]);
        }
    }
}

/// Orders two commuting inputs so that loading the first into `to` does not disturb the second.
fn commute(to: Register, left: Source, right: Source) -> (Source, Source) {
    let in_place = Input::Register(to);
    let swap = left != in_place && (right == in_place || matches!(right, Input::Memory(_)));
    if swap { (right, left) } else { (left, right) }
}
