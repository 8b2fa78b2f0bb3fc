//! Which functions name which.

use index_vec::{IndexVec, index_vec};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::cold_blocks;
use crate::{
    Block, Callee, Constant, Field, Function, FunctionId, Functions, Operand, Operation, Shape,
    Terminator,
};

/// Strongly connected groups of functions, each after those that it calls or makes procedures of.
pub(crate) fn bottom_up(functions: &Functions) -> Vec<Vec<FunctionId>> {
    let mut graph = DiGraph::<(), ()>::with_capacity(functions.len(), 4 * functions.len());
    let nodes: Vec<NodeIndex> = functions.iter().map(|_| graph.add_node(())).collect();
    for (&from, function) in nodes.iter().zip(functions) {
        each_name(function, |to, _| _ = graph.add_edge(from, nodes[to.index()], ()));
    }
    let ids =
        |group: Vec<NodeIndex>| group.iter().map(|node| FunctionId::new(node.index())).collect();
    kosaraju_scc(&graph).into_iter().map(ids).collect()
}

/// The functions that `function` calls directly, once for each call.
pub fn callees(function: &Function) -> impl Iterator<Item = FunctionId> {
    function.calls().map(|(callee, _)| callee).filter_map(Callee::function)
}

/// Gives `visit` each function that `function` names, and whether it is named as a procedure.
pub(crate) fn each_name(function: &Function, mut visit: impl FnMut(FunctionId, bool)) {
    for block in &function.blocks {
        let callees = block.calls().filter_map(|(callee, _)| callee.function());
        callees.for_each(|callee| visit(callee, false));
        procedures(block).for_each(|code| visit(code, true));
    }
}

/// The functions that `block` calls or uses as procedures.
pub(crate) fn named_by(block: &Block) -> impl Iterator<Item = FunctionId> {
    block.calls().filter_map(|(callee, _)| callee.function()).chain(procedures(block))
}

/// The functions that the hot blocks of `function` call or use as procedures.
pub(crate) fn hot_names(function: &Function) -> impl Iterator<Item = FunctionId> {
    let hot = function.blocks.iter().zip(cold_blocks(function)).filter(|&(_, cold)| !cold);
    hot.flat_map(|(block, _)| named_by(block))
}

/// The functions whose procedure values `block` makes, names or looks into.
pub fn procedures(block: &Block) -> impl Iterator<Item = FunctionId> {
    let closures =
        block.instructions.iter().filter_map(|instruction| match instruction.operation {
            Operation::Allocate(Shape::Closure(code))
            | Operation::Load(Field::Capture(code, _))
            | Operation::Store(Field::Capture(code, _)) => Some(code),
            _ => None,
        });
    let constants = block.uses().filter_map(|operand| match operand {
        Operand::Constant(Constant::Procedure(code)) => Some(code),
        _ => None,
    });
    closures.chain(constants)
}

/// Which functions may return. Any call through a procedure value may.
pub(crate) fn returning(functions: &IndexVec<FunctionId, Function>) -> IndexVec<FunctionId, bool> {
    let mut tail_callers: IndexVec<FunctionId, Vec<FunctionId>> =
        index_vec![Vec::new(); functions.len()];
    let mut pending = Vec::new();
    for (id, function) in functions.iter_enumerated() {
        for block in &function.blocks {
            match block.terminator {
                Terminator::TailCall(Callee::Function(callee), _) => tail_callers[callee].push(id),
                Terminator::TailCall(..) | Terminator::Return(_) => pending.push(id),
                _ => {}
            }
        }
    }
    let mut returning: IndexVec<FunctionId, bool> = index_vec![false; functions.len()];
    while let Some(id) = pending.pop() {
        if !std::mem::replace(&mut returning[id], true) {
            pending.extend(&tail_callers[id]);
        }
    }
    returning
}
