//! The calling convention.
//!
//! The first arguments go in registers and the rest in one static area. A function reads the area
//! before it does anything else, so the collector never has to look there, the stack holds no
//! arguments, and a tail call is a jump however many it has.

use exprsc_ir::{Callee, Operand, Value};
use exprsc_regalloc::Variable;
use smallvec::SmallVec;

use super::selector::{Selector, variable_of};
use crate::machine::operation::{Address, Base, Input, Operation, Symbol};

impl Selector<'_> {
    /// Defines the parameters that are used.
    pub(super) fn enter(&mut self) {
        let parameters = self.source.parameters();
        let in_registers = (parameters.iter().zip(self.registers))
            .filter(|&(&parameter, _)| self.use_counts[parameter] > 0)
            .map(|(&parameter, &register)| (variable_of(parameter), register));
        self.builder.add_fixed(Operation::Enter, &[], None, in_registers);
        for (word, &parameter) in parameters.iter().skip(self.registers.len()).enumerate() {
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
        let mut last_in_memory = None;
        for (word, &argument) in arguments.iter().skip(self.registers.len()).enumerate() {
            let inputs = [self.argument_word(word), self.input(argument)];
            self.builder.add(Operation::Store, None, &inputs);
            last_in_memory = Some(inputs[0]);
        }
        let reads: SmallVec<[_; 8]> = (arguments.iter().zip(self.registers))
            .map(|(&argument, &register)| (self.variable(argument), register))
            .collect();
        let is_closure = matches!(
            operation,
            Operation::Call(Callee::Closure) | Operation::TailCall(Callee::Closure)
        );
        let writes = result.map(|result| (variable_of(result), self.registers[0]));
        self.builder.add_fixed(operation, &reads, last_in_memory.filter(|_| is_closure), writes);
    }

    fn argument_word(&mut self, word: usize) -> Input<Variable> {
        let words = &mut self.builder.function.argument_words;
        *words = (*words).max(word + 1);
        Input::Memory(Address::word(Base::Symbol(Symbol::Arguments), word))
    }
}
