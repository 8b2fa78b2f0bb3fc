//! Chooses what to draw of a conflict graph.
//!
//! The pieces of a variable that have one register are drawn as one node. Of a large graph only the
//! nodes in the most frequent code are drawn, which are those that matter and are live together.

use exprsc_ir::BlockId;
use exprsc_regalloc::{Link, NodeIndex, Variable};
use petgraph::graph::UnGraph;
use petgraph::visit::EdgeRef;

use super::spills::{Reason, reasons};
use super::{Namer, Subject};
use crate::hash::{Map, Set};
use crate::listing::{Listing, Piece, Spill};

/// A graph with more than `FEW_NODES` is cut to `MOST_NODES`.
const FEW_NODES: usize = 26;
const MOST_NODES: usize = 18;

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
    /// Whether it has the name that was asked for.
    pub is_asked: bool,
}

type Key = (Variable, usize);

fn key(piece: &Piece) -> Key {
    (piece.variable, piece.colour)
}

/// The pieces in the order that they are worth drawing: by how often their code runs, where a
/// variable of the user's counts for more than a temporary, and the library's for little.
pub(crate) fn busiest_first(subject: &Subject, listing: &Listing) -> Vec<NodeIndex> {
    let graph = &listing.colouring.graph;
    let worth = |node: NodeIndex| {
        let frequencies = graph[node].blocks.iter().map(|&block| listing.blocks[block].frequency);
        let weight = match subject.namer(graph[node].variable.index()) {
            Namer::User => 64.0,
            Namer::Compiler if conflicts(graph, node) => 1.0,
            _ => 0.125,
        };
        (weight * frequencies.fold(0.0, f32::max), node)
    };
    let mut nodes: Vec<_> = graph.node_indices().map(worth).collect();
    nodes.sort_by(|a, b| b.0.total_cmp(&a.0));
    nodes.into_iter().map(|(_, node)| node).collect()
}

fn conflicts(graph: &UnGraph<Piece, Link>, node: NodeIndex) -> bool {
    graph.edges(node).any(|edge| *edge.weight() == Link::Conflict)
}

impl<'a> View<'a> {
    pub fn new((subject, listing): (&'a Subject, &'a Listing)) -> View<'a> {
        let pieces = &listing.colouring.graph;
        let asked: Set<_> =
            subject.asked_values().iter().map(|it| Variable::new(it.index())).collect();
        let is_in_loop = |block: usize| subject.is_in_asked_loop(BlockId::new(block));
        let is_near = |node: NodeIndex| {
            let mut around = pieces.neighbors(node).chain([node]);
            asked.is_empty() || around.any(|node| asked.contains(&pieces[node].variable))
        };
        let mut wanted = busiest_first(subject, listing);
        wanted
            .retain(|&node| pieces[node].blocks.iter().any(|&it| is_in_loop(it)) && is_near(node));
        let mut seen = Set::default();
        let mut keys: Vec<Key> = wanted.iter().map(|&node| key(&pieces[node])).collect();
        keys.retain(|&key| seen.insert(key));

        let (count, is_cut) = (keys.len(), keys.len() > FEW_NODES && !subject.selection.whole);
        let drawn = match count {
            _ if is_cut => format!("the {MOST_NODES} busiest of {count} nodes"),
            1 => "1 node".into(),
            _ => format!("{count} nodes"),
        };
        if is_cut {
            keys.truncate(MOST_NODES);
        }
        let graph = joined(pieces, &keys.into_iter().collect(), &asked);
        let in_view: Set<_> = graph.node_weights().map(|node| node.variable).collect();
        let is_told = |spill: &Spill| match asked.is_empty() {
            true => is_in_loop(spill.block) || in_view.contains(&spill.variable),
            false => asked.contains(&spill.variable),
        };
        let (reasons, caption) =
            (reasons(subject, listing, is_told), subject.caption(drawn, is_cut));
        View { subject, listing, graph, reasons, caption }
    }
}

/// The graph of the pieces with these keys, with one node for each key.
fn joined(
    pieces: &UnGraph<Piece, Link>,
    keys: &Set<Key>,
    asked: &Set<Variable>,
) -> UnGraph<Node, Link> {
    let (mut graph, mut nodes) = (UnGraph::default(), Map::default());
    for index in pieces.node_indices().filter(|&index| keys.contains(&key(&pieces[index]))) {
        let Piece { variable, colour, ordinal, .. } = pieces[index];
        let node = *nodes.entry((variable, colour)).or_insert_with(|| {
            let is_asked = asked.contains(&variable);
            graph.add_node(Node {
                variable,
                colour,
                ordinals: Vec::new(),
                conflicts: false,
                is_asked,
            })
        });
        graph[node].ordinals.push(ordinal);
        graph[node].conflicts |= conflicts(pieces, index);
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
