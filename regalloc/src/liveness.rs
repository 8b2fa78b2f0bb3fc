//! Liveness: which values a later instruction may still read.
//!
//! [`solve`] is run here for variables, and again for slots when stack maps are made. Constants are
//! never live.

use crate::error::Error;
use crate::function::{Block, Variable};
use crate::live_sets::LiveSets;
use crate::program::{Edge, Program};
use crate::set::Set;

/// Each closure turns the set that is live after an edge or a block into the set that is live
/// before it.
pub(crate) fn solve(
    program: &Program,
    across_edge: impl Fn(Edge, &mut Set),
    across_block: impl Fn(Block, &mut Set),
) -> LiveSets {
    let predecessors =
        |block: Block| program.incoming[block].iter().map(|&edge| program.edges[edge].from);
    let at_end = |block, sets: &LiveSets| {
        program.outgoing(block).fold(Set::Empty, |live, edge| {
            let mut on_edge = sets.live_in[program.edges[edge].to].clone();
            across_edge(edge, &mut on_edge);
            live.union(&on_edge)
        })
    };
    LiveSets::solve(program.blocks.len(), predecessors, at_end, across_block)
}

/// The liveness of variables. A block's parameters are not live into it, and an edge's arguments
/// are live out of the block it leaves.
pub(crate) struct Liveness {
    pub(crate) sets: LiveSets,
    /// For each operand, whether its variable is dead once the instruction has run.
    pub(crate) dies: Vec<bool>,
}

impl Liveness {
    pub(crate) fn of(program: &Program) -> Result<Self, Error> {
        let pass_arguments = |edge: Edge, live: &mut Set| {
            let arguments = program.arguments[edge].iter();
            let variables = arguments.filter(|&&argument| !program.is_constant(argument));
            variables.for_each(|argument| live.insert(argument.index()));
        };
        let sets = solve(program, pass_arguments, |block, live| run_backward(program, block, live));
        let mut undefined = None;
        sets.live_in[0].for_each(|variable| undefined = Some(Variable::new(variable)));
        match undefined {
            Some(variable) => Err(Error::Undefined(variable)),
            None => Ok(Self { dies: deaths(program, &sets), sets }),
        }
    }

    pub(crate) fn is_live_in(&self, block: Block, variable: Variable) -> bool {
        self.sets.live_in[block].contains(variable.index())
    }
}

/// In SSA a use is exposed exactly when another block defines it, so order does not matter.
fn run_backward(program: &Program, block: Block, live: &mut Set) {
    for parameter in &program.parameters[block] {
        live.remove(parameter.index());
    }
    for operand in program.instructions_of(block).flat_map(|at| &program.operands[at]) {
        match program.variables[operand.variable].home {
            None => {}
            Some(home) if home != block => live.insert(operand.variable.index()),
            Some(_) if operand.is_use() => {}
            Some(_) => live.remove(operand.variable.index()),
        }
    }
}

fn deaths(program: &Program, sets: &LiveSets) -> Vec<bool> {
    let mut dies = program.per_operand(false);
    let mut used_later_in = program.per_variable(None);
    for block in program.blocks.indices() {
        for instruction in program.instructions_of(block).rev() {
            for (index, operand) in program.indexed_operands(instruction) {
                dies[index] = used_later_in[operand.variable] != Some(block)
                    && !sets.live_out[block].contains(operand.variable.index());
            }
            for operand in &program.operands[instruction] {
                used_later_in[operand.variable] = Some(block);
            }
        }
    }
    dies
}
