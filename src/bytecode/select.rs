//! The instruction for each operation of the IR, and the condition for each of its conditions.

use exprsc_bytecode::format::{Condition, Instruction, Roots};
use exprsc_ir::{
    self as ir, Arithmetic, Callee, Conversion, Field, FloatArithmetic, FloatOrder, Kind,
    Operation, Representation, Shape, Unsigned,
};

use super::tables::Tables;

/// What is live where an instruction may collect.
pub(super) struct Safepoint {
    /// How many locals there are up to the last that is live.
    pub keep: u32,
    pub roots: Roots,
}

/// Yields nothing for an operation that leaves its operand as it is.
pub(super) fn operation(
    tables: &Tables,
    function: &ir::Function,
    instruction: &ir::Instruction,
    safepoint: impl FnOnce() -> Safepoint,
) -> Option<Instruction> {
    let count = instruction.operands.len() as u32;
    Some(match instruction.operation {
        Operation::Arithmetic(operator) => {
            arithmetic(operator, function.representation(instruction.operands[0]))
        }
        Operation::Unsigned(operator) => unsigned(operator),
        Operation::Float(operator) => float(operator),
        Operation::Convert(Conversion::ToFloat) => Instruction::ToFloat,
        Operation::Convert(Conversion::Truncate) => Instruction::Truncate,
        Operation::Convert(Conversion::ToWord) => Instruction::ToWord,
        Operation::Convert(Conversion::ToFixnum | Conversion::ToNatural) => Instruction::ToFixnum,
        Operation::Convert(Conversion::ToNumber) => Instruction::ToNumber,
        Operation::Convert(Conversion::ToCharacter) => Instruction::ToCharacter,
        Operation::Convert(Conversion::ToSymbol) => Instruction::ToSymbol,
        Operation::Convert(Conversion::AnyNumber) => return None,
        Operation::Select(asked) => Instruction::Select(condition(asked)),
        Operation::Allocate(shape) => allocation(tables, shape, count, safepoint().roots),
        Operation::Load(field) => accesses(field).0,
        Operation::Store(field) => accesses(field).1.expect("the field is mutable"),
        Operation::Fail(failure) => Instruction::Fail(tables.failure(failure)),
        Operation::Call(callee) => call(tables, callee, count, safepoint()),
    })
}

pub(super) fn tail_call(tables: &Tables, callee: Callee, count: usize) -> Instruction {
    match callee.function() {
        Some(function) => Instruction::TailCall(tables.function(function)),
        None => Instruction::TailCallClosure(count as u32),
    }
}

fn call(tables: &Tables, callee: Callee, count: u32, live: Safepoint) -> Instruction {
    let Safepoint { keep, roots } = live;
    match callee {
        Callee::Function(function) => Instruction::Call(tables.function(function), keep, roots),
        Callee::Closure | Callee::Listed => Instruction::CallClosure(count, keep, roots),
        Callee::Service(service) => {
            Instruction::CallService(tables.service(service), count, keep, roots)
        }
        // A program that can reach one has been refused.
        Callee::Foreign(_) => Instruction::Unreachable,
    }
}

fn arithmetic(operator: Arithmetic, operands: Representation) -> Instruction {
    use Instruction::*;
    let typed = |word, fixnum| if operands == Representation::Word { word } else { fixnum };
    match operator {
        Arithmetic::Add => Add,
        Arithmetic::Subtract => Subtract,
        Arithmetic::Remainder => Remainder,
        Arithmetic::And => And,
        Arithmetic::Or => Or,
        Arithmetic::ExclusiveOr => ExclusiveOr,
        Arithmetic::Multiply => typed(WordMultiply, FixnumMultiply),
        Arithmetic::Quotient => typed(WordQuotient, FixnumQuotient),
        Arithmetic::ShiftLeft => typed(WordShiftLeft, FixnumShiftLeft),
        Arithmetic::ShiftRight => typed(WordShiftRight, FixnumShiftRight),
    }
}

fn unsigned(operator: Unsigned) -> Instruction {
    match operator {
        Unsigned::ShiftRight => Instruction::UnsignedShiftRight,
        Unsigned::Rotate => Instruction::Rotate,
        Unsigned::RotateHalf => Instruction::RotateHalf,
        Unsigned::MultiplyHigh => Instruction::MultiplyHigh,
        Unsigned::Quotient => Instruction::UnsignedQuotient,
        Unsigned::Remainder => Instruction::UnsignedRemainder,
        Unsigned::ProductRemainder => Instruction::ProductRemainder,
    }
}

fn float(operator: FloatArithmetic) -> Instruction {
    match operator {
        FloatArithmetic::Add => Instruction::FloatAdd,
        FloatArithmetic::Subtract => Instruction::FloatSubtract,
        FloatArithmetic::Multiply => Instruction::FloatMultiply,
        FloatArithmetic::Divide => Instruction::FloatDivide,
        FloatArithmetic::SquareRoot => Instruction::FloatSquareRoot,
        FloatArithmetic::Absolute => Instruction::FloatAbsolute,
    }
}

fn allocation(tables: &Tables, shape: Shape, count: u32, roots: Roots) -> Instruction {
    match shape {
        Shape::Pair => Instruction::NewPair(roots),
        Shape::Vector | Shape::Cell => Instruction::NewVector(count, roots),
        Shape::Closure(code) => Instruction::NewClosure(tables.function(code), roots),
        Shape::Record(record) => Instruction::NewRecord(record.raw(), roots),
        Shape::Uniform(element) => Instruction::NewUniform(element as u32, count, roots),
        Shape::Flonum => Instruction::NewFlonum(roots),
        Shape::Unsigned => Instruction::NewUnsigned(roots),
    }
}

/// The load of a field, and its store if it is mutable.
fn accesses(field: Field) -> (Instruction, Option<Instruction>) {
    use Instruction as I;
    match field {
        Field::Car => (I::Car, Some(I::SetCar)),
        Field::Cdr => (I::Cdr, Some(I::SetCdr)),
        Field::Element => (I::Element, Some(I::SetElement)),
        Field::Content => (I::Content, Some(I::SetContent)),
        Field::Capture(_, index) => (I::Capture(index), Some(I::SetCapture(index))),
        Field::Global(global) => (I::Global(global.raw()), Some(I::SetGlobal(global.raw()))),
        Field::Slot(_, index) => (I::Field(index), Some(I::SetField(index))),
        Field::Character => (I::StringElement, Some(I::SetStringElement)),
        Field::Byte => (I::Byte, Some(I::SetByte)),
        Field::Uniform(element) => (I::Number(element as u32), Some(I::SetNumber(element as u32))),
        Field::Length => (I::Length, None),
        Field::Arity => (I::Arity, None),
        Field::RecordType => (I::RecordType, None),
        Field::Float => (I::Unbox, None),
        Field::Unsigned => (I::UnboxUnsigned, None),
        Field::Size => (I::Size, None),
    }
}

pub(super) fn condition(condition: ir::Condition) -> Condition {
    match condition {
        ir::Condition::Equal => Condition::Equal,
        ir::Condition::Less => Condition::Less,
        ir::Condition::Below => Condition::Below,
        ir::Condition::Is(kind) => is_kind(kind),
        ir::Condition::Instance(record) => Condition::Instance(record.raw()),
        ir::Condition::Float(FloatOrder::Equal) => Condition::FloatEqual,
        ir::Condition::Float(FloatOrder::Less) => Condition::FloatLess,
        ir::Condition::Float(FloatOrder::AtMost) => Condition::FloatAtMost,
        ir::Condition::Overflows(Arithmetic::Add) => Condition::AddOverflows,
        ir::Condition::Overflows(Arithmetic::Subtract) => Condition::SubtractOverflows,
        ir::Condition::Overflows(_) => Condition::MultiplyOverflows,
        ir::Condition::Accepts(count) => Condition::Accepts(count),
        ir::Condition::Unsigned => Condition::Unsigned,
        ir::Condition::SameCode => Condition::SameCode,
    }
}

fn is_kind(kind: Kind) -> Condition {
    match kind {
        Kind::Fixnum => Condition::Fixnum,
        Kind::Pair => Condition::Pair,
        Kind::Procedure => Condition::Procedure,
        Kind::Vector => Condition::Vector,
        Kind::Boolean => Condition::Boolean,
        Kind::Empty => Condition::Empty,
        Kind::Void => Condition::Void,
        Kind::Character => Condition::Character,
        Kind::Error => Condition::Error,
        Kind::Symbol => Condition::Symbol,
        Kind::Flonum => Condition::Flonum,
        Kind::Bignum => Condition::Bignum,
        Kind::String => Condition::String,
        Kind::Bytevector => Condition::Bytevector,
        Kind::Uniform(element) => Condition::Uniform(element as u32),
        Kind::Record => Condition::Record,
        Kind::Continuation => Condition::Continuation,
    }
}
