//! Parses a program. Functions, blocks and static things are numbered in the order of the text,
//! and each instruction gets the span of its own text.

use std::sync::Arc;

use index_vec::{Idx, IndexVec};
use smallvec::SmallVec;

use super::lexer::{
    BAR, DATUM, FAILURE, FOREIGN, FUNCTION, GLOBAL, RECORD, SYMBOL, Token, begins_name,
};
use super::reader::{Reader, Result};
use super::spelling::{AFTER, LISTED, Spelled};
use super::values::stem_of;
use super::{Error, MAGIC, VERSION};
use crate::hash::TextMap;
use crate::{
    Block, BlockId, Constant, Datum, Edge, Failure, ForeignFunction, ForeignType, Function,
    Instruction, Names, Operand, Operands, Position, Procedure, Program, Record, Representation,
    Span, Terminator, Value, Variable,
};

/// The program that `text` describes, not yet verified. Text with no version is of the latest.
pub fn parse(text: &str) -> Result<Program> {
    let reader = &mut Reader::new(text)?;
    version(reader)?;
    reader.skim()?;
    let mut program = Program::default();
    while reader.token != Token::End {
        if reader.eat("data")? {
            program.data.push(datum(reader)?);
        } else if reader.eat("function")? {
            program.functions.push(function(reader)?);
        } else if reader.eat("failure")? {
            program.failures.push(failure(reader)?);
        } else if reader.eat("global")? {
            program.globals.push(reader.symbol(GLOBAL)?.0.name.into());
        } else if reader.eat("symbol")? {
            program.symbols.push(reader.symbol(SYMBOL)?.0.name.into());
        } else if reader.eat("foreign")? {
            program.foreigns.push(foreign(reader)?);
        } else if reader.eat("record")? {
            let name = reader.symbol(RECORD)?.0.name.into();
            program.records.push(Record { name, fields: u32::read(reader)? });
        } else {
            return Err(reader.expected("`function` or another definition"));
        }
    }
    Ok(program)
}

fn version(reader: &mut Reader<'_>) -> Result<()> {
    if !reader.eat(MAGIC)? {
        return Ok(());
    }
    let span = reader.span;
    match reader.number("a format version")? {
        1..=VERSION => Ok(()),
        other => Err(Error::new(
            span,
            format!("unknown format version {other}: the latest this release reads is {VERSION}"),
        )),
    }
}

fn datum(reader: &mut Reader<'_>) -> Result<Datum> {
    reader.symbol(DATUM)?;
    reader.expect("=")?;
    let start = reader.span;
    if reader.eat("pair")? {
        let fields: SmallVec<[Constant; 2]> = reader.list(Constant::read)?;
        let wrong = |_| Error::new(reader.since(start), "a pair has two fields");
        fields.into_inner().map(Datum::Pair).map_err(wrong)
    } else if reader.eat("vector")? {
        reader.list(Constant::read).map(Datum::Vector)
    } else if reader.eat("flonum")? {
        match Constant::read(reader)? {
            Constant::Float(bits) => Ok(Datum::Flonum(bits)),
            _ => Err(Error::new(reader.since(start), "a flonum holds a float")),
        }
    } else if reader.eat("bignum")? {
        reader.number("an integer of at most 128 bits").map(Datum::Bignum)
    } else if reader.eat("string")? {
        Ok(Datum::String(string(reader)?.as_ref().into()))
    } else if reader.eat("bytevector")? {
        let bytes: Vec<u8> = reader.list(|reader| reader.number::<u8>("a byte from 0 to 255"))?;
        Ok(Datum::Bytevector(bytes.into()))
    } else {
        Err(reader.expected("`pair`, `vector`, `flonum`, `bignum`, `string` or `bytevector`"))
    }
}

fn failure(reader: &mut Reader<'_>) -> Result<Failure> {
    let name = reader.symbol(FAILURE)?.0.name;
    reader.expect("=")?;
    let code = reader.number("a code from 0 to 255")?;
    if !matches!(reader.token, Token::String(_)) {
        let position = Position { file: "".into(), line: 1, column: 1 };
        return Ok(Failure { code, position, message: name.into() });
    }
    let file = string(reader)?;
    reader.expect(":")?;
    let line = reader.number("a line number")?;
    reader.expect(":")?;
    let position = Position { file, line, column: reader.number("a column number")? };
    Ok(Failure { code, position, message: string(reader)? })
}

fn foreign(reader: &mut Reader<'_>) -> Result<ForeignFunction> {
    let start = reader.span;
    let (name, parameters) =
        (reader.symbol(FOREIGN)?.0.name.into(), reader.list(ForeignType::read)?);
    let result = reader.eat("->")?.then(|| Spelled::read(reader)).transpose()?;
    Ok(ForeignFunction { name, parameters, result, span: reader.since(start) })
}

fn string(reader: &mut Reader<'_>) -> Result<Arc<str>> {
    reader.take("a string", |token| match token {
        Token::String(text) => Some(text.as_ref().into()),
        _ => None,
    })
}

fn function(reader: &mut Reader<'_>) -> Result<Function> {
    let start = reader.span;
    let name = reader.symbol(FUNCTION)?.0.name.into();
    let mut body = Body::default();
    let parameters = reader.list(|reader| body.definition(reader))?;
    let result = representation_after(reader, "->")?;
    let procedure = reader.eat("procedure")?.then(|| procedure(reader)).transpose()?;
    let numeric = reader.eat("numeric")?.then(|| Spelled::read(reader)).transpose()?;
    let (library, cold) = (reader.eat("library")?, reader.eat("cold")?);
    reader.expect("{")?;
    let mut blocks = IndexVec::from_iter([Block { parameters, cold, ..body.block(reader)? }]);
    while !reader.eat("}")? {
        blocks.push(body.labelled_block(reader, blocks.next_idx())?);
    }
    let targets = body.labels.finish(reader)?;
    for edge in blocks.iter_mut().flat_map(|block| block.terminator.edges_mut()) {
        edge.target = targets[edge.target];
    }
    let values = body.values.finish(reader)?;
    Ok(Function {
        incidental: false,
        name,
        span: reader.since(start),
        library,
        procedure,
        numeric,
        result,
        blocks,
        values,
        inlined: IndexVec::new(),
        names: body.names,
    })
}

fn procedure(reader: &mut Reader<'_>) -> Result<Procedure> {
    let arity = if !reader.eat(LISTED)? {
        u32::read(reader)?
    } else if reader.eat(AFTER)? {
        let span = reader.span;
        match u32::read(reader)? {
            leading @ ..=Procedure::MOST_LEADING => Procedure::listed(leading),
            _ => return Err(Error::new(span, "too many values come before the list")),
        }
    } else {
        Procedure::LISTED
    };
    Ok(Procedure { arity, captures: u32::read(reader)? })
}

fn representation_after(reader: &mut Reader<'_>, mark: &str) -> Result<Representation> {
    if reader.eat(mark)? { Spelled::read(reader) } else { Ok(Representation::Tagged) }
}

fn local_name<'a>(token: &Token<'a>) -> Option<&'a str> {
    match token {
        Token::Word(word) if word.starts_with(|c: char| begins_name(c) || c == BAR) => Some(word),
        _ => None,
    }
}

/// Names that are numbered when first mentioned, and must be given a meaning exactly once.
struct Scope<'a, I: Idx, T> {
    numbers: TextMap<&'a str, I>,
    /// The meaning of each, or else where it was first mentioned.
    meanings: IndexVec<I, std::result::Result<T, Span>>,
}

impl<I: Idx, T> Default for Scope<'_, I, T> {
    fn default() -> Self {
        Scope { numbers: TextMap::default(), meanings: IndexVec::new() }
    }
}

impl<'a, I: Idx, T> Scope<'a, I, T> {
    fn mention(&mut self, reader: &mut Reader<'a>, what: &str) -> Result<I> {
        let span = reader.span;
        let name = reader.take(what, local_name)?;
        Ok(*self.numbers.entry(name).or_insert_with(|| self.meanings.push(Err(span))))
    }

    /// Reads a name, and then lets `meaning` read what it means.
    fn define(
        &mut self,
        reader: &mut Reader<'a>,
        what: &str,
        meaning: impl FnOnce(&mut Reader<'a>) -> Result<T>,
    ) -> Result<I> {
        let span = reader.span;
        let number = self.mention(reader, what)?;
        match std::mem::replace(&mut self.meanings[number], Ok(meaning(reader)?)) {
            Ok(_) => Err(reader.defined_twice(span)),
            Err(_) => Ok(number),
        }
    }

    fn finish(self, reader: &Reader<'a>) -> Result<IndexVec<I, T>> {
        let meanings = self.meanings.into_iter();
        meanings.map(|meaning| meaning.map_err(|span| reader.undefined(span))).collect()
    }
}

/// The names inside one function.
#[derive(Default)]
struct Body<'a> {
    values: Scope<'a, Value, Representation>,
    names: Names,
    /// Until the function ends, an edge holds the number of its label, not of its block.
    labels: Scope<'a, BlockId, BlockId>,
}

impl<'a> Body<'a> {
    fn labelled_block(&mut self, reader: &mut Reader<'a>, id: BlockId) -> Result<Block> {
        self.labels.define(reader, "a label or `}`", |_| Ok(id))?;
        let parameters = reader.list(|reader| self.definition(reader))?;
        let cold = reader.eat("cold")?;
        reader.expect(":")?;
        Ok(Block { parameters, cold, ..self.block(reader)? })
    }

    fn block(&mut self, reader: &mut Reader<'a>) -> Result<Block> {
        let mut instructions = Vec::new();
        loop {
            let start = reader.span;
            let result = match reader.second()? {
                Token::Mark("=" | ":") => Some(self.definition(reader)?),
                _ => None,
            };
            if result.is_some() {
                reader.expect("=")?;
            } else if let Some(terminator) = self.terminator(reader)? {
                let origin = terminator.written_at(reader.since(start));
                return Ok(Block { instructions, ..Block::new(terminator, origin) });
            }
            let (operation, operands) = (Spelled::read(reader)?, self.operands(reader)?);
            let origin = reader.since(start).into();
            instructions.push(Instruction::new(result, operation, operands, origin));
        }
    }

    fn terminator(&mut self, reader: &mut Reader<'a>) -> Result<Option<Terminator>> {
        Ok(Some(if reader.eat("jump")? {
            Terminator::Jump(self.edge(reader)?)
        } else if reader.eat("if")? {
            let (condition, operands) = (Spelled::read(reader)?, self.operands(reader)?);
            reader.expect("then")?;
            let yes = self.edge(reader)?;
            reader.expect("else")?;
            Terminator::Branch(condition, operands, [yes, self.edge(reader)?])
        } else if reader.eat("return")? {
            Terminator::Return(self.operand(reader)?)
        } else if reader.eat("tail")? {
            Terminator::TailCall(Spelled::read(reader)?, self.operands(reader)?)
        } else if reader.eat("unreachable")? {
            Terminator::Unreachable
        } else if reader.at("}") {
            return Err(reader.expected("a terminator to end the block"));
        } else {
            return Ok(None);
        }))
    }

    fn edge(&mut self, reader: &mut Reader<'a>) -> Result<Edge> {
        let target = self.labels.mention(reader, "a label")?;
        Ok(Edge { target, arguments: self.operands(reader)? })
    }

    fn definition(&mut self, reader: &mut Reader<'a>) -> Result<Value> {
        let stem = local_name(&reader.token).and_then(stem_of);
        let value =
            self.values.define(reader, "a name", |reader| representation_after(reader, ":"))?;
        if let Some(stem) = stem {
            let variable = self.names.variables.push(Variable::named(stem.into()));
            self.names.give(value, variable);
        }
        Ok(value)
    }

    fn operands(&mut self, reader: &mut Reader<'a>) -> Result<Operands> {
        reader.list(|reader| self.operand(reader))
    }

    fn operand(&mut self, reader: &mut Reader<'a>) -> Result<Operand> {
        match local_name(&reader.token) {
            Some(_) => self.values.mention(reader, "a value").map(Operand::Value),
            None => Spelled::read(reader).map(Operand::Constant),
        }
    }
}
