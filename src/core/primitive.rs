//! The primitives: one row each.
//!
//! A row gives the checks on the arguments, and the action that follows them. The action is an IR
//! operation, which carries its own result type and effects.

use exprsc_ir::{Arithmetic, Condition, Field, Kind};

use Action::{Compute, Cons, IsFalse, Load, MakeVector, Same, Store, Test};
use Check::{Any, Index, Is, Length};
use Sense::{Negated, Plain, Swapped, SwappedNegated};

/// A procedure that the compiler provides.
#[derive(Debug)]
pub(crate) struct Primitive {
    pub(crate) name: &'static str,
    /// One for each argument. They are made in order.
    pub(crate) checks: &'static [Check],
    pub(crate) action: Action,
    /// The error code if its first check fails. Each later way to fail takes the next code.
    pub(crate) code: u8,
}

/// What an argument must be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Check {
    Any,
    Is(Kind),
    /// A fixnum that is not negative. It has two ways to fail.
    Length,
    /// A fixnum within the vector that is the first argument. It has two ways to fail.
    Index,
}

/// What a primitive does with arguments that have passed their checks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    Compute(Arithmetic),
    Test(Condition, Sense),
    /// `eq?`, which counts error literals with one code as the same.
    Same,
    IsFalse,
    Cons,
    MakeVector,
    Load(Field),
    Store(Field),
}

/// How a test is put as a condition: `a <= b` is `b < a`, negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sense {
    Plain,
    Swapped,
    Negated,
    SwappedNegated,
}

/// The error code for a call with the wrong number of arguments.
pub(crate) const WRONG_ARITY: u8 = 42;
/// The error code for a call of something that is no procedure.
pub(crate) const NOT_A_PROCEDURE: u8 = 43;
/// The error code for reading a definition before it is initialised.
pub(crate) const READ_TOO_EARLY: u8 = 44;

const FIXNUMS: &[Check] = &[Is(Kind::Fixnum), Is(Kind::Fixnum)];
const VECTOR: Check = Is(Kind::Vector);

const fn row(name: &'static str, checks: &'static [Check], action: Action, code: u8) -> Primitive {
    Primitive { name, checks, action, code }
}

const fn predicate(name: &'static str, kind: Kind) -> Primitive {
    row(name, &[Any], Test(Condition::Is(kind), Plain), 0)
}

/// The primitives of Exprs.
#[rustfmt::skip]
pub(crate) static EXPRS: &[Primitive] = &[
    row("*",               FIXNUMS,                Compute(Arithmetic::Multiply),          2),
    row("+",               FIXNUMS,                Compute(Arithmetic::Add),               4),
    row("-",               FIXNUMS,                Compute(Arithmetic::Subtract),          6),
    row("<",               FIXNUMS,                Test(Condition::Less, Plain),           8),
    row("<=",              FIXNUMS,                Test(Condition::Less, SwappedNegated), 10),
    row(">",               FIXNUMS,                Test(Condition::Less, Swapped),        12),
    row(">=",              FIXNUMS,                Test(Condition::Less, Negated),        14),
    row("car",             &[Is(Kind::Pair)],      Load(Field::Car),                      16),
    row("cdr",             &[Is(Kind::Pair)],      Load(Field::Cdr),                      17),
    row("make-vector",     &[Length],              MakeVector,                            18),
    row("vector-length",   &[VECTOR],              Load(Field::Length),                   20),
    row("vector-ref",      &[VECTOR, Index],       Load(Field::Element),                  21),
    row("vector-set!",     &[VECTOR, Index, Any],  Store(Field::Element),                 24),
    row("procedure-arity", &[Is(Kind::Procedure)], Load(Field::Arity),                    27),
    row("cons",            &[Any, Any],            Cons,                                   0),
    row("eq?",             &[Any, Any],            Same,                                   0),
    row("not",             &[Any],                 IsFalse,                                0),
    predicate("fixnum?",     Kind::Fixnum),
    predicate("boolean?",    Kind::Boolean),
    predicate("empty?",      Kind::Empty),
    predicate("void?",       Kind::Void),
    predicate("ascii-char?", Kind::Character),
    predicate("error?",      Kind::Error),
    predicate("pair?",       Kind::Pair),
    predicate("vector?",     Kind::Vector),
    predicate("procedure?",  Kind::Procedure),
];

/// The operators of Values, which is checked before it runs.
#[rustfmt::skip]
pub(crate) static VALUES: &[Primitive] = &[
    row("*",   &[Any, Any], Compute(Arithmetic::Multiply),         0),
    row("+",   &[Any, Any], Compute(Arithmetic::Add),              0),
    row("-",   &[Any, Any], Compute(Arithmetic::Subtract),         0),
    row("<",   &[Any, Any], Test(Condition::Less, Plain),          0),
    row("<=",  &[Any, Any], Test(Condition::Less, SwappedNegated), 0),
    row(">",   &[Any, Any], Test(Condition::Less, Swapped),        0),
    row(">=",  &[Any, Any], Test(Condition::Less, Negated),        0),
    row("=",   &[Any, Any], Test(Condition::Equal, Plain),         0),
    row("!=",  &[Any, Any], Test(Condition::Equal, Negated),       0),
    row("not", &[Any],      IsFalse,                               0),
];

/// The row of `table` for `name`.
pub(crate) fn find(table: &'static [Primitive], name: &str) -> Option<&'static Primitive> {
    table.iter().find(|primitive| primitive.name == name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_manual_has_every_primitive_and_every_error_code() {
        let manual = include_str!("../../docs/language.md");
        let mut rows = Vec::new();
        for Primitive { name, checks, code, .. } in EXPRS {
            assert!(
                [format!("`({name} "), format!("`{name}`")].iter().any(|it| manual.contains(it))
            );
            let ways = checks.iter().map(|check| match check {
                Any => 0,
                Is(_) => 1,
                Length | Index => 2,
            });
            rows.extend((*code..).take(ways.sum()).map(|code| format!("| {code} | `{name}` |")));
        }
        rows.extend(
            [WRONG_ARITY, NOT_A_PROCEDURE, READ_TOO_EARLY].map(|code| format!("| {code} |")),
        );
        for row in rows {
            assert!(manual.contains(&row), "the table of errors lacks {row}");
        }
    }
}
