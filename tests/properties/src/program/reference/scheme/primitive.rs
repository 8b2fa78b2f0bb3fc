//! The operations on values that `library.scm` builds on.

use std::cmp::Ordering;

use super::number::Number::{self, Exact, Inexact};
use super::value::Value::{self, Boolean, Symbol};
use super::value::{Heap, Stop};

#[rustfmt::skip]
pub(super) const PRIMITIVES: &[&str] = &[
    "%capture", "%apply", "%unspecified", "%uncaught", "%make", "%is?", "%ref", "%set!", "%size",
    "%call-alone", "%watch", "%observe",
    "write", "eq?", "eqv?", "not", "null?", "symbol?", "char?", "procedure?", "number?",
    "+", "-", "*", "/", "=", "<", ">", "<=", ">=", "exact?", "exact", "inexact", "floor", "%sqrt",
    "bitwise-and", "bitwise-ior", "bitwise-xor", "%power-of-two",
];

impl Heap {
    pub(super) fn primitive(&mut self, name: &str, arguments: &[Value]) -> Result<Value, Stop> {
        Ok(match (name, arguments) {
            ("%uncaught", []) => return Err(Stop::Uncaught),
            ("%unspecified", []) => return Err(Stop::Unspecified),
            ("%make", [Symbol(kind), fields @ ..]) => self.allocate(kind, fields.to_vec()),
            ("%is?", [Symbol(kind), value]) => Boolean(self.fields(kind, value).is_ok()),
            ("%size", [Symbol(kind), object]) => {
                Value::Number(Number::count(self.fields(kind, object)?.len()))
            }
            ("%ref" | "%set!", [Symbol(kind), object, Value::Number(index), new @ ..]) => {
                let fields = self.fields(kind, object)?;
                let field = index.index().and_then(|index| fields.get_mut(index));
                match (field.ok_or(Stop::Error)?, new) {
                    (field, []) => field.clone(),
                    (field, [new, ..]) => {
                        *field = new.clone();
                        Value::Void
                    }
                }
            }
            ("eq?", [Value::Number(a), Value::Number(b)]) if a == b && !a.is_fixnum() => {
                return Err(Stop::Unspecified);
            }
            ("eq?" | "eqv?", [a, b]) => Boolean(self.same(a, b).ok_or(Stop::Unspecified)?),
            ("not", [value]) => Boolean(!value.is_true()),
            ("null?", [value]) => Boolean(*value == Value::Empty),
            ("symbol?", [value]) => Boolean(matches!(value, Symbol(_))),
            ("char?", [value]) => Boolean(matches!(value, Value::Character(_))),
            ("number?", [value]) => Boolean(matches!(value, Value::Number(_))),
            ("procedure?", [value]) => Boolean(value.is_procedure()),
            _ => match numeric(name, arguments).ok_or(Stop::Error)? {
                Value::Number(number) if number.is_too_large() => return Err(Stop::Unspecified),
                result => result,
            },
        })
    }

    /// `eqv?`, where the report specifies it.
    fn same(&self, a: &Value, b: &Value) -> Option<bool> {
        let is_vague = |value: &Value| match *value {
            Value::Object(object) => self.0[object].1.is_empty(),
            _ => value.is_procedure(),
        };
        (a == b || !is_vague(a) || !is_vague(b)).then_some(a == b)
    }
}

/// The result, unless it is an error.
fn numeric(name: &str, arguments: &[Value]) -> Option<Value> {
    let numbers = arguments.iter().map(|argument| match argument {
        Value::Number(number) => Some(number),
        _ => None,
    });
    let numbers: Vec<&Number> = numbers.collect::<Option<_>>()?;
    Some(Value::Number(match (name, &numbers[..]) {
        ("exact?", [number]) => return Some(Boolean(matches!(number, Exact(_)))),
        ("=" | "<" | ">" | "<=" | ">=", [_, ..]) => {
            let holds =
                |order: Ordering| name.contains(['<', '=', '>'][(order as i8 + 1) as usize]);
            let mut orders = numbers.windows(2).map(|pair| pair[0].compare(pair[1]));
            return Some(Boolean(orders.all(|order| order.is_some_and(holds))));
        }
        ("exact", [number]) => Exact(number.exact()?),
        ("inexact", [number]) => Inexact(number.float()),
        ("floor", [Exact(exact)]) => Exact(exact.floor().into()),
        ("floor", [Inexact(float)]) => Inexact(float.floor()),
        ("%sqrt", [number]) => Inexact(number.float().sqrt()),
        ("%power-of-two", [exponent]) => Number::power_of_two(exponent.index()?),
        ("bitwise-and" | "bitwise-ior" | "bitwise-xor", [a, b]) => a.combine_bits(name, b)?,
        ("+" | "*", []) => Number::count(usize::from(name == "*")),
        ("-", [number]) => Number::read("-1")?.combine("*", number)?,
        ("/", [number]) => Number::count(1).combine(name, number)?,
        ("+" | "-" | "*" | "/", [first, rest @ ..]) => {
            rest.iter().try_fold((*first).clone(), |result, next| result.combine(name, next))?
        }
        _ => return None,
    }))
}
