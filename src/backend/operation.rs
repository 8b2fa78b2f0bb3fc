//! Machine operations: what is left of the language once tags and object layouts are spelled out.
//!
//! Every target carries out each in a few instructions, free to use its scratch registers and
//! flags. Inputs are generic over `R`, which is a variable before allocation and a register after.

use exprsc_ir::{Callee, DataId, FloatArithmetic, ForeignId, FunctionId, GlobalId, Unsigned};
use exprsc_runtime::abi::Stub;
use exprsc_runtime::layout::WORD;
use exprsc_runtime::service::Service;

/// What a machine instruction does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operation {
    /// Defines the arguments that arrive in registers. It takes no code.
    Enter,
    /// Yields its input, wherever that is.
    Load,
    /// Yields the address of its memory input.
    Address,
    /// Writes its second input to its first.
    Store,
    /// The write barrier of a store with the same inputs.
    Remember,
    /// The barrier of a store of a new object at its input, which has no need to test the object.
    RememberNew,
    /// The barrier of a store of a flonum, which has only to test whether that is an object.
    RememberFlonum,
    /// Lowers the allocation pointer by this many bytes, and collects if they are not free.
    Reserve(u32),
    /// Combines two words.
    Binary(Binary),
    /// Adds, subtracts or multiplies, for a test of [`Comparison::Overflow`] that comes next.
    Checked(Binary),
    /// Computes a word from unsigned words.
    Unsigned(Unsigned),
    /// Computes a float from floats.
    Float(FloatArithmetic),
    /// Yields the flonum for a float. It allocates, and may collect, if that cannot tag itself.
    Box,
    /// Yields the float in a flonum.
    Unbox,
    /// Yields the float that is nearest to a word.
    ToFloat,
    /// Yields a float as a word, rounded towards zero.
    Truncate,
    /// Rounds a float to one of 32 bits, which it leaves in the low half of a float register.
    ToSingle,
    /// The reverse.
    FromSingle,
    /// Yields `#t` or `#f`.
    Boolean(Test),
    /// After the inputs of the test come two more: yields the first if it holds, else the second.
    Select(Test),
    /// Calls. The last input of a call to a closure is the closure.
    Call(Callee),
    /// Calls a C function, whose arguments on the stack have been stored already.
    CallForeign(ForeignId),
    /// Makes the frame.
    OpenFrame,
    /// Drops the frame.
    CloseFrame,
    /// Goes to the block's one successor.
    Jump,
    /// Goes to the block's first successor if the test holds, and to its second if not.
    Branch(Test),
    /// Goes to the successor that the function's [`JumpTable`] of this number gives for its input.
    Switch(u32),
    /// Leaves for another function, with inputs as for a call.
    TailCall(Callee),
    /// Calls a function that never returns, from a frame cut down to the least there is. It needs
    /// no stack map, and unlike a tail call leaves a return address for a backtrace.
    LastCall(FunctionId),
    /// Returns its input.
    Return,
    /// Stops the program. It is never reached.
    Trap,
}

/// Which of a block's successors each word leads to. One that has no entry leads to the first.
#[derive(Clone, Debug)]
pub(crate) struct JumpTable {
    /// The word that the first entry is for.
    pub first: i32,
    /// The base-two logarithm of the step from the word of one entry to that of the next.
    pub shift: u32,
    pub entries: Vec<usize>,
}

/// An operation on two words, which wraps around.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Binary {
    Add,
    Subtract,
    Multiply,
    /// The upper word of the signed product.
    MultiplyHigh,
    /// Rounded towards zero. The divisor is neither 0 nor -1.
    Quotient,
    Remainder,
    And,
    Or,
    ExclusiveOr,
    ShiftLeft,
    /// An arithmetic shift.
    ShiftRight,
}

/// A question about the first inputs of an operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Test {
    pub comparison: Comparison,
    pub relation: Relation,
}

/// The two things that a test relates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Comparison {
    /// Two inputs.
    Inputs,
    /// `(input - tag) & mask` and zero, for equality only. The mask is one run of ones or zeros.
    Tag { tag: u8, mask: i32 },
    /// This much of the first input's header and the second input, for equality only. They are
    /// unequal if the first input has no header.
    Header(Width),
    /// Two floats. `Equal`, `Greater` and `NotLess` fail if either is not a number, and so their
    /// opposites hold.
    Floats,
    /// No inputs, but the outcome of the last [`Operation::Checked`].
    Overflow,
}

/// An order on words. `Below` and `Above` are unsigned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Relation {
    Equal,
    NotEqual,
    Less,
    NotLess,
    Greater,
    NotGreater,
    Below,
    NotBelow,
    Above,
    NotAbove,
    Overflow,
    NoOverflow,
}

/// What an operation reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Input<R> {
    Register(R),
    Immediate(Immediate),
    Memory(Address<R>),
}

/// A word that is known once the program is linked: a number, plus a symbol's address if any.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Immediate {
    pub symbol: Option<Symbol>,
    pub value: i64,
}

/// The place at `base + index + offset`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Address<R> {
    pub base: Base<R>,
    pub index: Option<R>,
    pub offset: i32,
    pub width: Width,
}

/// What an address counts from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Base<R> {
    Register(R),
    Symbol(Symbol),
    /// The allocation pointer.
    Heap,
    /// The stack pointer, which is the address of slot 0.
    Stack,
}

/// The size of a place. A narrow one is read as unsigned, unless it says otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Width {
    Bits8,
    Bits16,
    Bits32,
    Bits64,
    Signed8,
    Signed16,
    Signed32,
    /// A float of 32 bits, which a load widens and a store rounds.
    Single,
    /// 64 bits that belong in a float register.
    Float,
}

/// Something whose address the linker decides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Symbol {
    /// The first instruction of a function.
    Function(FunctionId),
    /// The static closure of a function that captures nothing.
    Procedure(FunctionId),
    Datum(DataId),
    Global(GlobalId),
    /// The read-only word that holds these bits.
    Float(u64),
    /// The addresses in a jump table of the function that mentions it.
    Table(u32),
    /// The words that carry the arguments for which there are no registers.
    Arguments,
    Bounds,
    Collect,
    Remember,
    Stub(Stub),
    Service(Service),
    CallForeign,
    ForeignStack,
    Foreign(ForeignId),
}

impl Operation {
    /// Whether the collector can run during it.
    pub fn is_safepoint(self) -> bool {
        matches!(self, Operation::Call(_) | Operation::Reserve(_) | Operation::Box)
    }
}

impl Test {
    pub fn compare(relation: Relation) -> Test {
        Test { comparison: Comparison::Inputs, relation }
    }

    pub fn tag(tag: u64, mask: u64) -> Test {
        let comparison = Comparison::Tag { tag: tag as u8, mask: mask as i32 };
        Test { comparison, relation: Relation::Equal }
    }

    /// How many inputs it asks about.
    pub fn inputs(self) -> usize {
        match self.comparison {
            Comparison::Inputs | Comparison::Header(_) | Comparison::Floats => 2,
            Comparison::Overflow => 0,
            Comparison::Tag { .. } => 1,
        }
    }

    /// The test that holds when this one does not.
    pub fn negated(self) -> Test {
        Test { relation: self.relation.opposite(), ..self }
    }
}

impl Relation {
    pub fn opposite(self) -> Relation {
        use Relation::*;
        match self {
            Equal => NotEqual,
            NotEqual => Equal,
            Less => NotLess,
            NotLess => Less,
            Greater => NotGreater,
            NotGreater => Greater,
            Below => NotBelow,
            NotBelow => Below,
            Above => NotAbove,
            NotAbove => Above,
            Overflow => NoOverflow,
            NoOverflow => Overflow,
        }
    }
}

impl<R> Input<R> {
    pub fn number(value: i64) -> Input<R> {
        Input::Immediate(Immediate { symbol: None, value })
    }

    /// The float constant with these bits.
    pub fn float(bits: u64) -> Input<R> {
        let place = Address::new(Base::Symbol(Symbol::Float(bits)), 0);
        Input::Memory(Address { width: Width::Float, ..place })
    }

    pub fn as_register(&self) -> Option<R>
    where
        R: Copy,
    {
        match *self {
            Input::Register(register) => Some(register),
            _ => None,
        }
    }

    /// Its value, if it is an immediate that does not depend on the linker.
    pub fn as_number(&self) -> Option<i64> {
        match *self {
            Input::Immediate(Immediate { symbol: None, value }) => Some(value),
            _ => None,
        }
    }
}

impl Immediate {
    /// The address of `symbol`, plus a tag.
    pub fn tagged(symbol: Symbol, tag: u64) -> Immediate {
        Immediate { symbol: Some(symbol), value: tag as i64 }
    }
}

impl<R> Address<R> {
    /// The word that is `offset` bytes from `base`.
    pub fn new(base: Base<R>, offset: i32) -> Address<R> {
        Address { base, index: None, offset, width: Width::Bits64 }
    }

    /// Word number `word` from `base`.
    pub fn word(base: Base<R>, word: usize) -> Address<R> {
        Address::new(base, (word * WORD) as i32)
    }

    /// Word number `word` of the object that `base` refers to with `tag`.
    pub fn field(base: Base<R>, tag: u64, word: usize) -> Address<R> {
        Address::new(base, (word * WORD) as i32 - tag as i32)
    }

    /// Replaces the base register and then the index register, where there are any.
    pub fn map<S>(self, mut change: impl FnMut(R) -> S) -> Address<S> {
        let base = match self.base {
            Base::Register(register) => Base::Register(change(register)),
            Base::Symbol(symbol) => Base::Symbol(symbol),
            Base::Heap => Base::Heap,
            Base::Stack => Base::Stack,
        };
        Address { base, index: self.index.map(change), offset: self.offset, width: self.width }
    }
}
