//! The instructions of the stack machine, one row each. A code keeps its meaning for ever.
//!
//! An instruction pops its inputs, of which the last was pushed last, and pushes its result. None
//! checks their types. A `target` is the number of an instruction in the same function, and the
//! operand stack is empty there. An instruction that may collect names its [`Roots`]; those of an
//! allocation include its inputs. A call also says how many locals to `keep`: the rest are dead.

use super::coding::{Coded, Double, Roots, choice};
use crate::refusal::{Refusal, Result};

choice! { listed
    /// A value known before the program runs.
    Constant {
        0x00 "false" False;
        0x01 "true" True;
        0x02 "empty" Empty;
        0x03 "void" Void;
        0x04 "undefined" Undefined;
        0x05 "fixnum" Fixnum(integer: i64);
        0x06 "word" Word(integer: i64);
        0x07 "float" Float(double: Double);
        0x08 "character" Character(code: u32);
        0x09 "symbol" Symbol(number: u32);
        0x0a "error" Error(failure: u32);
        0x0b "data" Data(datum: u32);
        0x0c "procedure" Procedure(function: u32);
    }
}

choice! { listed
    /// A question about one input, or about two.
    Condition {
        0x00 "fixnum?" Fixnum;
        0x01 "pair?" Pair;
        0x02 "procedure?" Procedure;
        0x03 "vector?" Vector;
        0x04 "boolean?" Boolean;
        0x05 "empty?" Empty;
        0x06 "void?" Void;
        0x07 "character?" Character;
        0x08 "error?" Error;
        0x09 "symbol?" Symbol;
        0x0a "flonum?" Flonum;
        0x0b "bignum?" Bignum;
        0x0c "string?" String;
        0x0d "bytevector?" Bytevector;
        0x0e "record?" Record;
        0x0f "continuation?" Continuation;
        0x10 "instance?" Instance(record: u32);
        0x11 "accepts?" Accepts(count: u32);
        0x12 "uniform?" Uniform(element: u32);
        0x13 "unsigned?" Unsigned;

        0x20 "equal" Equal;
        0x21 "less" Less;
        0x22 "below" Below;
        0x23 "same_code" SameCode;
        0x24 "add_overflows" AddOverflows;
        0x25 "subtract_overflows" SubtractOverflows;
        0x26 "multiply_overflows" MultiplyOverflows;
        0x27 "float.equal" FloatEqual;
        0x28 "float.less" FloatLess;
        0x29 "float.at_most" FloatAtMost;
    }
}

choice! { listed
    /// One instruction.
    Instruction {
        0x10 "load" Load(local: u32);
        0x11 "store" Store(local: u32);
        0x12 "drop" Drop;
        0x13 "global" Global(global: u32);
        0x14 "set_global" SetGlobal(global: u32);
        /// Takes the condition's inputs and two more, and yields the first of those if it holds.
        0x15 "select" Select(condition: Condition);
        /// Yields its input if that is an error value, and otherwise this one.
        0x16 "fail" Fail(failure: u32);

        0x20 "jump" Jump(target: u32);
        0x21 "jump_if" JumpIf(condition: Condition, target: u32);
        0x22 "jump_unless" JumpUnless(condition: Condition, target: u32);
        0x23 "return" Return;
        0x24 "unreachable" Unreachable;
        0x25 "call" Call(function: u32, keep: u32, roots: Roots);
        /// The last of its `count` inputs is the procedure.
        0x26 "call_closure" CallClosure(count: u32, keep: u32, roots: Roots);
        0x27 "call_service" CallService(service: u32, count: u32, keep: u32, roots: Roots);
        0x28 "tail_call" TailCall(function: u32);
        0x29 "tail_call_closure" TailCallClosure(count: u32);
        /// Calls a function that never returns, and keeps nothing of the frame.
        0x2f "last_call" LastCall(function: u32);

        0x30 "add" Add;
        0x31 "subtract" Subtract;
        0x32 "remainder" Remainder;
        0x33 "and" And;
        0x34 "or" Or;
        0x35 "xor" ExclusiveOr;
        0x36 "fixnum.multiply" FixnumMultiply;
        0x37 "fixnum.quotient" FixnumQuotient;
        0x38 "fixnum.shift_left" FixnumShiftLeft;
        0x39 "fixnum.shift_right" FixnumShiftRight;
        0x3a "word.multiply" WordMultiply;
        0x3b "word.quotient" WordQuotient;
        0x3c "word.shift_left" WordShiftLeft;
        0x3d "word.shift_right" WordShiftRight;

        0x40 "float.add" FloatAdd;
        0x41 "float.subtract" FloatSubtract;
        0x42 "float.multiply" FloatMultiply;
        0x43 "float.divide" FloatDivide;
        0x44 "float.square_root" FloatSquareRoot;
        0x45 "float.absolute" FloatAbsolute;
        0x46 "to_float" ToFloat;
        0x47 "truncate" Truncate;
        0x48 "to_number" ToNumber;
        0x49 "to_character" ToCharacter;
        0x4a "to_symbol" ToSymbol;
        0x4b "to_word" ToWord;
        0x4c "to_fixnum" ToFixnum;

        0x50 "new_pair" NewPair(roots: Roots);
        0x51 "new_vector" NewVector(count: u32, roots: Roots);
        0x52 "new_closure" NewClosure(function: u32, roots: Roots);
        0x53 "new_record" NewRecord(record: u32, roots: Roots);
        0x54 "new_flonum" NewFlonum(roots: Roots);
        0x55 "new_unsigned" NewUnsigned(roots: Roots);
        /// Its elements have 64 bits.
        0x56 "new_uniform" NewUniform(element: u32, count: u32, roots: Roots);

        0x60 "car" Car;
        0x61 "cdr" Cdr;
        0x62 "content" Content;
        0x63 "capture" Capture(index: u32);
        0x64 "field" Field(index: u32);
        0x65 "element" Element;
        0x66 "string_element" StringElement;
        0x67 "byte" Byte;
        0x68 "length" Length;
        0x69 "size" Size;
        0x6a "arity" Arity;
        0x6b "record_type" RecordType;
        0x6c "unbox" Unbox;
        0x6d "number" Number(element: u32);
        0x6e "unbox_unsigned" UnboxUnsigned;

        0x70 "set_car" SetCar;
        0x71 "set_cdr" SetCdr;
        0x72 "set_content" SetContent;
        0x73 "set_capture" SetCapture(index: u32);
        0x74 "set_field" SetField(index: u32);
        0x75 "set_element" SetElement;
        0x76 "set_string_element" SetStringElement;
        0x77 "set_byte" SetByte;
        0x78 "set_number" SetNumber(element: u32);

        0x90 "unsigned.shift_right" UnsignedShiftRight;
        0x91 "unsigned.rotate" Rotate;
        0x92 "unsigned.rotate_half" RotateHalf;
        0x93 "unsigned.multiply_high" MultiplyHigh;
        0x94 "unsigned.quotient" UnsignedQuotient;
        0x95 "unsigned.remainder" UnsignedRemainder;
        0x96 "unsigned.product_remainder" ProductRemainder;
    } else {
        /// Pushes a constant.
        Push(Constant);
    }
}

impl Instruction {
    /// Where it may go, other than to the next instruction.
    pub fn target(&self) -> Option<u32> {
        match *self {
            Self::Jump(target) | Self::JumpIf(_, target) | Self::JumpUnless(_, target) => {
                Some(target)
            }
            _ => None,
        }
    }

    /// Whether it never goes on to the next instruction.
    pub(crate) fn is_final(&self) -> bool {
        use Instruction::*;
        matches!(
            self,
            Jump(_) | Return | Unreachable | TailCall(_) | TailCallClosure(_) | LastCall(_)
        )
    }
}
