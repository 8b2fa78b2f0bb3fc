//! Instructions, and the operations, conditions and fields that they are made of.
//!
//! No operation checks its operands. Where one needs a fixnum, a pair or an index in range,
//! the branches that lead to it have made sure.

pub use exprsc_runtime::layout::Element;
use exprsc_runtime::service::Service;

use crate::{
    Arithmetic, Conversion, FailureId, FloatArithmetic, FloatOrder, Foreign, FunctionId, GlobalId,
    Nesting, Operands, Origin, RecordId, Representation, Span, Unsigned, Value,
};

/// One step of a block.
#[derive(Clone, Debug, PartialEq)]
pub struct Instruction {
    /// The value that it defines. Only a store has none.
    pub result: Option<Value>,
    /// What it does.
    pub operation: Operation,
    /// What it reads.
    pub operands: Operands,
    /// The source that it came from.
    pub span: Span,
    /// The rest of its [`Origin`].
    pub nesting: Nesting,
}

/// What an instruction does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    /// Combines two fixnums or two words, and wraps around.
    Arithmetic(Arithmetic),
    /// Computes a word from words, all read as unsigned.
    Unsigned(Unsigned),
    /// Computes a float from floats, as IEEE 754 says.
    Float(FloatArithmetic),
    /// Turns its operand into a value of another kind.
    Convert(Conversion),
    /// Given the operands of the condition and then two more, yields the first of those if the
    /// condition holds and the second if not. With `#t` and `#f`, it makes a boolean.
    Select(Condition),
    /// Makes an object whose fields are the operands.
    Allocate(Shape),
    /// Reads a field. The operands are those that [`Field::operands`] counts.
    Load(Field),
    /// Writes a field. The operands are those of a load, then the value. The collector is told
    /// unless the value is [immediate](crate::Representation::Immediate) or the field is a global.
    Store(Field),
    /// Yields its operand if that is an error value, and otherwise this error value.
    Fail(FailureId),
    /// Calls with the operands as arguments.
    Call(Callee),
}

/// A question about operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Condition {
    /// Are two values the same bits?
    Equal,
    /// Is the first of two fixnums, or of two words, less than the second? Other tagged values are
    /// compared by their bits.
    Less,
    /// As [`Condition::Less`], with both read as unsigned: one test for both bounds of an index.
    Below,
    /// Is a tagged value of this kind?
    Is(Kind),
    /// Is a tagged value a record of this type?
    Instance(RecordId),
    /// Is a tagged value an integer from 0 to 2^64 - 1?
    Unsigned,
    /// Are two floats in this order?
    Float(FloatOrder),
    /// Does the sum, difference or product of two fixnums wrap around?
    Overflows(Arithmetic),
    /// Does a procedure take this many arguments?
    Accepts(u32),
    /// Do two error values have the same code?
    SameCode,
}

/// The kinds of tagged value. Each value is of exactly one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Kind {
    Fixnum,
    Pair,
    Procedure,
    Vector,
    Boolean,
    Empty,
    Void,
    Character,
    Error,
    Symbol,
    Flonum,
    Bignum,
    String,
    Bytevector,
    Record,
    Continuation,
    Uniform(Element),
}

/// What an allocation makes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    /// A pair, from a car and a cdr.
    Pair,
    /// A vector, from its elements.
    Vector,
    /// The home of an assigned variable, from its content. It is laid out as a vector of one.
    Cell,
    /// A procedure with this code, from the one or more values that it captures.
    Closure(FunctionId),
    /// A record of this type, from its fields.
    Record(RecordId),
    /// A flonum, from a float. Whether two flonums are the same object is of no account.
    Flonum,
    /// A uniform vector of elements of 64 bits, from those.
    Uniform(Element),
    /// The fixnum or bignum that an unsigned word stands for. Its identity too is of no account.
    Unsigned,
}

/// A place that holds a value, which is tagged unless it says otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Field {
    /// The car of a pair.
    Car,
    /// The cdr of a pair.
    Cdr,
    /// The length of a vector.
    Length,
    /// The element of a vector at a fixnum index.
    Element,
    /// The content of a cell.
    Content,
    /// How many arguments a procedure takes, as a fixnum.
    Arity,
    /// A captured value of a closure with this code. To tie closures into a cycle, one may be
    /// allocated as [undefined](crate::Constant::Undefined) and stored once, before any is loaded.
    Capture(FunctionId, u32),
    /// A global variable.
    Global(GlobalId),
    /// A field of a record of this type.
    Slot(RecordId, u32),
    /// The number of a record's type, as a fixnum.
    RecordType,
    /// The untagged float in a flonum.
    Float,
    /// The word of a fixnum, or of a bignum for which [`Condition::Unsigned`] holds.
    Unsigned,
    /// The length of a string, a bytevector or a uniform vector.
    Size,
    /// The character of a string at a fixnum index.
    Character,
    /// The byte of a bytevector at a fixnum index, as a fixnum.
    Byte,
    /// The number in a uniform vector at a fixnum index: a float, a word if it is an integer of 64
    /// bits, and otherwise a fixnum. A store keeps the low bits of an integer, and rounds a float.
    Uniform(Element),
}

/// What a call calls.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Callee {
    /// This function, with one argument for each of its parameters.
    Function(FunctionId),
    /// The code of the last argument, a procedure that accepts the ones before it.
    Closure,
    /// The code of the last argument, a procedure that is [listed](crate::Procedure::listed) and
    /// takes the ones before it. It is called as a closure is.
    Listed,
    /// A function of the runtime.
    Service(Service),
    /// Something of C's. Only native code has these.
    Foreign(Foreign),
}

impl Instruction {
    pub(crate) fn new(
        result: Option<Value>,
        operation: Operation,
        operands: Operands,
        Origin { span, nesting }: Origin,
    ) -> Instruction {
        Instruction { result, operation, operands, span, nesting }
    }
}

impl Operation {
    /// The shape that it allocates, if that [is a box](Shape::is_box).
    pub(crate) fn boxed(self) -> Option<Shape> {
        match self {
            Operation::Allocate(shape) if shape.is_box() => Some(shape),
            _ => None,
        }
    }

    /// What it calls, if it is a call.
    pub fn callee(self) -> Option<Callee> {
        match self {
            Operation::Call(callee) => Some(callee),
            _ => None,
        }
    }
}

impl Callee {
    /// The function, if the call is direct.
    pub fn function(self) -> Option<FunctionId> {
        match self {
            Callee::Function(function) => Some(function),
            _ => None,
        }
    }

    /// The arity of the procedure that an indirect call reaches with so many `arguments` before it.
    pub(crate) fn arity(self, arguments: usize) -> u32 {
        match self {
            Callee::Listed => crate::Procedure::listed(arguments as u32 - 1),
            _ => arguments as u32,
        }
    }
}

impl Condition {
    /// How many operands it asks about.
    pub fn operands(self) -> usize {
        match self {
            Condition::Is(_) | Condition::Instance(_) | Condition::Accepts(_) => 1,
            Condition::Unsigned => 1,
            _ => 2,
        }
    }
}

impl Shape {
    /// Whether it is the box of a raw number, which may be made anew wherever it is wanted.
    pub fn is_box(self) -> bool {
        matches!(self, Shape::Flonum | Shape::Unsigned)
    }

    /// The field that operand `index` of an allocation fills.
    pub fn field(self, index: u32) -> Field {
        match self {
            Shape::Pair if index == 0 => Field::Car,
            Shape::Pair => Field::Cdr,
            Shape::Vector => Field::Element,
            Shape::Cell => Field::Content,
            Shape::Closure(code) => Field::Capture(code, index),
            Shape::Record(record) => Field::Slot(record, index),
            Shape::Uniform(element) => Field::Uniform(element),
            Shape::Flonum => Field::Float,
            Shape::Unsigned => Field::Unsigned,
        }
    }
}

impl Field {
    /// How many operands find it: the object, unless it is a global, and the index of an element.
    pub fn operands(self) -> usize {
        match self {
            Field::Global(_) => 0,
            Field::Element | Field::Character | Field::Byte | Field::Uniform(_) => 2,
            _ => 1,
        }
    }

    /// How what it holds is represented.
    pub fn representation(self) -> Representation {
        match self {
            Field::Float | Field::Uniform(Element::F32 | Element::F64) => Representation::Float,
            Field::Unsigned | Field::Uniform(Element::S64 | Element::U64) => Representation::Word,
            _ => Representation::Tagged,
        }
    }
}
