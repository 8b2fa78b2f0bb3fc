//! Call frame information, which lets a debugger or profiler find the caller at any instruction.
//!
//! No register is saved by a callee, so all follows from how far the stack pointer has moved.

use gimli::write::{
    Address, CallFrameInstruction, CommonInformationEntry, FrameDescriptionEntry, FrameTable,
};
use gimli::{Encoding, Format};

use crate::backend::{Module, Processor};

const ENCODING: Encoding = Encoding { format: Format::Dwarf32, version: 1, address_size: 8 };
const WORD: i32 = exprsc_runtime::layout::WORD as i32;

/// The address that is `offset` bytes into the code.
pub(super) fn code_address(offset: u64) -> Address {
    Address::Symbol { symbol: 0, addend: offset as i64 }
}

pub(super) fn frame_table(module: &Module, offsets: &[u64]) -> FrameTable {
    let processor = module.processor;
    let mut table = FrameTable::default();
    let common = table.add_cie(on_entry(processor));
    for ((_, code), &offset) in module.functions.iter().zip(offsets) {
        let mut entry = FrameDescriptionEntry::new(code_address(offset), code.bytes.len() as u32);
        for &(offset, depth) in &code.depths {
            rules(processor, depth as i32)
                .into_iter()
                .for_each(|rule| entry.add_instruction(offset, rule));
        }
        table.add_fde(common, entry);
    }
    table
}

fn on_entry(processor: &Processor) -> CommonInformationEntry {
    let mut entry =
        CommonInformationEntry::new(ENCODING, 1, -WORD as i8, processor.dwarf_return_address);
    if processor.dwarf_frame_pointer.is_some() {
        entry.add_instruction(CallFrameInstruction::Cfa(processor.dwarf_stack_pointer, 0));
    } else {
        entry.add_instruction(CallFrameInstruction::Cfa(processor.dwarf_stack_pointer, WORD));
        entry.add_instruction(CallFrameInstruction::Offset(processor.dwarf_return_address, -WORD));
    }
    entry
}

fn rules(processor: &Processor, depth: i32) -> Vec<CallFrameInstruction> {
    use CallFrameInstruction::{CfaOffset, Offset, Restore};
    let link = processor.dwarf_return_address;
    match processor.dwarf_frame_pointer {
        None => vec![CfaOffset(depth + WORD)],
        Some(frame) if depth == 0 => vec![CfaOffset(0), Restore(link), Restore(frame)],
        Some(frame) => vec![CfaOffset(depth), Offset(link, -WORD), Offset(frame, -2 * WORD)],
    }
}
