//! Writes DWARF: one compilation unit with a subprogram and a run of line rows for each function.
//!
//! Every address is an offset from the start of the code, which is all that needs relocating.

use std::path::Path;

use exprsc_ir::{Origin, Position, Span};
use gimli::write::{
    AttributeValue, DwarfUnit, EndianVec, FileId, LineProgram, LineString, RelocateWriter,
    Relocation, RelocationTarget, Result, Sections,
};
use gimli::{Encoding, Format, LineEncoding, LittleEndian};
use object::SectionKind;

use super::unwind::{code_address, frame_table};
use super::writer::{Place, Word, Writer, absolute};
use crate::backend::{Code, Module, Symbol};
use crate::hash::Map;

const ENCODING: Encoding = Encoding { format: Format::Dwarf32, version: 4, address_size: 8 };

/// Where a program's source is.
pub(crate) struct Sources<'a> {
    /// The folder that relative file names start from.
    pub directory: &'a Path,
    pub locate: &'a dyn Fn(Span) -> Option<Position>,
}

pub(super) fn write_debug_sections(
    writer: &mut Writer,
    module: &Module,
    offsets: &[u64],
    sources: &Sources,
) -> Result<()> {
    let mut unit = Unit::new(module, writer.end(writer.text).offset, sources);
    for (&(id, ref code), &offset) in module.functions.iter().zip(offsets) {
        let span = module.contents.program.functions[id].span;
        unit.add_subprogram(writer.names.symbol(Symbol::Function(id)), span, code, offset);
        unit.add_lines(code, offset);
    }
    let mut sections =
        Sections::new(Section { bytes: EndianVec::new(LittleEndian), relocations: Vec::new() });
    unit.dwarf.write(&mut sections)?;
    frame_table(module, offsets).write_debug_frame(&mut sections.debug_frame)?;
    copy_sections(writer, &sections)
}

struct Unit<'a> {
    dwarf: DwarfUnit,
    sources: &'a Sources<'a>,
}

impl<'a> Unit<'a> {
    fn new(module: &Module, code_size: u64, sources: &'a Sources) -> Unit<'a> {
        let mut spans = module.functions.iter().flat_map(|(_, code)| &code.origins);
        let first = spans.find_map(|(_, origin)| locate(sources, origin.span));
        let file = string(first.as_ref().map_or("", |position| &position.file).as_bytes());
        let directory = string(sources.directory.as_os_str().as_encoded_bytes());
        let mut dwarf = DwarfUnit::new(ENCODING);
        let [line_directory, line_file] =
            [&directory, &file].map(|name| LineString::String(name.clone()));
        dwarf.unit.line_program = LineProgram::new(
            ENCODING,
            LineEncoding::default(),
            line_directory,
            None,
            line_file,
            None,
        );
        let root = dwarf.unit.get_mut(dwarf.unit.root());
        let producer = concat!("exprsc ", env!("CARGO_PKG_VERSION"));
        root.set(gimli::DW_AT_producer, AttributeValue::String(producer.into()));
        root.set(gimli::DW_AT_name, AttributeValue::String(file));
        root.set(gimli::DW_AT_comp_dir, AttributeValue::String(directory));
        root.set(gimli::DW_AT_low_pc, AttributeValue::Address(code_address(0)));
        root.set(gimli::DW_AT_high_pc, AttributeValue::Udata(code_size));
        Unit { dwarf, sources }
    }

    fn add_subprogram(&mut self, name: String, span: Span, code: &Code, offset: u64) {
        let declared =
            locate(self.sources, span).map(|position| (self.file(&position), position.line));
        let unit = &mut self.dwarf.unit;
        let id = unit.add(unit.root(), gimli::DW_TAG_subprogram);
        let entry = unit.get_mut(id);
        entry.set(gimli::DW_AT_name, AttributeValue::String(name.into_bytes()));
        entry.set(gimli::DW_AT_low_pc, AttributeValue::Address(code_address(offset)));
        entry.set(gimli::DW_AT_high_pc, AttributeValue::Udata(code.bytes.len() as u64));
        if let Some((file, line)) = declared {
            entry.set(gimli::DW_AT_decl_file, AttributeValue::FileIndex(Some(file)));
            entry.set(gimli::DW_AT_decl_line, AttributeValue::Udata(line.into()));
        }
    }

    /// The first row ends the prologue, so that a debugger stops at a function's first byte and
    /// does not take the second line in the code for one that every call passes.
    fn add_lines(&mut self, code: &Code, offset: u64) {
        self.dwarf.unit.line_program.begin_sequence(Some(code_address(offset)));
        let mut previous = None;
        for &(start, Origin { span, .. }) in
            code.origins.iter().filter(|&&(start, _)| (start as usize) < code.bytes.len())
        {
            let Some(position) = locate(self.sources, span) else { continue };
            let file = self.file(&position);
            let lines = &mut self.dwarf.unit.line_program;
            let row = lines.row();
            (row.address_offset, row.file) = (start.into(), file);
            (row.line, row.column) = (position.line.into(), position.column.into());
            row.prologue_end = previous.is_none();
            row.is_statement =
                previous.replace((file, position.line)) != Some((file, position.line));
            lines.generate_row();
        }
        self.dwarf.unit.line_program.end_sequence(code.bytes.len() as u64);
    }

    fn file(&mut self, position: &Position) -> FileId {
        let lines = &mut self.dwarf.unit.line_program;
        lines.add_file(
            LineString::String(string(position.file.as_bytes())),
            lines.default_directory(),
            None,
        )
    }
}

fn locate(sources: &Sources, span: Span) -> Option<Position> {
    (span.start < span.end).then(|| (sources.locate)(span))?
}

/// A DWARF string ends at a zero byte, and an empty one ends a list of names.
fn string(bytes: &[u8]) -> Vec<u8> {
    if bytes.is_empty() {
        return b".".into();
    }
    bytes.iter().map(|&byte| if byte == 0 { b'?' } else { byte }).collect()
}

#[derive(Clone)]
struct Section {
    bytes: EndianVec<LittleEndian>,
    relocations: Vec<Relocation>,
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

fn copy_sections(writer: &mut Writer, sections: &Sections<Section>) -> Result<()> {
    let mut ids = Map::default();
    sections.for_each(|id, section| -> Result<()> {
        if !section.bytes.slice().is_empty() {
            let added = writer.object.add_section(Vec::new(), id.name().into(), SectionKind::Debug);
            writer.object.append_section_data(added, section.bytes.slice(), 1);
            ids.insert(id, added);
        }
        Ok(())
    })?;
    sections.for_each(|id, section| {
        for relocation in &section.relocations {
            let at = Place { section: ids[&id], offset: relocation.offset as u64 };
            let section = match relocation.target {
                RelocationTarget::Symbol(_) => writer.text,
                RelocationTarget::Section(target) => ids[&target],
            };
            let target = Place { section, offset: relocation.addend as u64 };
            writer.refer(at, absolute(8 * relocation.size), Word::Address(target));
        }
        Ok(())
    })
}
