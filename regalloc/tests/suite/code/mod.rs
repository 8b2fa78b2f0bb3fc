//! A terse way to write functions for a two-address machine, shared by tests and the benchmark.

pub mod shapes;

use exprsc_regalloc::Constraint::{self, Fixed, RegisterOrSlot, TiedToEither};
use exprsc_regalloc::{
    Bank, Block, Class, Environment, Kind, Operand, Register, Routine, Variable,
};

pub const ENTRY: Block = Block::from_raw_unchecked(0);
pub const COLD: f32 = 1e-4;

/// A machine with `count` registers of each class.
pub fn machine(count: u8) -> Environment {
    let bank = |class| Bank {
        allocatable: (0..count).map(|number| Register::new(class, number)).collect(),
        scratch: Register::new(class, 31),
    };
    Environment { integer: bank(Class::Integer), float: bank(Class::Float) }
}

/// Results are in register 0, and arguments in those after it.
const RESULT: Constraint = Fixed(Register::integer(0));

fn as_arguments(variables: &[Variable]) -> impl Iterator<Item = (Variable, Constraint)> {
    variables
        .iter()
        .zip(1..)
        .map(|(&variable, number)| (variable, Fixed(Register::integer(number))))
}

/// A function being written, and the block being filled.
pub struct Code {
    pub function: Routine,
    pub block: Block,
}

impl Code {
    pub fn new<const N: usize>() -> (Code, [Variable; N]) {
        let mut code = Code { function: Routine::default(), block: ENTRY };
        code.function.add_block(1.0, &[]);
        let arguments = [(); N].map(|()| code.variable());
        let operands = as_arguments(&arguments).map(|(variable, at)| Operand::write(variable, at));
        code.emit(&operands.collect::<Vec<_>>());
        (code, arguments)
    }

    pub fn variable(&mut self) -> Variable {
        self.function.add_variable(Kind { class: Class::Integer, traced: true, constant: false })
    }

    pub fn constant(&mut self) -> Variable {
        self.function.add_variable(Kind { class: Class::Integer, traced: false, constant: true })
    }

    pub fn block(&mut self, frequency: f32) -> Block {
        self.function.add_block(frequency, &[])
    }

    pub fn join<const N: usize>(&mut self, frequency: f32) -> (Block, [Variable; N]) {
        let parameters = [(); N].map(|()| self.variable());
        (self.function.add_block(frequency, &parameters), parameters)
    }

    pub fn at(&mut self, block: Block) -> &mut Self {
        self.block = block;
        self
    }

    pub fn emit(&mut self, operands: &[Operand]) {
        self.function.add_instruction(self.block, operands);
    }

    /// A three-address operation on one value.
    pub fn step(&mut self, operand: Variable) -> Variable {
        let result = self.variable();
        let read = Operand::read(operand, Constraint::Register);
        self.emit(&[read, Operand::write(result, Constraint::Prefer(0))]);
        result
    }

    pub fn add(&mut self, left: Variable, right: Variable) -> Variable {
        let result = self.variable();
        let [left, right] = [left, right].map(|operand| Operand::read(operand, RegisterOrSlot));
        self.emit(&[left, right, Operand::write(result, TiedToEither(0, 1))]);
        result
    }

    pub fn sum(&mut self, terms: &[Variable]) -> Variable {
        terms[1..].iter().fold(terms[0], |total, &term| self.add(total, term))
    }

    pub fn call(&mut self, arguments: &[Variable]) -> Variable {
        let result = self.variable();
        let reads = as_arguments(arguments).map(|(variable, at)| Operand::read(variable, at));
        let operands: Vec<_> = reads.chain([Operand::write(result, RESULT)]).collect();
        self.function.add_call(self.block, &operands);
        result
    }

    pub fn give(&mut self, result: Variable) {
        self.emit(&[Operand::read(result, RESULT)]);
    }

    pub fn jump(&mut self, target: Block, arguments: &[Variable]) {
        self.emit(&[]);
        self.function.add_edge(self.block, target, arguments);
    }

    /// Ends the block with a test that leads to two new blocks of these frequencies.
    pub fn branch(&mut self, tested: Variable, frequencies: [f32; 2]) -> [Block; 2] {
        self.emit(&[Operand::read(tested, Constraint::Register)]);
        frequencies.map(|frequency| {
            let target = self.block(frequency);
            self.function.add_edge(self.block, target, &[]);
            target
        })
    }

    /// Computes `fast`, unless a check of `tested` fails and a call does instead.
    pub fn checked(
        &mut self,
        frequency: f32,
        tested: Variable,
        fast: impl FnOnce(&mut Self) -> Variable,
    ) -> Variable {
        let [passed, failed] = self.branch(tested, [frequency, frequency * COLD]);
        let (join, [result]) = self.join(frequency);
        let computed = fast(self.at(passed));
        self.jump(join, &[computed]);
        let called = self.at(failed).call(&[tested]);
        self.jump(join, &[called]);
        self.at(join);
        result
    }
}
