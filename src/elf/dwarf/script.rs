//! The Python script by which gdb prints values, which goes in the section `.debug_gdb_scripts`.

use std::fmt::Write;
use std::mem::offset_of;

use exprsc_ir::{Element, Program};
use exprsc_runtime::{abi, layout};
use object::SectionKind;

use super::variables::TYPES;
use crate::backend::{Module, Symbol, SymbolNames};
use crate::elf::writer::Writer;

const SECTION: &str = ".debug_gdb_scripts";
/// The global of `(core symbols)` that has the name of every symbol, if the program makes any.
const SYMBOL_TABLE: &str = "symbol-names";
/// Opens an entry that is the name of a Python script, a line end and the script's text.
const INLINE_PYTHON: char = '\x04';

/// Each constant of the layout, with its name.
macro_rules! constants {
    ($($name:ident)*) => { [$((stringify!($name), layout::$name as u64)),*] };
}

/// `offsets` gives the place of each of the module's functions in the code.
pub(super) fn add_script(writer: &mut Writer, module: &Module, offsets: &[u64]) {
    let functions = module.functions.iter().zip(offsets);
    let failures = functions.flat_map(|((_, code), &offset)| {
        code.whereabouts.failures.iter().map(move |&within| offset + u64::from(within))
    });
    let script = script(module.contents.program, &writer.names, &Vec::from_iter(failures));
    let section = writer.object.add_section(Vec::new(), SECTION.into(), SectionKind::Debug);
    writer.object.append_section_data(section, script.as_bytes(), 1);
}

fn script(program: &Program, names: &SymbolNames, failures: &[u64]) -> String {
    let constants = constants!(
        WORD TAG_BITS TAG_MASK PAYLOAD_SHIFT FIXNUM_TAG PAIR_TAG PROCEDURE_TAG VECTOR_TAG
        FLONUM_TAG HEADED_TAG SELF_TAG SELF_TAG_ROTATION SELF_TAG_EXCESS BIGNUM_SIGN
        FALSE TRUE EMPTY VOID
        UNDEFINED CHARACTER_BYTE SYMBOL_BYTE ERROR_BYTE RECORD_BYTE STRING_BYTE BIGNUM_BYTE
        CONTINUATION_BYTE RECORD_FIELD_BITS HEADER CONTENTS CAR CDR CODE LENGTH ELEMENTS
    );
    let mut out = format!("{INLINE_PYTHON}exprsc-values.py\nLAYOUT = dict(");
    constants.iter().for_each(|(name, value)| _ = write!(out, "{name}={value}, "));
    let uniform = Element::ALL.map(|element| (element.header_byte(), element.name()));
    _ = write!(out, "UNIFORM=dict({uniform:?} + [({}, 'u8')]), ", layout::BYTEVECTOR_BYTE);
    let table = program.globals.position(|name| &**name == SYMBOL_TABLE);
    let table = table.map(|id| names.symbol(Symbol::Global(id))).unwrap_or_default();
    _ = write!(out, "TYPES={TYPES:?}, SYMBOL_TABLE={table:?}, ");
    let code =
        format!("*(long *) ((char *) &{} + {})", abi::PROGRAM, offset_of!(abi::Program, code));
    _ = write!(out, "CODE_START={code:?}, FAILURES={failures:?}, ");
    _ = write!(out, "SYMBOLS={}, ", list(program.symbols.iter().map(|name| &**name)));
    _ = write!(out, "RECORDS={})", list(program.records.iter().map(|record| &*record.name)));
    out + "\n" + include_str!("values.py") + "\0"
}

/// A Python list of strings. They come from the source, so all but letters and digits is escaped.
fn list<'a>(names: impl Iterator<Item = &'a str>) -> String {
    let escaped = |c: char| match c.is_ascii_alphanumeric() || c == '-' {
        true => c.to_string(),
        false => format!("\\U{:08x}", u32::from(c)),
    };
    let quoted = names.map(|name| format!("'{}',", String::from_iter(name.chars().map(escaped))));
    format!("[{}]", String::from_iter(quoted))
}
