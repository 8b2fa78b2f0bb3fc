//! Moves invariant work out of inner loops, by running their first iteration ahead of them.
//!
//! The first iteration dominates the loop, so value numbering finds in it every check, load and sum
//! that the loop would repeat unchanged, and no instruction ever runs where it would not have.
//! The loop's variables also come to it with the types that an iteration leaves them in.

use exprsc_runtime::service::Effects;

use crate::analysis::{Definitions, LoopId, Loops, Structure, cold_blocks};
use crate::edit::Copies;
use crate::hash::Map;
use crate::optimize::Context;
use crate::{Block, BlockId, Condition, Function, Operand, Operation, Terminator};

const LARGEST_LOOP: usize = 120;
const LARGEST_FUNCTION: usize = 4_000;

/// Says whether any loop was peeled.
pub(crate) fn peel_loops(context: &Context, function: &mut Function) -> bool {
    let outer = peel(context, function, Level::AroundInner);
    peel(context, function, Level::Inner) || outer
}

#[derive(Clone, Copy, PartialEq)]
enum Level {
    Inner,
    /// An outer loop is worth its copy only if that saves it boxing numbers.
    AroundInner,
}

fn peel(context: &Context, function: &mut Function, level: Level) -> bool {
    if function.size() > LARGEST_FUNCTION
        || (level == Level::AroundInner && !function.blocks.iter().any(boxes))
    {
        return false;
    }
    let structure = Structure::new(function);
    let (loops, cold, definitions) =
        (structure.loops(function), cold_blocks(function), Definitions::new(function));
    let mut bodies: Vec<(BlockId, Vec<BlockId>)> = Vec::new();
    for (id, found) in loops.loops.iter_enumerated().filter(|(_, found)| !cold[found.header]) {
        let mut inside = loops.loops.iter().filter(|inner| inner.parent == Some(id));
        if found.innermost != (level == Level::Inner) || !inside.all(|inner| inner.innermost) {
            continue;
        }
        let body: Vec<BlockId> = function
            .blocks
            .indices()
            .filter(|&block| !cold[block] && loops.contains(id, block))
            .collect();
        if level == Level::AroundInner
            && !body
                .iter()
                .any(|&block| boxes(&function.blocks[block]) && loops.around(block) == Some(id))
        {
            continue;
        }
        let subject = Subject {
            context,
            function,
            structure: &structure,
            loops: &loops,
            definitions: &definitions,
            id,
        };
        if body.iter().map(|&block| function.blocks[block].size()).sum::<usize>() <= LARGEST_LOOP
            && subject.gains(&body)
        {
            bodies.push((found.header, body));
        }
    }
    if bodies.is_empty() {
        return false;
    }
    let mut copies = Copies::default();
    for (header, body) in bodies {
        let twins: Map<BlockId, BlockId> =
            body.iter().map(|&block| (block, copies.block(function, block))).collect();
        // The copy becomes the loop. Only cold edges still go back to the first iteration.
        for (&block, &twin) in &twins {
            for edge in function.blocks[block]
                .terminator
                .edges_mut()
                .iter_mut()
                .filter(|edge| edge.target == header)
            {
                edge.target = twins[&header];
            }
            for edge in function.blocks[twin].terminator.edges_mut() {
                edge.target = twins.get(&edge.target).copied().unwrap_or(edge.target);
            }
        }
    }
    copies.finish(function);
    true
}

fn boxes(block: &Block) -> bool {
    block.instructions.iter().any(|instruction| instruction.operation.boxed().is_some())
}

struct Subject<'a> {
    context: &'a Context<'a>,
    function: &'a Function,
    structure: &'a Structure,
    loops: &'a Loops,
    definitions: &'a Definitions,
    id: LoopId,
}

impl Subject<'_> {
    /// Whether a block that runs in every iteration does something that the first could do for all.
    fn gains(&self, body: &[BlockId]) -> bool {
        let header = self.loops.loops[self.id].header;
        let latches =
            self.structure.predecessors.of(header).iter().filter(|&from| body.contains(from));
        // Cold edges blur what the header knows, and change values that the hot ones leave alone.
        if self
            .structure
            .predecessors
            .of(header)
            .iter()
            .any(|from| self.loops.contains(self.id, *from) && !body.contains(from))
        {
            return latches.count() > 0;
        }
        let always = |&&block: &&BlockId| {
            latches.clone().all(|&latch| self.structure.dominators.dominates(block, latch))
        };
        let calls = body.iter().any(|&block| self.function.blocks[block].calls().next().is_some());
        body.iter().filter(always).map(|&block| &self.function.blocks[block]).any(|block| {
            self.repeats_check(block, header, body) || (!calls && self.repeats_work(block))
        })
    }

    fn repeats_work(&self, block: &Block) -> bool {
        block.instructions.iter().any(|instruction| {
            let is_load = matches!(instruction.operation, Operation::Load(_));
            (is_load || self.context.effects(instruction.operation) == Effects::Pure)
                && self.are_invariant(&instruction.operands)
        })
    }

    fn repeats_check(&self, block: &Block, header: BlockId, body: &[BlockId]) -> bool {
        let Terminator::Branch(condition, subjects, _) = &block.terminator else { return false };
        let index = self.function.blocks[header]
            .parameters
            .iter()
            .position(|&variable| subjects[0] == variable.into());
        let is_computed = |index: usize| {
            let latches =
                self.structure.predecessors.of(header).iter().filter(|from| body.contains(from));
            let edges = latches.flat_map(|&from| self.function.blocks[from].terminator.edges());
            edges.filter(|edge| edge.target == header).all(|edge| {
                let made = self.definitions.instruction(self.function, edge.arguments[index]);
                made.is_none_or(|made| !matches!(made.operation, Operation::Load(_)))
            })
        };
        self.are_invariant(subjects)
            || (matches!(condition, Condition::Is(_)) && index.is_some_and(is_computed))
    }

    fn are_invariant(&self, operands: &[Operand]) -> bool {
        let mut values = operands.iter().filter_map(|operand| operand.value());
        values.all(|value| !self.loops.contains(self.id, self.definitions.block(value)))
    }
}
