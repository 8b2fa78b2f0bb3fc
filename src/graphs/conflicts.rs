//! Draws conflict graphs in Graphviz's DOT language.
//!
//! Each function is a card: its spills and their causes, a ring for each connected part of its
//! graph, and the nodes that have no conflict. Every place is given, so Graphviz has only to draw,
//! and all text is monospaced, so its size is known. Names appear only inside escaped labels.

use std::f32::consts::TAU;
use std::fmt::Write;

use exprsc_ir::dot::escape;
use exprsc_regalloc::{Link, NodeIndex, Variable};
use petgraph::unionfind::UnionFind;
use petgraph::visit::EdgeRef;

use super::nodes::View;
use super::placement::{Pair, bearing, ring, shelves};
use super::spills::Reason;
use super::{COLUMNS, Namer, QUOTE_COLUMNS, fill};
use crate::authorship::{place, quote};

const DEFAULTS: &str = r##"    graph [layout=nop splines=line outputorder=edgesfirst pad=0.15]
    graph [fontname=monospace fontsize=10 labelloc=t labeljust=l style=rounded color="#cbd5e1"]
    node [fontname=monospace fontsize=10 shape=box style="filled,rounded" color="#475569" margin=0]
    edge [color="#64748b" penwidth=0.8]
"##;
const LEGEND: &str = r##"    label=<<table border="0" cellspacing="4" cellpadding="3"><tr>
        <td bgcolor="#d2f4d2" border="1" color="#475569">a colour is a register</td>
        <td border="3" color="#dc2626">spilled</td>
        <td><i>library's variable</i></td>
        </tr><tr>
        <td><font color="#475569">─── conflict: live together</font></td>
        <td colspan="2"><font color="#2563eb">- - move: free within one register</font></td>
    </tr><tr><td colspan="3"> </td></tr></table>>
"##;
const MOVE: &str = r##" style=dashed color="#2563eb" penwidth=1.5"##;

/// The size of a character, and the space within and between cards.
const CHARACTER: Pair = [6.1, 13.0];
const GAP: f32 = 18.0;
/// Unless the whole is asked for, a card gives this many reasons, and as many variables for each.
const MOST_REASONS: usize = 5;
const MOST_VARIABLES: usize = 12;
/// A node quotes this much of the expression that its temporary is the value of.
const NODE_COLUMNS: usize = 18;

/// A box with rows of text: a node of the graph, or a remark.
struct Item {
    name: String,
    attributes: String,
    size: Pair,
    corner: Pair,
}

struct Card {
    title: String,
    items: Vec<Item>,
    edges: Vec<String>,
    size: Pair,
}

pub(super) fn draw(views: &[View]) -> String {
    let cards: Vec<Card> = views.iter().enumerate().map(|(at, view)| card(at, view)).collect();
    let sizes: Vec<Pair> = cards.iter().map(|card| card.size).collect();
    let area: f32 = sizes.iter().map(|[width, height]| width * height).sum();
    let page = shelves(&sizes, (2.6 * area).sqrt(), GAP);
    let mut out = format!("graph conflicts {{\n{DEFAULTS}{LEGEND}");
    for (number, (card, [left, top])) in cards.iter().zip(page.corners).enumerate() {
        let (top, [width, height]) = (page.size[1] - top, card.size);
        let title = card.title.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;");
        let (middle, right) = (left + GAP + title_width(&card.title) / 2.0, left + width);
        _ = writeln!(out, "    subgraph cluster_{number} {{\n        label=\"{title}\"");
        _ = write!(
            out,
            "        fontname=\"monospace bold\" fontsize=14 lp=\"{middle:.0},{:.0}\"",
            top - GAP
        );
        _ = writeln!(out, " bb=\"{left:.0},{:.0},{right:.0},{top:.0}\"", top - height);
        for Item { name, attributes, size, corner } in &card.items {
            let (x, y) = (left + corner[0] + size[0] / 2.0, top - corner[1] - size[1] / 2.0);
            let [width, height] = size.map(|points| points / 72.0);
            _ = write!(out, "        {name} [{attributes} pos=\"{x:.0},{y:.0}\"");
            _ = writeln!(out, " width={width:.2} height={height:.2}]");
        }
        card.edges.iter().for_each(|edge| _ = writeln!(out, "        {edge}"));
        out += "    }\n";
    }
    out + "}\n"
}

fn title_width(title: &str) -> f32 {
    title.chars().count() as f32 * CHARACTER[0] * 1.4
}

fn card(number: usize, view: &View) -> Card {
    let title = view.listing.name.clone();
    let size = [title_width(&title) + GAP, GAP * 1.7];
    let mut card = Card { title, items: Vec::new(), edges: Vec::new(), size };
    let name = |node: NodeIndex| format!("n{number}_{}", node.index());
    let nodes = |part: &[NodeIndex]| part.iter().map(|&it| node(name(it), view, it)).collect();
    card.add_rows(vec![remark(format!("about{number}"), &heading(view))], 0.0);

    let (parts, lone) = parts(view);
    let mut rings: Vec<Vec<Item>> = parts.iter().map(|part| nodes(part)).collect();
    let placed: Vec<_> = rings.iter().map(|ring_| ring(&sizes(ring_))).collect();
    let outlines: Vec<Pair> = placed.iter().map(|ring| ring.size).collect();
    let width = outlines.iter().fold(COLUMNS as f32 * CHARACTER[0], |most, it| most.max(it[0]));
    let shelved = shelves(&outlines, width, GAP * 1.5);
    let indent = f32::max(0.0, card.size[0] - GAP - shelved.size[0]) / 2.0;
    for ((items, ring), [left, top]) in rings.iter_mut().zip(placed).zip(shelved.corners) {
        for (item, [x, y]) in items.iter_mut().zip(ring.corners) {
            item.corner = [indent + left + x, top + y];
        }
    }
    card.add(rings.into_iter().flatten().collect());
    if !lone.is_empty() {
        let text = [(Look::Faint, "No conflicts:".into())];
        card.add_rows(vec![remark(format!("lone{number}"), &text)], 0.0);
        card.size[1] -= GAP * 0.7;
        card.add_rows(nodes(&lone), width);
    }
    card.size[0] += GAP;

    let mut ports = vec![None; view.graph.node_count()];
    for part in &parts {
        part.iter().enumerate().for_each(|(at, it)| ports[it.index()] = Some(port(at, part.len())));
    }
    for edge in view.graph.edge_references() {
        let (a, b) = (edge.source(), edge.target());
        let (Some(tail), Some(head)) = (ports[a.index()], ports[b.index()]) else { continue };
        let style = if *edge.weight() == Link::Move { MOVE } else { "" };
        card.edges.push(format!(
            "{} -- {} [tailport={tail} headport={head}{style}]",
            name(a),
            name(b)
        ));
    }
    card
}

impl Card {
    /// Puts items, which have their places among themselves, under all that is there.
    fn add(&mut self, items: Vec<Item>) {
        let top = self.size[1];
        for mut item in items {
            item.corner = [item.corner[0] + GAP, item.corner[1] + top];
            self.size[0] = self.size[0].max(item.corner[0] + item.size[0]);
            self.size[1] = self.size[1].max(item.corner[1] + item.size[1] + GAP);
            self.items.push(item);
        }
    }

    fn add_rows(&mut self, mut items: Vec<Item>, width: f32) {
        let corners = shelves(&sizes(&items), width, GAP / 2.0).corners;
        items.iter_mut().zip(corners).for_each(|(item, corner)| item.corner = corner);
        self.add(items);
    }
}

fn sizes(items: &[Item]) -> Vec<Pair> {
    items.iter().map(|item| item.size).collect()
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

/// The side of a node that faces the middle of its ring, where its edges meet.
fn port(index: usize, count: usize) -> &'static str {
    const SIDES: [&str; 8] = ["s", "sw", "w", "nw", "n", "ne", "e", "se"];
    if count < 6 { "c" } else { SIDES[(bearing(index, count) / TAU * 8.0).round() as usize % 8] }
}

#[derive(Clone, Copy)]
enum Look {
    Plain,
    Faint,
    Name,
    LibraryName,
    Spilled,
    Source,
}

type Row = (Look, String);

fn markup((look, text): &Row) -> String {
    let text = escape(text);
    match look {
        Look::Plain => text,
        Look::Faint => format!(r##"<font color="#64748b">{text}</font>"##),
        Look::Name => format!("<b>{text}</b>"),
        Look::LibraryName => format!("<i>{text}</i>"),
        Look::Spilled => format!(r##"<font color="#b91c1c"><b>{text}</b></font>"##),
        Look::Source => format!(r##"<font color="#1d4ed8">{text}</font>"##),
    }
}

fn measure(rows: &[Row]) -> Pair {
    let columns = rows.iter().map(|(_, text)| text.chars().count()).max().unwrap_or(0);
    [columns as f32 * CHARACTER[0], rows.len() as f32 * CHARACTER[1]]
}

fn remark(name: String, rows: &[Row]) -> Item {
    let [width, height] = measure(rows);
    let cell =
        format!(r#"<td align="left" width="{:.0}" height="{}">"#, width.min(6e4), CHARACTER[1]);
    let cells: String =
        rows.iter().map(|row| format!("<tr>{cell}{}</td></tr>", markup(row))).collect();
    let table = format!(r#"<table border="0" cellspacing="0" cellpadding="0">{cells}</table>"#);
    let attributes = format!("shape=none style=solid label=<{table}>");
    Item { name, attributes, size: [width, height], corner: [0.0; 2] }
}

fn node(name: String, view: &View, index: NodeIndex) -> Item {
    let (node, colouring) = (&view.graph[index], &view.listing.colouring);
    let variable = &colouring.variables[node.variable];
    let is_library = view.subject.namer(node.variable.index()) == Namer::Library;
    let mut rows =
        vec![(if is_library { Look::LibraryName } else { Look::Name }, variable.name.clone())];
    rows.extend(meaning(view, node.variable).map(|text| (Look::Source, text)));
    if node.ordinals.len() < variable.pieces {
        let more = if node.ordinals.len() > 1 { "+" } else { "" };
        rows.push((Look::Plain, format!("piece {}{more}/{}", node.ordinals[0], variable.pieces)));
    }
    let (register, spill) = (&colouring.registers[node.colour].1, variable.spill);
    let slot = spill.map(|spill| format!(", {}", colouring.spills[spill].slot));
    rows.push((Look::Plain, format!("{register}{}", slot.unwrap_or_default())));

    // Steps of the golden ratio keep any number of hues well apart.
    let hue = (0.58 + node.colour as f32 * 0.618).fract();
    let text = rows.iter().map(markup).collect::<Vec<_>>().join("<br/>");
    let mut attributes = format!("label=<{text}> fillcolor=\"{hue:.3} 0.25 1.0\"");
    attributes.extend(spill.map(|_| r##" color="#dc2626" penwidth=3"##));
    attributes.extend(node.is_asked.then_some(" peripheries=2"));
    let [width, height] = measure(&rows);
    Item { name, attributes, size: [width.max(28.0) + 14.0, height + 6.0], corner: [0.0; 2] }
}

/// The expression that a variable comes from, if the source has no name for it.
fn meaning(view: &View, variable: Variable) -> Option<String> {
    let span = view.listing.colouring.variables[variable].span;
    let is_named = view.subject.namer(variable.index()) == Namer::User;
    quote(view.subject.scene.sources, span, NODE_COLUMNS).filter(|_| !is_named)
}

/// The caption, and then the spills.
fn heading(view: &View) -> Vec<Row> {
    let mut rows: Vec<Row> = view.caption.iter().map(|line| (Look::Faint, line.clone())).collect();
    let most = |limit| if view.subject.selection.whole { usize::MAX } else { limit };
    for reason in view.reasons.iter().take(most(MOST_REASONS)) {
        rows.push((Look::Plain, " ".into()));
        rows.extend(reason_rows(view, reason, most(MOST_VARIABLES)));
    }
    let others = view.reasons.iter().skip(most(MOST_REASONS));
    let count = |is_cold| {
        others.clone().filter(move |it| it.is_cold == is_cold).map(|it| it.variables.len()).sum()
    };
    let ending = match [false, true].map(count) {
        _ if view.reasons.is_empty() => "Nothing here is spilled.".into(),
        [0, 0] => return rows,
        [hot, cold] => {
            format!("{} more spilled, {cold} of them only on cold paths: see --whole.", hot + cold)
        }
    };
    rows.push((Look::Faint, ending));
    rows
}

fn reason_rows(view: &View, reason: &Reason, most: usize) -> Vec<Row> {
    let (sources, variables) = (view.subject.scene.sources, &view.listing.colouring.variables);
    let name = |&variable: &Variable| match meaning(view, variable) {
        Some(text) => {
            format!("{}\u{a0}=\u{a0}{}", variables[variable].name, text.replace(' ', "\u{a0}"))
        }
        None => variables[variable].name.clone(),
    };
    let mut names: Vec<_> = reason.variables.iter().take(most).map(name).collect();
    names.extend(
        (reason.variables.len() > most)
            .then(|| format!("and {} more", reason.variables.len() - most)),
    );
    let names = fill(&format!("Spilled: {}", names.join(", "))).into_iter();
    let cause = fill(&reason.text).into_iter().map(|line| (Look::Plain, format!("  {line}")));
    let source = place(sources, reason.span).zip(quote(sources, reason.span, QUOTE_COLUMNS + 12));
    let source = source.map(|(place, text)| (Look::Source, format!("  {place}: {text}")));
    names.map(|line| (Look::Spilled, line)).chain(cause).chain(source).collect()
}
