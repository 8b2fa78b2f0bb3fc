//! Prints programs and functions.

use std::fmt::Write;

use index_vec::IndexVec;

use super::lexer::push_quoted;
use super::names::{Names, sections};
use super::spelling::{AFTER, LISTED, Spelled};
use super::{MAGIC, VERSION, ValueNames};
use crate::{
    BlockId, Constant, Datum, Edge, Failure, Function, FunctionId, Instruction, Operand, Procedure,
    Program, Representation, Span, Terminator, Value,
};

/// Prints parts of one program, under names that are unique in it.
pub struct Printer<'a> {
    program: &'a Program,
    names: Names,
}

/// The text of a function, line by line.
pub struct Listing {
    /// Each block's label, then its instructions, then its terminator.
    /// The label of the entry is the function's signature.
    pub blocks: IndexVec<BlockId, Vec<Line>>,
}

/// One line of a [`Listing`].
pub struct Line {
    /// Its text, without indentation.
    pub text: String,
    /// The source that it came from.
    pub span: Span,
}

impl<'a> Printer<'a> {
    /// Names the functions and globals of `program`.
    pub fn new(program: &'a Program) -> Printer<'a> {
        Printer { program, names: Names::new(program) }
    }

    /// The symbol of a function, such as `@loop#2`.
    pub fn name(&self, id: FunctionId) -> &str {
        &self.names.functions[id]
    }

    /// The text of a function, with a final newline.
    pub fn function(&self, id: FunctionId) -> String {
        let mut out = String::new();
        for (block, lines) in self.listing(id).blocks.iter_enumerated() {
            let opener = if block == Function::ENTRY { " {" } else { ":" };
            out.extend([&lines[0].text, opener, "\n"]);
            lines[1..].iter().for_each(|line| out.extend(["  ", &line.text, "\n"]));
        }
        out + "}\n"
    }

    /// The lines of a function.
    pub fn listing(&self, id: FunctionId) -> Listing {
        let function = &self.program.functions[id];
        let mut writer = Writer::new(&self.names, function);
        let blocks = function.blocks.iter_enumerated().map(|(block_id, block)| {
            let label = match block_id {
                Function::ENTRY => writer.signature(id).finish(function.span),
                _ => writer.label(block_id).finish(Span::default()),
            };
            let mut lines = vec![label];
            let instructions = block.instructions.iter();
            lines.extend(instructions.map(|each| writer.instruction(each).finish(each.span)));
            lines.push(writer.terminator(&block.terminator).finish(block.span));
            lines
        });
        Listing { blocks: blocks.collect() }
    }

    pub(super) fn program(&self) -> String {
        let [user, library] = sections(self.program);
        let function = |&id: &FunctionId| self.function(id);
        let tables = [
            declarations("global", &self.names.globals.raw),
            declarations("symbol", &self.names.symbols.raw),
            self.records(),
            self.foreigns(),
            self.failures(),
            self.data(),
        ];
        let paragraphs = (user.iter().map(function))
            .chain(tables.into_iter().filter(|table| !table.is_empty()))
            .chain(library.iter().map(function));
        paragraphs.fold(format!("{MAGIC} {VERSION}\n"), |out, paragraph| out + "\n" + &paragraph)
    }

    fn records(&self) -> String {
        let records = self.names.records.iter().zip(&self.program.records);
        records.map(|(name, record)| format!("record {name} {}\n", record.fields)).collect()
    }

    fn foreigns(&self) -> String {
        let mut out = String::new();
        for (name, function) in self.names.foreigns.iter().zip(&self.program.foreigns) {
            self.items(&format!("foreign {name}"), function.parameters.iter().copied(), &mut out);
            if let Some(result) = function.result {
                out += " -> ";
                result.write(&self.names, &mut out);
            }
            out += "\n";
        }
        out
    }

    fn failures(&self) -> String {
        let mut out = String::new();
        for (id, Failure { code, position, message }) in self.program.failures.iter_enumerated() {
            out += "failure ";
            id.write(&self.names, &mut out);
            _ = write!(out, " = {code} ");
            push_quoted(&mut out, '"', &position.file);
            _ = write!(out, ":{}:{} ", position.line, position.column);
            push_quoted(&mut out, '"', message);
            out += "\n";
        }
        out
    }

    fn data(&self) -> String {
        let mut out = String::new();
        for (id, datum) in self.program.data.iter_enumerated() {
            out += "data ";
            id.write(&self.names, &mut out);
            out += " = ";
            self.datum(datum, &mut out);
            out += "\n";
        }
        out
    }

    fn datum(&self, datum: &Datum, out: &mut String) {
        match datum {
            Datum::Pair(fields) => self.items("pair", fields.iter().copied(), out),
            Datum::Vector(elements) => self.items("vector", elements.iter().copied(), out),
            Datum::Bytevector(bytes) => {
                self.items("bytevector", bytes.iter().copied().map(u32::from), out);
            }
            Datum::Flonum(bits) => {
                *out += "flonum ";
                Constant::Float(*bits).write(&self.names, out);
            }
            Datum::Bignum(integer) => *out += &format!("bignum {integer}"),
            Datum::String(text) => {
                *out += "string ";
                push_quoted(out, '"', text);
            }
        }
    }

    fn items(&self, keyword: &str, items: impl Iterator<Item: Spelled>, out: &mut String) {
        out.extend([keyword, "("]);
        for (index, item) in items.enumerate() {
            *out += separator(index);
            item.write(&self.names, out);
        }
        *out += ")";
    }
}

fn declarations(keyword: &str, names: &[String]) -> String {
    names.iter().flat_map(|name| [keyword, " ", name, "\n"]).collect()
}

fn separator(index: usize) -> &'static str {
    if index == 0 { "" } else { ", " }
}

/// Writes the lines of one function.
struct Writer<'a> {
    names: &'a Names,
    function: &'a Function,
    values: ValueNames,
    line: String,
}

impl<'a> Writer<'a> {
    fn new(names: &'a Names, function: &'a Function) -> Writer<'a> {
        Writer { names, function, values: ValueNames::new(function), line: String::new() }
    }

    fn finish(&mut self, span: Span) -> Line {
        Line { text: std::mem::take(&mut self.line), span }
    }

    fn signature(&mut self, id: FunctionId) -> &mut Self {
        let function = self.function;
        self.text("function ").spell(id).arguments(function.parameters(), Self::definition);
        if function.result != Representation::Tagged {
            self.text(" -> ").spell(function.result);
        }
        if let Some(procedure @ Procedure { arity, captures }) = function.procedure {
            self.text(" procedure ");
            match procedure.leading() {
                Some(0) => self.text(LISTED),
                Some(leading) => self.text(LISTED).text(" ").text(AFTER).text(" ").spell(leading),
                None => self.spell(arity),
            };
            self.text(" ").spell(captures);
        }
        if let Some(numeric) = function.numeric {
            self.text(" numeric ").spell(numeric);
        }
        self.text_if(function.library, " library")
            .text_if(function.blocks[Function::ENTRY].cold, " cold")
    }

    fn label(&mut self, id: BlockId) -> &mut Self {
        let block = &self.function.blocks[id];
        self.block(id).list(&block.parameters, Self::definition).text_if(block.cold, " cold")
    }

    fn instruction(&mut self, instruction: &Instruction) -> &mut Self {
        if let Some(result) = instruction.result {
            self.definition(result).text(" = ");
        }
        self.spell(instruction.operation);
        match instruction.operation.callee() {
            Some(_) => self.arguments(&instruction.operands, Self::operand),
            None => self.list(&instruction.operands, Self::operand),
        }
    }

    fn terminator(&mut self, terminator: &Terminator) -> &mut Self {
        match terminator {
            Terminator::Jump(edge) => self.text("jump ").edge(edge),
            Terminator::Branch(condition, operands, [yes, no]) => {
                self.text("if ").spell(*condition).list(operands, Self::operand);
                self.text(" then ").edge(yes).text(" else ").edge(no)
            }
            Terminator::Return(result) => self.text("return ").operand(*result),
            Terminator::TailCall(callee, arguments) => {
                self.text("tail ").spell(*callee).arguments(arguments, Self::operand)
            }
            Terminator::Unreachable => self.text("unreachable"),
        }
    }

    fn edge(&mut self, edge: &Edge) -> &mut Self {
        self.block(edge.target).list(&edge.arguments, Self::operand)
    }

    fn block(&mut self, id: BlockId) -> &mut Self {
        self.text("b").spell(id.raw())
    }

    fn definition(&mut self, value: Value) -> &mut Self {
        self.operand(value.into());
        match self.function.values.get(value) {
            None | Some(Representation::Tagged) => self,
            Some(&other) => self.text(": ").spell(other),
        }
    }

    fn operand(&mut self, operand: Operand) -> &mut Self {
        match operand {
            Operand::Constant(constant) => self.spell(constant),
            Operand::Value(value) if let Some(name) = self.values.get(value) => {
                self.line += name;
                self
            }
            Operand::Value(value) => self.text("undefined").spell(value.raw()),
        }
    }

    /// Writes items between parentheses.
    fn arguments<T: Copy>(
        &mut self,
        items: &[T],
        item: fn(&mut Self, T) -> &mut Self,
    ) -> &mut Self {
        self.text("(");
        for (index, &each) in items.iter().enumerate() {
            item(self.text(separator(index)), each);
        }
        self.text(")")
    }

    /// As [`Writer::arguments`], but writes nothing for no items.
    fn list<T: Copy>(&mut self, items: &[T], item: fn(&mut Self, T) -> &mut Self) -> &mut Self {
        if items.is_empty() { self } else { self.arguments(items, item) }
    }

    fn spell(&mut self, thing: impl Spelled) -> &mut Self {
        thing.write(self.names, &mut self.line);
        self
    }

    fn text_if(&mut self, wanted: bool, text: &str) -> &mut Self {
        if wanted { self.text(text) } else { self }
    }

    fn text(&mut self, text: &str) -> &mut Self {
        self.line += text;
        self
    }
}
