//! The calling convention.
//!
//! The first arguments of each class go in its registers and the rest in one static area. A
//! function reads the area before it does anything else, so the collector never has to look there,
//! the stack holds no arguments, and a tail call is a jump however many it has.

use exprsc_ir::{Callee, Operand, Value};
use exprsc_regalloc::{Environment, Register, Variable};
use smallvec::SmallVec;

use super::builder::class_of;
use super::selector::{Selector, variable_of};
use crate::backend::operation::{Address, Base, Input, Operation, Symbol};

/// The arguments that travel in registers, and then the others.
type Assignment<T> = (SmallVec<[(T, Register); 8]>, Vec<T>);

impl Selector<'_> {
    /// Defines the parameters that are used.
    pub(super) fn enter(&mut self) {
        let (in_registers, in_memory) = self.assign(self.source.parameters());
        let arrival = |&(parameter, register): &_| (variable_of(parameter), register);
        self.builder.function.arrivals = in_registers.iter().map(arrival).collect();
        let used = in_registers.iter().filter(|&&(parameter, _)| self.use_counts[parameter] > 0);
        self.builder.add_fixed(Operation::Enter, &[], None, used.map(arrival));
        for (word, parameter) in in_memory.into_iter().enumerate() {
            if self.use_counts[parameter] > 0 {
                let place = self.argument_word(word);
                self.builder.add(Operation::Load, Some(variable_of(parameter)), &[place]);
            }
        }
    }

    /// Adds a call, a tail call or a return, whose result travels as a first argument does.
    pub(super) fn call(
        &mut self,
        operation: Operation,
        arguments: &[Operand],
        result: Option<Value>,
    ) {
        let (in_registers, in_memory) = self.assign(arguments);
        let mut last_in_memory = None;
        for (word, argument) in in_memory.into_iter().enumerate() {
            let inputs = [self.argument_word(word), self.input(argument)];
            self.builder.add(Operation::Store, None, &inputs);
            last_in_memory = Some(inputs[0]);
        }
        let reads: SmallVec<[_; 8]> = (in_registers.into_iter())
            .map(|(argument, register)| (self.variable(argument), register))
            .collect();
        let is_closure = matches!(
            operation,
            Operation::Call(Callee::Closure | Callee::Listed)
                | Operation::TailCall(Callee::Closure | Callee::Listed)
        );
        let (results, _) = self.assign(result.as_slice());
        let writes = results.into_iter().map(|(result, register)| (variable_of(result), register));
        self.builder.add_fixed(operation, &reads, last_in_memory.filter(|_| is_closure), writes);
    }

    fn assign<T: Copy + Into<Operand>>(&self, arguments: &[T]) -> Assignment<T> {
        let Environment { integer, float } = self.registers;
        let mut free = [integer, float].map(|bank| bank.allocatable.iter());
        let mut assignment = Assignment::default();
        for &argument in arguments {
            match free[class_of(self.source.representation(argument.into())) as usize].next() {
                Some(&register) => assignment.0.push((argument, register)),
                None => assignment.1.push(argument),
            }
        }
        assignment
    }

    fn argument_word(&mut self, word: usize) -> Input<Variable> {
        let words = &mut self.builder.function.argument_words;
        *words = (*words).max(word + 1);
        Input::Memory(Address::word(Base::Symbol(Symbol::Arguments), word))
    }
}
