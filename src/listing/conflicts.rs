//! Draws conflict graphs in Graphviz's DOT language.
//!
//! A node is filled with the colour of its register, and has a double outline if its variable is
//! also spilled. A conflict is a solid line, and a move a dashed blue one. Names appear only inside
//! escaped labels, so any program gives a valid graph.

use std::fmt::Write;

use exprsc_regalloc::Link;
use petgraph::visit::EdgeRef;

use super::model::{Listing, Stay};

const DEFAULTS: &str = r##"    graph [fontname=monospace fontsize=12 style=rounded color="#cbd5e1" nodesep=0.25 ranksep=0.3]
    node [fontname=monospace fontsize=10 style=filled color="#334155" margin=0.02 width=0.6]
    edge [color="#64748b"]
"##;
const MOVE: &str = r##" [style=dashed color="#2563eb"]"##;

/// One graph, with a cluster for each function.
pub(crate) fn conflicts(listings: &[Listing]) -> String {
    let clusters: String = listings.iter().enumerate().map(cluster).collect();
    format!("graph conflicts {{\n{DEFAULTS}{clusters}}}\n")
}

fn cluster((number, listing): (usize, &Listing)) -> String {
    let mut out = format!("    subgraph cluster_{number} {{\n");
    _ = writeln!(out, "        label=\"{}\"", escape(&listing.name));
    for (index, stay) in listing.conflicts.node_weights().enumerate() {
        _ = writeln!(out, "        n{number}_{index} [{}]", attributes(stay));
    }
    // Graphviz leaves out a cluster that is empty.
    if listing.conflicts.node_count() == 0 {
        _ = writeln!(out, "        n{number}_0 [label=\"no variables\" shape=plain style=solid]");
    }
    for edge in listing.conflicts.edge_references() {
        let [from, to] = [edge.source().index(), edge.target().index()];
        let style = if *edge.weight() == Link::Move { MOVE } else { "" };
        _ = writeln!(
            out,
            "        n{number}_{} -- n{number}_{}{style}",
            from.min(to),
            from.max(to)
        );
    }
    out + "    }\n"
}

fn attributes(stay: &Stay) -> String {
    // Steps of the golden ratio keep any number of hues well apart.
    let hue = (stay.colour as f32 * 0.618).fract();
    let outlines = if stay.spilled { 2 } else { 1 };
    let label = format!("{}\\n{}", escape(&stay.variable), stay.register);
    format!("label=\"{label}\" fillcolor=\"{hue:.3} 0.3 1.0\" peripheries={outlines}")
}

fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
