//! Checks Scheme's values and turns them into C's, and turns C's into Scheme's.

use exprsc_ir::{
    Arithmetic, BlockId, Callee, Condition, Constant, Conversion, ForeignType, Kind, Operand,
    Operation, Representation, Shape,
};
use exprsc_runtime::layout::{FIXNUM_MAX, FIXNUM_MIN};
use exprsc_runtime::service::Service;
use exprsc_syntax::tree::foreign::Type;

use crate::lower::Lowering;
use crate::lower::destination::Destination;
use crate::lower::failure::Fault;

pub(super) const ADDRESS: Type = Type::Unsigned(64);

const FALSE: Operand = Operand::Constant(Constant::Boolean(false));
const TRUE: Operand = Operand::Constant(Constant::Boolean(true));
/// A bignum goes to and from a service as the two halves of a word.
const HALF_BITS: i64 = 32;
const HALF_MASK: i64 = (1 << HALF_BITS) - 1;

/// A value on its way to C, with what is needed to complain of it.
#[derive(Clone, Copy)]
pub(super) struct Argument<'a> {
    pub value: Operand,
    pub who: &'a str,
    /// From 0, unless it is the only one.
    pub position: Option<usize>,
    pub destination: Destination,
}

/// What C is given for a type.
pub(super) fn machine_type(scheme: Type) -> Option<ForeignType> {
    Some(match scheme {
        Type::Signed(8) => ForeignType::S8,
        Type::Signed(16) => ForeignType::S16,
        Type::Signed(32) | Type::Boolean(32) => ForeignType::S32,
        Type::Signed(_) | Type::Fixnum => ForeignType::S64,
        Type::Unsigned(8) | Type::Boolean(_) | Type::Character => ForeignType::U8,
        Type::Unsigned(16) => ForeignType::U16,
        Type::Unsigned(32) => ForeignType::U32,
        Type::Unsigned(_) => ForeignType::U64,
        Type::Float(32) => ForeignType::F32,
        Type::Float(_) => ForeignType::F64,
        Type::String | Type::Bytes => ForeignType::Bytes,
        Type::Void => return None,
    })
}

impl Lowering<'_, '_> {
    pub(super) fn convert_for_c(&mut self, wanted: Type, argument: Argument<'_>) -> Operand {
        let (value, is) = (argument.value, Condition::Is);
        let fixnum = match wanted {
            Type::Signed(64) | Type::Unsigned(64) => return self.wide_for_c(argument),
            // As in Chez Scheme, either reading of the bits will do.
            Type::Signed(bits) | Type::Unsigned(bits) => {
                let (least, greatest) = (-1_i64 << (bits - 1), (1_i64 << bits) - 1);
                let wanted = format!("an exact integer from {least} to {greatest}");
                self.demand(is(Kind::Fixnum), &[value], argument, &wanted);
                // Its bits from the sign up are -1, 0 or 1. This test needs no wide constant.
                let whole = self.word(Operation::Convert(Conversion::ToWord), &[value]);
                let top = self.combine(Arithmetic::ShiftRight, whole, word((bits - 1).into()));
                let above = self.combine(Arithmetic::Add, top, word(1));
                self.demand(Condition::Below, &[above, word(3)], argument, &wanted);
                return whole;
            }
            Type::Fixnum => {
                self.demand(is(Kind::Fixnum), &[value], argument, "a fixnum");
                value
            }
            Type::Character => {
                let wanted = "a character up to U+00FF";
                self.demand(is(Kind::Character), &[value], argument, wanted);
                let code = self.compute(Operation::Convert(Conversion::ToNumber), &[value]);
                self.demand(Condition::Below, &[code, fixnum(256)], argument, wanted);
                code
            }
            Type::Boolean(_) => {
                let operands = [value, FALSE, fixnum(0), fixnum(1)];
                self.compute(Operation::Select(Condition::Equal), &operands)
            }
            Type::Float(_) => {
                self.demand(is(Kind::Flonum), &[value], argument, "a flonum");
                return self.unboxed(&[value])[0];
            }
            Type::Bytes => {
                return self.unless_false(value, |this| {
                    this.demand(is(Kind::Bytevector), &[value], argument, "a bytevector or #f");
                    value
                });
            }
            Type::String => {
                return self.unless_false(value, |this| {
                    this.demand(is(Kind::String), &[value], argument, "a string or #f");
                    let bytes = this.ask(Service::StringToForeign, &[value]);
                    let wanted = "a string without a null character";
                    this.demand(is(Kind::Bytevector), &[bytes], argument, wanted);
                    bytes
                });
            }
            Type::Void => unreachable!("no argument is void"),
        };
        self.word(Operation::Convert(Conversion::ToWord), &[fixnum])
    }

    /// Nothing may allocate between C's return and this: an address may be within a bytevector.
    pub(super) fn convert_for_scheme(&mut self, returned: Type, value: Operand) -> Operand {
        let to_fixnum = Operation::Convert(Conversion::ToFixnum);
        match returned {
            Type::Void => value,
            Type::Float(_) => self.compute(Operation::Allocate(Shape::Flonum), &[value]),
            Type::Signed(64) => self.wide_for_scheme(value, true),
            Type::Unsigned(64) => self.wide_for_scheme(value, false),
            Type::Signed(_) | Type::Unsigned(_) | Type::Fixnum => self.compute(to_fixnum, &[value]),
            Type::Boolean(_) => {
                self.compute(Operation::Select(Condition::Equal), &[value, word(0), FALSE, TRUE])
            }
            Type::Character => {
                let code = self.compute(to_fixnum, &[value]);
                self.compute(Operation::Convert(Conversion::ToCharacter), &[code])
            }
            Type::String => {
                let address = self.compute(to_fixnum, &[value]);
                self.ask(Service::ForeignString, &[address])
            }
            Type::Bytes => {
                let address = self.compute(to_fixnum, &[value]);
                self.ask(Service::ForeignBytes, &[address])
            }
        }
    }

    fn wide_for_c(&mut self, argument: Argument<'_>) -> Operand {
        let (value, to_word) = (argument.value, Operation::Convert(Conversion::ToWord));
        let usual = |this: &mut Self| this.word(to_word, &[value]);
        self.usually(Condition::Is(Kind::Fixnum), &[value], Representation::Word, usual, |this| {
            let [high, low] = [TRUE, FALSE].map(|it| this.ask(Service::ForeignHalf, &[value, it]));
            let wanted = "an exact integer of 64 bits";
            this.demand(Condition::Is(Kind::Fixnum), &[high], argument, wanted);
            let [high, low] = [high, low].map(|half| this.word(to_word, &[half]));
            let high = this.combine(Arithmetic::ShiftLeft, high, word(HALF_BITS));
            this.combine(Arithmetic::Or, high, low)
        })
    }

    fn wide_for_scheme(&mut self, value: Operand, is_signed: bool) -> Operand {
        let to_fixnum = Operation::Convert(Conversion::ToFixnum);
        let least = if is_signed { FIXNUM_MIN } else { 0 };
        let above = self.combine(Arithmetic::Subtract, value, word(least));
        let operands = [above, word(FIXNUM_MAX - least + 1)];
        let usual = |this: &mut Self| this.compute(to_fixnum, &[value]);
        self.usually(Condition::Below, &operands, Representation::Tagged, usual, |this| {
            let high = this.combine(Arithmetic::ShiftRight, value, word(HALF_BITS));
            let high =
                this.combine(Arithmetic::And, high, word(if is_signed { -1 } else { HALF_MASK }));
            let low = this.combine(Arithmetic::And, value, word(HALF_MASK));
            let halves = [high, low].map(|half| this.compute(to_fixnum, &[half]));
            this.ask(Service::JoinHalves, &halves)
        })
    }

    /// Yields what `usual` does if the condition holds, and else what `unusual` does.
    fn usually(
        &mut self,
        condition: Condition,
        operands: &[Operand],
        representation: Representation,
        usual: impl FnOnce(&mut Self) -> Operand,
        unusual: impl FnOnce(&mut Self) -> Operand,
    ) -> Operand {
        let targets = [self.builder.block(), self.builder.cold_block()];
        let joined = self.builder.block();
        self.builder.branch(condition, operands, targets);
        self.builder.enter(targets[0]);
        let result = usual(self);
        self.builder.jump(joined, [result]);
        self.builder.enter(targets[1]);
        let result = unusual(self);
        self.builder.jump(joined, [result]);
        self.builder.enter(joined);
        self.builder.parameter(joined, representation).into()
    }

    /// Yields `#f` for `#f`, and else what `convert` does.
    fn unless_false(
        &mut self,
        value: Operand,
        convert: impl FnOnce(&mut Self) -> Operand,
    ) -> Operand {
        let [null, other, joined] = std::array::from_fn(|_| self.builder.block());
        self.builder.branch(Condition::Equal, &[value, FALSE], [null, other]);
        self.builder.enter(null);
        self.builder.jump(joined, [FALSE]);
        self.builder.enter(other);
        let converted = convert(self);
        self.builder.jump(joined, [converted]);
        self.builder.enter(joined);
        self.builder.parameter(joined, Representation::Tagged).into()
    }

    /// Goes on if the condition holds. If not, the argument is not what is `wanted`.
    pub(super) fn demand(
        &mut self,
        condition: Condition,
        operands: &[Operand],
        argument: Argument<'_>,
        wanted: &str,
    ) {
        let (passed, failed) = (self.builder.block(), self.builder.cold_block());
        self.builder.branch(condition, operands, [passed, failed]);
        self.refuse(failed, argument, wanted);
        self.builder.enter(passed);
    }

    /// Fills `block` with the failure for an argument that is not what is `wanted`.
    pub(super) fn refuse(&mut self, block: BlockId, argument: Argument<'_>, wanted: &str) {
        let Argument { value, who, position, destination } = argument;
        let which = match position {
            None => "the argument".to_owned(),
            Some(index @ 0..4) => {
                format!("the {} argument", ["first", "second", "third", "fourth"][index])
            }
            Some(index) => format!("argument {}", index + 1),
        };
        self.builder.enter(block);
        self.fail(Fault::new(0, &format!("{who}: {which} is not {wanted}")), value, destination);
    }

    pub(super) fn word(&mut self, operation: Operation, operands: &[Operand]) -> Operand {
        self.builder.compute(Representation::Word, operation, operands.iter().copied())
    }

    fn combine(&mut self, arithmetic: Arithmetic, left: Operand, right: Operand) -> Operand {
        self.word(Operation::Arithmetic(arithmetic), &[left, right])
    }

    fn ask(&mut self, service: Service, arguments: &[Operand]) -> Operand {
        self.compute(Operation::Call(Callee::Service(service)), arguments)
    }
}

fn fixnum(integer: i64) -> Operand {
    Constant::Fixnum(integer).into()
}

fn word(integer: i64) -> Operand {
    Constant::Word(integer).into()
}
