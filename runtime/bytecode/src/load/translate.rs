//! Translates each instruction of a function into steps, in one pass.

use exprsc_runtime::layout::*;

use super::operands::Source;
use super::translator::Translator;
use crate::format::{Constant, Instruction};
use crate::refusal::Result;
use crate::step::{Code, Step};

impl Translator<'_> {
    pub(super) fn translate(mut self) -> Result {
        while let Some(instruction) = self.advance()? {
            self.instruction(instruction)?;
            if instruction.is_final() {
                self.require_empty()?;
            }
        }
        self.assembly.instructions += self.function.code.len();
        self.patch_jumps();
        Ok(())
    }

    fn instruction(&mut self, instruction: &Instruction) -> Result {
        use Instruction::*;
        match *instruction {
            Push(ref constant) => self.push(Source::Constant(self.statics.constant(constant)?)),
            Load(local) => self.push(Source::Slot(self.local(local)?)),
            Store(local) => self.store_local(local),
            Drop => self.operands.pop::<1>().map(drop),
            Global(global) => self.load_static(self.statics.global(global)?),
            SetGlobal(global) => self.store_global(global),
            Select(ref condition) => self.select(condition),
            Fail(failure) => {
                self.unary(Code::Fail, 0, self.statics.constant(&Constant::Error(failure))?)
            }

            Jump(target) => self.jump(Step::new(Code::Jump, &[], 0), target),
            JumpIf(ref condition, target) => self.branch(condition, true, target),
            JumpUnless(ref condition, target) => self.branch(condition, false, target),
            Return => self.leave(),
            Unreachable => self.unreachable(),
            Call(function, keep, ref roots) => self.call(function, keep, roots),
            CallClosure(count, keep, ref roots) => self.call_closure(count, keep, roots),
            CallService(service, count, keep, ref roots) => self.serve(service, count, keep, roots),
            LastCall(function) => self.last_call(function),
            TailCall(function) => self.tail_call(function),
            TailCallClosure(count) => self.tail_call_closure(count),

            Add => self.binary(Code::Add, 0),
            Subtract => self.binary(Code::Subtract, 0),
            Remainder => self.binary(Code::Remainder, 0),
            And => self.binary(Code::And, 0),
            Or => self.binary(Code::Or, 0),
            ExclusiveOr => self.binary(Code::ExclusiveOr, 0),
            FixnumMultiply => self.binary(Code::Multiply, TAG_BITS),
            FixnumQuotient => self.binary(Code::Quotient, TAG_BITS),
            FixnumShiftLeft => self.binary(Code::ShiftLeft, TAG_BITS),
            FixnumShiftRight => self.binary(Code::ShiftRight, TAG_BITS),
            WordMultiply => self.binary(Code::Multiply, 0),
            WordQuotient => self.binary(Code::Quotient, 0),
            WordShiftLeft => self.binary(Code::ShiftLeft, 0),
            WordShiftRight => self.binary(Code::ShiftRight, 0),

            UnsignedShiftRight => self.binary(Code::UnsignedShiftRight, 0),
            Rotate => self.binary(Code::Rotate, 0),
            RotateHalf => self.binary(Code::RotateHalf, 0),
            MultiplyHigh => self.binary(Code::MultiplyHigh, 0),
            UnsignedQuotient => self.binary(Code::UnsignedQuotient, 0),
            UnsignedRemainder => self.binary(Code::UnsignedRemainder, 0),
            ProductRemainder => self.ternary(Code::ProductRemainder),

            FloatAdd => self.binary(Code::FloatAdd, 0),
            FloatSubtract => self.binary(Code::FloatSubtract, 0),
            FloatMultiply => self.binary(Code::FloatMultiply, 0),
            FloatDivide => self.binary(Code::FloatDivide, 0),
            FloatSquareRoot => self.unary(Code::FloatSquareRoot, 0, 0),
            FloatAbsolute => self.unary(Code::FloatAbsolute, 0, 0),
            ToFloat => self.unary(Code::ToFloat, 0, 0),
            Truncate => self.unary(Code::Truncate, 0, 0),
            ToWord => self.unary(Code::ToWord, 0, 0),
            ToFixnum => self.unary(Code::Embed, TAG_BITS, FIXNUM_TAG),
            ToNumber => self.unary(Code::Extract, PAYLOAD_SHIFT - TAG_BITS, !TAG_MASK),
            ToCharacter => self.unary(Code::Embed, PAYLOAD_SHIFT - TAG_BITS, CHARACTER_BYTE),
            ToSymbol => self.unary(Code::Embed, PAYLOAD_SHIFT - TAG_BITS, SYMBOL_BYTE),

            NewPair(ref roots) => self.new_pair(roots),
            NewVector(count, ref roots) => {
                self.new_object(VECTOR_TAG, fixnum(count.into()), count, roots).map(drop)
            }
            NewClosure(function, ref roots) => self.new_closure(function, roots),
            NewRecord(record, ref roots) => {
                let (header, fields) = self.record(record)?;
                self.new_object(HEADED_TAG, header, fields, roots).map(drop)
            }
            NewUniform(element, count, ref roots) => self.new_uniform(element, count, roots),
            NewFlonum(ref roots) => self.new_number(Code::NewFlonum, roots),
            NewUnsigned(ref roots) => self.new_number(Code::NewUnsigned, roots),

            Car => self.load(PAIR_TAG, CAR),
            Cdr => self.load(PAIR_TAG, CDR),
            Content => self.load(VECTOR_TAG, ELEMENTS),
            Capture(index) => self.load(PROCEDURE_TAG, CAPTURES + index as usize),
            Field(index) => self.load(HEADED_TAG, CONTENTS + index as usize),
            Element => self.load_element(),
            StringElement => self.binary(Code::LoadCharacter, 0),
            Byte => self.binary(Code::LoadByte, 0),
            Number(element) => self.load_number(element),
            Length => self.load(VECTOR_TAG, LENGTH),
            Size => self.load_from_header(PAYLOAD_SHIFT),
            Arity => self.unary(Code::LoadArity, 0, 0),
            RecordType => self.load_from_header(PAYLOAD_SHIFT + RECORD_FIELD_BITS - TAG_BITS),
            Unbox => self.unary(Code::Unbox, 0, 0),
            UnboxUnsigned => self.unary(Code::UnboxUnsigned, 0, 0),

            SetCar => self.store(PAIR_TAG, CAR),
            SetCdr => self.store(PAIR_TAG, CDR),
            SetContent => self.store(VECTOR_TAG, ELEMENTS),
            SetCapture(index) => self.store(PROCEDURE_TAG, CAPTURES + index as usize),
            SetField(index) => self.store(HEADED_TAG, CONTENTS + index as usize),
            SetElement => self.store_element(),
            SetStringElement => self.store_narrow(Code::StoreCharacter, 0),
            SetByte => self.store_narrow(Code::StoreByte, 0),
            SetNumber(element) => self.store_number(element),
        }
    }

    fn store_local(&mut self, local: u32) -> Result {
        let [value] = self.operands.pop()?;
        value.copy_to(self.assigned(local)?, self.assembly);
        Ok(())
    }
}
