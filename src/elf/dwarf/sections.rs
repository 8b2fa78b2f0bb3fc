//! Takes the sections that gimli writes, with their relocations, into the object file.

use gimli::write::{EndianVec, RelocateWriter, Relocation, RelocationTarget, Result, Sections};
use gimli::{LittleEndian, SectionId};
use object::SectionKind;

use crate::backend::{Immediate, Symbol};
use crate::elf::writer::{Place, Word, Writer, absolute};
use crate::hash::Map;

#[derive(Clone)]
pub(super) struct Section {
    bytes: EndianVec<LittleEndian>,
    relocations: Vec<Relocation>,
}

pub(super) fn empty_sections() -> Sections<Section> {
    Sections::new(Section { bytes: EndianVec::new(LittleEndian), relocations: Vec::new() })
}

impl RelocateWriter for Section {
    type Writer = EndianVec<LittleEndian>;

    fn writer(&self) -> &Self::Writer {
        &self.bytes
    }

    fn writer_mut(&mut self) -> &mut Self::Writer {
        &mut self.bytes
    }

    fn relocate(&mut self, relocation: Relocation) {
        self.relocations.push(relocation);
    }
}

/// An address counts from the start of the code if its symbol is number 0. `symbols` are the others.
pub(super) fn copy_sections(
    writer: &mut Writer,
    sections: &Sections<Section>,
    symbols: &[Symbol],
) -> Result<()> {
    let mut ids = Map::default();
    sections.for_each(|id, section| -> Result<()> {
        if !section.bytes.slice().is_empty() {
            let (kind, alignment) = match id {
                SectionId::EhFrame => (SectionKind::ReadOnlyData, 8),
                _ => (SectionKind::Debug, 1),
            };
            let added = writer.object.add_section(Vec::new(), id.name().into(), kind);
            writer.object.append_section_data(added, section.bytes.slice(), alignment);
            ids.insert(id, added);
        }
        Ok(())
    })?;
    sections.for_each(|id, section| {
        for relocation in &section.relocations {
            let at = Place { section: ids[&id], offset: relocation.offset as u64 };
            let value = relocation.addend;
            let within = |section| Word::Address(Place { section, offset: value as u64 });
            let target = match relocation.target {
                RelocationTarget::Symbol(0) => within(writer.text),
                RelocationTarget::Symbol(number) => {
                    Word::Value(Immediate { symbol: Some(symbols[number - 1]), value })
                }
                RelocationTarget::Section(target) => within(ids[&target]),
            };
            writer.refer(at, absolute(8 * relocation.size), target);
        }
        Ok(())
    })
}
