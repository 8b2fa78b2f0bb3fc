//! Makes an arbitrary SSA function, and a machine to allocate it for.
//!
//! Each block is first given an edge from an earlier one, so all are reachable, and then edges are
//! added anywhere: critical, repeated and irreducible ones come of themselves. A block uses only
//! constants and what its dominators define.

mod operands;

use arbitrary::{Result, Unstructured};
use exprsc_regalloc::{
    Bank, Block, Class, Environment, Function, Kind, Register, RegisterSet, Routine, Variable,
};

use operands::NAMED_REGISTERS;

const MAX_BLOCKS: usize = 24;
const FREQUENCIES: [f32; 8] = [1.0, 1.0, 0.5, 0.5, 8.0, 100.0, 1e-4, 0.0];

#[derive(Debug)]
pub(crate) struct Case {
    pub(crate) function: Routine,
    pub(crate) environment: Environment,
}

struct Generator<'a, 'bytes> {
    input: &'a mut Unstructured<'bytes>,
    function: Routine,
    environment: Environment,
    /// The variables that may be used here, oldest first.
    scope: Vec<Variable>,
}

pub(crate) fn case(input: &mut Unstructured) -> Result<Case> {
    let environment = environment(input)?;
    let successors = successors(input)?;
    let mut generator =
        Generator { input, function: Routine::default(), environment, scope: vec![] };
    for class in [Class::Integer, Class::Float, Class::Integer] {
        let kind = Kind { class, traced: generator.input.arbitrary()?, constant: true };
        generator.scope.push(generator.function.add_variable(kind));
    }
    (0..successors.len()).try_for_each(|block| generator.declare_block(block))?;
    let mut scopes = vec![generator.scope.clone()];
    for (block, dominator) in immediate_dominators(&successors).into_iter().enumerate() {
        generator.scope = scopes[dominator.map_or(0, |dominator| dominator + 1)].clone();
        generator.fill_block(Block::new(block), &successors[block])?;
        scopes.push(generator.scope.clone());
    }
    Ok(Case { function: generator.function, environment: generator.environment })
}

/// From one register of each class up to more than operands can name.
pub(crate) fn environment(input: &mut Unstructured) -> Result<Environment> {
    let mut bank = |class| -> Result<Bank> {
        let count = *input.choose(&[4, 4, 1, 2, 3, 5, 6, 8, 14])?;
        let first = input.int_in_range(0..=NAMED_REGISTERS / 2)?;
        let allocatable = (first..first + count).map(|number| Register::new(class, number));
        let scratch = Register::new(class, Register::PER_CLASS - 1);
        Ok(Bank { allocatable: allocatable.collect(), scratch })
    };
    Ok(Environment { integer: bank(Class::Integer)?, float: bank(Class::Float)? })
}

fn successors(input: &mut Unstructured) -> Result<Vec<Vec<usize>>> {
    let count = input.int_in_range(1..=MAX_BLOCKS)?;
    let mut successors = vec![Vec::new(); count];
    for block in 1..count {
        let parent = block - input.int_in_range(1..=block.min(4))?;
        successors[parent].push(block);
    }
    for _ in 0..input.int_in_range(0..=count - 1)? {
        let (from, to) = (input.choose_index(count)?, input.int_in_range(1..=count - 1)?);
        successors[from].push(to);
    }
    Ok(successors)
}

/// By the definition, with a word for each set. A dominator has a lower number than its blocks.
fn immediate_dominators(successors: &[Vec<usize>]) -> Vec<Option<usize>> {
    let mut strict = vec![u32::MAX; successors.len()];
    strict[0] = 0;
    for _ in 0..successors.len() {
        for (from, targets) in successors.iter().enumerate() {
            targets.iter().for_each(|&to| strict[to] &= strict[from] | 1 << from);
        }
    }
    strict.into_iter().map(|set| set.checked_ilog2().map(|nearest| nearest as usize)).collect()
}

impl Generator<'_, '_> {
    fn declare_block(&mut self, number: usize) -> Result<()> {
        let count = if number == 0 { 0 } else { *self.input.choose(&[0, 0, 0, 1, 1, 2, 3, 9])? };
        let mut parameters = Vec::new();
        for _ in 0..count {
            let class = self.class()?;
            parameters.push(self.fresh(class)?);
        }
        self.function.add_block(*self.input.choose(&FREQUENCIES)?, &parameters);
        Ok(())
    }

    fn fill_block(&mut self, block: Block, successors: &[usize]) -> Result<()> {
        self.scope.extend(self.function.parameters(block));
        for remaining in (0..=self.input.int_in_range(0..=9)?).rev() {
            let operands = operands::operands(self, remaining == 0)?;
            let instruction = self.function.add_instruction(block, &operands);
            let clobbers = self.clobbers()?;
            self.function.set_effects(instruction, clobbers, self.input.ratio(1, 3)?);
        }
        for target in successors.iter().copied().map(Block::new) {
            let mut arguments = Vec::new();
            for parameter in self.function.parameters(target).to_vec() {
                arguments.push(self.existing(self.function.kind(parameter).class)?);
            }
            self.function.add_edge(block, target, &arguments);
        }
        Ok(())
    }

    fn clobbers(&mut self) -> Result<RegisterSet> {
        Ok(match self.input.int_in_range(0..=15)? {
            15 => RegisterSet::ALL,
            14 => RegisterSet::of_class(self.class()?),
            13 => (0..4).map(|_| self.register(Class::Integer)).collect::<Result<_>>()?,
            _ => RegisterSet::EMPTY,
        })
    }

    fn class(&mut self) -> Result<Class> {
        Ok(*self.input.choose(&[Class::Integer, Class::Integer, Class::Integer, Class::Float])?)
    }

    fn register(&mut self, class: Class) -> Result<Register> {
        Ok(Register::new(class, self.input.int_in_range(0..=NAMED_REGISTERS - 1)?))
    }

    fn fresh(&mut self, class: Class) -> Result<Variable> {
        let traced = class == Class::Integer && self.input.arbitrary()?;
        Ok(self.function.add_variable(Kind { class, traced, constant: false }))
    }

    /// A variable in scope, as often a recent one as any other.
    fn existing(&mut self, class: Class) -> Result<Variable> {
        let reach = if self.input.arbitrary()? { usize::MAX } else { 4 };
        let newest_first = self.scope.iter().rev().copied();
        let alike = newest_first.filter(|&variable| self.function.kind(variable).class == class);
        let choices: Vec<Variable> = alike.take(reach).collect();
        self.input.choose(&choices).copied()
    }
}
