//! Writes the program's static objects and the space for its variables.

use exprsc_ir::Datum;
use exprsc_runtime::layout::{self, WORD};
use object::write::{SectionId, StandardSection};

use super::writer::{Place, Word, Writer};
use crate::backend::{Contents, Module, Symbol};

/// The static pairs and vectors that may be stored into, which the collector scans as one range.
pub(super) struct Statics {
    pub start: Place,
    pub words: u64,
}

pub(super) fn write_data(writer: &mut Writer, module: &Module) -> Statics {
    let contents = &module.contents;
    for id in contents.procedures.indices().filter(|&id| contents.procedures[id]) {
        let closure = writer.append_words(writer.read_only, [Word::symbol(Symbol::Function(id))]);
        writer.define(Symbol::Procedure(id), closure, WORD);
    }
    let statics = write_objects(writer, contents);
    for id in contents.program.globals.indices() {
        let global = writer.append_words(writer.writable, [Word::number(layout::UNDEFINED)]);
        writer.define(Symbol::Global(id), global, WORD);
    }
    if module.argument_words > 0 {
        let section = writer.object.section_id(StandardSection::UninitializedData);
        let size = module.argument_words * WORD;
        let offset = writer.object.append_section_bss(section, size as u64, WORD as u64);
        writer.define(Symbol::Arguments, Place { section, offset }, size);
    }
    statics
}

fn write_objects(writer: &mut Writer, contents: &Contents) -> Statics {
    let data = &contents.program.data;
    let (scanned, others): (Vec<_>, Vec<_>) = (data.indices().filter(|&id| contents.data[id]))
        .partition(|&id| contents.is_writable(id) && !data[id].fields().is_empty());
    let mut write = |ids: Vec<_>| {
        for id in ids {
            let section = if contents.is_writable(id) { writer.writable } else { writer.read_only };
            writer.data_places[id] = write_datum(writer, section, &data[id], contents);
        }
        writer.append(writer.writable, &[])
    };
    let start = write(others);
    Statics { start, words: (write(scanned).offset - start.offset) / WORD as u64 }
}

fn write_datum(
    writer: &mut Writer,
    section: SectionId,
    datum: &Datum,
    contents: &Contents,
) -> Place {
    let (header, bytes): (_, Vec<u8>) = match datum {
        Datum::Pair(_) => (None, Vec::new()),
        Datum::Vector(elements) => (Some(layout::fixnum(elements.len() as i64)), Vec::new()),
        Datum::Flonum(bits) => (Some(layout::FLONUM_HEADER), bits.to_le_bytes().into()),
        Datum::Bignum(n) => (None, layout::bignum_words(*n).flat_map(u64::to_le_bytes).collect()),
        Datum::String(text) => (
            Some(layout::sized_header(layout::STRING_BYTE, text.chars().count())),
            text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
        ),
        Datum::Bytevector(bytes) => {
            (Some(layout::sized_header(layout::BYTEVECTOR_BYTE, bytes.len())), bytes.to_vec())
        }
    };
    let fields = datum.fields().iter().map(|&field| Word::Value(contents.immediate(field)));
    let place = writer.append_words(section, header.map(Word::number).into_iter().chain(fields));
    writer.append(section, &bytes);
    place
}
