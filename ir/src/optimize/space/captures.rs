//! Lets go of a closure before a pause, if only a part of what it holds is needed afterwards.
//!
//! Lowering loads a captured value at each use, so the closure keeps them all until the last. Here
//! the closure is *opened* at the first such pause on each path: the values that are still needed
//! are loaded, and stand for every later load. No test of the closure lies ahead of that point, so
//! whatever makes a later load safe holds there already.

use std::collections::{BTreeMap, BinaryHeap};

use index_vec::{IndexVec, index_vec};

use super::allocates;
use super::growth::Growth;
use super::lives::{Life, Lives, Point};
use crate::analysis::{Dominators, reverse_postorder};
use crate::edit::{Substitution, Variables};
use crate::hash::{Map, Set};
use crate::optimize::Context;
use crate::{
    Block, BlockId, Edge, Field, Function, FunctionId, Instruction, Operation, Representation,
    Terminator, Value,
};

/// The loads from one closure, by the index of the capture.
type Loads = BTreeMap<u32, Vec<Point>>;

/// One capture of one closure, as a variable that is loaded early.
struct Opening {
    closure: Value,
    field: Field,
    /// It is loaded before these instructions,
    points: Vec<Point>,
    /// and on the edges from the first of these blocks to the second.
    edges: Vec<(BlockId, BlockId)>,
    /// The results of the loads that it replaces, each with a block that has the value for it.
    replaced: Vec<(Value, BlockId)>,
}

/// Whether [`open_closures`] could have work to do.
pub(in crate::optimize) fn holds_closures(
    context: &Context,
    growth: &Growth,
    function: &Function,
) -> bool {
    !plan(context, growth, function, &|_| false).is_empty()
}

/// Says whether anything changed. What `is_light` holds of is never worth letting go of.
pub(in crate::optimize) fn open_closures(
    context: &Context,
    growth: &Growth,
    function: &mut Function,
    is_light: &dyn Fn(Value) -> bool,
) -> bool {
    let openings = plan(context, growth, function, is_light);
    if !openings.is_empty() {
        load_early(function, &openings);
    }
    !openings.is_empty()
}

fn plan(
    context: &Context,
    growth: &Growth,
    function: &Function,
    is_light: &dyn Fn(Value) -> bool,
) -> Vec<Opening> {
    let mut closures: BTreeMap<(Value, FunctionId), Loads> = BTreeMap::new();
    for (id, block) in function.blocks.iter_enumerated() {
        for (index, instruction) in block.instructions.iter().enumerate() {
            if let Operation::Load(Field::Capture(code, capture)) = instruction.operation
                && let Some(closure) = instruction.operands[0].value()
            {
                let loads = closures.entry((closure, code)).or_default();
                loads.entry(capture).or_default().push((id, index));
            }
        }
    }
    if closures.is_empty() {
        return Vec::new();
    }
    let (lives, cycles) = (Lives::new(function), Cycles::new(function));
    let dominators = Dominators::new(function, &lives.predecessors);
    let planner = Planner { context, growth, function, lives, cycles, dominators, is_light };
    let plans =
        closures.into_iter().map(|((closure, code), loads)| planner.plan(closure, code, loads));
    plans.flatten().collect()
}

struct Planner<'a> {
    context: &'a Context<'a>,
    growth: &'a Growth,
    function: &'a Function,
    lives: Lives<'a>,
    cycles: Cycles,
    dominators: Dominators,
    is_light: &'a dyn Fn(Value) -> bool,
}

impl Planner<'_> {
    fn plan(&self, closure: Value, code: FunctionId, loads: Loads) -> Vec<Opening> {
        let count = self.context.procedures[code].map_or(0, |procedure| procedure.captures);
        let loading: Set<Point> = loads.values().flatten().copied().collect();
        let others = self.lives.uses[closure].iter().filter(|point| !loading.contains(point));
        let whole = self.lives.until(closure, others.copied().collect());
        let parts: Vec<(u32, Life)> = loads
            .into_iter()
            .map(|(index, uses)| (index, self.lives.until(closure, uses)))
            .collect();
        let is_heavy = |part: &Life| !self.result(part.uses()[0]).is_some_and(self.is_light);
        let leaks = |pause: Point| {
            let is_dropped = |(_, part): &(u32, Life)| is_heavy(part) && !part.outlasts(pause);
            !whole.outlasts(pause) && (parts.len() < count as usize || parts.iter().any(is_dropped))
        };

        let life = self.lives.of(closure);
        let pauses = self.first_pauses(closure, &life, leaks);
        let open = self.open_blocks(&life, pauses.keys().copied().collect());
        let mut entrances: Vec<(BlockId, BlockId)> = (open.keys())
            .flat_map(|&to| self.lives.predecessors.of(to).iter().map(move |&from| (from, to)))
            .filter(|(from, _)| !open.contains_key(from) && !pauses.contains_key(from))
            .collect();
        entrances.sort_unstable();
        entrances.dedup();

        let is_open = |&(block, index): &Point| {
            open.contains_key(&block) || pauses.get(&block).is_some_and(|&pause| pause < index)
        };
        let opening = |(index, part): &(u32, Life)| Opening {
            closure,
            field: Field::Capture(code, *index),
            points: (pauses.iter().map(|(&block, &index)| (block, index)))
                .filter(|&pause| !open.contains_key(&pause.0) && part.outlasts(pause))
                .collect(),
            edges: entrances.iter().copied().filter(|(_, to)| part.entered.contains(to)).collect(),
            replaced: (part.uses().iter().copied().filter(is_open))
                .filter_map(|point| {
                    Some((self.result(point)?, *open.get(&point.0).unwrap_or(&point.0)))
                })
                .collect(),
        };
        parts.iter().map(opening).filter(|opening| !opening.replaced.is_empty()).collect()
    }

    /// The blocks that a closure is live into after it has been opened in those that are `pending`.
    /// Each has the highest such block that dominates it, which has the same values at hand.
    fn open_blocks(&self, life: &Life, mut pending: Vec<BlockId>) -> Map<BlockId, BlockId> {
        let mut seen: Set<BlockId> = Set::default();
        while let Some(block) = pending.pop() {
            let next = self.function.blocks[block].successors();
            pending.extend(next.filter(|&next| life.entered.contains(&next) && seen.insert(next)));
        }
        let mut blocks = Vec::from_iter(seen);
        blocks.sort_unstable_by_key(|&block| self.cycles.ranks[block]);
        let mut highest = Map::default();
        for block in blocks {
            let above = highest.get(&self.dominators.parent(block)).copied();
            highest.insert(block, above.unwrap_or(block));
        }
        highest
    }

    /// In each block, the first pause that `closure` outlasts and for which `leaks` holds.
    fn first_pauses(
        &self,
        closure: Value,
        life: &Life,
        leaks: impl Fn(Point) -> bool,
    ) -> BTreeMap<BlockId, usize> {
        let start = self.lives.starts[closure];
        let first_pause = |(block, first): Point| {
            let is_repeated = self.cycles.repeats(block, start.0);
            let instructions = self.function.blocks[block].instructions.iter().enumerate();
            let mut pauses =
                instructions.skip(first).filter(|(_, Instruction { operation, operands, .. })| {
                    operation.callee().is_some_and(|callee| self.growth.during(callee, operands))
                        || is_repeated && allocates(*operation)
                });
            let (index, _) = pauses
                .find(|&(index, _)| !life.outlasts((block, index)) || leaks((block, index)))?;
            life.outlasts((block, index)).then_some((block, index))
        };
        life.entered
            .iter()
            .map(|&block| (block, 0))
            .chain([start])
            .filter_map(first_pause)
            .collect()
    }

    fn result(&self, (block, index): Point) -> Option<Value> {
        self.function.blocks[block].instructions[index].result
    }
}

/// Where a function may go round, by the spans of the edges that lead back in reverse postorder.
struct Cycles {
    ranks: IndexVec<BlockId, usize>,
    /// For each block, the rank at which the innermost span around it starts, or 0.
    starts: IndexVec<BlockId, usize>,
}

impl Cycles {
    fn new(function: &Function) -> Cycles {
        let order = reverse_postorder(function);
        let mut ranks = index_vec![0; function.blocks.len()];
        order.iter().enumerate().for_each(|(rank, &block)| ranks[block] = rank);
        let mut starts = index_vec![0; function.blocks.len()];
        let mut spans = BinaryHeap::new();
        for (rank, &block) in order.iter().enumerate().rev() {
            spans.extend(function.blocks[block].successors().map(|next| ranks[next]));
            while spans.peek().is_some_and(|&start| start > rank) {
                spans.pop();
            }
            starts[block] = spans.peek().copied().unwrap_or(0);
        }
        Cycles { ranks, starts }
    }

    /// Whether `block` may run again before `earlier` does.
    fn repeats(&self, block: BlockId, earlier: BlockId) -> bool {
        self.starts[block] > self.ranks[earlier]
    }
}

fn load_early(function: &mut Function, openings: &[Opening]) {
    let mut bridges: Map<(BlockId, BlockId), BlockId> = Map::default();
    let mut loads: Vec<(Point, Instruction)> = Vec::new();
    let mut loaded: Vec<(Value, Map<BlockId, Value>)> = Vec::new();
    for opening in openings {
        let mut points = opening.points.clone();
        for &edge in &opening.edges {
            points.push((*bridges.entry(edge).or_insert_with(|| bridge(function, edge)), 0));
        }
        let mut results = Map::default();
        let variable = function.values.push(Representation::Tagged);
        opening.replaced.first().inspect(|&&(old, _)| function.names.copy(old, variable));
        for point in points {
            let result = function.namesake(variable);
            let (operation, origin) =
                (Operation::Load(opening.field), function.blocks[point.0].origin());
            let operands = [opening.closure.into()].into_iter().collect();
            loads.push((point, Instruction::new(Some(result), operation, operands, origin)));
            results.insert(point.0, result);
        }
        loaded.push((variable, results));
    }
    loads.sort_by_key(|&(point, _)| point);
    for ((block, index), load) in loads.into_iter().rev() {
        function.blocks[block].instructions.insert(index, load);
    }

    let (mut variables, mut substitution) = (Variables::new(function), Substitution::new(function));
    let mut replaced: Set<Value> = Set::default();
    for (opening, (variable, results)) in openings.iter().zip(loaded) {
        results.iter().for_each(|(&block, &value)| variables.define(variable, block, value.into()));
        for &(old, block) in &opening.replaced {
            let here = results.get(&block).map(|&value| value.into());
            let new = here.unwrap_or_else(|| variables.incoming(function, variable, block));
            substitution.insert(old, new);
            replaced.insert(old);
        }
    }
    for block in &mut function.blocks {
        block.instructions.retain(|load| !load.result.is_some_and(|old| replaced.contains(&old)));
    }
    variables.finish(function);
    substitution.apply(function);
}

/// Puts a new block on the edges from one block to another.
fn bridge(function: &mut Function, (from, to): (BlockId, BlockId)) -> BlockId {
    let old = function.blocks[to].parameters.clone();
    let parameters: Vec<Value> = old.iter().map(|&old| function.namesake(old)).collect();
    let jump = Terminator::Jump(Edge::new(to, parameters.iter().map(|&value| value.into())));
    let (cold, origin) = (function.blocks[to].cold, function.blocks[to].origin());
    let bridge = function.blocks.push(Block {
        parameters: parameters.into(),
        cold,
        ..Block::new(jump, origin)
    });
    let edges = function.blocks[from].terminator.edges_mut().iter_mut();
    edges.filter(|edge| edge.target == to).for_each(|edge| edge.target = bridge);
    bridge
}
