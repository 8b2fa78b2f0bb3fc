//! Translates branches and choices. A condition becomes one step that tests and jumps.

use exprsc_runtime::layout::*;

use super::assembly::checked;
use super::operands::Operand;
use super::translator::Translator;
use crate::format::Condition;
use crate::refusal::{Result, entry};
use crate::step::{Code, Slot, Step};

const LOW_BYTE: u64 = 0xff;

impl Translator<'_> {
    pub(super) fn branch(&mut self, condition: &Condition, when: bool, target: u32) -> Result {
        let test = self.test(condition)?;
        self.jump(Step { when: test.when == when, ..test }, target)
    }

    pub(super) fn select(&mut self, condition: &Condition) -> Result {
        let [first, second] = self.operands.pop()?;
        let (test, result) = (self.test(condition)?, self.result()?);
        let assembly = &mut *self.assembly;
        let test = assembly.add(test);
        assembly.label();
        second.copy_to(result, assembly);
        let (skip, taken) = (assembly.add(Step::new(Code::Jump, &[], 0)), assembly.label());
        first.copy_to(result, assembly);
        let end = assembly.label();
        assembly.aim(test, taken);
        assembly.aim(skip, end);
        Ok(())
    }

    /// Pops the inputs of a condition, and gives the step that jumps if it holds.
    fn test(&mut self, condition: &Condition) -> Result<Step> {
        use Condition::*;
        match *condition {
            Fixnum => self.examine(Code::Masked, FIXNUM_TAG, TAG_MASK),
            Pair => self.examine(Code::Masked, PAIR_TAG, TAG_MASK),
            Procedure => self.examine(Code::Masked, PROCEDURE_TAG, TAG_MASK),
            Vector => self.examine(Code::Masked, VECTOR_TAG, TAG_MASK),
            Flonum => self.examine(Code::Masked, FLONUM_TAG, FLONUM_MASK),
            Boolean => self.examine(Code::Masked, FALSE, !(TRUE ^ FALSE)),
            Character => self.examine(Code::Masked, CHARACTER_BYTE, LOW_BYTE),
            Error => self.examine(Code::Masked, ERROR_BYTE, LOW_BYTE),
            Symbol => self.examine(Code::Masked, SYMBOL_BYTE, LOW_BYTE),
            Empty => self.examine(Code::EqualConstant, 0, EMPTY),
            Void => self.examine(Code::EqualConstant, 0, VOID),
            Bignum => self.examine(Code::Headed, BIGNUM_BYTE, 0),
            String => self.examine(Code::Headed, STRING_BYTE, 0),
            Bytevector => self.examine(Code::Headed, BYTEVECTOR_BYTE, 0),
            Record => self.examine(Code::Headed, RECORD_BYTE, 0),
            Continuation => self.examine(Code::Headed, CONTINUATION_BYTE, 0),
            Uniform(element) => {
                self.examine(Code::Headed, entry(&Element::ALL, element)?.header_byte(), 0)
            }
            Unsigned => self.examine(Code::IsUnsigned, 0, 0),
            Instance(record) => self.examine(Code::Instance, 0, self.record(record)?.0),
            Accepts(count) => self.examine(Code::Accepts, 0, count.into()),

            Equal => self.compare(Code::Equal),
            Less => self.compare(Code::Less),
            Below => self.compare(Code::Below),
            SameCode => self.compare(Code::SameError),
            FloatEqual => self.compare(Code::FloatEqual),
            FloatLess => self.compare(Code::FloatLess),
            FloatAtMost => self.compare(Code::FloatAtMost),
            AddOverflows => self.overflows(Code::Add, 0),
            SubtractOverflows => self.overflows(Code::Subtract, 0),
            MultiplyOverflows => self.overflows(Code::Multiply, TAG_BITS),
        }
    }

    fn examine(&mut self, code: Code, small: u64, constant: u64) -> Result<Step> {
        let [input] = self.pop_slots()?;
        Ok(Step { small: small as u8, ..Step::new(code, &[Slot::NONE, input], constant) })
    }

    fn compare(&mut self, code: Code) -> Result<Step> {
        let inputs @ [left, right]: [Operand; 2] = self.operands.pop()?;
        // `k < x` is the opposite of `x < k + 1`.
        let (code, bound) = match (code, left.constant().and_then(|k| (k as i64).checked_add(1))) {
            (Code::Less, Some(bound)) => (Code::LessConstant, bound),
            (Code::Below, Some(bound @ 1..)) => (Code::BelowConstant, bound),
            _ => return Ok(self.formula(code, 0, inputs)),
        };
        let slots = [Slot::NONE, right.slot(self.assembly)];
        Ok(Step { when: false, ..Step::new(code, &slots, bound as u64) })
    }

    /// The result goes to a free slot, unless the step is fused with arithmetic that wants it.
    fn overflows(&mut self, code: Code, tag_bits: u32) -> Result<Step> {
        let inputs = self.operands.pop()?;
        let Step { code, slots: [_, left, right, _], small, constant, .. } =
            self.formula(code, tag_bits, inputs);
        let free = Slot::new(self.operands.top());
        let code = checked(code).unwrap_or(code);
        Ok(Step { small, ..Step::new(code, &[free, left, right, free], constant) })
    }
}
