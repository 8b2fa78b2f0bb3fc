//! Writes DWARF: one compilation unit with a subprogram and a run of line rows for each function
//! that has some of the user's code.
//!
//! Every address of code is an offset from its start.

mod lines;
mod locations;
mod procedures;
mod scopes;
mod script;
mod sections;
mod variables;

use std::path::Path;
use std::sync::Arc;

use exprsc_ir::Span;
use gimli::write::{
    AttributeValue, DwarfUnit, FileId, LineProgram, LineString, Result, UnitEntryId,
};
use gimli::{Encoding, Format, LineEncoding};

use super::unwind::{code_address, frame_table};
use super::writer::Writer;
use crate::backend::{Module, Symbol};
use crate::backtrace::users_position;
use crate::hash::TextMap;
use crate::source::Sources;
use locations::{Finder, stored_globals};
use variables::Describer;

const ENCODING: Encoding = Encoding { format: Format::Dwarf32, version: 4, address_size: 8 };

/// Relative names of files start from `directory`.
pub(super) fn write_debug_sections(
    writer: &mut Writer,
    module: &Module,
    offsets: &[u64],
    sources: &Sources,
    directory: &Path,
) -> Result<()> {
    let mut unit = Unit::new(module, writer.end(writer.text).offset, sources, directory);
    let (contents, stored) = (&module.contents, stored_globals(module));
    for (&(id, ref code), &offset) in module.functions.iter().zip(offsets) {
        if unit.add_lines(code, offset) {
            let symbol = writer.names.symbol(Symbol::Function(id));
            let function = &contents.program.functions[id];
            let entry = unit.add_subprogram(function, &symbol, code, offset);
            unit.add_scopes(entry, &Finder::new(function, code, contents, &stored), code, offset);
        }
    }
    script::add_script(writer, module, offsets);
    let mut sections = sections::empty_sections();
    unit.dwarf.write(&mut sections)?;
    // gdb would read `.debug_frame` too, but `perf` does not.
    frame_table(module, offsets).write_eh_frame(&mut sections.eh_frame)?;
    sections::copy_sections(writer, &sections, &unit.describer.symbols)
}

struct Unit<'a> {
    dwarf: DwarfUnit,
    describer: Describer,
    sources: &'a Sources,
    abstract_instances: TextMap<(Arc<str>, Span), UnitEntryId>,
}

impl<'a> Unit<'a> {
    fn new(module: &Module, code_size: u64, sources: &'a Sources, directory: &Path) -> Unit<'a> {
        let file = string(sources.main().name.as_bytes());
        let directory = string(directory.as_os_str().as_encoded_bytes());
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
        let describer = Describer::new(&mut dwarf.unit, module);
        Unit { dwarf, describer, sources, abstract_instances: TextMap::default() }
    }

    /// The file, the line and the column of `span`, if it is in the user's files.
    fn locate(&mut self, span: Span) -> Option<(FileId, u64, u64)> {
        let position = users_position(self.sources, span)?;
        let lines = &mut self.dwarf.unit.line_program;
        let name = LineString::String(string(position.file.as_bytes()));
        let file = lines.add_file(name, lines.default_directory(), None);
        Some((file, position.line.into(), position.column.into()))
    }
}

/// A DWARF string ends at a zero byte, and an empty one ends a list of names.
fn string(bytes: &[u8]) -> Vec<u8> {
    if bytes.is_empty() {
        return b".".into();
    }
    bytes.iter().map(|&byte| if byte == 0 { b'?' } else { byte }).collect()
}
