//! Removes the block parameters that always receive the same value.
//!
//! Draw an arrow from each argument to its parameter, and from a root to every operand that is no
//! parameter. A parameter always equals whatever dominates it in that graph, which settles cycles
//! of parameters as well.

use index_vec::{IndexVec, index_vec};

use crate::analysis::{Sources, immediate_dominators};
use crate::edit::Substitution;
use crate::hash::Map;
use crate::{Function, Operand, Value};

index_vec::define_index_type! {
    /// The root, then the parameters that may be redundant, then the other operands.
    struct Node = u32;
}

/// What a parameter receives directly, apart from other parameters.
#[derive(Clone, Copy, PartialEq)]
enum Feed {
    NoParameter,
    None,
    One(Operand),
    /// Several, so it stays, and need not burden the graph.
    Several,
}

/// Assumes blocks in reverse postorder.
pub(crate) fn remove_redundant_parameters(function: &mut Function) {
    let feeds = feeds(function);
    let is_suspect = |value: Value| matches!(feeds[value], Feed::None | Feed::One(_));
    let parameters = function.blocks.iter().flat_map(|block| &block.parameters).copied();
    let suspects: Vec<Value> = parameters.filter(|&value| is_suspect(value)).collect();
    if suspects.is_empty() {
        return;
    }
    let mut operands: IndexVec<Node, Option<Operand>> = index_vec![None];
    let root = operands.last_idx();
    let mut add = |operand: Operand| operands.push(Some(operand));
    let mut nodes: Map<Operand, Node> =
        suspects.iter().map(|&suspect| (suspect.into(), add(suspect.into()))).collect();
    let (mut order, mut arrows) = (vec![root], Vec::new());
    for (argument, parameter) in flows(function).filter(|&(_, parameter)| is_suspect(parameter)) {
        let from = *nodes.entry(argument).or_insert_with(|| {
            let node = add(argument);
            order.push(node);
            arrows.push((root, node));
            node
        });
        arrows.push((from, nodes[&parameter.into()]));
    }
    order.extend((1..=suspects.len()).map(Node::new));
    let dominators = immediate_dominators(&Sources::new(operands.len(), &arrows), &order);
    let mut substitution = Substitution::new(function);
    for (&parameter, &above) in suspects.iter().zip(&dominators.raw[1..]) {
        operands[above].inspect(|&same| substitution.insert(parameter, same));
    }
    if substitution.apply(function) {
        function.retain_parameters(|parameter| !substitution.replaces(parameter));
    }
}

/// Each argument of each edge, with its parameter.
pub(crate) fn flows(function: &Function) -> impl Iterator<Item = (Operand, Value)> {
    let edges = function.blocks.iter().flat_map(|block| block.terminator.edges());
    edges.flat_map(|edge| {
        edge.arguments.iter().copied().zip(function.blocks[edge.target].parameters.iter().copied())
    })
}

fn feeds(function: &Function) -> IndexVec<Value, Feed> {
    let mut feeds: IndexVec<Value, Feed> = index_vec![Feed::NoParameter; function.values.len()];
    for &parameter in function.blocks.iter().skip(1).flat_map(|block| &block.parameters) {
        feeds[parameter] = Feed::None;
    }
    for (argument, parameter) in flows(function) {
        if argument.value().is_none_or(|value| feeds[value] == Feed::NoParameter) {
            let is_only = feeds[parameter] == Feed::None || feeds[parameter] == Feed::One(argument);
            feeds[parameter] = if is_only { Feed::One(argument) } else { Feed::Several };
        }
    }
    feeds
}
