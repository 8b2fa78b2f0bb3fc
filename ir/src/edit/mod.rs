//! Ways to change a function that several passes need.

mod adoption;
mod copy;
mod splice;
mod substitution;
mod variables;

pub(crate) use copy::Copies;
pub(crate) use splice::{CallSite, splice};
pub(crate) use substitution::Substitution;
pub(crate) use variables::Variables;

use index_vec::{IndexVec, index_vec};

use crate::{
    Block, BlockId, Callee, Edge, Function, Instruction, Operand, Operands, Operation, Origin,
    Representation, Terminator, Value,
};

impl Function {
    /// A new value with the representation of `operand`, which may also be given any other value
    /// of the language if that is what `operand` is.
    pub(crate) fn value_like(&mut self, operand: Operand) -> Value {
        self.values.push(match self.representation(operand) {
            Representation::Immediate => Representation::Tagged,
            other => other,
        })
    }

    /// A new value that is like `value`, and stands for the same variable.
    pub(crate) fn namesake(&mut self, value: Value) -> Value {
        let new = self.value_like(value.into());
        self.names.copy(value, new);
        new
    }

    /// Adds an instruction to the end of `block`, with a result that is like `like`.
    pub(crate) fn append(
        &mut self,
        block: BlockId,
        operation: Operation,
        operands: &[Operand],
        like: Operand,
        origin: Origin,
    ) -> Operand {
        let result = self.value_like(like);
        let instruction = Instruction::new(Some(result), operation, operands.into(), origin);
        self.blocks[block].instructions.push(instruction);
        result.into()
    }

    /// Moves the entry block's contents to a new block, which edges may lead to, and returns that.
    pub(crate) fn add_header(&mut self) -> BlockId {
        let header = self.blocks.next_idx();
        let parameters: Vec<Value> =
            self.parameters().to_vec().into_iter().map(|old| self.namesake(old)).collect();
        let edge = Edge::new(header, parameters.iter().map(|&parameter| parameter.into()));
        let cold = self.blocks[Function::ENTRY].cold;
        let entry = Block {
            cold,
            parameters: parameters.into(),
            ..Block::new(Terminator::Jump(edge), self.span)
        };
        let body = std::mem::replace(&mut self.blocks[Function::ENTRY], entry);
        self.blocks.push(Block { cold: false, ..body })
    }

    /// Numbers the values anew if most are no longer defined, so that tables of them stay small.
    pub(crate) fn compact_values(&mut self) {
        if 2 * self.blocks.iter().flat_map(Block::definitions).count() >= self.values.len() {
            return;
        }
        let old = std::mem::take(&mut self.values);
        let mut renamed: IndexVec<Value, Option<Value>> = index_vec![None; old.len()];
        for block in &mut self.blocks {
            block.change_definitions(|value| {
                *value = *renamed[*value].insert(self.values.push(old[*value]));
            });
        }
        for block in &mut self.blocks {
            block.change_uses(|operand| {
                *operand =
                    operand.value().and_then(|value| renamed[value]).map_or(*operand, Into::into)
            });
        }
        self.names.renumber(&renamed);
    }

    /// Leaves only the parameters of a function that is never called.
    pub(crate) fn discard_body(&mut self) {
        self.blocks.truncate(1);
        self.blocks[Function::ENTRY].instructions.clear();
        self.blocks[Function::ENTRY].terminator = Terminator::Unreachable;
    }

    /// Drops the block parameters for which `keep` is false, and their arguments.
    /// The function's own parameters stay.
    pub(crate) fn retain_parameters(&mut self, keep: impl Fn(Value) -> bool) {
        let mut old: IndexVec<BlockId, Option<Vec<bool>>> =
            IndexVec::with_capacity(self.blocks.len());
        for (id, block) in self.blocks.iter_mut_enumerated() {
            let changes =
                id != Function::ENTRY && !block.parameters.iter().all(|&value| keep(value));
            old.push(changes.then(|| block.parameters.iter().map(|&value| keep(value)).collect()));
            if changes {
                block.parameters.retain(|value| keep(*value));
            }
        }
        for edge in self.blocks.iter_mut().flat_map(|block| block.terminator.edges_mut()) {
            if let Some(kept) = &old[edge.target] {
                let mut kept = kept.iter();
                edge.arguments.retain(|_| kept.next() == Some(&true));
            }
        }
    }
}

impl Block {
    /// Lets `change` rewrite the callee and the arguments of each call, a tail call included.
    pub(crate) fn change_calls(&mut self, mut change: impl FnMut(&mut Callee, &mut Operands)) {
        for instruction in &mut self.instructions {
            if let Operation::Call(callee) = &mut instruction.operation {
                change(callee, &mut instruction.operands);
            }
        }
        if let Terminator::TailCall(callee, arguments) = &mut self.terminator {
            change(callee, arguments);
        }
    }

    /// Lets `change` rewrite every value that the block defines.
    pub(crate) fn change_definitions(&mut self, change: impl FnMut(&mut Value)) {
        let results =
            self.instructions.iter_mut().filter_map(|instruction| instruction.result.as_mut());
        self.parameters.iter_mut().chain(results).for_each(change);
    }
}
