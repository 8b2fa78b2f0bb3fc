//! Classes: all that the verifier knows of a value, and so its types.

use super::{Check, require};
use crate::{Function, Representation, Value};

/// Representations that may stand for each other.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Class {
    Tagged,
    Word,
    Float,
}

impl From<Representation> for Class {
    fn from(representation: Representation) -> Class {
        match representation {
            Representation::Tagged | Representation::Immediate => Class::Tagged,
            Representation::Word => Class::Word,
            Representation::Float => Class::Float,
        }
    }
}

pub(super) fn class(function: &Function, value: Value) -> Check<Class> {
    function.values.get(value).map(|&found| found.into()).ok_or_else(|| "no such value".into())
}

pub(super) fn same_class(found: Class, expected: Class) -> Check {
    let problem = match expected {
        Class::Tagged => "expected a tagged value",
        Class::Word => "expected a word",
        Class::Float => "expected a float",
    };
    require(found == expected, problem)
}
