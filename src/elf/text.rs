//! Lays the functions end to end, each aligned and, if it is a procedure, after its header.

use exprsc_ir::Procedure;
use exprsc_runtime::layout::CodeHeader;
use object::RelocationFlags;

use super::writer::{Place, Word, Writer};
use crate::backend::{Module, Symbol};

/// Returns the offset of each of the module's functions.
pub(super) fn write_functions(writer: &mut Writer, module: &Module) -> Vec<u64> {
    let mut text = Vec::new();
    let mut offsets = Vec::with_capacity(module.functions.len());
    for &(id, ref code) in &module.functions {
        let header = module.contents.program.functions[id].procedure.map(header);
        let header = header.as_ref().map_or(&[][..], |header| header);
        let start = (text.len() + header.len()).next_multiple_of(code.alignment as usize);
        text.resize(start - header.len(), module.processor.filler);
        text.extend_from_slice(header);
        text.extend_from_slice(&code.bytes);

        let section = writer.text;
        let place = |offset: u32| Place { section, offset: start as u64 + u64::from(offset) };
        writer.define(Symbol::Function(id), place(0), code.bytes.len());
        let mut table = |offsets: &Vec<u32>| {
            writer
                .append_words(writer.read_only, offsets.iter().map(|&it| Word::Address(place(it))))
        };
        let tables: Vec<Place> = code.tables.iter().map(&mut table).collect();
        for &(offset, relocation) in &code.relocations {
            let target = match relocation.symbol {
                Symbol::Table(number) => Word::Address(tables[number as usize]),
                _ => Word::Value(relocation.target()),
            };
            let flags = RelocationFlags::Elf { r_type: relocation.kind };
            writer.refer(place(offset), flags, target);
        }
        offsets.push(start as u64);
    }
    let alignment = module.functions.iter().map(|(_, code)| code.alignment).max().unwrap_or(1);
    writer.object.set_section_data(writer.text, text, alignment.into());
    offsets
}

fn header(Procedure { arity, captures }: Procedure) -> [u8; size_of::<CodeHeader>()] {
    let mut bytes = [0; size_of::<CodeHeader>()];
    bytes[std::mem::offset_of!(CodeHeader, captures)..][..4]
        .copy_from_slice(&captures.to_le_bytes());
    bytes[std::mem::offset_of!(CodeHeader, arity)..][..4].copy_from_slice(&arity.to_le_bytes());
    bytes
}
