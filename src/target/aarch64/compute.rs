//! The instructions for moves, memory, arithmetic and tests.

use exprsc_regalloc::{Class, Register};
use exprsc_runtime::layout::{FALSE, HEADED_TAG, HEADER, TAG_MASK, TRUE};
use object::elf;

use super::encode::{Access, Encoder, Jump, condition, x};
use super::forms::*;
use super::registers::{
    ADDRESS_SCRATCH, FLOAT_SCRATCH, HEAP_POINTER, SCRATCH, STACK_POINTER, ZERO,
};
use crate::backend::{
    Address, Base, Binary, Comparison, Immediate, Input, Label, Relation, Symbol, Test, Width,
};

pub(super) type Source = Input<Register>;

impl Encoder {
    pub(super) fn load(&mut self, to: Register, from: Source) {
        match from {
            Input::Register(same) if same == to => {}
            Input::Memory(address) => {
                self.access(false, to, address);
                if address.width == Width::Single {
                    self.put(FCVT_WIDEN, &[x(to), x(to)]);
                }
            }
            _ if to.class() == Class::Float => self.load_float(to, from),
            Input::Register(from) => self.put(MOV, &[x(to), x(from)]),
            Input::Immediate(Immediate { symbol: None, value }) => self.number(to, value),
            Input::Immediate(Immediate { symbol: Some(symbol), value }) => {
                self.symbol(to, symbol, value)
            }
        }
    }

    pub(super) fn store(&mut self, to: Address<Register>, from: Source) {
        let mut from = if from.as_number() == Some(0) { ZERO } else { self.in_register(from) };
        if to.width == Width::Single {
            self.put(FCVT_ROUND, &[x(FLOAT_SCRATCH), x(from)]);
            from = FLOAT_SCRATCH;
        }
        self.access(true, from, to);
    }

    /// The input's register, or else the scratch register loaded with it.
    pub(super) fn in_register(&mut self, input: Source) -> Register {
        input.as_register().unwrap_or_else(|| {
            self.load(SCRATCH, input);
            SCRATCH
        })
    }

    /// Starts from all zeros or all ones, whichever leaves fewer 16-bit parts to be set.
    pub(super) fn number(&mut self, to: Register, value: i64) {
        let parts = [0, 16, 32, 48].map(|shift| (value >> shift & 0xffff, shift));
        let unlike = |background| parts.into_iter().filter(move |&(part, _)| part != background);
        let (first, background) =
            if unlike(0xffff).count() < unlike(0).count() { (MOVN, 0xffff) } else { (MOVZ, 0) };
        if unlike(background).count() > 1 && self.try_put(MOV_LOGICAL, &[x(to), value]) {
            return;
        }
        let (part, shift) = unlike(background).next().unwrap_or(parts[0]);
        self.put(first, &[x(to), part ^ background, shift]);
        unlike(background).skip(1).for_each(|(part, shift)| self.put(MOVK, &[x(to), part, shift]));
    }

    fn symbol(&mut self, to: Register, symbol: Symbol, addend: i64) {
        self.page(to, symbol, addend);
        self.put(ADD_LOW, &[x(to), x(to), 0]);
        self.link(elf::R_AARCH64_ADD_ABS_LO12_NC, symbol, addend);
    }

    fn page(&mut self, to: Register, symbol: Symbol, addend: i64) {
        self.put(ADRP, &[x(to), 0]);
        self.link(elf::R_AARCH64_ADR_PREL_PG_HI21, symbol, addend);
    }

    /// Either register may be the stack pointer, which then moves in one step.
    pub(super) fn add_number(&mut self, to: Register, from: Register, number: i64) {
        let (low_form, high_form) =
            if number < 0 { (SUB_LOW, SUB_HIGH) } else { (ADD_LOW, ADD_HIGH) };
        let (high, low) = ((number.unsigned_abs() >> 12) as i64, number.abs() & 0xfff);
        if high == 0 {
            self.put(low_form, &[x(to), x(from), low]);
        } else if (low == 0 || to != STACK_POINTER)
            && self.try_put(high_form, &[x(to), x(from), high])
        {
            if low != 0 {
                self.put(low_form, &[x(to), x(to), low]);
            }
        } else {
            self.number(ADDRESS_SCRATCH, number);
            match from {
                STACK_POINTER => self.put(ADD_SP, &[x(to), x(ADDRESS_SCRATCH)]),
                _ => self.put(ADD, &[x(to), x(from), x(ADDRESS_SCRATCH), 0]),
            }
        }
    }

    pub(super) fn address(&mut self, to: Register, address: Address<Register>) {
        let base = self.base(address);
        self.add_number(to, base, address.offset.into());
    }

    /// A register that holds all of the address but its offset.
    fn base(&mut self, address: Address<Register>) -> Register {
        let base = match address.base {
            Base::Register(register) => register,
            Base::Heap => HEAP_POINTER,
            Base::Stack => STACK_POINTER,
            Base::Symbol(symbol) => {
                self.symbol(ADDRESS_SCRATCH, symbol, 0);
                ADDRESS_SCRATCH
            }
        };
        let Some(index) = address.index else { return base };
        self.put(ADD, &[x(ADDRESS_SCRATCH), x(base), x(index), 0]);
        ADDRESS_SCRATCH
    }

    fn access(&mut self, is_store: bool, register: Register, address: Address<Register>) {
        let is_float = register.class() == Class::Float;
        let forms = match address.width {
            Width::Single => [(LDR_SINGLE, LDUR_SINGLE), (STR_SINGLE, STUR_SINGLE)],
            _ if is_float => [(LDR_FLOAT, LDUR_FLOAT), (STR_FLOAT, STUR_FLOAT)],
            Width::Bits8 => [(LDR_8, LDUR_8), (STR_8, STUR_8)],
            Width::Bits16 => [(LDR_16, LDUR_16), (STR_16, STUR_16)],
            Width::Signed8 => [(LDRS_8, LDURS_8), (STR_8, STUR_8)],
            Width::Signed16 => [(LDRS_16, LDURS_16), (STR_16, STUR_16)],
            Width::Signed32 => [(LDRS_32, LDURS_32), (STR_32, STUR_32)],
            Width::Bits32 => [(LDR_32, LDUR_32), (STR_32, STUR_32)],
            Width::Bits64 | Width::Float => [(LDR, LDUR), (STR, STUR)],
        };
        let (scaled, unscaled) = forms[usize::from(is_store)];
        let is_word = matches!(address.width, Width::Bits64 | Width::Float);
        let (can_pair, offset) = (is_word && !is_float, i64::from(address.offset));
        if let (Base::Symbol(symbol), None, true) = (address.base, address.index, is_word) {
            self.page(ADDRESS_SCRATCH, symbol, offset);
            self.put(scaled, &[x(register), x(ADDRESS_SCRATCH), 0]);
            return self.link(elf::R_AARCH64_LDST64_ABS_LO12_NC, symbol, offset);
        }
        let access = Access { is_store, register, base: self.base(address), offset };
        let operands = [x(register), x(access.base), offset];
        if can_pair && self.pair(access) {
            return;
        }
        if self.try_put(scaled, &operands) || self.try_put(unscaled, &operands) {
            self.unpaired = can_pair.then(|| (access, self.assembler.position()));
        } else {
            self.add_number(ADDRESS_SCRATCH, access.base, offset);
            self.put(scaled, &[x(register), x(ADDRESS_SCRATCH), 0]);
        }
    }

    pub(super) fn binary(&mut self, operator: Binary, to: Register, left: Source, right: Source) {
        let left = self.in_register(left);
        let (to_field, left_field) = (x(to), x(left));
        match (operator, right.as_number()) {
            (Binary::Add, Some(number)) => self.add_number(to, left, number),
            (Binary::Multiply, Some(even)) if even % 2 == 0 => {
                self.put(LSL, &[to_field, left_field, even.ilog2().into()]);
            }
            (Binary::Multiply, Some(odd)) => {
                self.put(ADD, &[to_field, left_field, left_field, odd.ilog2().into()]);
            }
            (Binary::ShiftLeft, Some(by)) => self.put(LSL, &[to_field, left_field, by]),
            (Binary::ShiftRight, Some(by)) => self.put(ASR, &[to_field, left_field, by]),
            (Binary::And, Some(mask)) => self.put(AND_LOGICAL, &[to_field, left_field, mask]),
            (Binary::Or, Some(mask)) => self.put(ORR_LOGICAL, &[to_field, left_field, mask]),
            (Binary::ExclusiveOr, Some(mask)) => {
                self.put(EOR_LOGICAL, &[to_field, left_field, mask])
            }
            (Binary::Add, _) => self.put(ADD, &[to_field, left_field, given(right), 0]),
            (Binary::Subtract, _) => self.put(SUB, &[to_field, left_field, given(right)]),
            (Binary::Multiply, _) => self.put(MUL, &[to_field, left_field, given(right)]),
            (Binary::MultiplyHigh, _) => self.put(SMULH, &[to_field, left_field, given(right)]),
            (Binary::Quotient, _) => self.put(SDIV, &[to_field, left_field, given(right)]),
            (Binary::Remainder, _) => {
                self.put(SDIV, &[x(SCRATCH), left_field, given(right)]);
                self.put(MSUB, &[to_field, x(SCRATCH), given(right), left_field]);
            }
            (Binary::And, _) => self.put(AND, &[to_field, left_field, given(right)]),
            (Binary::Or, _) => self.put(ORR, &[to_field, left_field, given(right)]),
            (Binary::ExclusiveOr, _) => self.put(EOR, &[to_field, left_field, given(right)]),
            (Binary::ShiftLeft, _) => self.put(LSL_BY, &[to_field, left_field, given(right)]),
            (Binary::ShiftRight, _) => self.put(ASR_BY, &[to_field, left_field, given(right)]),
        }
    }

    /// A product has overflowed unless its upper word is the sign of its lower.
    pub(super) fn checked(&mut self, operator: Binary, to: Register, left: Source, right: Source) {
        let (to, left) = (x(to), given(left));
        match (operator, right.as_number()) {
            (Binary::Add, Some(number @ 0..)) => self.put(ADDS_LOW, &[to, left, number]),
            (Binary::Add, Some(number)) => self.put(SUBS_LOW, &[to, left, -number]),
            (Binary::Add, None) => self.put(ADDS, &[to, left, given(right)]),
            (Binary::Subtract, _) => self.put(SUBS, &[to, left, given(right)]),
            _ => {
                self.put(SMULH, &[x(SCRATCH), left, given(right)]);
                self.put(MUL, &[to, left, given(right)]);
                self.put(CMP_SIGN, &[x(SCRATCH), to]);
                self.put(SET_OVERFLOW, &[]);
            }
        }
    }

    pub(super) fn boolean(&mut self, test: Test, to: Register, inputs: &[Source]) {
        self.test(test, inputs, None);
        self.number(SCRATCH, TRUE as i64);
        self.number(to, FALSE as i64);
        self.put(CSEL, &[x(to), x(SCRATCH), x(to), condition(test.relation)]);
    }

    pub(super) fn choose(&mut self, test: Test, to: Register, inputs: &[Source]) {
        self.test(test, inputs, None);
        let (first, second) = (given(inputs[test.inputs()]), given(inputs[test.inputs() + 1]));
        let form = if to.class() == Class::Float { FCSEL } else { CSEL };
        self.put(form, &[x(to), first, second, condition(test.relation)]);
    }

    /// Does as much of a test as a branch cannot do itself, and returns that branch.
    pub(super) fn prepare_branch(&mut self, test: Test, inputs: &[Source], target: Label) -> Jump {
        match (test.relation, inputs) {
            (relation, &[Input::Register(tested), zero]) if zero.as_number() == Some(0) => {
                match relation {
                    Relation::Equal | Relation::NotAbove => return Jump::IfZero(tested, true),
                    Relation::NotEqual | Relation::Above => return Jump::IfZero(tested, false),
                    Relation::Less => return Jump::IfNegative(tested, true),
                    Relation::NotLess => return Jump::IfNegative(tested, false),
                    _ => {}
                }
            }
            _ => {}
        }
        self.test(test, inputs, (test.relation == Relation::NotEqual).then_some(target));
        Jump::If(test.relation)
    }

    /// Sets the flags for the test's relation. A test of two parts goes to `unequal`, if that is
    /// given, as soon as one has failed.
    fn test(&mut self, test: Test, inputs: &[Source], unequal: Option<Label>) {
        match test.comparison {
            Comparison::Inputs => self.compare(inputs[0], inputs[1]),
            Comparison::Tag { tag, mask } => self.test_tag(inputs[0], tag.into(), mask.into()),
            Comparison::Header(width) => {
                let end = self.assembler.new_label();
                self.test_tag(inputs[0], HEADED_TAG as i64, TAG_MASK as i64);
                self.assembler.branch(Jump::If(Relation::NotEqual), unequal.unwrap_or(end));
                // The test of the tag has left the object's address in the scratch register.
                self.access(
                    false,
                    SCRATCH,
                    Address { width, ..Address::word(Base::Register(SCRATCH), HEADER) },
                );
                self.compare(Input::Register(SCRATCH), inputs[1]);
                self.assembler.bind(end);
            }
            Comparison::Floats => self.put(FCMP, &[given(inputs[0]), given(inputs[1])]),
            Comparison::Overflow => {}
        }
    }

    fn test_tag(&mut self, value: Source, tag: i64, mask: i64) {
        if tag == 0 {
            return self.put(TST, &[given(value), mask]);
        }
        self.put(SUB_LOW, &[x(SCRATCH), given(value), tag]);
        self.put(TST, &[x(SCRATCH), mask]);
    }

    fn compare(&mut self, left: Source, right: Source) {
        let Some(number) = right.as_number() else {
            return self.put(CMP, &[given(left), given(right)]);
        };
        let (low, high) = if number < 0 { (CMN_LOW, CMN_HIGH) } else { (CMP_LOW, CMP_HIGH) };
        if !self.try_put(low, &[given(left), number.abs()]) {
            self.put(high, &[given(left), number.abs() >> 12]);
        }
    }
}

/// The field for an input that selection has asked to be in a register.
pub(super) fn given(input: Source) -> i64 {
    x(input.as_register().expect("the input is in a register"))
}
