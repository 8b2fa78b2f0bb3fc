//! Calls to C, by the target's convention, and access to C's memory.
//!
//! System V and AAPCS64 differ only in their registers. Integers and floats each take the next
//! register of their class, and once those are used up, the next word of the stack. On Linux the
//! arguments of a variadic function go the same way.
//!
//! A call is no safepoint. So a bytevector cannot move while C has its address, and references may
//! stay in the registers that C saves.

use exprsc_ir::{Foreign, ForeignFunction, ForeignId, ForeignType, Operand, Representation, Value};
use exprsc_regalloc::{Class, Variable};
use exprsc_runtime::abi::FOREIGN_ARGUMENT_BYTES;
use exprsc_runtime::layout::{CONTENTS, FALSE, HEADED_TAG, VOID, WORD};

use super::builder::class_of;
use super::numbers::Source;
use super::selector::{Selector, variable_of};
use crate::backend::operation::{
    Address, Base, Binary, Input, Operation, Relation, Symbol, Test, Width,
};

const _: () = assert!(ForeignFunction::MOST_PARAMETERS * WORD <= FOREIGN_ARGUMENT_BYTES);

impl Selector<'_> {
    pub(super) fn foreign(&mut self, result: Value, foreign: Foreign, operands: &[Operand]) {
        let to = variable_of(result);
        match foreign {
            Foreign::Call(id) => self.call_foreign(to, id, operands),
            Foreign::Read(number) => {
                let place = self.foreign_place(number, operands[0]);
                self.builder.add(Operation::Load, Some(to), &[place]);
            }
            Foreign::Write(number) => {
                let inputs = [self.foreign_place(number, operands[0]), self.input(operands[1])];
                self.builder.add(Operation::Store, None, &inputs);
            }
        }
        if foreign.result(&self.contents.program.foreigns).is_none() && self.use_counts[result] > 0
        {
            self.builder.add(Operation::Load, Some(to), &[Input::number(VOID as i64)]);
        }
    }

    fn foreign_place(&mut self, number: ForeignType, address: Operand) -> Source {
        let base = Base::Register(self.variable(address));
        Input::Memory(Address { width: width_of(number), ..Address::new(base, 0) })
    }

    fn call_foreign(&mut self, result: Variable, id: ForeignId, arguments: &[Operand]) {
        let function = &self.contents.program.foreigns[id];
        let convention = &self.builder.processor.foreign;
        let mut free = [convention.integers, convention.floats].map(<[_]>::iter);
        let (mut reads, mut stack, mut words) = (Vec::new(), None, 0);
        for (&parameter, &argument) in function.parameters.iter().zip(arguments) {
            let value = self.foreign_argument(parameter, argument);
            if let Some(&register) = free[class_of(parameter.representation()) as usize].next() {
                reads.push((self.builder.variable(value), register));
                continue;
            }
            let stack = *stack.get_or_insert_with(|| {
                let pointer = Address::new(Base::Symbol(Symbol::ForeignStack), 0);
                self.builder.variable(Input::Memory(pointer))
            });
            let place = Address::word(Base::Register(stack), words);
            words += 1;
            self.builder.add(Operation::Store, None, &[Input::Memory(place), value]);
        }
        if let Some(register) = convention.float_count {
            let count = convention.floats.len() - free[Class::Float as usize].len();
            reads.push((self.builder.variable(Input::number(count as i64)), register));
        }
        let returned = function.result.map(|returned| {
            let class = class_of(returned.representation());
            let is_whole = returned.bits() == 64;
            let variable = if is_whole { result } else { self.builder.untraced(class) };
            (variable, convention.results[class as usize])
        });
        self.builder.add_fixed(Operation::CallForeign(id), &reads, None, returned);
        if let Some((narrow, (variable, _))) = function.result.zip(returned)
            && variable != result
        {
            self.widen(result, narrow, Input::Register(variable));
        }
    }

    /// The word or the float that C is given.
    fn foreign_argument(&mut self, parameter: ForeignType, argument: Operand) -> Source {
        let value = self.input(argument);
        match parameter {
            ForeignType::Bytes => self.contents_or_null(value),
            ForeignType::F32 => {
                let single = self.builder.untraced(Class::Float);
                self.builder.add(Operation::ToSingle, Some(single), &[value]);
                Input::Register(single)
            }
            // Neither convention promises that these are extended, but Clang's code relies on it.
            _ if parameter.bits() < 32 => {
                let extended = self.builder.untraced(Class::Integer);
                self.widen(extended, parameter, value);
                Input::Register(extended)
            }
            _ => value,
        }
    }

    fn contents_or_null(&mut self, bytes: Source) -> Source {
        let bytes = Input::Register(self.builder.variable(bytes));
        let offset = Address::<Variable>::field(Base::Heap, HEADED_TAG, CONTENTS).offset;
        let contents = self.builder.binary(Binary::Add, bytes, Input::number(offset.into()));
        let inputs = [bytes, Input::number(FALSE as i64), Input::number(0), contents];
        let choice = Operation::Select(Test::compare(Relation::Equal));
        Input::Register(self.builder.temporary(choice, &inputs))
    }

    /// Gives `result` the number in the low bits of `from`, whose other bits may be anything.
    fn widen(&mut self, result: Variable, narrow: ForeignType, from: Source) {
        if narrow.representation() == Representation::Float {
            return self.builder.add(Operation::FromSingle, Some(result), &[from]);
        }
        let spare = Input::number((64 - narrow.bits()).into());
        let (binary, inputs) = match narrow.is_signed() {
            true => {
                (Binary::ShiftRight, [self.builder.binary(Binary::ShiftLeft, from, spare), spare])
            }
            false => (Binary::And, [from, Input::number((1 << narrow.bits()) - 1)]),
        };
        self.builder.add(Operation::Binary(binary), Some(result), &inputs);
    }
}

fn width_of(number: ForeignType) -> Width {
    match number {
        ForeignType::S8 => Width::Signed8,
        ForeignType::U8 => Width::Bits8,
        ForeignType::S16 => Width::Signed16,
        ForeignType::U16 => Width::Bits16,
        ForeignType::S32 => Width::Signed32,
        ForeignType::U32 => Width::Bits32,
        ForeignType::S64 | ForeignType::U64 | ForeignType::Bytes => Width::Bits64,
        ForeignType::F32 => Width::Single,
        ForeignType::F64 => Width::Float,
    }
}
