//! The instructions for moves, arithmetic and tests. Any of them may change the flags, except a
//! move that comes between checked arithmetic and its test.

use exprsc_regalloc::{Class, Register};
use exprsc_runtime::layout::{FALSE, HEADED_TAG, HEADER, TAG_MASK, TRUE};
use iced_x86::Code::{self, *};

use super::encode::{
    Encoder, Operand, byte, conditional, double, half, memory, number, operand, quad, scaled,
};
use super::registers::{SCRATCH, SHIFT_COUNT};
use crate::backend::{Address, Base, Binary, Comparison, Input, Label, Relation, Test, Width};

pub(super) type Source = Input<Register>;

/// The forms of a two-operand instruction: from a register or memory to a register, and from an
/// 8-bit or a 32-bit immediate to a register or memory.
pub(super) struct Family(Code, Code, Code);

pub(super) const ADD: Family = Family(Add_r64_rm64, Add_rm64_imm8, Add_rm64_imm32);
pub(super) const SUB: Family = Family(Sub_r64_rm64, Sub_rm64_imm8, Sub_rm64_imm32);
pub(super) const CMP: Family = Family(Cmp_r64_rm64, Cmp_rm64_imm8, Cmp_rm64_imm32);
const CMP32: Family = Family(Cmp_r32_rm32, Cmp_rm32_imm8, Cmp_rm32_imm32);
const AND: Family = Family(And_r64_rm64, And_rm64_imm8, And_rm64_imm32);
pub(super) const OR: Family = Family(Or_r64_rm64, Or_rm64_imm8, Or_rm64_imm32);
const XOR: Family = Family(Xor_r64_rm64, Xor_rm64_imm8, Xor_rm64_imm32);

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
            _ if to.class() == Class::Float => return self.load_float(to, from),
            (_, Some(0)) if !self.overflow_pending => {
                return self.put(Xor_r32_rm32, &[double(to), double(to)]);
            }
            (_, Some(-0x8000_0000..0)) => (Mov_rm64_imm32, quad(to)),
            (Input::Immediate(_), None | Some(0..=0xffff_ffff)) => (Mov_r32_imm32, double(to)),
            (Input::Immediate(_), _) => (Mov_r64_imm64, quad(to)),
            (Input::Memory(Address { width, .. }), _) => match width {
                Width::Bits8 => (Movzx_r32_rm8, double(to)),
                Width::Bits16 => (Movzx_r32_rm16, double(to)),
                Width::Bits32 => (Mov_r32_rm32, double(to)),
                Width::Signed8 => (Movsx_r64_rm8, quad(to)),
                Width::Signed16 => (Movsx_r64_rm16, quad(to)),
                Width::Signed32 => (Movsxd_r64_rm32, quad(to)),
                _ => (Mov_r64_rm64, quad(to)),
            },
            _ => (Mov_r64_rm64, quad(to)),
        };
        self.put(code, &[to, operand(from)]);
    }

    pub(super) fn store(&mut self, to: Address<Register>, from: Source) {
        let is_short =
            matches!(from, Input::Immediate(short) if i32::try_from(short.value).is_ok());
        let (code, from) = match (to.width, from.as_number()) {
            (Width::Bits8 | Width::Signed8, Some(n)) => (Mov_rm8_imm8, number(n as u8)),
            (Width::Bits8 | Width::Signed8, None) => (Mov_rm8_r8, byte(self.in_register(from))),
            (Width::Bits16 | Width::Signed16, _) => (Mov_rm16_r16, half(self.in_register(from))),
            (Width::Bits32 | Width::Signed32, Some(n)) => (Mov_rm32_imm32, number(n as i32)),
            (Width::Bits32 | Width::Signed32, None) => {
                (Mov_rm32_r32, double(self.in_register(from)))
            }
            (Width::Single, _) => return self.store_single(to, from),
            _ if is_short => (Mov_rm64_imm32, operand(from)),
            _ => match self.in_register(from) {
                float if float.class() == Class::Float => (Movsd_xmmm64_xmm, quad(float)),
                integer => (Mov_rm64_r64, quad(integer)),
            },
        };
        self.put(code, &[memory(to), from]);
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
            (Binary::Multiply, Some(factor)) => self.scale(to, left, factor),
            (Binary::Multiply, None) => self.multiply(to, left, right),
            (Binary::MultiplyHigh, _) => self.multiply_high(left, right),
            (Binary::Quotient | Binary::Remainder, _) => self.divide(left, right),
            (Binary::And, _) => self.combine(AND, to, left, right),
            (Binary::Or, _) => self.combine(OR, to, left, right),
            (Binary::ExclusiveOr, _) => self.combine(XOR, to, left, right),
            (Binary::ShiftLeft, _) => self.shift([Shl_rm64_imm8, Shl_rm64_CL], to, left, right),
            (Binary::ShiftRight, _) => self.shift([Sar_rm64_imm8, Sar_rm64_CL], to, left, right),
        }
    }

    /// Uses only instructions that set the overflow flag.
    pub(super) fn checked(&mut self, operator: Binary, to: Register, left: Source, right: Source) {
        match operator {
            Binary::Add => self.combine(ADD, to, left, right),
            Binary::Multiply if right.as_number() == Some(2) => {
                self.load(to, left);
                self.apply(ADD, quad(to), Input::Register(to));
            }
            Binary::Multiply => self.multiply(to, left, right),
            _ => self.binary(operator, to, left, right),
        }
        self.overflow_pending = true;
    }

    /// Applies an operation whose inputs commute.
    fn combine(&mut self, family: Family, to: Register, left: Source, right: Source) {
        let (left, right) = commute(to, left, right);
        self.load(to, left);
        self.apply(family, quad(to), right);
    }

    fn multiply(&mut self, to: Register, left: Source, right: Source) {
        match right.as_number() {
            Some(-128..128) => {
                self.put(Imul_r64_rm64_imm8, &[quad(to), operand(left), operand(right)])
            }
            Some(_) => self.put(Imul_r64_rm64_imm32, &[quad(to), operand(left), operand(right)]),
            None => {
                let (left, right) = commute(to, left, right);
                self.load(to, left);
                self.put(Imul_r64_rm64, &[quad(to), operand(right)]);
            }
        }
    }

    pub(super) fn shift(
        &mut self,
        [fixed, variable]: [Code; 2],
        to: Register,
        word: Source,
        count: Source,
    ) {
        if count.as_number().is_some() {
            return self.put(fixed, &[quad(to), operand(count)]);
        }
        self.load(SCRATCH, word);
        self.load(SHIFT_COUNT, count);
        self.put(variable, &[quad(SCRATCH), byte(SHIFT_COUNT)]);
        self.load(to, Input::Register(SCRATCH));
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
            _ => self.multiply(to, from, Input::number(factor)),
        }
    }

    pub(super) fn boolean(&mut self, test: Test, to: Register, inputs: &[Source]) {
        let relation = self.test(test, inputs, None);
        self.put(conditional(relation).set, &[byte(to)]);
        self.put(Movzx_r32_rm8, &[double(to), byte(to)]);
        self.put(
            Lea_r32_m,
            &[double(to), scaled(None, Some(to), (TRUE - FALSE) as u32, FALSE as i32)],
        );
    }

    /// One of the two choices is in `to` already.
    pub(super) fn choose(&mut self, test: Test, to: Register, inputs: &[Source]) {
        let relation = self.test(test, inputs, None);
        let (first, second) = (inputs[test.inputs()], inputs[test.inputs() + 1]);
        let (relation, other) = if first == Input::Register(to) {
            (relation.opposite(), second)
        } else {
            (relation, first)
        };
        if to.class() == Class::Integer {
            return self.put(conditional(relation).choose, &[quad(to), operand(other)]);
        }
        let chosen = self.assembler.new_label();
        self.assembler.branch(conditional(relation.opposite()).jumps, chosen);
        self.load(to, other);
        self.assembler.bind(chosen);
    }

    /// Sets the flags, and returns the relation that they show if the test holds. A test of two
    /// parts goes to `unequal`, if that is given, as soon as one has failed.
    pub(super) fn test(
        &mut self,
        test: Test,
        inputs: &[Source],
        unequal: Option<Label>,
    ) -> Relation {
        match test.comparison {
            Comparison::Inputs => self.compare(inputs[0], inputs[1]),
            Comparison::Tag { tag, mask } => self.test_tag(inputs[0], tag, mask),
            Comparison::Header(width) => self.test_header(width, inputs, unequal),
            Comparison::Floats => return self.compare_floats(test.relation, inputs, unequal),
            Comparison::Overflow => self.overflow_pending = false,
        }
        test.relation
    }

    fn test_header(&mut self, width: Width, inputs: &[Source], unequal: Option<Label>) {
        let end = self.assembler.new_label();
        self.test_tag(inputs[0], HEADED_TAG as u8, TAG_MASK as i32);
        self.assembler.branch(conditional(Relation::NotEqual).jumps, unequal.unwrap_or(end));
        // The test of the tag has left the object's address in the scratch register.
        let header = Address::word(Base::Register(SCRATCH), HEADER);
        match width {
            Width::Bits8 => self.put(Cmp_rm8_imm8, &[memory(header), operand(inputs[1])]),
            _ => self.compare(Input::Memory(header), inputs[1]),
        }
        self.assembler.bind(end);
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
pub(super) fn commute(to: Register, left: Source, right: Source) -> (Source, Source) {
    let in_place = Input::Register(to);
    let swap = left != in_place && (right == in_place || matches!(right, Input::Memory(_)));
    if swap { (right, left) } else { (left, right) }
}
