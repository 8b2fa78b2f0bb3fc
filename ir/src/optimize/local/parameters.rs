//! Removes the block parameters that always receive the same value.
//!
//! Draw an arrow from each argument to its parameter, and from a root to every operand that is no
//! parameter. A parameter always equals whatever dominates it in that graph, which settles cycles
//! of parameters as well.

use index_vec::{IndexVec, index_vec};
use petgraph::algo::dominators::simple_fast;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::edit::Substitution;
use crate::hash::Map;
use crate::{Function, Operand, Value};

/// What a parameter receives directly, apart from other parameters.
#[derive(Clone, Copy, PartialEq)]
enum Sources {
    NoParameter,
    None,
    One(Operand),
    /// Several, so it stays, and need not burden the graph.
    Several,
}

pub(crate) fn remove_redundant_parameters(function: &mut Function) {
    let sources = sources(function);
    let is_suspect = |value: Value| matches!(sources[value], Sources::None | Sources::One(_));
    let mut graph = DiGraph::<Option<Operand>, ()>::new();
    let root = graph.add_node(None);
    let mut nodes: Map<Operand, NodeIndex> = Map::default();
    for (argument, parameter) in flows(function).filter(|&(_, parameter)| is_suspect(parameter)) {
        let [from, to] = [argument, parameter.into()].map(|operand| {
            *nodes.entry(operand).or_insert_with(|| {
                let node = graph.add_node(Some(operand));
                if !operand.value().is_some_and(is_suspect) {
                    graph.add_edge(root, node, ());
                }
                node
            })
        });
        graph.add_edge(from, to, ());
    }
    if nodes.is_empty() {
        return;
    }
    let dominators = simple_fast(&graph, root);
    let mut substitution = Substitution::new(function);
    for &parameter in function.blocks.iter().flat_map(|block| &block.parameters) {
        let above =
            nodes.get(&parameter.into()).and_then(|&node| dominators.immediate_dominator(node));
        if let Some(same) = above.and_then(|node| graph[node]) {
            substitution.insert(parameter, same);
        }
    }
    function.retain_parameters(|parameter| !substitution.replaces(parameter));
    substitution.apply(function);
}

/// Each argument of each edge, with its parameter.
pub(crate) fn flows(function: &Function) -> impl Iterator<Item = (Operand, Value)> {
    let edges = function.blocks.iter().flat_map(|block| block.terminator.edges());
    edges.flat_map(|edge| {
        edge.arguments.iter().copied().zip(function.blocks[edge.target].parameters.iter().copied())
    })
}

fn sources(function: &Function) -> IndexVec<Value, Sources> {
    let mut sources: IndexVec<Value, Sources> =
        index_vec![Sources::NoParameter; function.values.len()];
    for &parameter in function.blocks.iter().skip(1).flat_map(|block| &block.parameters) {
        sources[parameter] = Sources::None;
    }
    for (argument, parameter) in flows(function) {
        if argument.value().is_none_or(|value| sources[value] == Sources::NoParameter) {
            let is_only =
                sources[parameter] == Sources::None || sources[parameter] == Sources::One(argument);
            sources[parameter] = if is_only { Sources::One(argument) } else { Sources::Several };
        }
    }
    sources
}
