//! How likely each variable is to be used before a call would spill it anyway, and how soon.
//!
//! This is Belady's distance to the next use, weighted by the probabilities of the branches on the
//! way. Only the most urgent few variables are passed from block to block, since no more could be
//! in registers; so the cost per block does not depend on how much is live.

use std::ops::Range;

use index_vec::IndexVec;

use crate::function::{Block, Instruction, Variable};
use crate::program::Program;
use crate::register::{Class, Environment, RegisterSet};

/// How many variables a block remembers, beyond one for each register.
const SPARE: usize = 8;
/// A use less likely than this is forgotten.
const NEGLIGIBLE: f32 = 1e-3;
/// Added to distances, so that among near uses the likelier counts for more than the nearer.
const HORIZON: f32 = 8.0;

#[derive(Clone, Copy, Default)]
pub(super) struct NextUse {
    /// The probability of a use before the next call.
    pub(super) chance: f32,
    /// When to expect it: the number it would have if the way there were one straight block.
    time: u32,
}

impl NextUse {
    /// What a register is worth to the variable at instruction `now`.
    pub(super) fn urgency(self, now: usize) -> f32 {
        self.chance / (self.distance(now) + HORIZON)
    }

    fn distance(self, now: usize) -> f32 {
        (self.time as usize).saturating_sub(now) as f32
    }
}

/// The next uses seen from the start of each block.
struct Outlooks {
    spans: IndexVec<Block, Range<usize>>,
    entries: Vec<(Variable, NextUse)>,
}

impl Outlooks {
    fn of(&self, block: Block) -> &[(Variable, NextUse)] {
        &self.entries[self.spans[block].clone()]
    }
}

pub(super) struct NextUses {
    /// For each operand, the next use of its variable after the instruction.
    pub(super) after_operand: Vec<NextUse>,
    /// Without following any backward edge.
    this_iteration: Outlooks,
    /// Following one, if the function has any.
    around_loops: Option<Outlooks>,
}

impl NextUses {
    pub(super) fn of(program: &Program, environment: &Environment) -> Self {
        let mut scan = Scan {
            program,
            banks: Class::ALL.map(|class| environment.allocatable_in(class)),
            limit: environment.allocatable().len() + SPARE,
            next: program.per_variable(NextUse::default()),
            expected: Vec::with_capacity(16),
            after_operand: program.per_operand(NextUse::default()),
        };
        let this_iteration = scan.function(None);
        let has_loop = program.blocks.iter().any(|block| block.is_loop_header());
        let around_loops = has_loop.then(|| scan.function(Some(&this_iteration)));
        NextUses { after_operand: scan.after_operand, this_iteration, around_loops }
    }

    pub(super) fn on_entry(&self, block: Block) -> &[(Variable, NextUse)] {
        self.around_loops.as_ref().unwrap_or(&self.this_iteration).of(block)
    }

    /// Like [`NextUses::on_entry`], but blind to uses in later iterations of any loop.
    pub(super) fn in_this_iteration(&self, block: Block) -> &[(Variable, NextUse)] {
        self.this_iteration.of(block)
    }
}

/// The state of a backward scan.
struct Scan<'a> {
    program: &'a Program,
    banks: [RegisterSet; 2],
    limit: usize,
    next: IndexVec<Variable, NextUse>,
    /// Every variable whose entry in `next` has a chance above zero, and perhaps some others.
    expected: Vec<Variable>,
    after_operand: Vec<NextUse>,
}

impl Scan<'_> {
    fn function(&mut self, headers: Option<&Outlooks>) -> Outlooks {
        let program = self.program;
        let entries = Vec::with_capacity(4 * program.blocks.len());
        let mut outlooks = Outlooks { spans: program.per_block(0..0), entries };
        for block in program.blocks.indices().rev() {
            self.merge_successors(block, &outlooks, headers);
            program.instructions_of(block).rev().for_each(|at| self.instruction(at));
            self.record(block, &mut outlooks);
        }
        outlooks
    }

    fn merge_successors(&mut self, block: Block, later: &Outlooks, headers: Option<&Outlooks>) {
        let program = self.program;
        let end = program.blocks[block].instructions.end;
        for edge in program.outgoing(block) {
            let data = program.edges[edge];
            let Some(outlooks) = (if data.is_backward() { headers } else { Some(later) }) else {
                continue;
            };
            let start = program.blocks[data.to].instructions.start;
            for &(variable, next) in outlooks.of(data.to) {
                let chance = next.chance * data.probability;
                let source = program.carried_source(edge, variable);
                let Some(source) = source.filter(|_| chance >= NEGLIGIBLE) else {
                    continue;
                };
                let known = self.next[source];
                let total = known.chance + chance;
                let distance = known.distance(end) * known.chance + next.distance(start) * chance;
                let time = (end as u32).saturating_add((distance / total) as u32);
                self.expect(source, NextUse { chance: total.min(1.0), time });
            }
        }
    }

    fn instruction(&mut self, instruction: Instruction) {
        let program = self.program;
        for (index, operand) in program.indexed_operands(instruction) {
            self.after_operand[index] = self.next[operand.variable];
        }
        for (_, operand) in program.definitions(instruction) {
            self.next[operand.variable] = NextUse::default();
        }
        let clobbers = program.instructions[instruction].clobbers;
        for class in Class::ALL {
            let bank = self.banks[class as usize];
            if !bank.is_empty() && (bank - clobbers).is_empty() {
                self.forget(class);
            }
        }
        for (_, operand) in program.uses(instruction) {
            // A constant is loaded into a fixed register as cheaply as it is copied there.
            if !(program.is_constant(operand.variable) && operand.constraint.fixed().is_some()) {
                self.expect(operand.variable, NextUse { chance: 1.0, time: instruction.raw() });
            }
        }
    }

    fn expect(&mut self, variable: Variable, next: NextUse) {
        if std::mem::replace(&mut self.next[variable], next).chance == 0.0 {
            self.expected.push(variable);
        }
    }

    fn forget(&mut self, class: Class) {
        self.expected.retain(|&variable| {
            if self.program.kind(variable).class == class {
                self.next[variable] = NextUse::default();
            }
            self.next[variable].chance > 0.0
        });
    }

    /// Moves the most urgent expectations into the block's outlook, and clears the rest.
    fn record(&mut self, block: Block, outlooks: &mut Outlooks) {
        let first = outlooks.entries.len();
        let taken = self.expected.drain(..).map(|v| (v, std::mem::take(&mut self.next[v])));
        outlooks.entries.extend(taken.filter(|(_, next)| next.chance > 0.0));
        if outlooks.entries.len() > first + self.limit {
            let now = self.program.blocks[block].instructions.start;
            outlooks.entries[first..].select_nth_unstable_by(self.limit, |a, b| {
                b.1.urgency(now).total_cmp(&a.1.urgency(now)).then(a.0.cmp(&b.0))
            });
            outlooks.entries.truncate(first + self.limit);
        }
        outlooks.spans[block] = first..outlooks.entries.len();
    }
}
