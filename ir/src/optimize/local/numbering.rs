//! Value numbering: an instruction or a branch that repeats one that dominates it is removed.
//!
//! Each is folded first. A load repeats another, or reads back a store, only within one era of its
//! region of memory; any store to the region, and any call that may store, begins a new era.
//!
//! One more region stands for what the collector keeps, and its era ends wherever any amount may be
//! allocated. A value that has gone out of use in an earlier era is not brought back into use.

use exprsc_runtime::service::Effects;
use index_vec::{IndexVec, index_vec};

use super::fold::Folder;
use crate::analysis::{Definitions, Dominators, Predecessors, order_blocks};
use crate::edit::Substitution;
use crate::hash::Map;
use crate::optimize::Context;
use crate::optimize::space::{allocates, may_run_long};
use crate::{
    BlockId, Condition, Constant, Conversion, Field, Function, Instruction, Operand, Operands,
    Operation, Terminator, Value,
};

/// The era of each region of memory. Stores to one region never change another.
type Eras = [u32; REGIONS];
const REGIONS: usize = 13;
const REACHABLE: usize = REGIONS - 1;
/// How many elements of a uniform vector are told apart, as the fields of a record would be.
const NEIGHBOURS: i64 = 8;

fn region(field: Field) -> usize {
    match field {
        Field::Element => 0,
        Field::Content => 1,
        Field::Global(_) => 2,
        Field::Car => 3,
        Field::Cdr => 4,
        Field::Slot(_, index) => 6 + index as usize % (REACHABLE - 6),
        _ => 5,
    }
}

/// An operation with its operands and, for a load of what may change, its era.
/// The answer to a condition is filed as a selection without arms.
type Key = (Operation, Operands, u32);

/// Says whether anything changed. Assumes and leaves blocks in reverse postorder.
pub(crate) fn number_values(context: &Context, function: &mut Function) -> bool {
    let predecessors = Predecessors::new(function);
    let dominators = Dominators::of_ordered(function, &predecessors);
    let mut numbering = Numbering {
        context,
        predecessors: &predecessors,
        dominators: &dominators,
        definitions: Definitions::new(function),
        substitution: Substitution::new(function),
        known: Map::with_capacity_and_hasher(function.size(), Default::default()),
        eras: [0; REGIONS],
        last_era: 0,
        births: index_vec![0; function.values.len()],
        changed: false,
    };
    let in_cycles = written_in_cycles(context, function);
    let mut eras_after: IndexVec<BlockId, Option<Eras>> = index_vec![None; function.blocks.len()];
    for &block in dominators.preorder() {
        numbering.merge_eras(block, &eras_after, in_cycles[block]);
        numbering.learn(function, block);
        for index in 0..function.blocks[block].instructions.len() {
            numbering.instruction(function, block, index);
        }
        numbering.terminator(function, block);
        eras_after[block] = Some(numbering.eras);
    }
    let Numbering { substitution, changed, .. } = numbering;
    for block in &mut function.blocks {
        block.instructions.retain(|instruction| {
            !instruction.result.is_some_and(|result| substitution.replaces(result))
        });
    }
    if changed {
        order_blocks(function);
    }
    substitution.apply(function) || changed
}

struct Numbering<'a> {
    context: &'a Context<'a>,
    predecessors: &'a Predecessors,
    dominators: &'a Dominators,
    definitions: Definitions,
    substitution: Substitution,
    /// What each key last yielded, and the block that knows it along with those it dominates.
    known: Map<Key, (BlockId, Operand)>,
    eras: Eras,
    last_era: u32,
    /// The era of [`REACHABLE`] in which each result was made.
    births: IndexVec<Value, u32>,
    changed: bool,
}

impl Numbering<'_> {
    fn folder<'f>(&'f self, function: &'f Function) -> Folder<'f> {
        let recent = Some((&self.births, self.eras[REACHABLE]));
        Folder { context: self.context, function, definitions: &self.definitions, recent }
    }

    fn look_up(&self, key: &Key, block: BlockId) -> Option<Operand> {
        let &(since, value) = self.known.get(key)?;
        self.dominators.dominates(since, block).then_some(value)
    }

    fn answer(&self, condition: Condition, subjects: &[Operand], block: BlockId) -> Option<bool> {
        let answer = self.look_up(&(Operation::Select(condition), subjects.into(), 0), block)?;
        Some(answer == Constant::Boolean(true).into())
    }

    fn begin_era(&mut self, region: usize) {
        self.last_era += 1;
        self.eras[region] = self.last_era;
    }

    /// An era goes on into a block if all predecessors agree on it. Those not yet visited close a
    /// cycle, and agree if this block is the only way into it and nothing in it writes.
    fn merge_eras(
        &mut self,
        block: BlockId,
        eras_after: &IndexVec<BlockId, Option<Eras>>,
        in_cycle: [bool; REGIONS],
    ) {
        let Numbering { predecessors, dominators, .. } = *self;
        if let Some(eras) = predecessors.only(block).and_then(|only| eras_after[only]) {
            self.eras = eras;
            return;
        }
        let predecessors = predecessors.of(block).iter();
        let has_side_entry = predecessors
            .clone()
            .any(|&from| eras_after[from].is_none() && !dominators.dominates(block, from));
        for (region, written) in in_cycle.into_iter().enumerate() {
            let mut eras = predecessors.clone().filter_map(|&from| Some(eras_after[from]?[region]));
            match eras.next() {
                Some(first) if !written && !has_side_entry && eras.all(|era| era == first) => {
                    self.eras[region] = first
                }
                _ => self.begin_era(region),
            }
        }
    }

    fn instruction(&mut self, function: &mut Function, block: BlockId, index: usize) {
        let original = &function.blocks[block].instructions[index];
        let (result, mut operation) = (original.result, original.operation);
        let mut operands = Operands::from_slice(&original.operands);
        operands.iter_mut().for_each(|operand| *operand = self.substitution.resolve(*operand));
        let mut same = self.folder(function).instruction(&mut operation, &mut operands);
        if let Operation::Select(condition) = operation {
            let (subjects, arms) = operands.split_at(condition.operands());
            same =
                same.or_else(|| Some(arms[usize::from(!self.answer(condition, subjects, block)?)]));
        }
        let eras_before = self.eras;
        writes(self.context, operation).for_each(|region| self.begin_era(region));
        if let Operation::Store(field @ Field::Uniform(_)) = operation {
            self.keep_neighbours(field, &operands, eras_before[region(field)]);
        }
        // What is stored in a uniform vector may come back rounded or wrapped.
        if let Operation::Store(field) = operation
            && !matches!(field, Field::Uniform(element) if element.size_shift() < 3)
        {
            let (place, value) = operands.split_at(field.operands());
            self.known
                .insert((Operation::Load(field), place.into(), self.era(field)), (block, value[0]));
        }
        if let Some(result) = result {
            self.births[result] = self.eras[REACHABLE];
            let same = same.or_else(|| self.repeat(operation, &operands, block, result.into()));
            same.inspect(|&same| self.substitution.insert(result, same));
        }
        let Instruction { operation: old, operands: old_operands, .. } =
            &mut function.blocks[block].instructions[index];
        self.changed |= *old != operation;
        (*old, *old_operands) = (operation, operands);
    }

    /// A store at a constant index leaves the first few other elements as they were in `era`.
    fn keep_neighbours(&mut self, field: Field, place: &[Operand], era: u32) {
        let Some(stored) = place[1].integer() else { return };
        for index in (0..NEIGHBOURS).filter(|&index| index != stored) {
            let other: Operands = [place[0], Constant::Fixnum(index).into()].into();
            if let Some(known) =
                self.known.get(&(Operation::Load(field), other.clone(), era)).copied()
            {
                self.known.insert((Operation::Load(field), other, self.era(field)), known);
            }
        }
    }

    fn era(&self, field: Field) -> u32 {
        if self.context.is_mutable(field) { self.eras[region(field)] } else { 0 }
    }

    /// The earlier result that this one repeats. If there is none, this one is noted.
    fn repeat(
        &mut self,
        operation: Operation,
        operands: &Operands,
        block: BlockId,
        result: Operand,
    ) -> Option<Operand> {
        let era = match operation {
            Operation::Load(field) => self.era(field),
            // A box is cheaper to make again than to keep.
            Operation::Allocate(_) => return None,
            // The number of a symbol does not keep it from being freed.
            Operation::Convert(Conversion::ToNumber) => self.eras[REACHABLE],
            _ if self.context.effects(operation) == Effects::Pure => 0,
            _ => return None,
        };
        let key = (operation, Operands::from_slice(operands), era);
        let earlier = self.look_up(&key, block);
        if earlier.is_none() {
            self.known.insert(key, (block, result));
        }
        earlier
    }

    fn terminator(&mut self, function: &mut Function, block: BlockId) {
        let mut terminator =
            std::mem::replace(&mut function.blocks[block].terminator, Terminator::Unreachable);
        terminator.change_uses(|operand| *operand = self.substitution.resolve(*operand));
        let (folder, mut reversed) = (self.folder(function), false);
        match &mut terminator {
            Terminator::TailCall(callee, arguments) => {
                let before = *callee;
                folder.call(callee, arguments);
                self.changed |= *callee != before;
            }
            Terminator::Branch(condition, subjects, edges) => {
                if folder.simplify_condition(condition, subjects) {
                    edges.reverse();
                    reversed = true;
                }
                if let Some(answer) = folder
                    .decide(*condition, subjects)
                    .or_else(|| self.answer(*condition, subjects, block))
                {
                    terminator = Terminator::Jump(edges[usize::from(!answer)].clone());
                    self.changed = true;
                }
            }
            _ => {}
        }
        self.changed |= reversed;
        function.blocks[block].terminator = terminator;
    }

    /// Notes the answer that leads to `block`, if only one edge does.
    fn learn(&mut self, function: &Function, block: BlockId) {
        if let Some(from) = self.predecessors.only(block)
            && let Terminator::Branch(condition, subjects, [then, _]) =
                &function.blocks[from].terminator
        {
            let answer = Constant::Boolean(then.target == block).into();
            self.known
                .insert((Operation::Select(*condition), subjects[..].into(), 0), (block, answer));
        }
    }
}

/// The regions that an operation may change.
fn writes(context: &Context, operation: Operation) -> std::ops::Range<usize> {
    match operation {
        Operation::Store(field) => region(field)..region(field) + 1,
        _ if context.effects(operation) >= Effects::Writes => 0..REGIONS,
        _ if may_run_long(context, operation) => REACHABLE..REGIONS,
        _ => 0..0,
    }
}

/// For each block that an edge leads back to, the regions written in the cycles through it.
///
/// Blocks are in reverse postorder. A path that starts at block `b`, and comes back to it without
/// passing an earlier one, stays within the span of the back edges that overlap from `b` onwards.
fn written_in_cycles(context: &Context, function: &Function) -> IndexVec<BlockId, [bool; REGIONS]> {
    let mut last_source: IndexVec<BlockId, Option<BlockId>> =
        index_vec![None; function.blocks.len()];
    for (id, block) in function.blocks.iter_enumerated() {
        block
            .successors()
            .filter(|&target| target <= id)
            .for_each(|target| last_source[target] = Some(id));
    }
    let mut written: IndexVec<BlockId, [bool; REGIONS]> =
        index_vec![[false; REGIONS]; function.blocks.len()];
    if last_source.iter().all(Option::is_none) {
        return written;
    }
    // The blocks after the current one, in runs that no back edge within them leaves.
    let mut runs: Vec<(BlockId, [bool; REGIONS])> = Vec::new();
    for (id, block) in function.blocks.iter_enumerated().rev() {
        let mut regions = [false; REGIONS];
        for instruction in &block.instructions {
            regions[writes(context, instruction.operation)].fill(true);
            regions[REACHABLE] |= allocates(instruction.operation);
        }
        if let Some(end) = last_source[id] {
            while let Some((_, inner)) = runs.pop_if(|(start, _)| *start <= end) {
                regions = std::array::from_fn(|region| regions[region] || inner[region]);
            }
            written[id] = regions;
        }
        runs.push((id, regions));
    }
    written
}
