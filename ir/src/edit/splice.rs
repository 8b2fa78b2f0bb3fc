//! Puts the body of a function in the place of a call to it.

use super::adoption::Adoption;
use crate::{
    Block, BlockId, Callee, Edge, Function, FunctionId, Instruction, Operand, Operands, Operation,
    Origin, Terminator, Value,
};

/// Where a call is, and what it calls.
#[derive(Clone, Copy)]
pub(crate) struct CallSite<C = FunctionId> {
    pub(crate) block: BlockId,
    /// The instruction, or one past the last for a tail call.
    pub(crate) index: usize,
    pub(crate) callee: C,
}

impl CallSite<Callee> {
    /// The calls in `block`, last first: splicing one leaves those before it in place.
    pub(crate) fn all_in(
        function: &Function,
        block: BlockId,
    ) -> impl Iterator<Item = CallSite<Callee>> {
        let Block { instructions, terminator, .. } = &function.blocks[block];
        let tail =
            if let Terminator::TailCall(callee, _) = terminator { Some(*callee) } else { None };
        let callees = instructions
            .iter()
            .map(|instruction| instruction.operation.callee())
            .enumerate()
            .chain([(instructions.len(), tail)]);
        callees
            .rev()
            .filter_map(move |(index, callee)| Some(CallSite { block, index, callee: callee? }))
    }
}

impl CallSite {
    /// The direct calls in `block`, last first.
    pub(crate) fn direct_in(function: &Function, block: BlockId) -> Vec<CallSite> {
        let direct = |CallSite { block, index, callee }: CallSite<Callee>| {
            Some(CallSite { block, index, callee: callee.function()? })
        };
        CallSite::all_in(function, block).filter_map(direct).collect()
    }
}

impl<C: Copy> CallSite<C> {
    /// Makes the call go to `callee` instead.
    pub(crate) fn redirect(self, function: &mut Function, callee: FunctionId) {
        let block = &mut function.blocks[self.block];
        match (block.instructions.get_mut(self.index), &mut block.terminator) {
            (Some(Instruction { operation: Operation::Call(old), .. }), _)
            | (None, Terminator::TailCall(old, _)) => {
                *old = Callee::Function(callee);
            }
            _ => {}
        }
    }

    pub(crate) fn origin(self, function: &Function) -> Origin {
        let block = &function.blocks[self.block];
        block.instructions.get(self.index).map_or(block.origin(), Instruction::origin)
    }

    /// Gives the call other arguments, for the body that is to be spliced in its place.
    pub(crate) fn pass(self, function: &mut Function, arguments: Operands) {
        let block = &mut function.blocks[self.block];
        match (block.instructions.get_mut(self.index), &mut block.terminator) {
            (Some(Instruction { operands, .. }), _) | (None, Terminator::TailCall(_, operands)) => {
                *operands = arguments;
            }
            _ => {}
        }
    }

    pub(crate) fn arguments(self, function: &Function) -> &[Operand] {
        let block = &function.blocks[self.block];
        block
            .instructions
            .get(self.index)
            .map_or(block.terminator.operands(), |call| &call.operands)
    }
}

/// Replaces the call at `site` by a copy of `callee`, whose blocks are added last, and returns the
/// first of them. Blocks may be left unreachable, since the callee need not return.
pub(crate) fn splice(
    caller: &mut Function,
    site: CallSite<impl Copy>,
    callee: &Function,
) -> BlockId {
    let arguments = site.arguments(caller).to_vec();
    let mut adoption = Adoption::new(callee, site.origin(caller));
    let rest = split_after(caller, site);
    let (first_block, first_value) = (caller.blocks.next_idx(), caller.values.len());
    caller.values.extend(callee.values.iter().copied());
    caller.blocks[site.block].terminator = Terminator::Jump(Edge::new(first_block, arguments));
    for block in &callee.blocks {
        let mut block = block.clone();
        block.cold &= caller.blocks.next_idx() != first_block;
        for instruction in &mut block.instructions {
            instruction.set_origin(adoption.origin(caller, instruction.origin()));
        }
        block.set_origin(adoption.origin(caller, block.origin()));
        let shift = |value: &mut Value| *value += first_value;
        block.change_definitions(shift);
        block.change_uses(|operand| {
            if let Operand::Value(value) = operand {
                shift(value);
            }
        });
        block.terminator.edges_mut().iter_mut().for_each(|edge| edge.target += first_block.index());
        if let Some(rest) = rest {
            if let Terminator::TailCall(target, operands) = &mut block.terminator {
                let result = caller.values.push(callee.result);
                let (operation, operands) = (Operation::Call(*target), std::mem::take(operands));
                let call = Instruction::new(Some(result), operation, operands, block.origin());
                block.instructions.push(call);
                block.terminator = Terminator::Return(result.into());
            }
            if let Terminator::Return(result) = block.terminator {
                block.terminator = Terminator::Jump(Edge::new(rest, [result]));
            }
        }
        caller.blocks.push(block);
    }
    let is_foreign = callee.library && !caller.library;
    caller.names.include(&callee.names, first_value, is_foreign, |frame| adoption.entry(frame));
    first_block
}

/// Removes a call that is not a tail call, and moves what follows to a block that takes its result.
fn split_after(caller: &mut Function, site: CallSite<impl Copy>) -> Option<BlockId> {
    let block = &mut caller.blocks[site.block];
    if site.index == block.instructions.len() {
        return None;
    }
    let instructions = block.instructions.split_off(site.index + 1);
    let call = block.instructions.pop()?;
    let terminator = std::mem::replace(&mut block.terminator, Terminator::Unreachable);
    let rest = Block::new(terminator, block.origin());
    block.set_origin(call.origin());
    let parameters = call.result.into_iter().collect();
    Some(caller.blocks.push(Block { parameters, instructions, ..rest }))
}
