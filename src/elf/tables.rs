//! Writes what the runtime reads: its description of the program, the stack maps, the messages and
//! the table of calls.
//!
//! The formats are those of [`exprsc_runtime::abi`], and each field is placed by its offset there.

use std::mem::offset_of;

use exprsc_ir::{GlobalId, Program, Representation};
use exprsc_runtime::abi;
use exprsc_runtime::layout::WORD;
use object::write::StandardSection;
use object::{SymbolKind, SymbolScope};

use super::data::Statics;
use super::writer::{Place, Word, Writer};
use crate::backend::{Contents, Module, Safepoint, Symbol};
use crate::backtrace::CallTable;
use crate::hash::Map;
use crate::source::Sources;

/// Appends a structure of the contract whose fields are all `u32`.
macro_rules! append_record {
    ($bytes:expr, $type:ty { $($field:ident: $value:expr),* }) => {{
        let mut record = [0; size_of::<$type>()];
        $(record[offset_of!($type, $field)..][..4].copy_from_slice(&u32::to_le_bytes($value));)*
        $bytes.extend_from_slice(&record);
    }};
}

/// `offsets` gives the place of each of the module's functions in the code.
pub(super) fn write_description(
    writer: &mut Writer,
    module: &Module,
    offsets: &[u64],
    statics: Statics,
    sources: &Sources,
) {
    let program = module.contents.program;
    let (buckets, maps) = safepoint_tables(module, offsets);
    let mut strings = Strings::default();
    let messages = message_table(&module.contents, &mut strings);
    let names = name_table(module, offsets, &mut strings);
    let (calls, code_size) = (call_table(module, offsets, sources), writer.end(writer.text).offset);
    let trace_overflow =
        if calls.is_empty() { Word::number(0) } else { Word::Runtime(abi::TRACE_OVERFLOW) };
    let result = match program.functions[Program::ENTRY].result {
        Representation::Word => abi::ResultKind::Integer,
        _ => abi::ResultKind::Value,
    };
    let code = Word::Address(Place { section: writer.text, offset: 0 });
    let globals = match program.globals.len() {
        0 => code,
        _ => Word::symbol(Symbol::Global(GlobalId::new(0))),
    };
    let bucket_count = buckets.len() / size_of::<abi::Safepoint>();
    let mut table = |bytes: &[u8]| Word::Address(writer.append(writer.read_only, bytes));
    let mut fields: [_; size_of::<abi::Program>() / WORD] = [
        (offset_of!(abi::Program, entry), Word::symbol(Symbol::Function(Program::ENTRY))),
        (offset_of!(abi::Program, result), Word::number(result as u64)),
        (offset_of!(abi::Program, code), code),
        (offset_of!(abi::Program, safepoints), table(&buckets)),
        (offset_of!(abi::Program, bucket_count), Word::number(bucket_count as u64)),
        (offset_of!(abi::Program, stack_maps), table(&maps)),
        (offset_of!(abi::Program, globals), globals),
        (offset_of!(abi::Program, global_count), Word::number(program.globals.len() as u64)),
        (offset_of!(abi::Program, statics), Word::Address(statics.start)),
        (offset_of!(abi::Program, static_words), Word::number(statics.words)),
        (offset_of!(abi::Program, messages), table(&messages)),
        (offset_of!(abi::Program, names), table(&names)),
        (offset_of!(abi::Program, strings), table(&strings.bytes)),
        (offset_of!(abi::Program, code_size), Word::number(code_size)),
        (offset_of!(abi::Program, calls), table(&calls)),
        (offset_of!(abi::Program, call_bytes), Word::number(calls.len() as u64)),
        (offset_of!(abi::Program, trace_overflow), trace_overflow),
    ];
    fields.sort_by_key(|&(offset, _)| offset);
    let section = writer.object.section_id(StandardSection::ReadOnlyData);
    let place = Some(writer.append_words(section, fields.map(|(_, word)| word)));
    let size = size_of::<abi::Program>();
    writer.add_symbol(abi::PROGRAM.into(), SymbolKind::Data, SymbolScope::Linkage, place, size);
}

/// The hash table of safepoints, and their stack maps, of which equal ones are shared.
fn safepoint_tables(module: &Module, offsets: &[u64]) -> (Vec<u8>, Vec<u8>) {
    let count: usize = module.functions.iter().map(|(_, code)| code.safepoints.len()).sum();
    let mut buckets = vec![abi::Safepoint::default(); (2 * count).next_power_of_two()];
    let (mut maps, mut known) = (Vec::new(), Map::default());
    for ((_, code), &start) in module.functions.iter().zip(offsets) {
        for (offset, safepoint) in &code.safepoints {
            let map = *known.entry(safepoint).or_insert_with(|| append_map(&mut maps, safepoint));
            let return_offset = start as u32 + offset;
            let mut bucket = abi::first_bucket(return_offset, buckets.len());
            while buckets[bucket].return_offset != 0 {
                bucket = (bucket + 1) % buckets.len();
            }
            buckets[bucket] = abi::Safepoint { return_offset, map };
        }
    }
    let mut table = Vec::with_capacity(size_of_val(&buckets[..]));
    for bucket in buckets {
        append_record!(
            table,
            abi::Safepoint { return_offset: bucket.return_offset, map: bucket.map }
        );
    }
    (table, maps)
}

/// Returns the index of the map's first word.
fn append_map(maps: &mut Vec<u8>, Safepoint { frame_words, roots }: &Safepoint) -> u32 {
    let index = maps.len() / WORD;
    let registers = roots.registers.iter().fold(0, |set, register| set | 1 << register.number());
    append_record!(maps, abi::StackMap { frame_words: *frame_words, registers: registers });
    let bitmap = roots.slots.iter().copied().chain(std::iter::repeat(0));
    maps.extend(bitmap.take(frame_words.div_ceil(64) as usize).flat_map(u64::to_le_bytes));
    index as u32
}

fn call_table(module: &Module, offsets: &[u64], sources: &Sources) -> Vec<u8> {
    let program = module.contents.program;
    let mut table = CallTable::new(program, sources);
    for (&(id, ref code), &start) in module.functions.iter().zip(offsets) {
        for &(offset, origin) in &code.returns {
            table.add(start as u32 + offset, &program.functions[id], origin);
        }
    }
    table.finish()
}

/// The strings that the other tables share.
#[derive(Default)]
struct Strings<'a> {
    bytes: Vec<u8>,
    offsets: Map<&'a str, u32>,
}

impl<'a> Strings<'a> {
    fn offset(&mut self, text: &'a str) -> u32 {
        *self.offsets.entry(text).or_insert_with(|| {
            let offset = self.bytes.len() as u32;
            self.bytes.extend(text.replace('\0', "\u{fffd}").bytes().chain([0]));
            offset
        })
    }
}

fn name_table<'a>(module: &Module<'a>, offsets: &[u64], strings: &mut Strings<'a>) -> Vec<u8> {
    let (contents, mut names) = (&module.contents, Vec::new());
    for (&(id, _), &offset) in module.functions.iter().zip(offsets) {
        if contents.needs_name(id) {
            let text = strings.offset(&contents.program.functions[id].name);
            append_record!(names, abi::Name { code_offset: offset as u32, text: text });
        }
    }
    append_record!(names, abi::Name { code_offset: 0, text: 0 });
    names
}

fn message_table<'a>(contents: &Contents<'a>, strings: &mut Strings<'a>) -> Vec<u8> {
    let mut messages = Vec::new();
    for &id in &contents.messages {
        let exprsc_ir::Failure { position, message, .. } = &contents.program.failures[id];
        let (file, text) = (strings.offset(&position.file), strings.offset(message));
        append_record!(
            messages,
            abi::Message { file: file, line: position.line, column: position.column, text: text }
        );
    }
    messages
}
