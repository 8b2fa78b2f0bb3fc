//! Selects tests and choices. Where the order is free, a constant is put second.

use exprsc_ir::{Condition, Constant, FailureId, FloatOrder, Kind, Operand, Value};
use exprsc_regalloc::Variable;
use exprsc_runtime::layout;
use smallvec::{SmallVec, smallvec};

use super::selector::{Selector, variable_of};
use crate::backend::operation::{Binary, Comparison, Input, Operation, Relation, Test, Width};

type Inputs = SmallVec<[Input<Variable>; 4]>;

const LOW_BYTE: u64 = 0xff;
/// The bits of an error value that hold its kind and its code.
const ERROR_AND_CODE: u64 = layout::error(u8::MAX, 0) | LOW_BYTE;

impl Selector<'_> {
    pub(super) fn choose(&mut self, result: Value, condition: Condition, operands: &[Operand]) {
        let (test, mut inputs) = self.test(condition, operands, None);
        let choices = &operands[condition.operands()..];
        let operation = match [choices[0].constant(), choices[1].constant()] {
            [Some(Constant::Boolean(first)), Some(Constant::Boolean(second))]
                if first != second =>
            {
                Operation::Boolean(if first { test } else { test.negated() })
            }
            _ => {
                inputs.extend(choices.iter().map(|&choice| self.input(choice)));
                Operation::Select(test)
            }
        };
        self.builder.add(operation, Some(variable_of(result)), &inputs);
    }

    pub(super) fn fail(&mut self, result: Value, failure: FailureId, cause: Operand) {
        let operands = [cause, cause, Constant::Error(failure).into()];
        self.choose(result, Condition::Is(Kind::Error), &operands);
    }

    /// The test for a condition on the first of `operands`, and its inputs. A test for overflow
    /// also defines `result`.
    pub(super) fn test(
        &mut self,
        condition: Condition,
        operands: &[Operand],
        result: Option<Value>,
    ) -> (Test, Inputs) {
        match condition {
            Condition::Equal => self.compare(Relation::Equal, Relation::Equal, operands),
            Condition::Less => self.compare(Relation::Less, Relation::Greater, operands),
            Condition::Below => self.compare(Relation::Below, Relation::Above, operands),
            Condition::Is(kind) => is_kind(kind, self.input(operands[0])),
            Condition::Instance(record) => {
                has_header(self.input(operands[0]), Width::Bits64, self.record_header(record))
            }
            Condition::Unsigned => {
                let flaws = self.unsigned_flaws(operands[0]);
                (Test::compare(Relation::Equal), smallvec![flaws, Input::number(0)])
            }
            Condition::Float(order) => {
                let relation = match order {
                    FloatOrder::Equal => Relation::Equal,
                    FloatOrder::Less => Relation::Greater,
                    FloatOrder::AtMost => Relation::NotLess,
                };
                let mirrored = smallvec![self.input(operands[1]), self.input(operands[0])];
                (Test { comparison: Comparison::Floats, relation }, mirrored)
            }
            Condition::Overflows(operator) => {
                self.checked(result, operator, operands);
                (
                    Test { comparison: Comparison::Overflow, relation: Relation::Overflow },
                    smallvec![],
                )
            }
            Condition::Accepts(count) => {
                let arity = Input::Memory(self.arity(operands[0]));
                (Test::compare(Relation::Equal), smallvec![arity, Input::number(count.into())])
            }
            Condition::SameCode => {
                let errors = [self.input(operands[0]), self.input(operands[1])];
                let difference =
                    self.builder.temporary(Operation::Binary(Binary::Subtract), &errors);
                (Test::tag(0, ERROR_AND_CODE), smallvec![Input::Register(difference)])
            }
        }
    }

    fn compare(
        &mut self,
        relation: Relation,
        mirrored: Relation,
        operands: &[Operand],
    ) -> (Test, Inputs) {
        match (self.input(operands[0]), self.input(operands[1])) {
            (left @ Input::Immediate(_), right) => {
                (Test::compare(mirrored), smallvec![right, left])
            }
            (left, right) => (Test::compare(relation), smallvec![left, right]),
        }
    }
}

fn is_kind(kind: Kind, value: Input<Variable>) -> (Test, Inputs) {
    let tagged = |tag, mask| (Test::tag(tag, mask), smallvec![value]);
    let exactly =
        |bits: u64| (Test::compare(Relation::Equal), smallvec![value, Input::number(bits as i64)]);
    match kind {
        Kind::Fixnum => tagged(layout::FIXNUM_TAG, layout::TAG_MASK),
        Kind::Pair => tagged(layout::PAIR_TAG, layout::TAG_MASK),
        Kind::Procedure => tagged(layout::PROCEDURE_TAG, layout::TAG_MASK),
        Kind::Vector => tagged(layout::VECTOR_TAG, layout::TAG_MASK),
        Kind::Boolean => tagged(layout::FALSE, !(layout::TRUE ^ layout::FALSE)),
        Kind::Character => tagged(layout::CHARACTER_BYTE, LOW_BYTE),
        Kind::Error => tagged(layout::ERROR_BYTE, LOW_BYTE),
        Kind::Symbol => tagged(layout::SYMBOL_BYTE, LOW_BYTE),
        Kind::Flonum => tagged(layout::FLONUM_TAG, layout::FLONUM_MASK),
        Kind::Bignum => has_header(value, Width::Bits8, layout::BIGNUM_BYTE),
        Kind::String => has_header(value, Width::Bits8, layout::STRING_BYTE),
        Kind::Bytevector => has_header(value, Width::Bits8, layout::BYTEVECTOR_BYTE),
        Kind::Record => has_header(value, Width::Bits8, layout::RECORD_BYTE),
        Kind::Continuation => has_header(value, Width::Bits8, layout::CONTINUATION_BYTE),
        Kind::Uniform(element) => has_header(value, Width::Bits8, element.header_byte()),
        Kind::Empty => exactly(layout::EMPTY),
        Kind::Void => exactly(layout::VOID),
    }
}

fn has_header(value: Input<Variable>, width: Width, header: u64) -> (Test, Inputs) {
    let test = Test { comparison: Comparison::Header(width), relation: Relation::Equal };
    (test, smallvec![value, Input::number(header as i64)])
}
