//! The form in which code runs: steps of one size, whose operands are slots of the frame.
//!
//! ```text
//! higher | the caller's slots | return address | slot 0 | slot 1 | ... | lower
//!                              '--- the frame pointer
//! ```
//!
//! The slots are a function's locals and then its operand stack. A call puts the new frame just
//! below the last slot that is live. This is the runtime's shape of frame, so its stack walk and
//! its continuations serve as they are.

use std::mem::offset_of;

use exprsc_runtime::layout::{CodeHeader, WORD};

/// How many slots a step can name, and so how many arguments a call can pass by itself.
pub(crate) const STEP_SLOTS: usize = 4;

/// A word of a frame, as its distance in bytes from the frame pointer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Slot(pub(crate) i32);

impl Slot {
    /// Stands where a step has no operand, or has none yet.
    pub(crate) const NONE: Slot = Slot(0);
    /// The most that a frame may have.
    pub(crate) const MOST: usize = 1 << 24;

    pub(crate) const fn new(index: usize) -> Slot {
        Slot(-((index + 1) as i32) * WORD as i32)
    }
}

/// One step of the machine.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub(crate) struct Step {
    pub(crate) code: Code,
    /// The answer for which a test goes to its target.
    pub(crate) when: bool,
    /// A small constant: a tag or a shift.
    pub(crate) small: u8,
    /// The distance in bytes to the step that it may go to, unless its code says otherwise.
    pub(crate) target: i32,
    /// Known as `a` to `d`.
    pub(crate) slots: [Slot; STEP_SLOTS],
    /// Known as `k`.
    pub(crate) constant: u64,
}

// A `Header` step puts its constant where the runtime looks for the header of the code after it.
const _: () = assert!(offset_of!(Step, constant) + size_of::<CodeHeader>() == size_of::<Step>());

impl Step {
    pub(crate) fn new(code: Code, operands: &[Slot], constant: u64) -> Step {
        let mut slots = [Slot::NONE; STEP_SLOTS];
        slots[..operands.len()].copy_from_slice(operands);
        Step { code, when: true, small: 0, target: 0, slots, constant }
    }
}

/// What a step does. `[x]` is the word at the address `x`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(crate) enum Code {
    // Two that never run.
    /// Stands before a function. `k` is its [`CodeHeader`].
    Header,
    /// Follows each step that may collect, and is what a call returns to. `a` gets the result, `k`
    /// is the distance between the two frame pointers, and the target is the index of a stack map.
    Landing,

    // Moves. The names that end in `Jump` then go to their target.
    /// `a = b`
    Move,
    MoveJump,
    /// `a = b`, then `c = d`
    MoveTwo,
    MoveTwoJump,
    /// `a = k`
    Constant,
    ConstantJump,
    /// Copies list `k` of slots, all at once, to `a` and the slots after it.
    Spread,
    /// `a = b` if that is an error value, and else `k`
    Fail,

    // Arithmetic: `a = b op c`, or with a constant `a = b op k`.
    Add,
    AddConstant,
    AddConstantJump,
    Subtract,
    /// `small` is how many bits of tag the operands have, here and in the next three.
    Multiply,
    Quotient,
    ShiftLeft,
    ShiftRight,
    MultiplyConstant,
    Remainder,
    And,
    AndConstant,
    Or,
    ExclusiveOr,
    UnsignedShiftRight,
    Rotate,
    RotateHalf,
    MultiplyHigh,
    UnsignedQuotient,
    UnsignedRemainder,
    /// `a = b * c % d`
    ProductRemainder,
    FloatAdd,
    FloatSubtract,
    FloatMultiply,
    FloatDivide,

    // Conversions: `a = op b`.
    FloatSquareRoot,
    FloatAbsolute,
    ToFloat,
    Truncate,
    ToWord,
    Unbox,
    UnboxUnsigned,
    /// `a = (b >> small) & k`
    Extract,
    /// `a = (b << small) | k`
    Embed,

    // Memory.
    /// `a = [b + k]`
    Load,
    /// `a = [b + c + k]`
    LoadIndexed,
    /// `a = [k]`
    LoadStatic,
    /// `a` = element `c` of `b`
    LoadCharacter,
    LoadByte,
    /// `small` is the number of the uniform vector's element, here and in its store.
    LoadNumber,
    /// `a` = the arity of `b`
    LoadArity,
    /// `[b + k] = a`
    Store,
    /// `[b + c + k] = a`
    StoreIndexed,
    /// `[k] = a`
    StoreStatic,
    /// The same with no write barrier.
    StoreGlobal,
    /// Element `c` of `b` = `a`
    StoreCharacter,
    StoreByte,
    StoreNumber,
    /// Makes a pair of `a` and `b`.
    NewPair,
    /// Makes an object whose tag is `small` and whose header is `k`, with `a` as its one field.
    NewSingle,
    /// The same with the fields in the list that its target indexes.
    NewObject,
    /// Makes the flonum for `a`, which need not be an object.
    NewFlonum,
    /// The same for the integer.
    NewUnsigned,

    // Tests of `b`, or of `b` against `c` or `k`.
    Equal,
    EqualConstant,
    Less,
    LessConstant,
    Below,
    BelowConstant,
    /// `b & k == small`
    Masked,
    /// Does `b` have a header whose low byte is `small`?
    Headed,
    /// Does `b` have the header `k`?
    Instance,
    IsUnsigned,
    Accepts,
    SameError,
    FloatEqual,
    FloatLess,
    FloatAtMost,
    /// `a = [b + k]`, and then `c` is tested for being below `a`.
    LoadBelow,
    /// `a = [b + k]`, and then `a` is tested for the tag `small`.
    LoadTagged,
    /// These test for overflow. If there is none, they do the arithmetic.
    CheckedAdd,
    CheckedAddConstant,
    CheckedSubtract,
    CheckedMultiply,
    CheckedMultiplyConstant,

    // Control. A digit counts the arguments in `a` to `d`, and a call's `k` is that of its landing.
    Jump,
    Call0,
    Call1,
    Call2,
    Call3,
    Call4,
    TailCall1,
    TailCall2,
    TailCall3,
    TailCall4,
    /// The procedure is `a`, and the arguments are in place.
    CallClosure0,
    /// The procedure is the last argument.
    CallClosure1,
    CallClosure2,
    CallClosure3,
    CallClosure4,
    TailCallClosure0,
    TailCallClosure1,
    TailCallClosure2,
    TailCallClosure3,
    TailCallClosure4,
    /// Calls service `k`.
    CallService,
    /// Returns `a`.
    Return,
    /// Returns `k`.
    ReturnConstant,
    /// Goes on with a return that a barrier has caught.
    Barrier,
    /// Goes on with a return from the oldest frame on the stack.
    Underflow,
    /// Stops with message `k`.
    Unreachable,
}
