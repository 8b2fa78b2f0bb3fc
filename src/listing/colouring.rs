//! The conflict graph of a function, its spills and the steps that coloured it, with names.

use exprsc_ir::{Callee, Span};
use exprsc_regalloc::{self as regalloc, Cause, Function as _, Link, Location, Register, Role};
use exprsc_regalloc::{Step, Variable};
use index_vec::{IndexVec, index_vec};
use petgraph::graph::UnGraph;

use super::notation::Notation;
use crate::backend::{Operation, Symbol, Trace};

pub(crate) struct Colouring {
    pub graph: UnGraph<Piece, Link>,
    /// In the order of the code.
    pub spills: Vec<Spill>,
    pub steps: Vec<Step>,
    /// The first variables are the values of the SSA function, under the same numbers.
    pub variables: IndexVec<Variable, Definition>,
    /// The registers that can be allocated. The place of each here is its colour.
    pub registers: Vec<(Register, String)>,
}

/// Part of a variable's stay in a register.
pub(crate) struct Piece {
    pub variable: Variable,
    pub colour: usize,
    /// Its place among the pieces of its variable, from 1.
    pub ordinal: usize,
    pub blocks: Vec<usize>,
}

#[derive(Clone, Default)]
pub(crate) struct Definition {
    pub name: String,
    /// The source of the instruction that computes it. A parameter and a constant have none.
    pub span: Span,
    pub pieces: usize,
    /// Its place among the spills.
    pub spill: Option<usize>,
}

pub(crate) struct Spill {
    pub variable: Variable,
    pub slot: String,
    pub cause: Cause,
    /// Where that cause is.
    pub block: usize,
    pub span: Span,
    /// The call that is made there, if one is, in words.
    pub call: Option<String>,
}

impl Colouring {
    pub(super) fn new(trace: &Trace, notation: &Notation) -> Colouring {
        let (explanation, processor) = (&trace.explanation, notation.processor);
        let registers = [processor.allocatable, processor.float_allocatable].concat();
        let mut registers: Vec<_> =
            registers.iter().map(|&it| (it, notation.register(it))).collect();
        let mut variables = definitions(trace, notation);
        let piece = |index: regalloc::NodeIndex, node: &regalloc::Node| {
            variables[node.variable].pieces += 1;
            // An instruction may demand a register that is not otherwise allocated.
            let colour =
                registers.iter().position(|it| it.0 == node.register).unwrap_or_else(|| {
                    registers.push((node.register, notation.register(node.register)));
                    registers.len() - 1
                });
            Piece {
                variable: node.variable,
                colour,
                ordinal: variables[node.variable].pieces,
                blocks: explanation.extents[index.index()].iter().map(|it| it.index()).collect(),
            }
        };
        Colouring {
            graph: explanation.conflicts.map(piece, |_, &link| link),
            spills: spills(trace, notation),
            steps: explanation.steps.clone(),
            variables,
            registers,
        }
    }
}

fn definitions(trace: &Trace, notation: &Notation) -> IndexVec<Variable, Definition> {
    let Trace { function, explanation, .. } = trace;
    let mut variables = index_vec![Definition::default(); function.kinds.len()];
    for (id, instruction) in function.instructions.iter_enumerated() {
        let results = function.operands(id).iter().filter(|operand| operand.role != Role::Use);
        for result in results.filter(|_| !matches!(instruction.operation, Operation::Enter)) {
            variables[result.variable] =
                Definition { span: instruction.origin.span, ..Default::default() };
        }
    }
    for (index, spill) in explanation.spills.iter().enumerate() {
        variables[spill.variable].spill = Some(index);
    }
    let spilled = explanation.spills.iter().map(|spill| spill.variable);
    for variable in explanation.conflicts.node_weights().map(|node| node.variable).chain(spilled) {
        variables[variable].name = notation.variable(variable);
    }
    variables
}

fn spills(Trace { function, explanation, .. }: &Trace, notation: &Notation) -> Vec<Spill> {
    let mut blocks = vec![0; function.instructions.len()];
    for (index, block) in function.blocks.iter().enumerate() {
        blocks[block.instructions.clone()].fill(index);
    }
    let spill = |&regalloc::Spill { variable, slot, at, cause }: &regalloc::Spill| Spill {
        variable,
        slot: notation.location(Location::Slot(slot)),
        cause,
        block: blocks[at.index()],
        span: function.instructions[at].origin.span,
        call: match function.instructions[at].operation {
            Operation::Call(Callee::Function(id)) => {
                Some(format!("a call here (to @{})", notation.names.symbol(Symbol::Function(id))))
            }
            Operation::Call(Callee::Service(it)) => Some(format!("a call here (to {})", it.name())),
            Operation::Call(_) => Some("a call here".into()),
            _ => None,
        },
    };
    explanation.spills.iter().map(spill).collect()
}
