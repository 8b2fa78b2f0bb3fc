//! Decodes finished code and prints it in Intel syntax, so that a listing shows the real bytes.

use iced_x86::{
    ConstantOffsets, Decoder, DecoderOptions, Formatter, Instruction, IntelFormatter, OpKind,
    SymbolResolver, SymbolResult,
};

use crate::backend::{Code, Decoded, Immediate, Names};
use crate::hash::Map;

/// The name of each symbolic operand, by its instruction's offset and whether it is in memory.
#[derive(Default)]
struct Symbols(Map<(u64, bool), String>);

pub(super) fn disassemble(code: &Code, names: &dyn Names) -> Vec<Decoded> {
    let mut decoder = Decoder::new(64, &code.bytes, DecoderOptions::NONE);
    let (mut symbols, mut instructions) = (Symbols::default(), Vec::new());
    while decoder.can_decode() {
        let instruction = decoder.decode();
        let fields = decoder.get_constant_offsets(&instruction);
        instructions.push((instruction, symbols.add(&instruction, fields, code, names)));
    }
    let mut formatter = IntelFormatter::with_options(Some(Box::new(symbols)), None);
    let options = formatter.options_mut();
    options.set_space_after_operand_separator(true);
    options.set_number_base(iced_x86::NumberBase::Decimal);
    options.set_signed_immediate_operands(true);
    options.set_show_branch_size(false);
    let print = |(instruction, target): (Instruction, _)| {
        let mut text = String::new();
        formatter.format(&instruction, &mut text);
        Decoded { bytes: instruction.ip32()..instruction.next_ip32(), text, target }
    };
    instructions.into_iter().map(print).collect()
}

impl Symbols {
    /// Names the operands of an instruction. Returns where in the function it branches to.
    fn add(
        &mut self,
        instruction: &Instruction,
        fields: ConstantOffsets,
        code: &Code,
        names: &dyn Names,
    ) -> Option<u32> {
        let is_branch = instruction.op0_kind() == OpKind::NearBranch64;
        let relocations = code.relocations_in(instruction.ip32()..instruction.next_ip32());
        for &(offset, relocation) in relocations {
            let field = (offset - instruction.ip32()) as usize;
            let in_memory = fields.has_displacement() && field == fields.displacement_offset();
            let value = if is_branch { 0 } else { relocation.addend };
            let name = names.immediate(Immediate { value, ..relocation.target() });
            self.0.insert((instruction.ip(), in_memory), name);
        }
        (is_branch && relocations.is_empty()).then(|| {
            let target = instruction.near_branch_target() as u32;
            self.0.insert((instruction.ip(), false), names.label(target));
            target
        })
    }
}

impl SymbolResolver for Symbols {
    fn symbol(
        &mut self,
        instruction: &Instruction,
        _position: u32,
        operand: Option<u32>,
        address: u64,
        _size: u32,
    ) -> Option<SymbolResult<'_>> {
        let in_memory = instruction.op_kind(operand?) == OpKind::Memory;
        Some(SymbolResult::with_str(address, self.0.get(&(instruction.ip(), in_memory))?))
    }
}
