//! Draws conflict graphs in Graphviz's DOT language.
//!
//! A node is filled with the colour of its register, and has a double outline if its variable is
//! also spilled. A conflict is a solid line, and a move a dashed blue one.

use exprsc_regalloc::Link;
use petgraph::dot::{Config, Dot};
use petgraph::graph::UnGraph;
use petgraph::visit::EdgeRef;

use super::model::{Listing, Stay};

const STYLE: &str = "    layout=neato; overlap=false; splines=true; pack=24; sep=\"+8\"
    node [fontname=\"Helvetica\", fontsize=11, style=filled]
";

enum Node<'a> {
    Title(&'a str),
    Stay(&'a Stay),
}

/// One graph, in which each function is a connected part with its name on it.
pub(crate) fn conflicts(listings: &[Listing]) -> String {
    let mut graph = UnGraph::new_undirected();
    for listing in listings {
        let title = graph.add_node(Node::Title(&listing.name));
        let nodes: Vec<_> =
            listing.conflicts.node_weights().map(|stay| graph.add_node(Node::Stay(stay))).collect();
        for edge in listing.conflicts.edge_references() {
            graph.add_edge(
                nodes[edge.source().index()],
                nodes[edge.target().index()],
                Some(*edge.weight()),
            );
        }
        // An unseen edge to each component keeps it beside its function's name.
        for component in petgraph::algo::kosaraju_scc(&listing.conflicts) {
            graph.add_edge(title, nodes[component[0].index()], None);
        }
    }
    let configuration = [Config::NodeNoLabel, Config::EdgeNoLabel, Config::GraphContentOnly];
    let dot = Dot::with_attr_getters(
        &graph,
        &configuration,
        &|_, edge| edge_style(*edge.weight()).into(),
        &|_, (_, node)| node_style(node),
    );
    let body = std::fmt::from_fn(|out| dot.graph_fmt(out, |_, _| Ok(()), |_, _| Ok(())));
    format!("graph conflicts {{\n{STYLE}{body}}}\n")
}

fn edge_style(link: Option<Link>) -> &'static str {
    match link {
        Some(Link::Conflict) => "color=\"#555555\"",
        Some(Link::Move) => "style=dashed, color=\"#1f6fd0\"",
        None => "style=invis",
    }
}

fn node_style(node: &Node) -> String {
    match node {
        Node::Title(name) => {
            format!("label=\"{}\", shape=plaintext, style=solid, fontsize=16", escape(name))
        }
        Node::Stay(stay) => {
            // Steps of the golden ratio keep any number of hues well apart.
            let hue = (stay.colour as f32 * 0.618).fract();
            let (spilled, outlines) = if stay.spilled { (", spilled", 2) } else { ("", 1) };
            let label = format!("{}\\n{}{spilled}", escape(&stay.variable), stay.register);
            format!("label=\"{label}\", fillcolor=\"{hue:.3} 0.35 1.0\", peripheries={outlines}")
        }
    }
}

fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
