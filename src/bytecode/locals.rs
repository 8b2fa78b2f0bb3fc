//! Gives a local to each value that does not stay on the operand stack.
//!
//! In SSA, a walk in reverse postorder meets each value after all that are live where it is
//! defined, so taking any free local uses the fewest. A value takes the local of the parameter that
//! it is passed to if it can, which saves the move on that edge.

use exprsc_ir::{BlockId, Function, Operation, Representation, Value};
use exprsc_regalloc::Set;
use index_vec::{IndexVec, index_vec};

use super::liveness::Liveness;
use super::schedule::{Home, Schedule};

pub(super) struct Locals {
    pub count: u32,
    /// The local of each value that has one.
    pub of: IndexVec<Value, Option<u32>>,
    /// For each block, what is live at each of its calls and allocations.
    pub safepoints: IndexVec<BlockId, Vec<Occupancy>>,
}

/// The locals that hold live values.
#[derive(Clone, Default)]
pub(super) struct Occupancy {
    pub all: Set,
    /// Those whose values may refer to the heap.
    pub roots: Set,
}

pub(super) fn assign(schedule: &Schedule, liveness: &Liveness) -> Locals {
    let function = schedule.function;
    let mut walk = Walk {
        schedule,
        liveness,
        locals: Locals {
            count: function.parameters().len() as u32,
            of: index_vec![None; function.values.len()],
            safepoints: index_vec![Vec::new(); function.blocks.len()],
        },
        preferred: index_vec![None; function.values.len()],
        passed_to: passed_to(function),
        last_pushes: index_vec![None; function.values.len()],
        entries: index_vec![None; function.blocks.len()],
        now: Occupancy::default(),
    };
    for (&parameter, local) in function.parameters().iter().zip(0..) {
        walk.preferred[parameter] = Some(local);
    }
    schedule.order.iter().for_each(|&block| walk.block(block));
    walk.locals
}

/// For each value, a parameter that it is an argument for: that of a warm edge if there is one.
fn passed_to(function: &Function) -> IndexVec<Value, Option<Value>> {
    let mut passed_to = index_vec![None; function.values.len()];
    for block in &function.blocks {
        for edge in block.terminator.edges() {
            let target = &function.blocks[edge.target];
            for (argument, &parameter) in edge.arguments.iter().zip(&target.parameters) {
                if let Some(value) = argument.value()
                    && (passed_to[value].is_none() || !(block.cold || target.cold))
                {
                    passed_to[value] = Some(parameter);
                }
            }
        }
    }
    passed_to
}

struct Walk<'a> {
    schedule: &'a Schedule<'a>,
    liveness: &'a Liveness,
    locals: Locals,
    /// The local that a parameter has, or would like.
    preferred: IndexVec<Value, Option<u32>>,
    passed_to: IndexVec<Value, Option<Value>>,
    /// The last instruction of the current block before which a value is pushed.
    last_pushes: IndexVec<Value, Option<usize>>,
    /// What is live into each block that an edge has been found to.
    entries: IndexVec<BlockId, Option<Occupancy>>,
    now: Occupancy,
}

impl Walk<'_> {
    fn block(&mut self, id: BlockId) {
        let (schedule, live_out) = (self.schedule, self.liveness.live_out(id));
        let block = &schedule.blocks[id];
        self.now = self.entries[id].clone().unwrap_or_default();
        self.define_parameters(&schedule.function.blocks[id].parameters);
        let pushed = |index: usize| block.pushes[index].iter().filter_map(|it| it.value());
        for index in 0..block.pushes.len() {
            pushed(index).for_each(|value| self.last_pushes[value] = Some(index));
        }
        for index in 0..block.pushes.len() {
            for value in pushed(index) {
                if self.last_pushes[value] == Some(index) && !live_out.contains(value.index()) {
                    self.now.release(self.locals.of[value]);
                }
            }
            let Some(instruction) = block.instructions.get(index) else { break };
            if matches!(instruction.operation, Operation::Call(_) | Operation::Allocate(_)) {
                self.locals.safepoints[id].push(self.now.clone());
            }
            schedule.stored(instruction.result).into_iter().for_each(|value| self.define(value));
        }
        block.terminator.edges().iter().for_each(|edge| self.leave(id, edge.target));
    }

    /// Those that can have the locals they want choose first.
    fn define_parameters(&mut self, parameters: &[Value]) {
        let mut others = Vec::new();
        for &parameter in parameters.iter().filter(|&&it| self.schedule.homes[it] == Home::Local) {
            match self.wanted(parameter) {
                Some(_) => self.define(parameter),
                None => others.push(parameter),
            }
        }
        others.into_iter().for_each(|parameter| self.define(parameter));
    }

    fn wanted(&self, value: Value) -> Option<u32> {
        let wishes =
            [self.preferred[value], self.passed_to[value].and_then(|it| self.preferred[it])];
        wishes.into_iter().flatten().find(|&local| !self.now.all.contains(local as usize))
    }

    fn define(&mut self, value: Value) {
        let local = self.wanted(value).unwrap_or_else(|| self.now.all.first_absent() as u32);
        (self.locals.of[value], self.preferred[value]) = (Some(local), Some(local));
        self.locals.count = self.locals.count.max(local + 1);
        if let Some(parameter) = self.passed_to[value] {
            self.preferred[parameter].get_or_insert(local);
        }
        let mut now = std::mem::take(&mut self.now);
        self.occupy(&mut now, value);
        self.now = now;
    }

    /// Works out what is live into `to`, unless another edge has.
    fn leave(&mut self, from: BlockId, to: BlockId) {
        if self.entries[to].is_none() {
            self.entries[to] = Some(self.liveness.sets.carry(
                [from, to].map(|block| self.liveness.ranks[block]),
                &self.now,
                |entry, live| self.occupy(entry, Value::new(live)),
                |entry, dead| entry.release(self.locals.of[dead]),
            ));
        }
    }

    fn occupy(&self, occupancy: &mut Occupancy, value: Value) {
        if let Some(local) = self.locals.of[value] {
            occupancy.all.insert(local as usize);
            if self.schedule.function.values[value] == Representation::Tagged {
                occupancy.roots.insert(local as usize);
            }
        }
    }
}

impl Occupancy {
    fn release(&mut self, local: Option<u32>) {
        if let Some(local) = local {
            self.all.remove(local as usize);
            self.roots.remove(local as usize);
        }
    }
}
