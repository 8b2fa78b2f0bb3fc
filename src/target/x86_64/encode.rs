//! Encodes instructions through iced-x86, and notes the fields that the linker fills in.
//!
//! The executable is not position independent and lies in the lowest 2 GB, so the address of a
//! symbol fits in a 32-bit immediate or displacement.

use exprsc_regalloc::{Class, Register};
use iced_x86::{self as iced, Code, Instruction, MemoryOperand};
use object::elf;

use super::registers::{HEAP_POINTER, STACK_POINTER};
use crate::backend::{
    Address, Assembler, Base, Branch, Immediate, Input, Relation, Relocation, Symbol,
};

pub(super) struct Encoder {
    pub assembler: Assembler<Jump>,
    /// Whether the flags hold an overflow that has yet to be tested.
    pub overflow_pending: bool,
    iced: iced::Encoder,
}

/// An operand of an instruction. A symbol's field is encoded as zero.
#[derive(Clone, Copy)]
pub(super) enum Operand {
    Register(iced::Register),
    Memory(MemoryOperand, Option<Immediate>),
    Immediate(Immediate),
}

/// The instructions that depend on one state of the flags.
#[derive(Clone, Copy)]
pub(super) struct Conditional {
    pub jumps: Jump,
    pub set: Code,
    pub choose: Code,
}

/// The short and the long form of a jump.
#[derive(Clone, Copy)]
pub(super) struct Jump(Code, Code);

impl Encoder {
    pub fn with(assembler: Assembler<Jump>) -> Encoder {
        Encoder { assembler, overflow_pending: false, iced: iced::Encoder::new(64) }
    }

    pub fn put(&mut self, code: Code, operands: &[Operand]) {
        let length = self.encode(&instruction(code, operands));
        for operand in operands {
            let (field, Immediate { symbol, value }) = match *operand {
                Operand::Memory(_, Some(target)) => {
                    (self.iced.get_constant_offsets().displacement_offset(), target)
                }
                Operand::Immediate(target @ Immediate { symbol: Some(_), .. }) => {
                    (length - 4, target)
                }
                _ => continue,
            };
            if let Some(symbol) = symbol {
                let relocation = Relocation { kind: elf::R_X86_64_32S, symbol, addend: value };
                self.assembler.relocate(length - field, relocation);
            }
        }
    }

    /// Puts a `call` or `jmp` with a 32-bit distance to `symbol`.
    pub fn transfer(&mut self, code: Code, symbol: Symbol) {
        const LENGTH: u64 = 5;
        self.encode(&Instruction::with_branch(code, LENGTH).expect("the code is that of a branch"));
        self.assembler.relocate(4, Relocation { kind: elf::R_X86_64_PLT32, symbol, addend: -4 });
    }

    fn encode(&mut self, instruction: &Instruction) -> usize {
        append(&mut self.iced, instruction, &mut self.assembler.bytes)
    }
}

fn append(encoder: &mut iced::Encoder, instruction: &Instruction, bytes: &mut Vec<u8>) -> usize {
    encoder.set_buffer(std::mem::take(bytes));
    let length = encoder.encode(instruction, 0).expect("the operands suit the instruction");
    *bytes = encoder.take_buffer();
    length
}

fn instruction(code: Code, operands: &[Operand]) -> Instruction {
    use Operand::{Immediate as I, Memory as M, Register as R};
    let bits = |immediate: Immediate| if immediate.symbol.is_some() { 0 } else { immediate.value };
    match *operands {
        [] => Ok(Instruction::with(code)),
        [R(only)] => Instruction::with1(code, only),
        [M(only, _)] => Instruction::with1(code, only),
        [R(to), R(from)] => Instruction::with2(code, to, from),
        [R(to), M(from, _)] => Instruction::with2(code, to, from),
        [R(to), I(from)] if code == Code::Mov_r64_imm64 => Instruction::with2(code, to, bits(from)),
        [R(to), I(from)] => Instruction::with2(code, to, bits(from) as i32),
        [M(to, _), R(from)] => Instruction::with2(code, to, from),
        [M(to, _), I(from)] => Instruction::with2(code, to, bits(from) as i32),
        [R(to), R(from), I(by)] => Instruction::with3(code, to, from, bits(by) as i32),
        [R(to), M(from, _), I(by)] => Instruction::with3(code, to, from, bits(by) as i32),
        _ => unreachable!("no form of {code:?} has such operands"),
    }
    .expect("the immediate suits the instruction")
}

pub(super) fn quad(register: Register) -> Operand {
    Operand::Register(whole(register))
}

pub(super) fn double(register: Register) -> Operand {
    Operand::Register(iced::Register::EAX + u32::from(register.number()))
}

pub(super) fn half(register: Register) -> Operand {
    Operand::Register(iced::Register::AX + u32::from(register.number()))
}

pub(super) fn byte(register: Register) -> Operand {
    // iced lists `ah` to `bh` between `bl` and `spl`.
    let number = u32::from(register.number());
    Operand::Register(iced::Register::AL + if number < 4 { number } else { number + 4 })
}

fn whole(register: Register) -> iced::Register {
    let first =
        if register.class() == Class::Float { iced::Register::XMM0 } else { iced::Register::RAX };
    first + u32::from(register.number())
}

pub(super) fn number(value: impl Into<i64>) -> Operand {
    Operand::Immediate(Immediate { symbol: None, value: value.into() })
}

/// The place at `base + index * scale + offset`.
pub(super) fn scaled(
    base: Option<Register>,
    index: Option<Register>,
    scale: u32,
    offset: i32,
) -> Operand {
    // iced takes a size of 1 to mean the shortest that fits, and 8 to mean 32 bits.
    let size = if base.is_none() { 8 } else { u32::from(offset != 0) };
    let [base, index] = [base, index].map(|part| part.map_or(iced::Register::None, whole));
    let place =
        MemoryOperand::with_base_index_scale_displ_size(base, index, scale, offset.into(), size);
    Operand::Memory(place, None)
}

/// The word with the number in `index`, in a table at `symbol`.
pub(super) fn entry(symbol: Symbol, index: Register) -> Operand {
    let none = iced::Register::None;
    let place = MemoryOperand::with_base_index_scale_displ_size(none, whole(index), 8, 0, 8);
    Operand::Memory(place, Some(Immediate::tagged(symbol, 0)))
}

pub(super) fn memory(address: Address<Register>) -> Operand {
    let base = match address.base {
        Base::Register(register) => register,
        Base::Heap => HEAP_POINTER,
        Base::Stack => STACK_POINTER,
        Base::Symbol(symbol) => {
            let base = address.index.map_or(iced::Register::None, whole);
            let target = Immediate { symbol: Some(symbol), value: address.offset.into() };
            return Operand::Memory(MemoryOperand::with_base_displ_size(base, 0, 8), Some(target));
        }
    };
    scaled(Some(base), address.index, 1, address.offset)
}

/// An input as a 64-bit operand.
pub(super) fn operand(input: Input<Register>) -> Operand {
    match input {
        Input::Register(register) => quad(register),
        Input::Immediate(immediate) => Operand::Immediate(immediate),
        Input::Memory(address) => memory(address),
    }
}

/// The instructions that act if `relation` held in the last comparison.
pub(super) fn conditional(relation: Relation) -> Conditional {
    use Code::*;
    let (short, long, set, choose) = match relation {
        Relation::Equal => (Je_rel8_64, Je_rel32_64, Sete_rm8, Cmove_r64_rm64),
        Relation::NotEqual => (Jne_rel8_64, Jne_rel32_64, Setne_rm8, Cmovne_r64_rm64),
        Relation::Less => (Jl_rel8_64, Jl_rel32_64, Setl_rm8, Cmovl_r64_rm64),
        Relation::NotLess => (Jge_rel8_64, Jge_rel32_64, Setge_rm8, Cmovge_r64_rm64),
        Relation::Greater => (Jg_rel8_64, Jg_rel32_64, Setg_rm8, Cmovg_r64_rm64),
        Relation::NotGreater => (Jle_rel8_64, Jle_rel32_64, Setle_rm8, Cmovle_r64_rm64),
        Relation::Below => (Jb_rel8_64, Jb_rel32_64, Setb_rm8, Cmovb_r64_rm64),
        Relation::NotBelow => (Jae_rel8_64, Jae_rel32_64, Setae_rm8, Cmovae_r64_rm64),
        Relation::Above => (Ja_rel8_64, Ja_rel32_64, Seta_rm8, Cmova_r64_rm64),
        Relation::NotAbove => (Jbe_rel8_64, Jbe_rel32_64, Setbe_rm8, Cmovbe_r64_rm64),
        Relation::Overflow => (Jo_rel8_64, Jo_rel32_64, Seto_rm8, Cmovo_r64_rm64),
        Relation::NoOverflow => (Jno_rel8_64, Jno_rel32_64, Setno_rm8, Cmovno_r64_rm64),
    };
    Conditional { jumps: Jump(short, long), set, choose }
}

impl Jump {
    pub const ALWAYS: Jump = Jump(Code::Jmp_rel8_64, Code::Jmp_rel32_64);
    pub const UNORDERED: Jump = Jump(Code::Jp_rel8_64, Code::Jp_rel32_64);
    const SHORT: u32 = 2;
}

/// The no-operation instruction that Intel and AMD recommend for each length.
const NOPS: [&[u8]; 9] = [
    b"\x90",
    b"\x66\x90",
    b"\x0f\x1f\x00",
    b"\x0f\x1f\x40\x00",
    b"\x0f\x1f\x44\x00\x00",
    b"\x66\x0f\x1f\x44\x00\x00",
    b"\x0f\x1f\x80\x00\x00\x00\x00",
    b"\x0f\x1f\x84\x00\x00\x00\x00\x00",
    b"\x66\x0f\x1f\x84\x00\x00\x00\x00\x00",
];

impl Branch for Jump {
    fn size(self, distance: i64) -> u32 {
        match i8::try_from(distance - i64::from(Jump::SHORT)) {
            Ok(_) => Jump::SHORT,
            Err(_) if self.1 == Code::Jmp_rel32_64 => 5,
            Err(_) => 6,
        }
    }

    fn encode(self, size: u32, distance: i64, bytes: &mut Vec<u8>) {
        let code = if size == Jump::SHORT { self.0 } else { self.1 };
        let jump =
            Instruction::with_branch(code, distance as u64).expect("the code is that of a jump");
        append(&mut iced::Encoder::new(64), &jump, bytes);
    }

    fn pad(mut size: u32, bytes: &mut Vec<u8>) {
        while size > 0 {
            let nop = NOPS[NOPS.len().min(size as usize) - 1];
            bytes.extend_from_slice(nop);
            size -= nop.len() as u32;
        }
    }
}
