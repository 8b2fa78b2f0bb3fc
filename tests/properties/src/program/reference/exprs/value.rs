//! The reference interpreter's values. Objects are indices into a heap that is never collected.

use crate::program::syntax::Position;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Value {
    Fixnum(i64),
    Boolean(bool),
    Empty,
    Void,
    Character(char),
    Error(Error),
    Pair { object: usize, quoted: bool },
    Vector(usize),
    Closure(usize),
    Primitive(Primitive),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Error {
    pub(super) code: u8,
    /// Unknown for the failure of a primitive that was passed as a value.
    pub(super) position: Option<Position>,
    pub(super) literal: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Primitive {
    pub(super) name: &'static str,
    pub(super) arity: usize,
    /// The documented code of its first way to fail. The others follow in order.
    pub(super) code: u8,
}

#[rustfmt::skip]
const PRIMITIVES: &[(&str, usize, u8)] = &[
    ("*", 2, 2), ("+", 2, 4), ("-", 2, 6), ("<", 2, 8), ("<=", 2, 10), (">", 2, 12), (">=", 2, 14),
    ("car", 1, 16), ("cdr", 1, 17), ("make-vector", 1, 18), ("vector-length", 1, 20),
    ("vector-ref", 2, 21), ("vector-set!", 3, 24), ("procedure-arity", 1, 27),
    ("cons", 2, 0), ("eq?", 2, 0), ("not", 1, 0), ("fixnum?", 1, 0), ("boolean?", 1, 0),
    ("empty?", 1, 0), ("void?", 1, 0), ("ascii-char?", 1, 0), ("error?", 1, 0), ("pair?", 1, 0),
    ("vector?", 1, 0), ("procedure?", 1, 0),
];

impl Primitive {
    pub(super) fn named(name: &str) -> Option<Primitive> {
        let &(name, arity, code) = PRIMITIVES.iter().find(|row| row.0 == name)?;
        Some(Primitive { name, arity, code })
    }
}

impl Value {
    /// `n`, wrapped to 61 bits.
    pub(super) fn wrapped(n: i64) -> Value {
        Value::Fixnum(n << 3 >> 3)
    }

    pub(super) fn failure(code: u8, position: Option<Position>) -> Value {
        Value::Error(Error { code, position, literal: false })
    }

    pub(super) fn literal_error(code: u8, position: Position) -> Value {
        Value::Error(Error { code, position: Some(position), literal: true })
    }

    pub(super) fn read(text: &str) -> Option<Value> {
        match (text, text.strip_prefix("#\\")) {
            ("#t" | "#f", _) => Some(Value::Boolean(text == "#t")),
            (_, Some(letter)) => letter.parse().ok().map(Value::Character),
            _ => text.parse().ok().map(Value::Fixnum),
        }
    }

    pub(super) fn is_true(self) -> bool {
        self != Value::Boolean(false)
    }

    pub(super) fn is_error(self) -> bool {
        matches!(self, Value::Error(_))
    }

    pub(super) fn is_procedure(self) -> bool {
        matches!(self, Value::Closure(_) | Value::Primitive(_))
    }

    /// What failing a check on this value yields: an error value passes on unchanged.
    pub(super) fn failing(self, code: u8, position: Option<Position>) -> Value {
        if self.is_error() { self } else { Value::failure(code, position) }
    }
}
