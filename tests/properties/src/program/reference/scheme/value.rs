//! Scheme's values. Objects are indices into a heap that is never collected.

use std::rc::Rc;

use super::number::Number;

const MOST_DEPTH: usize = 400;

#[derive(Clone, PartialEq)]
pub(super) enum Value {
    Number(Number),
    Boolean(bool),
    Empty,
    Void,
    Symbol(Rc<str>),
    Character(char),
    Object(usize),
    Closure(usize),
    Primitive(&'static str),
    /// The frame that it returns to.
    Continuation(Option<usize>),
}

/// Why a step has no value.
pub(super) enum Stop {
    /// A check failed, which raises an error.
    Error,
    Uncaught,
    End,
    Unspecified,
}

/// Pairs, vectors and records alike are the name of a kind and some fields.
#[derive(Default)]
pub(super) struct Heap(pub(super) Vec<(Rc<str>, Vec<Value>)>);

impl Value {
    /// A literal that is written as one word.
    pub(super) fn read(text: &str) -> Option<Value> {
        match (text, text.strip_prefix("#\\")) {
            ("#t" | "#f", _) => Some(Value::Boolean(text == "#t")),
            (_, Some(letter)) => letter.parse().ok().map(Value::Character),
            _ => Number::read(text).map(Value::Number),
        }
    }

    pub(super) fn is_true(&self) -> bool {
        *self != Value::Boolean(false)
    }

    pub(super) fn is_procedure(&self) -> bool {
        matches!(self, Value::Closure(_) | Value::Primitive(_) | Value::Continuation(_))
    }
}

impl Heap {
    pub(super) fn allocate(&mut self, kind: &str, fields: Vec<Value>) -> Value {
        self.0.push((kind.into(), fields));
        Value::Object(self.0.len() - 1)
    }

    /// The fields of `value`, which must be of that `kind`.
    pub(super) fn fields(&mut self, kind: &str, value: &Value) -> Result<&mut [Value], Stop> {
        match *value {
            Value::Object(object) if *self.0[object].0 == *kind => Ok(&mut self.0[object].1),
            _ => Err(Stop::Error),
        }
    }

    pub(super) fn list(&mut self, items: Vec<Value>) -> Value {
        items.into_iter().rfold(Value::Empty, |cdr, car| self.allocate("pair", vec![car, cdr]))
    }

    /// The elements of a proper list. One that is longer than the heap is circular.
    pub(super) fn items(&mut self, list: &Value) -> Result<Vec<Value>, Stop> {
        let (mut items, mut rest) = (Vec::new(), list.clone());
        while rest != Value::Empty && items.len() <= self.0.len() {
            let pair = self.fields("pair", &rest)?;
            items.push(pair[0].clone());
            rest = pair[1].clone();
        }
        if rest == Value::Empty { Ok(items) } else { Err(Stop::Error) }
    }

    /// What `write` prints. A cycle exceeds the depth.
    pub(super) fn text(&self, value: &Value, depth: usize) -> Option<String> {
        Some(match value {
            Value::Number(number) => number.text()?,
            Value::Boolean(truth) => if *truth { "#t" } else { "#f" }.into(),
            Value::Empty => "()".into(),
            Value::Symbol(name) => name.to_string(),
            Value::Character(letter) => format!("#\\{letter}"),
            &Value::Object(object) if depth < MOST_DEPTH => {
                let (kind, fields) = &self.0[object];
                let fields = fields.iter().map(|field| self.text(field, depth + 1));
                match (&**kind, &fields.collect::<Option<Vec<_>>>()?[..]) {
                    ("vector", items) => format!("#({})", items.join(" ")),
                    ("pair", [car, cdr]) if cdr == "()" => format!("({car})"),
                    ("pair", [car, cdr]) if cdr.starts_with('(') => format!("({car} {}", &cdr[1..]),
                    ("pair", [car, cdr]) => format!("({car} . {cdr})"),
                    _ => return None,
                }
            }
            _ => return None,
        })
    }
}
