//! Puts a program's code together with its data, its messages and its map of source lines.

use std::sync::Arc;

use exprsc_bytecode::format::{Datum, Double, Failure, Function, Line, Module, Name, Position};
use exprsc_ir::{self as ir, FunctionId, Program, Representation, Span};

use super::emit::Code;
use super::tables::Tables;
use crate::backtrace::CallTable;
use crate::hash::TextMap;
use crate::source::Sources;

/// `compile` gives the code of a function.
pub(super) fn assemble(
    tables: &Tables,
    sources: &Sources,
    compile: impl Fn(FunctionId) -> Code,
) -> Module {
    let (program, mut texts) = (tables.program, Texts::default());
    let failures = tables.failures.iter().map(|&id| failure(&program.failures[id], &mut texts));
    let failures = failures.collect();
    let (mut functions, mut calls, mut start) = (Vec::new(), CallTable::new(program, sources), 0);
    for &id in &tables.functions {
        let (source, code) = (&program.functions[id], compile(id));
        code.returns.iter().for_each(|&(next, origin)| calls.add(start + next, source, origin));
        start += code.instructions.len() as u32;
        functions.push(function(source, code, sources, &mut texts));
    }
    let name = |&id: &FunctionId| Name {
        function: tables.function(id),
        text: texts.number(&program.functions[id].name),
    };
    let names = tables.named.iter().map(name).collect();
    Module {
        returns_word: (program.functions[Program::ENTRY].result == Representation::Word).into(),
        globals: program.globals.len() as u32,
        texts: texts.texts,
        services: tables.services.iter().map(|service| service.name().into()).collect(),
        records: program.records.iter().map(|record| record.fields).collect(),
        failures,
        data: tables.data.iter().map(|&id| datum(&program.data[id], tables)).collect(),
        functions,
        names,
        calls: calls.finish(),
    }
}

fn failure(failure: &ir::Failure, texts: &mut Texts) -> Failure {
    let (position, message) = (texts.position(&failure.position), texts.number(&failure.message));
    Failure { code: failure.code, position, message }
}

fn datum(datum: &ir::Datum, tables: &Tables) -> Datum {
    match datum {
        &ir::Datum::Pair([car, cdr]) => Datum::Pair(tables.constant(car), tables.constant(cdr)),
        ir::Datum::Vector(elements) => {
            Datum::Vector(elements.iter().map(|&element| tables.constant(element)).collect())
        }
        &ir::Datum::Flonum(bits) => Datum::Flonum(Double(bits)),
        &ir::Datum::Bignum(n) => Datum::Bignum((n >> i64::BITS) as i64, n as i64),
        ir::Datum::String(text) => Datum::String(text.to_string()),
        ir::Datum::Bytevector(bytes) => Datum::Bytevector(bytes.to_vec()),
    }
}

fn function(function: &ir::Function, code: Code, sources: &Sources, texts: &mut Texts) -> Function {
    let (arity, captures) = function.procedure.map_or((0, 0), |it| (it.arity, it.captures));
    Function {
        parameters: function.parameters().len() as u32,
        locals: code.locals,
        arity,
        captures,
        lines: if function.library { Vec::new() } else { lines(&code.spans, sources, texts) },
        code: code.instructions,
    }
}

/// An entry for each instruction that is from another line than the one before it.
fn lines(spans: &[Span], sources: &Sources, texts: &mut Texts) -> Vec<Line> {
    let mut known: Vec<_> = spans.iter().zip(0..).filter(|(it, _)| it.start < it.end).collect();
    known.dedup_by_key(|&mut (span, _)| span.start);
    let line = |(&span, start)| Line { start, position: texts.position(&sources.position(span)) };
    let mut lines: Vec<_> = known.into_iter().map(line).collect();
    lines.dedup_by_key(|line| (line.position.file, line.position.line));
    lines
}

/// Numbers each text where it is first met.
#[derive(Default)]
struct Texts {
    texts: Vec<String>,
    numbers: TextMap<Arc<str>, u32>,
}

impl Texts {
    fn number(&mut self, text: &Arc<str>) -> u32 {
        *self.numbers.entry(text.clone()).or_insert_with(|| {
            self.texts.push(text.to_string());
            self.texts.len() as u32 - 1
        })
    }

    fn position(&mut self, position: &ir::Position) -> Position {
        Position { file: self.number(&position.file), line: position.line, column: position.column }
    }
}
