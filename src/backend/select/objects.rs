//! Selects allocations, loads and stores.
//!
//! No variable ever holds an address inside an object: tags and indices are part of each access.

use std::mem::offset_of;

use exprsc_ir::{
    self as ir, Element, Field, Operand, RecordId, Representation, Shape, Terminator, Value,
};
use exprsc_regalloc::Variable;
use exprsc_runtime::layout::{self, CodeHeader, PAYLOAD_SHIFT, RECORD_FIELD_BITS, TAG_BITS, WORD};

use super::numbers::{tag, without_tag};
use super::selector::{Selector, variable_of};
use crate::backend::operation::{
    Address, Base, Binary, Immediate, Input, Operation, Symbol, Width,
};

/// How many instructions a load may be put off by. Its address stays live all the while.
const FOLDING_DISTANCE: usize = 3;
/// Later objects join a reservation until it has this many bytes.
const RESERVATION_LIMIT: usize = 1024;
/// A constant index becomes part of the offset if it is below this many bytes.
const OFFSET_LIMIT: i64 = 1 << 24;

impl Selector<'_> {
    /// Makes sure of room for the allocation that `rest` starts with. One check of the heap's limit
    /// serves it and those that follow before the next safepoint.
    pub(super) fn reserve(&mut self, rest: &[ir::Instruction]) {
        if self.reserved > 0 {
            return;
        }
        let may_collect = |operation: ir::Operation| {
            operation.callee().is_some() || operation == ir::Operation::Allocate(Shape::Flonum)
        };
        for instruction in rest.iter().take_while(|next| !may_collect(next.operation)) {
            if let ir::Operation::Allocate(shape) = instruction.operation
                && !self.is_dead(instruction)
            {
                self.reserved += object_size(shape, &instruction.operands);
                if self.reserved >= RESERVATION_LIMIT {
                    break;
                }
            }
        }
        self.builder.add(Operation::Reserve(self.reserved as u32), None, &[]);
    }

    /// Fills the highest part of the reservation, so that addresses fall in order of allocation.
    pub(super) fn allocate(&mut self, result: Value, shape: Shape, fields: &[Operand]) {
        self.new_objects.insert(result);
        self.reserved -= object_size(shape, fields);
        let start = self.reserved / WORD;
        let (tag, header) = match shape {
            Shape::Pair => (layout::PAIR_TAG, None),
            Shape::Vector | Shape::Cell => (
                layout::VECTOR_TAG,
                Some(Input::number(layout::fixnum(fields.len() as i64) as i64)),
            ),
            Shape::Record(record) => {
                (layout::HEADED_TAG, Some(Input::number(self.record_header(record) as i64)))
            }
            Shape::Unsigned => {
                (layout::HEADED_TAG, Some(Input::number(layout::UNSIGNED_HEADER as i64)))
            }
            Shape::Uniform(element) => {
                let header = layout::sized_header(element.header_byte(), fields.len());
                (layout::HEADED_TAG, Some(Input::number(header as i64)))
            }
            Shape::Flonum => unreachable!("a flonum makes its own room"),
            Shape::Closure(code) => {
                let code = Immediate::tagged(Symbol::Function(code), 0);
                (layout::PROCEDURE_TAG, Some(Input::Immediate(code)))
            }
        };
        let words: Vec<_> =
            header.into_iter().chain(fields.iter().map(|&f| self.input(f))).collect();
        for (index, word) in words.into_iter().enumerate() {
            let place = Input::Memory(Address::word(Base::Heap, start + index));
            self.builder.add(Operation::Store, None, &[place, word]);
        }
        let object = Address::new(Base::Heap, self.reserved as i32 + tag as i32);
        if shape == Shape::Unsigned {
            return self.choose_integer(result, fields[0], object);
        }
        self.builder.add(Operation::Address, Some(variable_of(result)), &[Input::Memory(object)]);
    }

    pub(super) fn record_header(&self, record: RecordId) -> u64 {
        layout::record_header(record.raw(), self.contents.program.records[record].fields)
    }

    /// Whether the one use of a loaded value can read memory itself, and comes soon, with nothing
    /// in between that writes memory or moves objects.
    pub(super) fn can_fold(
        &self,
        value: Value,
        after: &[ir::Instruction],
        end: &Terminator,
    ) -> bool {
        if !self.builder.processor.folds_loads || self.use_counts[value] != 1 {
            return false;
        }
        for next in after.iter().take(FOLDING_DISTANCE) {
            let is_use = next.operands.contains(&value.into());
            match next.operation {
                ir::Operation::Arithmetic(_) | ir::Operation::Float(_) if is_use => return true,
                ir::Operation::Arithmetic(_) | ir::Operation::Float(_) | ir::Operation::Load(_)
                    if !is_use => {}
                _ => return false,
            }
        }
        after.len() < FOLDING_DISTANCE
            && matches!(end, Terminator::Branch(_, operands, _) if operands.contains(&value.into()))
    }

    pub(super) fn load(&mut self, result: Value, field: Field, operands: &[Operand], folds: bool) {
        let address = self.address(field, operands);
        let (place, variable) = (Input::Memory(address), Some(variable_of(result)));
        let formula = match field {
            Field::Arity => tag(place),
            Field::Byte => tag(Input::Register(self.builder.variable(place))),
            Field::Uniform(Element::F32) => {
                return self.builder.add(Operation::Load, variable, &[place]);
            }
            Field::Uniform(_) if field.representation() == Representation::Tagged => {
                tag(Input::Register(self.builder.variable(place)))
            }
            Field::Character => self.with_low_byte(place, 0, layout::CHARACTER_BYTE),
            Field::Size => (Binary::ShiftRight, [place, Input::number(PAYLOAD_SHIFT.into())]),
            Field::RecordType => {
                without_tag(self.shift_right(place, PAYLOAD_SHIFT + RECORD_FIELD_BITS - TAG_BITS))
            }
            _ if folds => return self.folded.extend([(result, address)]),
            _ => return self.builder.add(Operation::Load, variable, &[place]),
        };
        self.define(result, formula);
    }

    pub(super) fn store(&mut self, field: Field, operands: &[Operand]) {
        let value = operands[field.operands()];
        let (place, word) = (Input::Memory(self.address(field, operands)), self.input(value));
        let (bits, is_watched) = match field {
            Field::Character => (self.shift_right(word, PAYLOAD_SHIFT), false),
            Field::Byte => (self.untag(word), false),
            Field::Uniform(_) if field.representation() == Representation::Tagged => {
                (self.untag(word), false)
            }
            Field::Global(_) | Field::Uniform(_) => (word, false),
            _ => (word, self.source.representation(value) == Representation::Tagged),
        };
        self.builder.add(Operation::Store, None, &[place, bits]);
        if is_watched && value.value().is_some_and(|object| self.new_objects.contains(&object)) {
            self.builder.add(Operation::RememberNew, None, &[place]);
        } else if is_watched && value.value().is_some_and(|made| self.flonums.contains(&made)) {
            self.builder.add(Operation::RememberFlonum, None, &[place, bits]);
        } else if is_watched {
            self.builder.add(Operation::Remember, None, &[place, bits]);
        }
    }

    /// The place before a procedure's code that holds its arity, untagged.
    pub(super) fn arity(&mut self, procedure: Operand) -> Address<Variable> {
        let code = Input::Memory(self.word_of(procedure, layout::PROCEDURE_TAG, layout::CODE));
        let offset = offset_of!(CodeHeader, arity) as i32 - size_of::<CodeHeader>() as i32;
        let header = Address::new(Base::Register(self.builder.variable(code)), offset);
        Address { width: Width::Bits32, ..header }
    }

    fn address(&mut self, field: Field, operands: &[Operand]) -> Address<Variable> {
        let (tag, word) = match field {
            Field::Global(id) => return Address::new(Base::Symbol(Symbol::Global(id)), 0),
            Field::Arity => return self.arity(operands[0]),
            Field::Element | Field::Character | Field::Byte | Field::Uniform(_) => {
                return self.element(field, operands);
            }
            Field::Float | Field::Unsigned => unreachable!("a number need not be an object"),
            Field::Size | Field::RecordType => (layout::HEADED_TAG, layout::HEADER),
            Field::Slot(_, index) => (layout::HEADED_TAG, layout::CONTENTS + index as usize),
            Field::Car => (layout::PAIR_TAG, layout::CAR),
            Field::Cdr => (layout::PAIR_TAG, layout::CDR),
            Field::Length => (layout::VECTOR_TAG, layout::LENGTH),
            Field::Content => (layout::VECTOR_TAG, layout::ELEMENTS),
            Field::Capture(_, index) => (layout::PROCEDURE_TAG, layout::CAPTURES + index as usize),
        };
        self.word_of(operands[0], tag, word)
    }

    /// A fixnum is its integer times the size of a word, so an index of words is already an offset.
    fn element(&mut self, field: Field, operands: &[Operand]) -> Address<Variable> {
        const { assert!(layout::fixnum(1) == WORD as u64) };
        let (tag, word) = match field {
            Field::Element => (layout::VECTOR_TAG, layout::ELEMENTS),
            _ => (layout::HEADED_TAG, layout::CONTENTS),
        };
        let (width, shift) = match field {
            Field::Byte => (Width::Bits8, TAG_BITS),
            Field::Character => (Width::Bits32, 1),
            Field::Uniform(element) => (width_of(element), TAG_BITS - element.size_shift()),
            _ => (Width::Bits64, 0),
        };
        let first = Address { width, ..self.word_of(operands[0], tag, word) };
        let index = self.input(operands[1]);
        let index = self.shift_right(index, shift);
        match index.as_number() {
            Some(bytes @ 0..OFFSET_LIMIT) => {
                Address { offset: first.offset + bytes as i32, ..first }
            }
            _ => Address { index: Some(self.builder.variable(index)), ..first },
        }
    }

    fn word_of(&mut self, object: Operand, tag: u64, word: usize) -> Address<Variable> {
        match self.input(object) {
            Input::Immediate(Immediate { symbol: Some(symbol), value }) if value == tag as i64 => {
                Address::word(Base::Symbol(symbol), word)
            }
            object => Address::field(Base::Register(self.builder.variable(object)), tag, word),
        }
    }
}

fn width_of(element: Element) -> Width {
    match element {
        Element::S8 => Width::Signed8,
        Element::S16 => Width::Signed16,
        Element::U16 => Width::Bits16,
        Element::S32 => Width::Signed32,
        Element::U32 => Width::Bits32,
        Element::S64 | Element::U64 => Width::Bits64,
        Element::F32 => Width::Single,
        Element::F64 => Width::Float,
    }
}

fn object_size(shape: Shape, fields: &[Operand]) -> usize {
    (fields.len() + usize::from(shape != Shape::Pair)) * WORD
}
