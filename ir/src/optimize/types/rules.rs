//! What constants, single instructions and conditions say about types.

use exprsc_runtime::service::{Service, Yields};

use super::{Extent, Kinds, Site, Type};
use crate::optimize::Context;
use crate::{
    Arithmetic, Callee, Condition, Constant, Conversion, Datum, Field, Instruction, Kind,
    Operation, Representation, Shape,
};

impl Context<'_> {
    /// The type of a constant. All static objects of one kind share a site.
    pub(crate) fn type_of(&self, constant: Constant) -> Type {
        match constant {
            Constant::Word(_) => Type::of(Kinds::WORD),
            Constant::Float(_) => Type::of(Kinds::FLOAT).floating_if(true),
            Constant::Symbol(_) => Type::of(Kinds::SYMBOL),
            Constant::Fixnum(n) => Type::number(n),
            Constant::Boolean(_) | Constant::Empty | Constant::Void => {
                Type::of(Kinds::only(constant))
            }
            Constant::Undefined => Type::NEVER,
            Constant::Character(_) => Type::of(Kinds::CHARACTER),
            Constant::Error(_) => Type::of(Kinds::ERROR),
            Constant::Data(datum) => match &self.data[datum] {
                Datum::Pair(_) => Type::made_at(static_site(Shape::Pair)),
                Datum::Vector(_) => Type::made_at(static_site(Shape::Vector)),
                Datum::Flonum(_) => Type::of(Kinds::FLONUM).floating_if(true),
                &Datum::Bignum(n) => Type::bignum(constant, n),
                Datum::String(_) => Type::of(Kinds::STRING),
                Datum::Bytevector(_) => Type::of(Kinds::BYTEVECTOR),
            },
            Constant::Procedure(code) => Type::made_at(Site::procedure(code)),
        }
    }

    /// The only value of a type, if it has just one.
    pub(crate) fn only_value(&self, of: Type) -> Option<Constant> {
        if !of.is(Kinds::PROCEDURE) {
            return of.immediate();
        }
        let code = of.code()?;
        (self.procedures[code]?.captures == 0).then_some(Constant::Procedure(code))
    }

    /// The types of a condition's operands where its answer is `answer`, or none if it cannot be.
    /// The second is ignored by a condition on one operand.
    pub(crate) fn assume(
        &self,
        condition: Condition,
        [a, b]: [Type; 2],
        answer: bool,
    ) -> Option<[Type; 2]> {
        let numbers = || a.integer().zip(b.integer());
        let narrowed = match (condition, answer) {
            (Condition::Is(kind), true) => [a.within(Kinds::of(kind)), b],
            (Condition::Is(kind), false) => [a.without(Kinds::of(kind)), b],
            (Condition::Instance(record), true) => [a.meet(Type::made_at(Site::record(record))), b],
            (Condition::Instance(record), false) => {
                [a.without_sites(|site| site == Site::record(record), Kinds::RECORD), b]
            }
            (Condition::Equal, true) => [a.meet(b); 2],
            (Condition::Equal, false) => [self.unlike(a, b), self.unlike(b, a)],
            (Condition::Unsigned, true) => [a.within(Kinds::INTEGERS).bounded(Extent::Word), b],
            (Condition::Unsigned, false) if a.is_unsigned() => return None,
            (Condition::Accepts(count), _) => {
                let accepts = |site: Site| {
                    self.procedures[site.code()].is_some_and(|code| code.arity == count)
                };
                [a.without_sites(|site| accepts(site) != answer, Kinds::PROCEDURE), b]
            }
            (Condition::Less | Condition::Below, _)
                if numbers().is_some_and(|(a, b)| compare(condition, a, b) != answer) =>
            {
                return None;
            }
            _ => [a, b],
        };
        narrowed.iter().all(|narrowed| !narrowed.is_never()).then_some(narrowed)
    }

    /// Those values of `one` that may differ from one of `other`.
    fn unlike(&self, one: Type, other: Type) -> Type {
        self.only_value(other).map_or(one, |value| one.without_constant(value))
    }

    /// The answer to a condition, if its operands' types leave only one.
    pub(crate) fn decide(&self, condition: Condition, types: [Type; 2]) -> Option<bool> {
        let [yes, no] = [true, false].map(|answer| self.assume(condition, types, answer).is_some());
        (yes != no).then_some(yes)
    }
}

/// The answer to [`Condition::Less`] or [`Condition::Below`].
pub(crate) fn compare(condition: Condition, a: i64, b: i64) -> bool {
    if condition == Condition::Below { a.cast_unsigned() < b.cast_unsigned() } else { a < b }
}

/// The site of a static object, and of the copies made of it.
pub(crate) fn static_site(shape: Shape) -> Site {
    Site::new(kind_of(shape), 0)
}

/// The kind of object that has a shape.
pub(super) fn kind_of(shape: Shape) -> Kinds {
    match shape {
        Shape::Pair => Kinds::PAIR,
        Shape::Vector => Kinds::VECTOR,
        Shape::Cell => Kinds::CELL,
        Shape::Closure(_) => Kinds::PROCEDURE,
        Shape::Record(_) => Kinds::RECORD,
        Shape::Uniform(element) => Kinds::of(Kind::Uniform(element)),
        Shape::Flonum => Kinds::FLONUM,
        Shape::Unsigned => Kinds::INTEGERS,
    }
}

/// The type of an instruction's result, from the instruction alone.
pub(crate) fn evident_type(instruction: &Instruction, representation: Representation) -> Type {
    match instruction.operation {
        _ if representation == Representation::Word => Type::of(Kinds::WORD),
        _ if representation == Representation::Float => Type::of(Kinds::FLOAT),
        Operation::Arithmetic(Arithmetic::And)
            if let Some(mask @ 0..) = instruction.operands[1].integer() =>
        {
            Type::FIXNUM.bounded(Extent::of(mask.into()))
        }
        Operation::Convert(Conversion::ToNumber) => Type::HALF,
        Operation::Convert(Conversion::ToNatural) => Type::NATURAL,
        Operation::Allocate(Shape::Unsigned) => Type::unsigned(),
        Operation::Arithmetic(_)
        | Operation::Convert(Conversion::Truncate | Conversion::ToFixnum)
        | Operation::Load(Field::Uniform(_))
        | Operation::Load(
            Field::Length | Field::Arity | Field::Size | Field::Byte | Field::RecordType,
        ) => Type::FIXNUM,
        Operation::Convert(Conversion::ToCharacter) | Operation::Load(Field::Character) => {
            Type::of(Kinds::CHARACTER)
        }
        Operation::Convert(Conversion::ToSymbol) => Type::of(Kinds::SYMBOL),
        Operation::Convert(Conversion::AnyNumber) => Type::of(Kinds::NUMBERS),
        Operation::Allocate(Shape::Closure(code)) => Type::made_at(Site::procedure(code)),
        Operation::Allocate(Shape::Record(record)) => Type::made_at(Site::record(record)),
        Operation::Allocate(shape) => Type::of(kind_of(shape)),
        Operation::Fail(_) => Type::of(Kinds::ERROR),
        Operation::Call(Callee::Service(service))
            if !service.yields().contains(Yields::RESUMED)
                && !service.yields().contains(Yields::WEAKLY_HELD) =>
        {
            yielded(service)
        }
        _ => Type::ANY,
    }
}

/// The type of what a service makes itself.
pub(super) fn yielded(service: Service) -> Type {
    const KINDS: [(Yields, Kind); 10] = [
        (Yields::FIXNUM, Kind::Fixnum),
        (Yields::FLONUM, Kind::Flonum),
        (Yields::BIGNUM, Kind::Bignum),
        (Yields::BOOLEAN, Kind::Boolean),
        (Yields::CHARACTER, Kind::Character),
        (Yields::STRING, Kind::String),
        (Yields::BYTEVECTOR, Kind::Bytevector),
        (Yields::VECTOR, Kind::Vector),
        (Yields::VOID, Kind::Void),
        (Yields::RESUMED, Kind::Continuation),
    ];
    let all = service.yields();
    let kinds = KINDS.iter().filter(|&&(yields, _)| all.contains(yields));
    let kinds = kinds.map(|&(_, kind)| Kinds::of(kind)).fold(Kinds::NONE, Kinds::or);
    let is_uniform = all.contains(Yields::UNIFORM);
    let values = Type::of(if is_uniform { kinds.or(Kinds::UNIFORM) } else { kinds });
    values.floating_if(values.is(Kinds::FLONUM)).counting_if(!values.may_be(Kinds::FLONUM))
}
