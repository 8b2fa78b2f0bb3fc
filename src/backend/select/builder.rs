//! Adds operations to a machine function, in the forms that the target has for them.

use exprsc_ir::{self as ir, Origin, Representation};
use exprsc_regalloc::{Class, Constraint, Kind, Operand, Register, RegisterSet, Variable};
use smallvec::SmallVec;

use crate::backend::description::{Processor, Want};
use crate::backend::function::{Function, Instruction};
use crate::backend::operation::{
    Address, Base, Binary, Immediate, Input, Operation, Symbol, Width,
};
use crate::hash::Map;

pub(super) struct Builder<'a> {
    pub processor: &'a Processor,
    pub function: Function,
    /// The source of the instructions that are added next.
    pub origin: Origin,
    constants: Map<(Class, Immediate), Variable>,
}

const UNTRACED: Kind = Kind { class: Class::Integer, traced: false, constant: false };

pub(super) fn class_of(representation: Representation) -> Class {
    if representation == Representation::Float { Class::Float } else { Class::Integer }
}

impl<'a> Builder<'a> {
    pub fn new(processor: &'a Processor, source: &ir::Function) -> Builder<'a> {
        let kind = |&value| Kind {
            class: class_of(value),
            traced: value == Representation::Tagged,
            ..UNTRACED
        };
        let kinds = source.values.iter().map(kind).collect();
        let function = Function { kinds, ..Function::default() };
        Builder { processor, function, origin: source.span.into(), constants: Map::default() }
    }

    /// Adds an operation, after loading those inputs that the target cannot use as they are.
    pub fn add(
        &mut self,
        operation: Operation,
        result: Option<Variable>,
        inputs: &[Input<Variable>],
    ) {
        let form = (self.processor.form)(operation, inputs);
        let mut inputs: SmallVec<[_; 4]> = inputs.into();
        let mut operands: SmallVec<[Operand; 6]> = SmallVec::new();
        let mut positions = [0; 4];
        for ((input, want), position) in inputs.iter_mut().zip(form.inputs).zip(&mut positions) {
            *position = operands.len() as u8;
            if want == Want::Register {
                *input = Input::Register(self.variable(*input));
            }
            let mut read =
                |variable, constraint| operands.push(Operand::read(variable, constraint));
            match (*input, want) {
                (Input::Register(variable), Want::Register) => read(variable, Constraint::Register),
                (Input::Register(variable), _) => read(variable, Constraint::RegisterOrSlot),
                (Input::Memory(address), _) => {
                    _ = address.map(|part| read(part, Constraint::Register))
                }
                (Input::Immediate(_), _) => {}
            }
        }
        let position = |input: u8| positions[usize::from(input)];
        let constraint = match form.result {
            Constraint::Tied(input) => Constraint::Tied(position(input)),
            Constraint::TiedToEither(a, b) => Constraint::TiedToEither(position(a), position(b)),
            Constraint::Prefer(input) => Constraint::Prefer(position(input)),
            other => other,
        };
        operands.extend(result.map(|result| Operand::write(result, constraint)));
        self.push(operation, inputs, operands, form.clobbers);
    }

    /// Adds an operation whose result is used before the next safepoint, and so is not traced.
    pub fn temporary(&mut self, operation: Operation, inputs: &[Input<Variable>]) -> Variable {
        let result = self.function.kinds.push(UNTRACED);
        self.add(operation, Some(result), inputs);
        result
    }

    /// A new variable, which the collector ignores.
    pub fn untraced(&mut self, class: Class) -> Variable {
        self.function.kinds.push(Kind { class, ..UNTRACED })
    }

    /// Adds an operation on two words, whose result is a temporary.
    pub fn binary(
        &mut self,
        operator: Binary,
        left: Input<Variable>,
        right: Input<Variable>,
    ) -> Input<Variable> {
        Input::Register(self.temporary(Operation::Binary(operator), &[left, right]))
    }

    /// A variable that holds the input.
    pub fn variable(&mut self, input: Input<Variable>) -> Variable {
        match input {
            Input::Register(variable) => variable,
            Input::Immediate(value) => self.constant(Class::Integer, value),
            Input::Memory(Address { base: Base::Symbol(Symbol::Float(bits)), .. }) => {
                self.constant(Class::Float, Immediate { symbol: None, value: bits as i64 })
            }
            Input::Memory(Address { width, .. }) => {
                let variable = self.temporary(Operation::Load, &[input]);
                if width == Width::Float {
                    self.function.kinds[variable].class = Class::Float;
                }
                variable
            }
        }
    }

    fn constant(&mut self, class: Class, value: Immediate) -> Variable {
        *self.constants.entry((class, value)).or_insert_with(|| {
            let variable = self.function.kinds.push(Kind { class, constant: true, ..UNTRACED });
            self.function.constants.insert(variable, value);
            variable
        })
    }

    /// Adds an operation whose operands have their registers fixed by the calling convention.
    /// An input in memory after them is not an operand.
    pub fn add_fixed(
        &mut self,
        operation: Operation,
        reads: &[(Variable, Register)],
        last: Option<Input<Variable>>,
        writes: impl IntoIterator<Item = (Variable, Register)>,
    ) {
        let inputs = reads.iter().map(|&(variable, _)| Input::Register(variable)).chain(last);
        let reads = reads.iter().map(|&(used, at)| Operand::read(used, Constraint::Fixed(at)));
        let writes =
            writes.into_iter().map(|(made, at)| Operand::write(made, Constraint::Fixed(at)));
        let clobbers = match operation {
            Operation::Call(_) => RegisterSet::ALL,
            Operation::CallForeign(_) => {
                RegisterSet::ALL - self.processor.foreign.kept.iter().copied().collect()
            }
            _ => RegisterSet::EMPTY,
        };
        self.push(operation, inputs, reads.chain(writes), clobbers);
    }

    fn push(
        &mut self,
        operation: Operation,
        inputs: impl IntoIterator<Item = Input<Variable>>,
        operands: impl IntoIterator<Item = Operand>,
        clobbers: RegisterSet,
    ) {
        fn append<T>(
            table: &mut Vec<T>,
            items: impl IntoIterator<Item = T>,
        ) -> std::ops::Range<u32> {
            let start = table.len() as u32;
            table.extend(items);
            start..table.len() as u32
        }
        let inputs = append(&mut self.function.inputs, inputs);
        let operands = append(&mut self.function.operands, operands);
        self.function.instructions.push(Instruction {
            operation,
            origin: self.origin,
            clobbers,
            inputs,
            operands,
        });
    }
}
