//! Instruction selection: from an SSA function to machine operations on variables.
//!
//! This is the only part of the back end that turns the layout of values into code. It takes any
//! verified function, optimised or not, and keeps its blocks and the order of its effects.

mod boxes;
mod builder;
mod calls;
mod conditions;
mod division;
mod foreign;
mod numbers;
mod objects;
mod overflow;
mod selector;
mod tables;

use std::borrow::Cow;

use exprsc_ir::analysis::use_counts;
use exprsc_ir::{self as ir, BlockId, Callee, Field, Shape, Terminator};
use exprsc_regalloc::{self as regalloc, Environment};

use super::contents::Contents;
use super::description::Processor;
use super::frequency::{Estimate, estimate};
use super::function::{Block, Function};
use super::operation::{Input, Operation};
use builder::Builder;
use overflow::Fusions;
use selector::{Selector, variable_of};
use tables::{Ending, find_tables};

/// Selects the operations of `source`, with its first arguments in `registers`.
pub(super) fn select(
    source: &ir::Function,
    contents: &Contents,
    processor: &Processor,
    registers: &Environment,
) -> Function {
    let mut selector = Selector {
        source,
        contents,
        registers,
        builder: Builder::new(processor, source),
        use_counts: use_counts(source),
        folded: Default::default(),
        new_objects: Default::default(),
        flonums: Default::default(),
        fusions: Fusions::new(source),
        reserved: 0,
    };
    selector.enter();
    let mut endings = find_tables(source, contents);
    for (block, estimate) in estimate(source).into_iter_enumerated() {
        selector.block(block, estimate, endings.remove(&block));
    }
    let mut function = selector.builder.function;
    function.blocks[regalloc::Block::new(0)].parameters.clear();
    function
}

impl Selector<'_> {
    fn block(&mut self, id: BlockId, mut estimate: Estimate, ending: Option<Ending>) {
        let block = &self.source.blocks[id];
        self.new_objects = Default::default();
        let BlockParts { instructions, terminator, origin, last_call } =
            BlockParts::new(self.contents.program, self.source, block);
        for (index, instruction) in instructions.iter().enumerate() {
            if !self.is_dead(instruction) && !self.fusions.includes(instruction) {
                self.builder.origin = instruction.origin();
                self.instruction(&instructions[index..], &terminator);
            }
        }
        self.builder.origin = origin;
        let edges = match (ending, last_call) {
            (Some(ending), _) => Cow::Owned(self.end_otherwise(ending, &mut estimate)),
            (None, Some(callee)) => {
                self.call(Operation::LastCall(callee), terminator.operands(), None);
                Cow::default()
            }
            (None, None) => {
                self.terminator(id, &terminator);
                Cow::Borrowed(block.terminator.edges())
            }
        };
        let arguments = (edges.iter())
            .map(|edge| edge.arguments.iter().map(|&argument| self.variable(argument)).collect())
            .collect();
        let function = &mut self.builder.function;
        let start = function.blocks.last().map_or(0, |last| last.instructions.end);
        function.blocks.push(Block {
            instructions: start..function.instructions.len(),
            parameters: block.parameters.iter().copied().map(variable_of).collect(),
            successors: edges
                .iter()
                .map(|edge| regalloc::Block::new(edge.target.index()))
                .collect(),
            arguments,
            estimate,
        });
    }

    /// Ends a block that a jump table has changed, and yields its edges.
    fn end_otherwise(&mut self, ending: Ending, estimate: &mut Estimate) -> Vec<ir::Edge> {
        let edges = match ending {
            Ending::Jump(edge) => {
                self.builder.add(Operation::Jump, None, &[]);
                vec![edge]
            }
            Ending::Switch(subject, table, edges) => {
                let subject = Input::Register(self.variable(subject));
                let switch = Operation::Switch(self.builder.function.tables.len() as u32);
                self.builder.function.tables.push(table);
                self.builder.add(switch, None, &[subject]);
                edges
            }
        };
        estimate.chances = [1.0 / edges.len() as f32; 2];
        edges
    }

    /// Selects the first of `rest`, which runs to the end of its block.
    fn instruction(&mut self, rest: &[ir::Instruction], terminator: &Terminator) {
        let ir::Instruction { result, operation, ref operands, .. } = rest[0];
        let value = || result.expect("only a store has no result");
        match operation {
            ir::Operation::Arithmetic(operator) => self.arithmetic(value(), operator, operands),
            ir::Operation::Unsigned(operator) => self.unsigned(value(), operator, operands),
            ir::Operation::Float(operator) => self.float(value(), operator, operands),
            ir::Operation::Convert(conversion) => self.convert(value(), conversion, operands[0]),
            ir::Operation::Select(condition) => self.choose(value(), condition, operands),
            ir::Operation::Fail(failure) => self.fail(value(), failure, operands[0]),
            ir::Operation::Allocate(Shape::Flonum) => self.box_float(value(), operands[0]),
            ir::Operation::Load(Field::Float) => self.unbox_float(value(), operands[0]),
            ir::Operation::Load(Field::Unsigned) => self.unbox_unsigned(value(), operands[0]),
            ir::Operation::Allocate(shape) => {
                self.reserve(rest);
                self.allocate(value(), shape, operands);
            }
            ir::Operation::Load(field) => {
                let folds = self.can_fold(value(), &rest[1..], terminator);
                self.load(value(), field, operands, folds);
            }
            ir::Operation::Store(field) => self.store(field, operands),
            ir::Operation::Call(Callee::Foreign(foreign)) => {
                self.foreign(value(), foreign, operands)
            }
            ir::Operation::Call(callee) => self.call(Operation::Call(callee), operands, result),
        }
    }

    fn terminator(&mut self, block: BlockId, terminator: &Terminator) {
        let operands = terminator.operands();
        match *terminator {
            Terminator::Jump(_) => self.builder.add(Operation::Jump, None, &[]),
            Terminator::Branch(condition, ..) => {
                let (test, inputs) = self.test(condition, operands, self.fusions.result(block));
                self.builder.add(Operation::Branch(test), None, &inputs);
            }
            Terminator::Return(_) => self.call(Operation::Return, operands, None),
            Terminator::TailCall(callee, _) => {
                self.call(Operation::TailCall(callee), operands, None)
            }
            Terminator::Unreachable => self.builder.add(Operation::Trap, None, &[]),
        }
    }
}

/// A block as it is compiled. A call of the library that never returns becomes a tail call, which
/// needs no frame and no stack map. One of the user's stays a call, so that endless recursion runs
/// out of stack.
pub(crate) struct BlockParts<'a> {
    pub instructions: &'a [ir::Instruction],
    pub terminator: Cow<'a, Terminator>,
    /// The terminator's.
    pub origin: ir::Origin,
    /// The callee of such a call, if it must leave a return address for the sake of a backtrace.
    pub last_call: Option<ir::FunctionId>,
}

impl<'a> BlockParts<'a> {
    pub fn new(program: &ir::Program, function: &ir::Function, block: &'a ir::Block) -> Self {
        if block.terminator == Terminator::Unreachable
            && let Some((last, instructions)) = block.instructions.split_last()
            && let Some(callee @ Callee::Function(id)) = last.operation.callee()
            && program.functions[id].library
        {
            let terminator = Cow::Owned(Terminator::TailCall(callee, last.operands.clone()));
            let last_call = function.pending_calls(last.origin()).next().and(Some(id));
            return BlockParts { instructions, terminator, origin: last.origin(), last_call };
        }
        let (instructions, terminator) = (&block.instructions, Cow::Borrowed(&block.terminator));
        BlockParts { instructions, terminator, origin: block.origin(), last_call: None }
    }
}
