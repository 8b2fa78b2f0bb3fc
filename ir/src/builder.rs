//! Builds a function one instruction at a time.

use std::sync::Arc;

use index_vec::IndexVec;

use crate::analysis::order_blocks;
use crate::{
    Block, BlockId, Condition, Edge, Field, Function, Instruction, Names, Operand, Operation,
    Representation, Span, Terminator, Value,
};

/// A function under construction, and the block that instructions are added to.
pub struct Builder {
    function: Function,
    current: BlockId,
    /// The source of the instructions that are added next.
    pub span: Span,
}

impl Builder {
    /// Starts a function, in its entry block.
    pub fn new(name: Arc<str>, span: Span, result: Representation) -> Builder {
        let blocks = IndexVec::from_iter([Block::new(Terminator::Unreachable, span)]);
        let values = IndexVec::new();
        let function = Function {
            name,
            span,
            library: false,
            incidental: false,
            procedure: None,
            numeric: None,
            result,
            blocks,
            values,
            names: Names::default(),
            inlined: IndexVec::new(),
        };
        Builder { function, current: Function::ENTRY, span }
    }

    /// The variables that its values stand for.
    pub fn names(&mut self) -> &mut Names {
        &mut self.function.names
    }

    /// Adds an empty block.
    pub fn block(&mut self) -> BlockId {
        self.function.blocks.push(Block::new(Terminator::Unreachable, self.span))
    }

    /// Adds an empty block that is expected not to run.
    pub fn cold_block(&mut self) -> BlockId {
        let block = self.block();
        self.function.blocks[block].cold = true;
        block
    }

    /// Adds a parameter to `block`.
    pub fn parameter(&mut self, block: BlockId, representation: Representation) -> Value {
        let value = self.function.values.push(representation);
        self.function.blocks[block].parameters.push(value);
        value
    }

    /// Makes `block` the one that instructions are added to, and returns the one that was.
    pub fn enter(&mut self, block: BlockId) -> BlockId {
        std::mem::replace(&mut self.current, block)
    }

    /// Adds an instruction that has a result.
    pub fn compute(
        &mut self,
        representation: Representation,
        operation: Operation,
        operands: impl IntoIterator<Item = Operand>,
    ) -> Operand {
        let result = self.function.values.push(representation);
        self.push(Some(result), operation, operands);
        result.into()
    }

    /// Adds a store.
    pub fn store(&mut self, field: Field, operands: impl IntoIterator<Item = Operand>) {
        self.push(None, Operation::Store(field), operands);
    }

    /// Ends the current block.
    pub fn terminate(&mut self, terminator: Terminator) {
        let block = &mut self.function.blocks[self.current];
        block.set_origin(terminator.written_at(self.span));
        block.terminator = terminator;
    }

    /// Ends the current block with a jump.
    pub fn jump(&mut self, target: BlockId, arguments: impl IntoIterator<Item = Operand>) {
        self.terminate(Terminator::Jump(Edge::new(target, arguments)));
    }

    /// Ends the current block with a branch to one of two blocks that have no parameters.
    pub fn branch(&mut self, condition: Condition, operands: &[Operand], targets: [BlockId; 2]) {
        let edges = targets.map(|target| Edge::new(target, []));
        self.terminate(Terminator::Branch(condition, operands.into(), edges));
    }

    /// The function, without the blocks that cannot be reached.
    pub fn finish(mut self) -> Function {
        order_blocks(&mut self.function);
        self.function
    }

    fn push(
        &mut self,
        result: Option<Value>,
        operation: Operation,
        operands: impl IntoIterator<Item = Operand>,
    ) {
        let operands = operands.into_iter().collect();
        let instruction = Instruction::new(result, operation, operands, self.span.into());
        self.function.blocks[self.current].instructions.push(instruction);
    }
}
