//! What each primitive does.

use super::Machine;
use super::value::Primitive;
use super::value::Value::{self, Boolean, Fixnum, Pair, Vector};
use crate::program::syntax::Position;

impl Machine<'_> {
    /// Applies `primitive` to as many arguments as it takes.
    pub(super) fn primitive(
        &mut self,
        primitive: Primitive,
        arguments: &[Value],
        at: Option<Position>,
    ) -> Option<Value> {
        let fail = |culprit: Value, way: u8| culprit.failing(primitive.code + way, at);
        Some(match (primitive.name, arguments) {
            ("cons", &[car, cdr]) => Pair { object: self.allocate(vec![car, cdr]), quoted: false },
            ("eq?", &[a, b]) => Boolean(self.same(a, b)?),
            ("car", &[Pair { object, .. }]) => self.objects[object][0],
            ("cdr", &[Pair { object, .. }]) => self.objects[object][1],
            ("make-vector", &[length @ Fixnum(..0)]) => fail(length, 1),
            ("make-vector", &[Fixnum(length)]) => {
                self.spend(length as usize)?;
                Vector(self.allocate(vec![Fixnum(0); length as usize]))
            }
            ("vector-length", &[Vector(object)]) => Fixnum(self.objects[object].len() as i64),
            ("vector-ref" | "vector-set!", &[Vector(object), Fixnum(index), ..]) => {
                match (self.objects[object].get_mut(index as usize), arguments.get(2)) {
                    (None, _) => fail(Fixnum(index), 2),
                    (Some(element), None) => *element,
                    (Some(element), Some(&new)) => {
                        *element = new;
                        Value::Void
                    }
                }
            }
            ("vector-ref" | "vector-set!", &[Vector(_), index, ..]) => fail(index, 1),
            ("vector-ref" | "vector-set!", &[other, ..]) => fail(other, 0),
            ("procedure-arity", &[value]) => {
                self.arity(value).map_or(fail(value, 0), |arity| Fixnum(arity as i64))
            }
            (name, &[value]) => predicate(name, value).map_or_else(|| fail(value, 0), Boolean),
            (name, &[Fixnum(a), Fixnum(b)]) => arithmetic(name, a, b)?,
            (_, &[Fixnum(_), second]) => fail(second, 1),
            _ => fail(arguments[0], 0),
        })
    }

    /// `eq?`, where the language specifies it.
    fn same(&self, a: Value, b: Value) -> Option<bool> {
        match (a, b) {
            (Value::Error(a), Value::Error(b)) => {
                (a.literal && b.literal).then_some(a.code == b.code)
            }
            _ if a == b => Some(true),
            (Pair { quoted: true, .. }, Pair { quoted: true, .. }) => None,
            (Vector(a), Vector(b)) if self.objects[a].len() + self.objects[b].len() == 0 => None,
            _ if a.is_procedure() && b.is_procedure() => None,
            _ => Some(false),
        }
    }
}

fn predicate(name: &str, value: Value) -> Option<bool> {
    Some(match name {
        "not" => !value.is_true(),
        "fixnum?" => matches!(value, Fixnum(_)),
        "boolean?" => matches!(value, Boolean(_)),
        "empty?" => value == Value::Empty,
        "void?" => value == Value::Void,
        "ascii-char?" => matches!(value, Value::Character(_)),
        "error?" => value.is_error(),
        "pair?" => matches!(value, Pair { .. }),
        "vector?" => matches!(value, Vector(_)),
        "procedure?" => value.is_procedure(),
        _ => return None,
    })
}

fn arithmetic(name: &str, a: i64, b: i64) -> Option<Value> {
    Some(match name {
        "+" => Value::wrapped(a + b),
        "-" => Value::wrapped(a - b),
        "*" => Value::wrapped(a.wrapping_mul(b)),
        "<" => Boolean(a < b),
        "<=" => Boolean(a <= b),
        ">" => Boolean(a > b),
        ">=" => Boolean(a >= b),
        _ => return None,
    })
}
