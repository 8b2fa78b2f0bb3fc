//! The primitives: one row each.
//!
//! A row gives the checks on the arguments, and the action that follows them. The action is an IR
//! operation, which carries its own result type and effects.

mod scheme;

use exprsc_ir::{Arithmetic, Condition, Conversion, Element, Field, FloatArithmetic, Kind};
use exprsc_runtime::service::Service;

pub(crate) use scheme::{all_of_scheme, scheme};

use Action::{Compute, Cons, IsFalse, Load, Same, Serve, Store, Test};
use Check::{Any, Index, Is, Length};
use Sense::{Negated, Plain, Swapped, SwappedNegated};

/// A procedure that the compiler provides.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Primitive {
    pub(crate) name: &'static str,
    /// One for each argument. They are made in order.
    pub(crate) checks: &'static [Check],
    pub(crate) action: Action,
    /// The error code if its first check fails. Each later way to fail takes the next code.
    pub(crate) code: u8,
}

impl Primitive {
    /// Whether a call with the right number of arguments may need a place to blame.
    pub(crate) fn may_fail(&self) -> bool {
        self.checks.iter().any(|&check| check != Any)
            || matches!(
                self.action,
                Action::Site | Action::Apply | Action::Pass | Action::NoClause | Action::Foreign(_)
            )
    }
}

/// What an argument must be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Check {
    Any,
    Is(Kind),
    /// A fixnum that is not negative. It has two ways to fail.
    Length,
    /// A fixnum within the sequence that is the first argument. It has two ways to fail.
    Index,
    /// A fixnum from 0 to 255.
    Byte,
    /// A number that a uniform vector can hold. The store that follows checks it.
    Fits,
}

impl Check {
    /// The kind of value that passes.
    pub(crate) fn kind(self) -> Option<Kind> {
        match self {
            Any | Check::Fits => None,
            Is(kind) => Some(kind),
            Length | Index | Check::Byte => Some(Kind::Fixnum),
        }
    }
}

/// What a message calls a value of a kind.
pub(crate) fn noun(kind: Kind) -> &'static str {
    match kind {
        Kind::Fixnum => "a fixnum",
        Kind::Pair => "a pair",
        Kind::Procedure => "a procedure",
        Kind::Vector => "a vector",
        Kind::Boolean => "a boolean",
        Kind::Empty => "the empty list",
        Kind::Void => "void",
        Kind::Character => "a character",
        Kind::Error => "an error",
        Kind::Symbol => "a symbol",
        Kind::Flonum => "a flonum",
        Kind::Bignum => "a bignum",
        Kind::String => "a string",
        Kind::Bytevector => "a bytevector",
        Kind::Record => "a record",
        Kind::Continuation => "a continuation",
        Kind::Uniform(Element::S8) => "an s8vector",
        Kind::Uniform(Element::S16) => "an s16vector",
        Kind::Uniform(Element::U16) => "a u16vector",
        Kind::Uniform(Element::S32) => "an s32vector",
        Kind::Uniform(Element::U32) => "a u32vector",
        Kind::Uniform(Element::F32) => "an f32vector",
        Kind::Uniform(Element::S64) => "an s64vector",
        Kind::Uniform(Element::U64) => "a u64vector",
        Kind::Uniform(Element::F64) => "an f64vector",
    }
}

/// What a primitive does with arguments that have passed their checks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Action {
    Compute(Arithmetic),
    Test(Condition, Sense),
    /// `eq?`, which counts error literals with one code as the same.
    Same,
    IsFalse,
    Cons,
    Serve(Service),
    Load(Field),
    Store(Field),
    /// Makes a uniform vector of zeros, given its length.
    MakeUniform(Element),
    /// Computes a flonum from flonums.
    Float(FloatArithmetic),
    /// Converts, with flonums where the conversion has floats.
    Convert(Conversion),
    /// Yields a static vector of the names of the program's symbols.
    SymbolNames,
    /// Yields a static vector of the names of its record types.
    RecordNames,
    Void,
    /// Yields the place in the user's program whose call led here.
    Site,
    /// Yields its argument, which is expected to be `#f`.
    Unlikely,
    /// Calls a procedure with the elements of a proper list.
    Apply,
    /// Calls a procedure with any number of operands that follow it, and fails as `apply` does.
    Pass,
    /// What stands for an argument that is not given.
    Absent,
    /// Calls a procedure that is known to take exactly one argument.
    Call,
    /// Calls a procedure with the name and the value of each field of a record of the user's.
    ForEachField,
    /// Fails, since no clause of the procedure around it takes this list of arguments. A literal
    /// string follows, which says what it takes.
    NoClause,
    /// Does something with C, and checks its own arguments.
    Foreign(ForeignAction),
}

/// The primitives of `(exprsc foreign)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ForeignAction {
    /// It has as many operands as the signature in its first says.
    Call,
    Allocate,
    Free,
    Read,
    Write,
    SizeOf,
    ReadErrno,
    WriteErrno,
}

/// How a test is put as a condition: `a <= b` is `b < a`, negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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
    row("make-vector",     &[Length],              Serve(Service::MakeVector),            18),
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
        let manual = include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/language.md"));
        let mut rows = Vec::new();
        for Primitive { name, checks, code, .. } in EXPRS {
            assert!(
                [format!("`({name} "), format!("`{name}`")].iter().any(|it| manual.contains(it))
            );
            let ways = checks.iter().map(|check| match check {
                Any => 0,
                Is(_) | Check::Fits => 1,
                Length | Index | Check::Byte => 2,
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
