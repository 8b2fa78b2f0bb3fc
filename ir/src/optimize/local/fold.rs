//! Folds constants, and simplifies an instruction or a condition by how its operands were made.
//!
//! All arithmetic wraps, so sums may be regrouped freely, but nothing is assumed about their order.

use exprsc_runtime::layout::TAG_BITS;
use exprsc_runtime::service::Service;
use index_vec::IndexVec;

use super::evaluate;
use crate::analysis::Definitions;
use crate::optimize::Context;
use crate::optimize::types::{Type, call_directly, compare, evident_type, failed};
use crate::{
    Arithmetic, Callee, Condition, Constant, Conversion, Datum, Field, FloatArithmetic, Function,
    Instruction, Operand, Operands, Operation, Representation, Shape, Unsigned, Value,
};

/// A function, with the means to look at the instructions that define its values.
#[derive(Clone, Copy)]
pub(super) struct Folder<'a> {
    pub(super) context: &'a Context<'a>,
    pub(super) function: &'a Function,
    pub(super) definitions: &'a Definitions,
    /// The era in which each result was made, and the present one. Without them, all are recent.
    pub(super) recent: Option<(&'a IndexVec<Value, u32>, u32)>,
}

impl Folder<'_> {
    /// Rewrites an instruction to a simpler one, or finds an operand that it always equals.
    pub(super) fn instruction(
        self,
        operation: &mut Operation,
        operands: &mut Operands,
    ) -> Option<Operand> {
        match operation {
            Operation::Arithmetic(Arithmetic::Or | Arithmetic::ExclusiveOr | Arithmetic::Add)
                if let Some(rotated) = self.rotation(operands) =>
            {
                (*operation, *operands) = (Operation::Unsigned(Unsigned::Rotate), rotated);
                None
            }
            Operation::Arithmetic(arithmetic) => self.arithmetic(arithmetic, operands),
            Operation::Select(condition) => {
                let (subjects, arms) = operands.split_at(condition.operands());
                let (mut subjects, mut arms): (Operands, [Operand; 2]) =
                    (subjects.into(), [arms[0], arms[1]]);
                if self.simplify_condition(condition, &mut subjects) {
                    arms.reverse();
                }
                let answer =
                    self.decide(*condition, &subjects).or((arms[0] == arms[1]).then_some(true));
                subjects.extend(arms);
                *operands = subjects;
                answer.map(|answer| arms[usize::from(!answer)])
            }
            Operation::Load(Field::Unsigned) => self.word_of(operands[0]),
            Operation::Load(field) => self.load(*field, operands),
            Operation::Fail(failure) => failed(*failure, operands[0], self.type_of(operands[0])),
            Operation::Call(callee) => {
                self.call(callee, operands);
                None
            }
            Operation::Float(arithmetic) => {
                if *arithmetic == FloatArithmetic::Divide
                    && let Some(reciprocal) = evaluate::exact_reciprocal(operands[1])
                {
                    (*arithmetic, operands[1]) = (FloatArithmetic::Multiply, reciprocal.into());
                }
                evaluate::float(*arithmetic, operands).map(Operand::from)
            }
            Operation::Unsigned(operator) => {
                evaluate::unsigned(*operator, operands).map(Operand::from)
            }
            Operation::Convert(conversion) => self.conversion(*conversion, operands[0]),
            Operation::Allocate(_) | Operation::Store(_) => None,
        }
    }

    /// Makes a call direct if the closure was made here.
    pub(super) fn call(self, callee: &mut Callee, arguments: &mut Operands) {
        if let Some(&procedure) = arguments.last() {
            call_directly(self.context, callee, arguments, self.type_of(procedure));
        }
    }

    /// Rewrites a condition to a simpler one, and says whether its answer is now the opposite.
    pub(super) fn simplify_condition(
        self,
        condition: &mut Condition,
        operands: &mut Operands,
    ) -> bool {
        // A test for overflow takes the same form as the arithmetic that it guards.
        if *condition == Condition::Overflows(Arithmetic::Subtract)
            && let Some(subtrahend) = operands[1].integer().filter(|&n| n > 0)
        {
            (*condition, operands[1]) =
                (Condition::Overflows(Arithmetic::Add), Constant::Fixnum(-subtrahend).into());
        }
        if let Condition::Overflows(Arithmetic::Add | Arithmetic::Multiply) = condition {
            operands.sort_unstable();
        }
        self.ask_word(condition, operands);
        if *condition != Condition::Equal {
            return false;
        }
        operands.sort_unstable();
        let Operand::Constant(constant) = operands[1] else { return false };
        // A test of a choice between constants is the test that made the choice.
        if let Some(Instruction { operation: Operation::Select(inner), operands: choice, .. }) =
            self.definition(operands[0])
            && let (subjects, &[Operand::Constant(first), Operand::Constant(second)]) =
                choice.split_at(inner.operands())
            && (first == constant) != (second == constant)
            && (self.is_recent(operands[0]) || self.holds_no_object(*inner, subjects))
        {
            (*condition, *operands) = (*inner, subjects.into());
            return second == constant;
        }
        false
    }

    /// Whether what a value was made from may be kept until now, at no cost in space.
    fn is_recent(self, operand: Operand) -> bool {
        self.recent.zip(operand.value()).is_none_or(|((births, now), value)| births[value] == now)
    }

    fn holds_no_object(self, condition: Condition, subjects: &[Operand]) -> bool {
        use Condition::{Below, Float, Less, Overflows};
        matches!(condition, Less | Below | Float(_) | Overflows(_))
            || subjects.iter().all(|&subject| self.type_of(subject).is_immediate())
    }

    /// Whether a condition has a known answer, or only repeats the test that made a boolean.
    pub(super) fn settles(self, mut condition: Condition, mut operands: Operands) -> bool {
        let is_made = |operand| {
            self.definition(operand)
                .is_some_and(|made| matches!(made.operation, Operation::Select(_)))
        };
        let tested = Some(operands[0]).filter(|&operand| is_made(operand));
        self.simplify_condition(&mut condition, &mut operands);
        self.decide(condition, &operands).is_some()
            || tested.is_some_and(|tested| !operands.contains(&tested))
    }

    /// The answer to a condition, if the definitions of its operands tell it.
    pub(super) fn decide(self, condition: Condition, operands: &[Operand]) -> Option<bool> {
        match (condition, operands) {
            (Condition::Equal | Condition::SameCode, [a, b]) if a == b => Some(true),
            (Condition::Less | Condition::Below, [a, b]) if a == b => Some(false),
            (Condition::Equal, [Operand::Constant(_), Operand::Constant(_)]) => Some(false),
            (Condition::Less | Condition::Below, [a, b]) => {
                Some(compare(condition, a.integer()?, b.integer()?))
            }
            (Condition::Overflows(_) | Condition::Float(_), _) => {
                evaluate::condition(condition, operands)
            }
            _ => {
                let second = operands.get(1).map_or(Type::ANY, |&operand| self.type_of(operand));
                self.context.decide(condition, [self.type_of(operands[0]), second])
            }
        }
    }

    fn conversion(self, conversion: Conversion, operand: Operand) -> Option<Operand> {
        match (conversion, self.definition(operand)) {
            (Conversion::ToNumber, Some(inner))
                if inner.operation == Operation::Convert(Conversion::ToCharacter) =>
            {
                Some(inner.operands[0])
            }
            (Conversion::ToWord, _) => self.word_of(operand),
            (Conversion::ToNatural, Some(inner))
                if inner.operation == Operation::Convert(Conversion::ToWord) =>
            {
                Some(inner.operands[0])
            }
            _ => evaluate::conversion(conversion, operand.constant()?).map(Operand::from),
        }
    }

    pub(super) fn definition(&self, operand: Operand) -> Option<&Instruction> {
        self.definitions.instruction(self.function, operand)
    }

    fn type_of(self, operand: Operand) -> Type {
        match (operand, self.definition(operand)) {
            (Operand::Constant(constant), _) => self.context.type_of(constant),
            (_, Some(instruction)) => {
                evident_type(instruction, self.function.representation(operand))
            }
            (_, None) => Type::ANY,
        }
    }

    /// Leaves a constant second, and as the addend of a sum rather than the subtrahend.
    fn arithmetic(self, arithmetic: &mut Arithmetic, operands: &mut Operands) -> Option<Operand> {
        let commutes = matches!(
            arithmetic,
            Arithmetic::Add
                | Arithmetic::Multiply
                | Arithmetic::And
                | Arithmetic::Or
                | Arithmetic::ExclusiveOr
        );
        if commutes {
            operands.sort_unstable();
        }
        let [a, b] = [operands[0], operands[1]];
        let is_word = self.function.representation(a) == Representation::Word;
        let integer = |n: i64| {
            Operand::from(if is_word {
                Constant::Word(n)
            } else {
                Constant::Fixnum(n << TAG_BITS >> TAG_BITS)
            })
        };
        match (*arithmetic, a.integer(), b.integer()) {
            (_, Some(a), Some(b)) => evaluate::integer(*arithmetic, a, b).map(integer),
            (Arithmetic::Add | Arithmetic::Subtract, _, Some(0))
            | (Arithmetic::Or | Arithmetic::ExclusiveOr | Arithmetic::ShiftLeft, _, Some(0))
            | (Arithmetic::And, _, Some(-1))
            | (Arithmetic::Multiply, _, Some(1)) => Some(a),
            (Arithmetic::Multiply, _, Some(0)) => Some(b),
            (Arithmetic::And, _, Some(mask)) if self.keeps_rotation(a, mask) => Some(a),
            (Arithmetic::Subtract, _, _) if a == b => Some(integer(0)),
            (Arithmetic::Subtract, _, Some(n)) => {
                (*arithmetic, operands[1]) = (Arithmetic::Add, integer(n.wrapping_neg()));
                self.arithmetic(arithmetic, operands)
            }
            (_, _, Some(n))
                if commutes
                    && let Some(inner) = self.definition(a)
                    && inner.operation == Operation::Arithmetic(*arithmetic)
                    && let Some(m) = inner.operands[1].integer() =>
            {
                (operands[0], operands[1]) =
                    (inner.operands[0], integer(evaluate::integer(*arithmetic, m, n)?));
                self.arithmetic(arithmetic, operands)
            }
            _ => None,
        }
    }

    /// Reads a field that never changes from the instruction or datum that made the object.
    fn load(self, field: Field, operands: &[Operand]) -> Option<Operand> {
        let object = *operands.first().filter(|_| !self.context.is_mutable(field))?;
        if let Operand::Constant(Constant::Data(datum)) = object {
            let constant = match (&self.context.data[datum], field) {
                (Datum::Pair(fields), _) => fields[position(Shape::Pair, field, operands)?],
                (Datum::Vector(elements), Field::Length) => Constant::Fixnum(elements.len() as i64),
                (&Datum::Flonum(bits), Field::Float) => Constant::Float(bits),
                _ => return None,
            };
            return Some(constant.into());
        }
        let made = self.definition(object)?;
        match (made.operation, field) {
            (
                Operation::Call(Callee::Service(Service::MakeVector | Service::MakeFilledVector)),
                Field::Length,
            ) => Some(made.operands[0]),
            (Operation::Call(Callee::Service(Service::MakeUniform)), Field::Size) => {
                Some(made.operands[1])
            }
            (Operation::Allocate(Shape::Vector), Field::Length) => {
                Some(Constant::Fixnum(made.operands.len() as i64).into())
            }
            (Operation::Allocate(shape), _) => {
                let value = made.operands.get(position(shape, field, operands)?)?;
                Some(*value).filter(|&value| value != Constant::Undefined.into())
            }
            _ => None,
        }
    }
}

/// Which operand of an allocation of `shape` a load or a store of `field` is about.
pub(crate) fn position(shape: Shape, field: Field, operands: &[Operand]) -> Option<usize> {
    let index = match field {
        Field::Cdr => 1,
        Field::Element => u32::try_from(operands[1].integer()?).ok()?,
        Field::Capture(_, index) | Field::Slot(_, index) => index,
        _ => 0,
    };
    (shape.field(index) == field).then_some(index as usize)
}
