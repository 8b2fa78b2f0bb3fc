//! Scheme's primitives. Those whose names begin with `%` are for its library, and check nothing.

use std::sync::LazyLock;

use exprsc_ir::Arithmetic::{
    Add, And, ExclusiveOr, Multiply, Or, Quotient, Remainder, ShiftLeft, ShiftRight, Subtract,
};
use exprsc_ir::{Condition, Conversion, Element, Field, FloatArithmetic, FloatOrder, Kind};
use exprsc_runtime::service::Service;
use exprsc_syntax::tree::foreign;

use super::Action::{self, *};
use super::Check::{self, Any, Byte, Fits, Index, Is};
use super::Sense::{Negated, Plain, Swapped, SwappedNegated};
use super::{ForeignAction, Primitive, predicate};
use crate::hash::Map;

const PAIR: Check = Is(Kind::Pair);
const VECTOR: Check = Is(Kind::Vector);
const STRING: Check = Is(Kind::String);
const BYTEVECTOR: Check = Is(Kind::Bytevector);
const CHARACTER: Check = Is(Kind::Character);

const fn checked(name: &'static str, checks: &'static [Check], action: Action) -> Primitive {
    Primitive { name, checks, action, code: 0 }
}

const fn raw(name: &'static str, arguments: usize, action: Action) -> Primitive {
    const UNCHECKED: &[Check] = &[Any; 4];
    checked(name, UNCHECKED.split_at(arguments).0, action)
}

const fn float_test(order: FloatOrder) -> Action {
    Test(Condition::Float(order), Plain)
}

#[rustfmt::skip]
static SCHEME: &[Primitive] = &[
    checked("cons",               &[Any, Any],                 Cons),
    checked("car",                &[PAIR],                     Load(Field::Car)),
    checked("cdr",                &[PAIR],                     Load(Field::Cdr)),
    checked("set-car!",           &[PAIR, Any],                Store(Field::Car)),
    checked("set-cdr!",           &[PAIR, Any],                Store(Field::Cdr)),
    checked("vector-length",      &[VECTOR],                   Load(Field::Length)),
    checked("vector-ref",         &[VECTOR, Index],            Load(Field::Element)),
    checked("vector-set!",        &[VECTOR, Index, Any],       Store(Field::Element)),
    checked("string-length",      &[STRING],                   Load(Field::Size)),
    checked("string-ref",         &[STRING, Index],            Load(Field::Character)),
    checked("string-set!",        &[STRING, Index, CHARACTER], Store(Field::Character)),
    checked("bytevector-length",  &[BYTEVECTOR],               Load(Field::Size)),
    checked("bytevector-u8-ref",  &[BYTEVECTOR, Index],        Load(Field::Byte)),
    checked("bytevector-u8-set!", &[BYTEVECTOR, Index, Byte],  Store(Field::Byte)),
    checked("u8vector-length",    &[BYTEVECTOR],               Load(Field::Size)),
    checked("u8vector-ref",       &[BYTEVECTOR, Index],        Load(Field::Byte)),
    checked("u8vector-set!",      &[BYTEVECTOR, Index, Byte],  Store(Field::Byte)),
    checked("char->integer",      &[CHARACTER],                Convert(Conversion::ToNumber)),
    checked("eq?",                &[Any, Any],                 Same),
    checked("not",                &[Any],                      IsFalse),

    predicate("pair?",          Kind::Pair),
    predicate("null?",          Kind::Empty),
    predicate("vector?",        Kind::Vector),
    predicate("procedure?",     Kind::Procedure),
    predicate("boolean?",       Kind::Boolean),
    predicate("char?",          Kind::Character),
    predicate("symbol?",        Kind::Symbol),
    predicate("string?",        Kind::String),
    predicate("bytevector?",    Kind::Bytevector),
    predicate("%fixnum?",       Kind::Fixnum),
    predicate("%flonum?",       Kind::Flonum),
    predicate("%bignum?",       Kind::Bignum),
    predicate("%record?",       Kind::Record),
    predicate("%continuation?", Kind::Continuation),
    predicate("%absent?",       Kind::Error),
    predicate("%void?",         Kind::Void),

    raw("%fx+",           2, Compute(Add)),
    raw("%fx-",           2, Compute(Subtract)),
    raw("%fx*",           2, Compute(Multiply)),
    raw("%fxquotient",    2, Compute(Quotient)),
    raw("%fxremainder",   2, Compute(Remainder)),
    raw("%fxand",         2, Compute(And)),
    raw("%fxor",          2, Compute(Or)),
    raw("%fxxor",         2, Compute(ExclusiveOr)),
    raw("%fxshift-left",  2, Compute(ShiftLeft)),
    raw("%fxshift-right", 2, Compute(ShiftRight)),
    raw("%fx=",           2, Test(Condition::Equal, Plain)),
    raw("%fx<",           2, Test(Condition::Less, Plain)),
    raw("%fx<=",          2, Test(Condition::Less, SwappedNegated)),
    raw("%fx>",           2, Test(Condition::Less, Swapped)),
    raw("%fx>=",          2, Test(Condition::Less, Negated)),
    raw("%fx+overflows?", 2, Test(Condition::Overflows(Add), Plain)),
    raw("%fx-overflows?", 2, Test(Condition::Overflows(Subtract), Plain)),
    raw("%fx*overflows?", 2, Test(Condition::Overflows(Multiply), Plain)),

    raw("%fl+",    2, Float(FloatArithmetic::Add)),
    raw("%fl-",    2, Float(FloatArithmetic::Subtract)),
    raw("%fl*",    2, Float(FloatArithmetic::Multiply)),
    raw("%fl/",    2, Float(FloatArithmetic::Divide)),
    raw("%flsqrt", 1, Float(FloatArithmetic::SquareRoot)),
    raw("%flabs",  1, Float(FloatArithmetic::Absolute)),
    raw("%fl=",    2, float_test(FloatOrder::Equal)),
    raw("%fl<",    2, float_test(FloatOrder::Less)),
    raw("%fl<=",   2, float_test(FloatOrder::AtMost)),

    raw("%fixnum->flonum", 1, Convert(Conversion::ToFloat)),
    raw("%flonum->fixnum", 1, Convert(Conversion::Truncate)),
    raw("%integer->char",  1, Convert(Conversion::ToCharacter)),
    raw("%symbol->number", 1, Convert(Conversion::ToNumber)),
    raw("%number->symbol", 1, Convert(Conversion::ToSymbol)),
    raw("%any-number",     1, Convert(Conversion::AnyNumber)),

    raw("%car",                1, Load(Field::Car)),
    raw("%vector-ref",         2, Load(Field::Element)),
    raw("%vector-set!",        3, Store(Field::Element)),
    raw("%string-ref",         2, Load(Field::Character)),
    raw("%string-set!",        3, Store(Field::Character)),
    raw("%bytevector-ref",     2, Load(Field::Byte)),
    raw("%bytevector-set!",    3, Store(Field::Byte)),
    raw("%uniform-length",     1, Load(Field::Size)),
    raw("%arity",              1, Load(Field::Arity)),
    raw("%record-type-number", 1, Load(Field::RecordType)),

    raw("%symbol-names", 0, SymbolNames),
    raw("%record-names", 0, RecordNames),
    raw("%void",         0, Void),
    raw("%site",         0, Site),
    raw("%unlikely",     1, Unlikely),
    raw("%apply",        2, Apply),
    raw("%pass",         1, Pass),
    raw("%absent",       0, Absent),
    raw("%call",         2, Call),
    raw("%no-clause",    2, NoClause),

    raw("%for-each-field", 2, ForEachField),

    raw(foreign::CALL,        1, Foreign(ForeignAction::Call)),
    raw("foreign-alloc",      1, Foreign(ForeignAction::Allocate)),
    raw("foreign-free",       1, Foreign(ForeignAction::Free)),
    raw("foreign-ref",        3, Foreign(ForeignAction::Read)),
    raw("foreign-set!",       4, Foreign(ForeignAction::Write)),
    raw("foreign-sizeof",     1, Foreign(ForeignAction::SizeOf)),
    raw("foreign-errno",      0, Foreign(ForeignAction::ReadErrno)),
    raw("set-foreign-errno!", 1, Foreign(ForeignAction::WriteErrno)),
];

/// The rows for one type of uniform vector, such as `f64vector-ref`.
fn uniform(element: Element) -> [Primitive; 5] {
    let name = |before, after| &*format!("{before}{}vector{after}", element.name()).leak();
    let (kind, field) = (Kind::Uniform(element), Field::Uniform(element));
    let checks = Box::leak(Box::new([Is(kind), Index, Fits]));
    [
        predicate(name("", "?"), kind),
        checked(name("", "-length"), &checks[..1], Load(Field::Size)),
        checked(name("", "-ref"), &checks[..2], Load(field)),
        checked(name("", "-set!"), checks, Store(field)),
        raw(name("%make-", ""), 1, MakeUniform(element)),
    ]
}

/// The rows above, and one for each service of the runtime, named `%` and the service's name.
pub(crate) fn all_of_scheme() -> &'static [Primitive] {
    static ALL: LazyLock<Vec<Primitive>> = LazyLock::new(|| {
        let row = |&service: &Service| {
            raw(format!("%{}", service.name()).leak(), service.parameters(), Serve(service))
        };
        let uniforms = Element::ALL.into_iter().flat_map(uniform);
        SCHEME.iter().cloned().chain(uniforms).chain(Service::ALL.iter().map(row)).collect()
    });
    &ALL
}

pub(crate) fn scheme(name: &str) -> Option<&'static Primitive> {
    static BY_NAME: LazyLock<Map<&str, &Primitive>> =
        LazyLock::new(|| all_of_scheme().iter().map(|row| (row.name, row)).collect());
    BY_NAME.get(name).copied()
}
