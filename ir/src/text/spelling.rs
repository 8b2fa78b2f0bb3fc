//! How operations and constants are spelled: one row each, for both printing and parsing.
//!
//! Stored texts depend on these rows. Add to them, and never change one.

use std::fmt::Write;

use exprsc_runtime::service::Service;

use super::lexer::{self, DATUM, FAILURE, FOREIGN, FUNCTION, GLOBAL, RECORD, SYMBOL, Token};
use super::names::Names;
use super::reader::{Reader, Result};
use crate::{
    Arithmetic, Callee, Condition, Constant, Conversion, DataId, Element, FailureId, Field,
    FloatArithmetic, FloatOrder, Foreign, ForeignId, ForeignType, FunctionId, GlobalId, Kind,
    Numeric, Operation, RecordId, Representation, Shape, SymbolId, Unsigned,
};

/// Stands for [`Procedure::LISTED`](crate::Procedure::LISTED) as an arity.
pub(super) const LISTED: &str = "listed";
/// May follow it, with the number of values that come before the list.
pub(super) const AFTER: &str = "after";

/// Something that is written as a fixed run of tokens.
pub(super) trait Spelled: Sized {
    fn write(self, names: &Names, out: &mut String);
    fn read(reader: &mut Reader<'_>) -> Result<Self>;
}

/// A row is a keyword and a variant, whose parts follow the keyword in order. The variant after
/// `or` has no keyword; the text after `expecting` is for the message when no row fits.
macro_rules! spellings {
    ($($type:ident $(or $bare:ident)? $(expecting $what:literal)? {
        $($word:literal $variant:ident $(($($part:ident),+))?,)*
    })*) => {$(
        impl Spelled for $type {
            fn write(self, _names: &Names, out: &mut String) {
                match self {
                    $($type::$variant $(($($part),+))? => {
                        out.push_str($word);
                        $($(out.push(' '); $part.write(_names, out);)+)?
                    })*
                    $($type::$bare(part) => part.write(_names, out),)?
                }
            }

            fn read(reader: &mut Reader<'_>) -> Result<$type> {
                $(if reader.eat($word)? {
                    $($(let $part = Spelled::read(reader)?;)+)?
                    return Ok($type::$variant $(($($part),+))?);
                })*
                $(Spelled::read(reader).map($type::$bare))?
                $(Err(reader.expected($what)))?
            }
        }
    )*};
}

spellings! {
    Representation expecting "a representation" {
        "tagged"    Tagged,
        "immediate" Immediate,
        "word"      Word,
        "float"     Float,
    }
    Operation or Arithmetic {
        "select"    Select(condition),
        "allocate"  Allocate(shape),
        "load"      Load(field),
        "store"     Store(field),
        "fail"      Fail(failure),
        "call"      Call(callee),
        "float"     Float(operator),
        "unsigned"  Unsigned(operator),
        "convert"   Convert(conversion),
    }
    Arithmetic expecting "an operation" {
        "add"       Add,
        "subtract"  Subtract,
        "multiply"  Multiply,
        "quotient"  Quotient,
        "remainder" Remainder,
        "and"       And,
        "or"        Or,
        "xor"       ExclusiveOr,
        "shift-left" ShiftLeft,
        "shift-right" ShiftRight,
    }
    Unsigned expecting "an operation on unsigned words" {
        "shift-right" ShiftRight,
        "rotate"    Rotate,
        "rotate-half" RotateHalf,
        "multiply-high" MultiplyHigh,
        "quotient"  Quotient,
        "remainder" Remainder,
        "product-remainder" ProductRemainder,
    }
    FloatArithmetic expecting "an operation on floats" {
        "add"       Add,
        "subtract"  Subtract,
        "multiply"  Multiply,
        "divide"    Divide,
        "square-root" SquareRoot,
        "absolute"  Absolute,
    }
    Conversion expecting "a conversion" {
        "to-float"  ToFloat,
        "truncate"  Truncate,
        "to-word"   ToWord,
        "to-fixnum" ToFixnum,
        "to-natural" ToNatural,
        "to-number" ToNumber,
        "to-character" ToCharacter,
        "to-symbol" ToSymbol,
        "any-number" AnyNumber,
    }
    Numeric expecting "an operation on numbers" {
        "add"       Add,
        "subtract"  Subtract,
        "multiply"  Multiply,
        "divide"    Divide,
        "quotient"  Quotient,
        "remainder" Remainder,
        "modulo"    Modulo,
        "and"       And,
        "or"        Or,
        "xor"       ExclusiveOr,
        "shift"     Shift,
        "power"     Power,
        "equal"     Equal,
        "less"      Less,
        "at-most"   AtMost,
    }
    FloatOrder expecting "an order of floats" {
        "equal"     Equal,
        "less"      Less,
        "at-most"   AtMost,
    }
    Condition expecting "a condition" {
        "equal"     Equal,
        "less"      Less,
        "below"     Below,
        "is"        Is(kind),
        "accepts"   Accepts(arguments),
        "same-code" SameCode,
        "instance"  Instance(record),
        "float"     Float(order),
        "overflows" Overflows(operator),
        "unsigned"  Unsigned,
    }
    Kind expecting "a kind of value" {
        "fixnum"    Fixnum,
        "pair"      Pair,
        "procedure" Procedure,
        "vector"    Vector,
        "boolean"   Boolean,
        "empty"     Empty,
        "void"      Void,
        "character" Character,
        "error"     Error,
        "symbol"    Symbol,
        "flonum"    Flonum,
        "bignum"    Bignum,
        "string"    String,
        "bytevector" Bytevector,
        "record"    Record,
        "continuation" Continuation,
        "uniform"   Uniform(element),
    }
    Shape expecting "a shape of object" {
        "pair"      Pair,
        "vector"    Vector,
        "cell"      Cell,
        "closure"   Closure(code),
        "record"    Record(record),
        "flonum"    Flonum,
        "uniform"   Uniform(element),
        "unsigned"  Unsigned,
    }
    Field expecting "a field" {
        "car"       Car,
        "cdr"       Cdr,
        "length"    Length,
        "element"   Element,
        "content"   Content,
        "arity"     Arity,
        "capture"   Capture(code, index),
        "global"    Global(global),
        "slot"      Slot(record, index),
        "record-type" RecordType,
        "float"     Float,
        "unsigned"  Unsigned,
        "size"      Size,
        "character" Character,
        "byte"      Byte,
        "uniform"   Uniform(element),
    }
    Callee or Function {
        "closure"   Closure,
        "listed"    Listed,
        "service"   Service(service),
        "foreign"   Foreign(foreign),
    }
    Foreign or Call {
        "read"      Read(number),
        "write"     Write(number),
    }
    ForeignType expecting "a type of C" {
        "s8"        S8,
        "u8"        U8,
        "s16"       S16,
        "u16"       U16,
        "s32"       S32,
        "u32"       U32,
        "s64"       S64,
        "u64"       U64,
        "f32"       F32,
        "f64"       F64,
        "bytes"     Bytes,
    }
}

const NAMED_CONSTANTS: &[(&str, Constant)] = &[
    ("#t", Constant::Boolean(true)),
    ("#f", Constant::Boolean(false)),
    ("#empty", Constant::Empty),
    ("#void", Constant::Void),
    ("#undefined", Constant::Undefined),
];

/// Begins a float that is infinite or not a number. Its bits follow, in hexadecimal.
const FLOAT_BITS: &str = "#x";

impl Spelled for Constant {
    fn write(self, names: &Names, out: &mut String) {
        match self {
            Constant::Word(n) => _ = write!(out, "{n}w"),
            Constant::Float(bits) => match f64::from_bits(bits) {
                finite if finite.is_finite() => _ = write!(out, "{finite:?}f"),
                _ => _ = write!(out, "{FLOAT_BITS}{bits:x}"),
            },
            Constant::Symbol(symbol) => symbol.write(names, out),
            Constant::Fixnum(n) => _ = write!(out, "{n}"),
            Constant::Character(c) => lexer::push_quoted(out, '\'', c.encode_utf8(&mut [0; 4])),
            Constant::Error(failure) => failure.write(names, out),
            Constant::Data(datum) => datum.write(names, out),
            Constant::Procedure(function) => function.write(names, out),
            Constant::Boolean(_) | Constant::Empty | Constant::Void | Constant::Undefined => {
                out.extend(NAMED_CONSTANTS.iter().find(|row| row.1 == self).map(|row| row.0));
            }
        }
    }

    fn read(reader: &mut Reader<'_>) -> Result<Constant> {
        match &reader.token {
            Token::Symbol(symbol) if symbol.sigil == FAILURE => {
                Spelled::read(reader).map(Constant::Error)
            }
            Token::Symbol(symbol) if symbol.sigil == DATUM => {
                Spelled::read(reader).map(Constant::Data)
            }
            Token::Symbol(symbol) if symbol.sigil == FUNCTION => {
                Spelled::read(reader).map(Constant::Procedure)
            }
            Token::Symbol(symbol) if symbol.sigil == SYMBOL => {
                Spelled::read(reader).map(Constant::Symbol)
            }
            _ => reader.take("a constant", literal),
        }
    }
}

fn literal(token: &Token<'_>) -> Option<Constant> {
    match *token {
        Token::Character(c) => Some(Constant::Character(c)),
        Token::Word(word) if word.starts_with(FLOAT_BITS) => {
            u64::from_str_radix(&word[FLOAT_BITS.len()..], 16).ok().map(Constant::Float)
        }
        Token::Word(word) if word.starts_with('#') => {
            NAMED_CONSTANTS.iter().find(|row| row.0 == word).map(|row| row.1)
        }
        Token::Word(word) if word.ends_with('f') => {
            let float = word[..word.len() - 1].parse::<f64>().ok()?;
            float.is_finite().then(|| Constant::Float(float.to_bits()))
        }
        Token::Word(word) => match word.strip_suffix('w') {
            Some(digits) => digits.parse().ok().map(Constant::Word),
            None => word.parse().ok().map(Constant::Fixnum),
        },
        _ => None,
    }
}

impl Spelled for Service {
    fn write(self, _: &Names, out: &mut String) {
        out.push_str(self.name());
    }

    fn read(reader: &mut Reader<'_>) -> Result<Service> {
        reader.take("a service", |token| {
            Service::ALL.iter().copied().find(|service| *token == Token::Word(service.name()))
        })
    }
}

impl Spelled for Element {
    fn write(self, _: &Names, out: &mut String) {
        out.push_str(self.name());
    }

    fn read(reader: &mut Reader<'_>) -> Result<Element> {
        reader.take("a type of element", |token| {
            Element::ALL.into_iter().find(|element| *token == Token::Word(element.name()))
        })
    }
}

impl Spelled for u32 {
    fn write(self, _: &Names, out: &mut String) {
        _ = write!(out, "{self}");
    }

    fn read(reader: &mut Reader<'_>) -> Result<u32> {
        reader.number("a count")
    }
}

/// An index is written as its entry in a table of [`Names`] if it has one, else as its number.
macro_rules! symbols {
    ($($type:ident $sigil:ident $(in $table:ident)?,)*) => {$(
        impl Spelled for $type {
            fn write(self, _names: &Names, out: &mut String) {
                $(if let Some(name) = _names.$table.get(self) {
                    return out.push_str(name);
                })?
                _ = write!(out, "{}{}", $sigil, self.index());
            }

            fn read(reader: &mut Reader<'_>) -> Result<$type> {
                Ok($type::new(reader.symbol($sigil)?.1))
            }
        }
    )*};
}

symbols! {
    FunctionId FUNCTION in functions,
    GlobalId   GLOBAL in globals,
    SymbolId   SYMBOL in symbols,
    RecordId   RECORD in records,
    ForeignId  FOREIGN in foreigns,
    DataId     DATUM,
    FailureId  FAILURE,
}
