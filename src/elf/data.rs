//! Writes the program's static objects and the space for its variables.

use exprsc_ir::Datum;
use exprsc_runtime::layout::{self, WORD};
use object::write::StandardSection;

use super::writer::{Place, Word, Writer};
use crate::machine::{Module, Symbol};

pub(super) fn write_data(writer: &mut Writer, module: &Module) {
    let contents = &module.contents;
    for id in contents.procedures.indices().filter(|&id| contents.procedures[id]) {
        let closure = writer.append_words(writer.read_only, [Word::symbol(Symbol::Function(id))]);
        writer.define(Symbol::Procedure(id), closure, WORD);
    }
    for (id, datum) in contents.program.data.iter_enumerated().filter(|&(id, _)| contents.data[id])
    {
        let length = match datum {
            Datum::Pair(_) => None,
            Datum::Vector(elements) => Some(Word::number(layout::fixnum(elements.len() as i64))),
        };
        let fields = datum.fields().iter().map(|&field| Word::Value(contents.immediate(field)));
        writer.data_offsets[id] =
            writer.append_words(writer.read_only, length.into_iter().chain(fields)).offset;
    }
    for id in contents.program.globals.indices() {
        let section = writer.object.section_id(StandardSection::Data);
        let global = writer.append_words(section, [Word::number(layout::UNDEFINED)]);
        writer.define(Symbol::Global(id), global, WORD);
    }
    if module.argument_words > 0 {
        let section = writer.object.section_id(StandardSection::UninitializedData);
        let size = module.argument_words * WORD;
        let offset = writer.object.append_section_bss(section, size as u64, WORD as u64);
        writer.define(Symbol::Arguments, Place { section, offset }, size);
    }
}
