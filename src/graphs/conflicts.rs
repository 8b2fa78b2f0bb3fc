//! Draws conflict graphs in Graphviz's DOT language.
//!
//! Each function is a card: its spills and their causes, a ring for each connected part of its
//! graph, and the nodes that have no conflict. Every place is given, so Graphviz has only to draw.

use std::fmt::Write;

use exprsc_regalloc::{Link, NodeIndex};
use petgraph::unionfind::UnionFind;
use petgraph::visit::EdgeRef;

use super::COLUMNS;
use super::labels::{self, CHARACTER, Label};
use super::nodes::View;
use super::placement::{Pair, Placed, columns, plus, port, ring, shelves};
use crate::hash::Map;

const DEFAULTS: &str = r##"    graph [layout=nop2 outputorder=edgesfirst pad=0.15]
    graph [fontname=monospace fontsize=10 labelloc=t labeljust=l style=rounded color="#cbd5e1"]
    node [fontname=monospace fontsize=10 shape=box style="filled,rounded" color="#475569" margin=0]
    edge [color="#64748b" penwidth=0.8]
"##;
const LEGEND: &str = r##"    label=<<table border="0" cellspacing="4" cellpadding="3"><tr>
        <td bgcolor="#bfe0ff" border="1" color="#475569">a colour is a register</td>
        <td border="3" color="#dc2626">spilled</td>
        <td border="1" color="#dc2626" style="dashed">only on cold paths</td>
        </tr><tr>
        <td align="left"><font color="#475569">─── conflict: live together</font></td>
        <td align="left" colspan="2"><font color="#2563eb">- - move: free in one register</font></td>
        </tr><tr>
        <td align="left"><b>x.2</b>&#160;is another value of x</td>
        <td align="left" colspan="2"><b>v3</b>&#160;has no name in the source</td>
    </tr></table>>
"##;
const MOVE: &str = r##" style=dashed color="#2563eb" penwidth=1.5"##;

/// The space within and between cards.
const GAP: f32 = 18.0;
/// The page is about this many times as wide as it is tall.
const ASPECT: f32 = 1.3;

/// A box, by its place in its card.
struct Item {
    /// The node of the graph that it is, unless it is a remark.
    node: Option<NodeIndex>,
    label: Label,
    corner: Pair,
}

struct Card<'a> {
    view: &'a View<'a>,
    items: Vec<Item>,
    /// Where the edges of each node on a ring meet.
    ports: Map<NodeIndex, Pair>,
    size: Pair,
}

pub(super) fn draw(views: &[View]) -> String {
    let cards: Vec<Card> = views.iter().map(Card::new).collect();
    let sizes: Vec<Pair> = cards.iter().map(|card| card.size).collect();
    let area: f32 = sizes.iter().map(|[width, height]| width * height).sum();
    let tallest = sizes.iter().fold(0.0, |most, size| size[1].max(most));
    let page = columns(&sizes, tallest.max((area / ASPECT).sqrt() * 1.25), GAP);
    let mut out = format!("graph conflicts {{\n{DEFAULTS}{LEGEND}");
    for (number, (card, [left, top])) in cards.iter().zip(page.corners).enumerate() {
        // In Graphviz, `y` runs up the page.
        let at = |[x, y]: Pair| format!("{:.0},{:.0}", left + x, page.size[1] - top - y);
        card.write(number, at, &mut out);
    }
    out + "}\n"
}

impl<'a> Card<'a> {
    fn new(view: &'a View) -> Card<'a> {
        let size = [GAP + title_width(view), GAP * 1.7];
        let mut card = Card { view, items: Vec::new(), ports: Map::default(), size };
        let labelled = |nodes: &[NodeIndex]| -> Vec<_> {
            nodes.iter().map(|&node| (Some(node), labels::node(view, node))).collect()
        };
        card.add_rows(vec![(None, labels::heading(view))]);
        let (parts, lone) = parts(view);
        card.add_rings(parts.iter().map(|part| labelled(part)).collect());
        if !lone.is_empty() {
            card.add_rows(vec![(None, labels::remark("No conflicts:"))]);
            card.size[1] -= GAP * 0.7;
            card.add_rows(labelled(&lone));
        }
        card.size[0] += GAP;
        card
    }

    /// Puts boxes in rows, under all that is there.
    fn add_rows(&mut self, boxes: Vec<(Option<NodeIndex>, Label)>) {
        let (rows, origin) = (shelves(&sizes(&boxes), self.room(), GAP / 2.0), [GAP, self.size[1]]);
        self.add(boxes, &rows, origin);
    }

    fn add_rings(&mut self, parts: Vec<Vec<(Option<NodeIndex>, Label)>>) {
        let rings: Vec<Placed> = parts.iter().map(|part| ring(&sizes(part))).collect();
        let outlines: Vec<Pair> = rings.iter().map(|ring| ring.size).collect();
        let rows = shelves(&outlines, self.room(), GAP * 1.5);
        let origin = [GAP + f32::max(0.0, self.size[0] - GAP - rows.size[0]) / 2.0, self.size[1]];
        for ((part, ring), corner) in parts.into_iter().zip(rings).zip(rows.corners) {
            let origin = plus(origin, corner);
            for (at, (node, label)) in part.iter().enumerate() {
                let port = plus(plus(origin, ring.corners[at]), port(at, part.len(), label.size));
                self.ports.extend(node.map(|node| (node, port)));
            }
            self.add(part, &ring, origin);
        }
    }

    fn add(&mut self, boxes: Vec<(Option<NodeIndex>, Label)>, placed: &Placed, origin: Pair) {
        for ((node, label), &corner) in boxes.into_iter().zip(&placed.corners) {
            self.items.push(Item { node, label, corner: plus(origin, corner) });
        }
        let [right, bottom] = plus(origin, placed.size);
        self.size = [self.size[0].max(right), self.size[1].max(bottom + GAP)];
    }

    fn room(&self) -> f32 {
        f32::max(self.size[0] - GAP, COLUMNS as f32 * CHARACTER[0])
    }

    /// Writes it as a cluster. `at` spells a place in the card.
    fn write(&self, number: usize, at: impl Fn(Pair) -> String, out: &mut String) {
        let title = self.view.listing.name.replace('\\', r"\\");
        let title = title.replace('"', "\\\"").replace('&', "&amp;");
        let middle = at([GAP + title_width(self.view) / 2.0, GAP]);
        let bounds = [at([0.0, self.size[1]]), at([self.size[0], 0.0])].join(",");
        _ = writeln!(out, "    subgraph cluster_{number} {{\n        label=\"{title}\"");
        _ = writeln!(out, "        fontsize=14 lp=\"{middle}\" bb=\"{bounds}\"");
        let name = |node: NodeIndex| format!("n{number}_{}", node.index());
        for (index, Item { node, label, corner }) in self.items.iter().enumerate() {
            let name = node.map_or(format!("remark{number}_{index}"), name);
            let middle = at(plus(*corner, label.size.map(|points| points / 2.0)));
            let [width, height] = label.size.map(|points| points / 72.0);
            _ = write!(out, "        {name} [{} pos=\"{middle}\"", label.attributes);
            _ = writeln!(out, " width={width:.2} height={height:.2}]");
        }
        for edge in self.view.graph.edge_references() {
            let ends = [edge.source(), edge.target()];
            let [Some(&from), Some(&to)] = ends.map(|end| self.ports.get(&end)) else { continue };
            let style = if *edge.weight() == Link::Move { MOVE } else { "" };
            let line = [from, from, to, to].map(&at).join(" ");
            _ = writeln!(out, "        {} [pos=\"{line}\"{style}]", ends.map(name).join(" -- "));
        }
        *out += "    }\n";
    }
}

fn title_width(view: &View) -> f32 {
    view.listing.name.chars().count() as f32 * CHARACTER[0] * 1.4
}

fn sizes(boxes: &[(Option<NodeIndex>, Label)]) -> Vec<Pair> {
    boxes.iter().map(|(_, label)| label.size).collect()
}

/// The connected parts of the nodes that have conflicts, largest first, and the other nodes.
fn parts(View { graph, .. }: &View) -> (Vec<Vec<NodeIndex>>, Vec<NodeIndex>) {
    let mut sets = UnionFind::new(graph.node_count());
    for edge in graph.raw_edges().iter().map(|edge| [edge.source(), edge.target()]) {
        if edge.iter().all(|&node| graph[node].conflicts) {
            sets.union(edge[0], edge[1]);
        }
    }
    let (mut joined, lone): (Vec<_>, _) = graph.node_indices().partition(|&it| graph[it].conflicts);
    joined.sort_by_key(|&node| sets.find(node));
    let mut parts: Vec<_> = joined.chunk_by(|&a, &b| sets.equiv(a, b)).map(Vec::from).collect();
    parts.sort_by_key(|part| usize::MAX - part.len());
    (parts, lone)
}
