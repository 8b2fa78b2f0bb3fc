//! What constants, single instructions and conditions say about types.

use super::{Kinds, Site, Type};
use crate::optimize::Context;
use crate::{Condition, Constant, Datum, Field, Instruction, Operation, Representation, Shape};

impl Context<'_> {
    /// The type of a constant. All static objects of one kind share a site.
    pub(crate) fn type_of(&self, constant: Constant) -> Type {
        match constant {
            Constant::Word(_) => Type::of(Kinds::WORD),
            Constant::Fixnum(n) => Type::number(n),
            Constant::Boolean(_) | Constant::Empty | Constant::Void => {
                Type::of(Kinds::only(constant))
            }
            Constant::Undefined => Type::NEVER,
            Constant::Character(_) => Type::of(Kinds::CHARACTER),
            Constant::Error(_) => Type::of(Kinds::ERROR),
            Constant::Data(datum) => Type::made_at(static_site(&self.data[datum])),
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
        let numbers = a.integer().zip(b.integer());
        let narrowed = match (condition, answer) {
            (Condition::Is(kind), true) => [a.meet(Type::of(Kinds::of(kind))), b],
            (Condition::Is(kind), false) => [a.without(Kinds::of(kind)), b],
            (Condition::Equal, true) => [a.meet(b); 2],
            (Condition::Equal, false) => [(a, b), (b, a)].map(|(one, other)| {
                self.only_value(other).map_or(one, |value| one.without_constant(value))
            }),
            (Condition::Accepts(count), _) => {
                let accepts = |site: Site| {
                    self.procedures[site.code()].is_some_and(|code| code.arity == count)
                };
                [a.without_sites(|site| accepts(site) != answer, Kinds::PROCEDURE), b]
            }
            (Condition::Less | Condition::Below, _)
                if numbers.is_some_and(|(a, b)| compare(condition, a, b) != answer) =>
            {
                return None;
            }
            _ => [a, b],
        };
        narrowed.iter().all(|narrowed| !narrowed.is_never()).then_some(narrowed)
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
pub(super) fn static_site(datum: &Datum) -> Site {
    Site::new(if matches!(datum, Datum::Pair(_)) { Kinds::PAIR } else { Kinds::VECTOR }, 0)
}

/// The kind of object that has a shape.
pub(super) fn kind_of(shape: Shape) -> Kinds {
    match shape {
        Shape::Pair => Kinds::PAIR,
        Shape::Vector => Kinds::VECTOR,
        Shape::Cell => Kinds::CELL,
        Shape::Closure(_) => Kinds::PROCEDURE,
    }
}

/// The type of an instruction's result, from the instruction alone.
pub(crate) fn evident_type(instruction: &Instruction, representation: Representation) -> Type {
    match instruction.operation {
        _ if representation == Representation::Word => Type::of(Kinds::WORD),
        Operation::Arithmetic(_) | Operation::Load(Field::Length | Field::Arity) => Type::FIXNUM,
        Operation::Allocate(Shape::Closure(code)) => Type::made_at(Site::procedure(code)),
        Operation::Allocate(shape) => Type::of(kind_of(shape)),
        Operation::Fail(_) => Type::of(Kinds::ERROR),
        Operation::Call(crate::Callee::Service(_)) => Type::of(Kinds::VECTOR),
        _ => Type::ANY,
    }
}
