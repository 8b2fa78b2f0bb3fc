//! Writes the table from which a backtrace learns the calls that each return address stands for.
//!
//! Executables and bytecode files hold the same format, which `docs/runtime.md` gives.

use std::sync::Arc;

use exprsc_bytecode::format::Coded;
use exprsc_ir::{Callee, Function, Origin, Position, Program, Span};
use exprsc_runtime::service::Service;

use crate::hash::{Map, TextMap};
use crate::source::Sources;

/// The first number is padded to this size, so that offsets are known before it is.
const HEADER_BYTES: usize = 4;

/// Whether a backtrace can find a call of `callee` pending.
pub(crate) fn is_traced(callee: Callee) -> bool {
    !matches!(callee, Callee::Service(service) if service != Service::Backtrace)
}

/// Where `span` begins, if that is in the user's own files.
pub(crate) fn users_position(sources: &Sources, span: Span) -> Option<Position> {
    (span.start < span.end && !sources.file(span).name.starts_with("runtime/scheme/"))
        .then(|| sources.position(span))
}

/// The offset of a procedure, a line counted from that procedure's, and a column.
type Call = [u32; 3];

/// The table, as it is written.
pub(crate) struct CallTable<'a> {
    program: &'a Program,
    sources: &'a Sources,
    /// The header, then the files and the procedures.
    names: Vec<u8>,
    files: TextMap<Arc<str>, u32>,
    procedures: TextMap<(u32, u32, &'a str), u32>,
    calls: Vec<u8>,
    /// Where in `calls` each call is, with the one around it.
    known: Map<(Call, Option<usize>), usize>,
    /// The key of the latest entry that has one, and its call.
    latest: (u32, Option<usize>),
}

impl<'a> CallTable<'a> {
    pub(crate) fn new(program: &'a Program, sources: &'a Sources) -> CallTable<'a> {
        let (files, procedures, calls, known, latest) = Default::default();
        let names = vec![0; HEADER_BYTES];
        CallTable { program, sources, names, files, procedures, calls, known, latest }
    }

    /// Notes a call in `function`, whose return address has a greater `key` than any so far.
    pub(crate) fn add(&mut self, key: u32, function: &'a Function, origin: Origin) {
        let calls: Vec<Call> =
            function.pending_calls(origin).filter_map(|it| self.call(function, it)).collect();
        let advance = key - self.latest.0;
        let Some((&innermost, around)) = calls.split_first() else {
            if self.latest.1.is_some() {
                push_numbers(&mut self.calls, [advance, 0]);
                self.latest = (key, None);
            }
            return;
        };
        let outer = around.iter().rev().fold(None, |outer, &call| {
            let known = self.known.get(&(call, outer)).copied();
            known.or_else(|| Some(self.push_call(0, call, outer)))
        });
        if self.latest.1.is_none_or(|it| self.known.get(&(innermost, outer)) != Some(&it)) {
            self.latest = (key, Some(self.push_call(advance, innermost, outer)));
        }
    }

    /// The table's bytes, of which there are none if it has no call, or too many names.
    pub(crate) fn finish(mut self) -> Vec<u8> {
        let start = self.names.len();
        if self.calls.is_empty() || start >> (7 * HEADER_BYTES) != 0 {
            return Vec::new();
        }
        for (index, byte) in self.names[..HEADER_BYTES].iter_mut().enumerate() {
            *byte = (start >> (7 * index)) as u8 & 0x7f | u8::from(index + 1 < HEADER_BYTES) << 7;
        }
        [self.names, self.calls].concat()
    }

    fn call(&mut self, function: &'a Function, origin: Origin) -> Option<Call> {
        let Position { file, line, column } = users_position(self.sources, origin.span)?;
        let (name, span): (&str, _) = match origin.nesting.inlined() {
            Some(id) => (&function.inlined[id].name, function.inlined[id].span),
            None if std::ptr::eq(function, &self.program.functions[Program::ENTRY]) => {
                ("the top level", Span::default())
            }
            None => (&function.name, function.span),
        };
        let start = users_position(self.sources, span).filter(|start| start.file == file);
        let first_line = start.map_or(0, |start| start.line.min(line));
        let names = &mut self.names;
        let file = *self.files.entry(file).or_insert_with_key(|file| push_name(names, &[], file));
        let procedure = (self.procedures.entry((file, first_line, name)))
            .or_insert_with(|| push_name(names, &[file, first_line], name));
        Some([*procedure, line - first_line, column])
    }

    fn push_call(&mut self, advance: u32, call: Call, outer: Option<usize>) -> usize {
        push_numbers(&mut self.calls, [advance]);
        let offset = self.calls.len();
        push_numbers(&mut self.calls, call);
        push_numbers(&mut self.calls, [outer.map_or(0, |outer| (offset - outer) as u32)]);
        self.known.insert((call, outer), offset);
        offset
    }
}

/// Appends some numbers and a text, and returns where they start.
fn push_name(bytes: &mut Vec<u8>, numbers: &[u32], text: &str) -> u32 {
    let offset = bytes.len() as u32;
    push_numbers(bytes, numbers.iter().copied());
    text.replace(char::is_control, "?").write(bytes);
    offset
}

fn push_numbers(bytes: &mut Vec<u8>, numbers: impl IntoIterator<Item = u32>) {
    numbers.into_iter().for_each(|number| number.write(bytes));
}
