//! Shows bytecode: each instruction with its number, and with names for the value that it loads,
//! stores or makes and for what it indexes.

use exprsc_bytecode::format::{Coded, Condition, Constant, Instruction};
use exprsc_ir::text::ValueNames;
use exprsc_ir::{FunctionId, Span};

use super::emit::Code;
use super::tables::Tables;
use crate::listing::Row;
use crate::source::Sources;

/// The most bytes of a source line that are shown on either side of where a span starts.
const EXCERPT: usize = 100;

/// A heading, and then a row for each instruction.
pub(super) fn rows(id: FunctionId, code: &Code, tables: &Tables) -> Vec<Row> {
    let (function, mut bytes) = (&tables.program.functions[id], Vec::new());
    code.instructions.iter().for_each(|instruction| instruction.write(&mut bytes));
    let (number, size, locals) = (tables.function(id), bytes.len(), code.locals);
    let note = format!("function {number}: {size} bytes, {locals} locals");
    let heading = Row { text: format!("{}:", function.name), note, span: Span::default() };
    let names = ValueNames::new(function);
    let row = |(number, (instruction, &span)): (usize, _)| {
        let value = code.values[number].and_then(|value| names.get(value));
        let note = match (value, subject(instruction, tables)) {
            (Some(value), Some(subject)) if value != subject => format!("{value} = {subject}"),
            (value, subject) => subject.or(value.map(Into::into)).unwrap_or_default(),
        };
        Row { text: format!("  {number:>4}  {instruction}"), note, span }
    };
    let rows = code.instructions.iter().zip(&code.spans).enumerate().map(row);
    [heading].into_iter().chain(rows).collect()
}

/// What the number in an instruction stands for.
fn subject(instruction: &Instruction, tables: &Tables) -> Option<String> {
    use Instruction::*;
    let program = tables.program;
    let name: &str = match *instruction {
        Call(number, ..)
        | TailCall(number)
        | LastCall(number)
        | NewClosure(number, _)
        | Push(Constant::Procedure(number)) => {
            &program.functions[tables.functions[number as usize]].name
        }
        Fail(number) | Push(Constant::Error(number)) => {
            &program.failures[tables.failures[number as usize]].message
        }
        NewRecord(number, _)
        | Select(Condition::Instance(number))
        | JumpIf(Condition::Instance(number), _)
        | JumpUnless(Condition::Instance(number), _) => &program.records[number as usize].name,
        Global(number) | SetGlobal(number) => &program.globals[number as usize],
        Push(Constant::Symbol(number)) => &program.symbols[number as usize],
        Push(Constant::Character(code)) => return Some(format!("{:?}", char::from_u32(code)?)),
        CallService(number, ..) => tables.services[number as usize].name(),
        _ => return None,
    };
    Some(name.replace(char::is_control, "?"))
}

/// The text of listings, with each source line before the instructions that come from it.
pub(crate) fn assembly(listings: &[Vec<Row>], sources: &Sources) -> String {
    let page = |rows: &Vec<Row>| {
        let (mut page, mut shown) = (String::new(), None);
        for row in rows {
            if row.span.start < row.span.end {
                let position = sources.position(row.span);
                let place = Some((position.file.clone(), position.line));
                if shown != place {
                    let source = excerpt(sources, row.span);
                    page += &format!("  ; {}:{}: {source}\n", position.file, position.line);
                    shown = place;
                }
            }
            page += &row.line();
        }
        page
    };
    listings.iter().map(page).collect::<Vec<_>>().join("\n")
}

/// The line in which `span` starts, or the part of a long one that is near it.
fn excerpt(sources: &Sources, span: Span) -> &str {
    let file = sources.file(span);
    let (text, offset) = (&file.text, (span.start - file.start) as usize);
    let [from, at, to] = [offset.saturating_sub(EXCERPT), offset, offset + EXCERPT]
        .map(|offset| text.floor_char_boundary(offset));
    let start = text[from..at].rfind('\n').map_or(from, |newline| from + newline + 1);
    let end = text[at..to].find('\n').map_or(to, |newline| at + newline);
    text[start..end].trim()
}
