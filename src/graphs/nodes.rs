//! Chooses what to draw of a conflict graph.
//!
//! The pieces of a variable that have one register are drawn as one node. Of a large graph only the
//! nodes in the most frequent code are drawn, which are those that matter and are live together.

use exprsc_ir::BlockId;
use exprsc_regalloc::{Link, NodeIndex, Variable};
use petgraph::graph::UnGraph;
use petgraph::visit::EdgeRef;

use super::spills::{Reason, reasons};
use super::{Subject, counted};
use crate::hash::{Map, Set};
use crate::listing::{Listing, Piece, Spill};

/// A graph with more than `FEW_NODES` is cut to `MOST_NODES`.
const FEW_NODES: usize = 26;
const MOST_NODES: usize = 16;
/// A named variable is worth as much as a temporary that is two loops deeper.
const NAMED_WEIGHT: f32 = 64.0;

/// What is drawn of one function.
pub(super) struct View<'a> {
    pub subject: &'a Subject<'a>,
    pub listing: &'a Listing,
    /// Its nodes are in the order of the code.
    pub graph: UnGraph<Node, Link>,
    pub reasons: Vec<Reason>,
    pub caption: Vec<String>,
}

pub(super) struct Node {
    pub variable: Variable,
    pub colour: usize,
    /// Which pieces of the variable it is.
    pub ordinals: Vec<usize>,
    /// Whether it has any conflict, drawn or not.
    pub conflicts: bool,
}

type Key = (Variable, usize);

fn key(piece: &Piece) -> Key {
    (piece.variable, piece.colour)
}

/// The pieces in the order that they are worth drawing: by how often their code runs, where one
/// with a name counts for more. One that would have no edge yet is followed by a neighbour.
pub(crate) fn busiest_first(subject: &Subject, listing: &Listing) -> Vec<NodeIndex> {
    let graph = &listing.colouring.graph;
    let worth = |piece: &Piece| {
        let frequencies = piece.blocks.iter().map(|&block| listing.blocks[block].frequency);
        let weight = if subject.is_named(piece.variable) { NAMED_WEIGHT } else { 1.0 };
        weight * frequencies.fold(0.0, f32::max)
    };
    let worths: Vec<f32> = graph.node_weights().map(worth).collect();
    let by_worth = |a: &NodeIndex, b: &NodeIndex| worths[b.index()].total_cmp(&worths[a.index()]);
    let mut nodes: Vec<_> = graph.node_indices().collect();
    nodes.sort_by(by_worth);
    let (mut order, mut taken) = (Vec::new(), Set::default());
    for node in nodes {
        let is_joined = rivals(graph, node).any(|rival| taken.contains(&rival));
        let rival = rivals(graph, node).min_by(by_worth).filter(|_| !is_joined);
        order.extend([node].into_iter().chain(rival).filter(|&it| taken.insert(it)));
    }
    order
}

/// The nodes that conflict with `node`.
fn rivals(graph: &UnGraph<Piece, Link>, node: NodeIndex) -> impl Iterator<Item = NodeIndex> {
    graph.edges(node).filter(|edge| *edge.weight() == Link::Conflict).map(|edge| edge.target())
}

impl<'a> View<'a> {
    pub fn new((subject, listing): (&'a Subject, &'a Listing)) -> View<'a> {
        let pieces = &listing.colouring.graph;
        let asked: Set<_> =
            subject.asked_values().iter().map(|it| Variable::new(it.index())).collect();
        let is_in_loop = |block: usize| subject.is_in_asked_loop(BlockId::new(block));
        let mut wanted = busiest_first(subject, listing);
        wanted.retain(|&node| pieces[node].blocks.iter().any(|&block| is_in_loop(block)));
        if !asked.is_empty() {
            wanted = around(pieces, &wanted, &asked);
        }
        let mut seen = Set::default();
        let mut keys: Vec<Key> = wanted.iter().map(|&node| key(&pieces[node])).collect();
        keys.retain(|&key| seen.insert(key));

        let (count, is_cut) = (keys.len(), keys.len() > FEW_NODES && !subject.selection.whole);
        let cut = if is_cut { format!("the {MOST_NODES} busiest of ") } else { String::new() };
        let drawn = cut + &counted(count, "node");
        if is_cut {
            keys.truncate(MOST_NODES);
        }
        let graph = joined(pieces, &keys.into_iter().collect());
        let in_view: Set<_> = graph.node_weights().map(|node| node.variable).collect();
        let is_told = |Spill { variable, block, .. }: &Spill| {
            let is_asked =
                if asked.is_empty() { is_in_loop(*block) } else { asked.contains(variable) };
            is_asked || in_view.contains(variable)
        };
        let mut reasons = reasons(subject, listing, is_told);
        reasons.sort_by_key(|reason| !reason.variables.iter().any(|it| asked.contains(it)));
        View { subject, listing, graph, reasons, caption: subject.caption(drawn, is_cut) }
    }
}

/// Those of `nodes` that are pieces of the `asked` variables, each followed by its neighbours.
fn around(
    pieces: &UnGraph<Piece, Link>,
    nodes: &[NodeIndex],
    asked: &Set<Variable>,
) -> Vec<NodeIndex> {
    let ranks: Map<NodeIndex, usize> = nodes.iter().copied().zip(0..).collect();
    let with_neighbours = |&node: &NodeIndex| {
        let mut near: Vec<_> = pieces.neighbors(node).filter(|it| ranks.contains_key(it)).collect();
        near.sort_by_key(|it| ranks[it]);
        [node].into_iter().chain(near)
    };
    let centres = nodes.iter().filter(|&&node| asked.contains(&pieces[node].variable));
    centres.flat_map(with_neighbours).collect()
}

/// The graph of the pieces with these keys, with one node for each key.
fn joined(pieces: &UnGraph<Piece, Link>, keys: &Set<Key>) -> UnGraph<Node, Link> {
    let (mut graph, mut nodes) = (UnGraph::default(), Map::default());
    for index in pieces.node_indices().filter(|&index| keys.contains(&key(&pieces[index]))) {
        let Piece { variable, colour, ordinal, .. } = pieces[index];
        let node = *nodes.entry((variable, colour)).or_insert_with(|| {
            graph.add_node(Node { variable, colour, ordinals: Vec::new(), conflicts: false })
        });
        graph[node].ordinals.push(ordinal);
        graph[node].conflicts |= rivals(pieces, index).next().is_some();
    }
    // Where two nodes have both a conflict and a move, the conflict is what counts.
    for link in [Link::Move, Link::Conflict] {
        for edge in pieces.edge_references().filter(|edge| *edge.weight() == link) {
            if let [Some(&a), Some(&b)] =
                [edge.source(), edge.target()].map(|it| nodes.get(&key(&pieces[it])))
                && a != b
            {
                graph.update_edge(a.min(b), a.max(b), link);
            }
        }
    }
    graph
}
