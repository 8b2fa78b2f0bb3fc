//! Control-flow graphs in Graphviz's DOT language.
//!
//! Names appear only inside escaped labels, so any program gives a valid graph.

use std::fmt::Write;

use index_vec::{IndexVec, index_vec};
use petgraph::dot::{Config, Dot};
use petgraph::graph::{DiGraph, NodeIndex};

use crate::analysis::{Dominators, Predecessors, cold_blocks};
use crate::hash::Map;
use crate::text::{Line, Printer};
use crate::{BlockId, Callee, Function, FunctionId, Program, Span, Terminator};

const DEFAULTS: &str = r##"    graph [fontname=monospace fontsize=10 labeljust=l labelloc=t nodesep=0.3 ranksep=0.35]
    graph [style=rounded color="#cbd5e1" pad=0.15]
    node [shape=box style="filled,rounded" fontname=monospace fontsize=10 margin="0.12,0.06"]
    edge [arrowsize=0.7]
"##;
/// A careful layout of more boxes than this takes `dot` seconds, so it is told to hurry.
const MANY_BOXES: usize = 1000;
const HURRY: &str = "    graph [nslimit=0.1 nslimit1=0.1 mclimit=0.01 splines=false]\n";

const LEGEND: &str = r##"    label=<<table border="0" cellspacing="4" cellpadding="3"><tr>
        <td bgcolor="#dbeafe">entry</td>
        <td bgcolor="#fef3c7">head of a loop</td>
        <td bgcolor="#ede9fe">several blocks</td>
        <td bgcolor="#f4f4f5"><font color="#71717a">cold: should not run</font></td>
        </tr><tr>
        <td><font color="#15803d">──▶ then</font></td>
        <td><font color="#c2410c">──▷ else</font></td>
        <td><b>━━▶ round a loop</b></td>
        <td><font color="#1d4ed8">; the source</font></td>
    </tr></table>>
"##;
const ENTRY_BLOCK: &str = r##"fillcolor="#dbeafe" color="#1d4ed8""##;
const HEADER_BLOCK: &str = r##"fillcolor="#fef3c7" color="#a16207""##;
const HOT_BLOCK: &str = r##"fillcolor="#ffffff" color="#334155""##;
const COLD_BLOCK: &str = r##"fillcolor="#f4f4f5" color="#d4d4d8" fontcolor="#71717a""##;
const FOLDED_BLOCKS: &str = r##"fillcolor="#ede9fe" color="#7c3aed""##;
const JUMP: &str = r##"color="#334155""##;
const BRANCHES: [&str; 2] = [r##"color="#15803d""##, r##"color="#c2410c" arrowhead=empty"##];

/// Longer lines are broken, so that no box is much wider than the rest.
const COLUMNS: usize = 60;
/// A box of several blocks names this many of them, and of their callees.
const MOST_NAMES: usize = 4;

/// How much of one function to draw.
pub struct Excerpt {
    /// The function.
    pub function: FunctionId,
    /// Lines of text that go above it.
    pub caption: Vec<String>,
    /// The box that each block is in, which is named after its first block, unless it is left out.
    /// A box of several blocks only sums them up.
    pub boxes: IndexVec<BlockId, Option<BlockId>>,
}

/// Each node and edge holds its DOT attributes.
type Drawing = DiGraph<String, String>;

/// One graph that shows `functions` side by side, whole.
pub fn cfg(program: &Program, functions: impl IntoIterator<Item = FunctionId>) -> String {
    let whole = |function: FunctionId| {
        let boxes = program.functions[function].blocks.indices().map(Some).collect();
        Excerpt { function, caption: Vec::new(), boxes }
    };
    excerpts(program, &Vec::from_iter(functions.into_iter().map(whole)), &|_| None)
}

/// One graph that shows `excerpts` side by side. `quote` gives the place and the text of a span.
pub fn excerpts(program: &Program, excerpts: &[Excerpt], quote: &Quote) -> String {
    let (printer, mut drawing, mut clusters) =
        (Printer::new(program), Drawing::new(), String::new());
    for (number, excerpt) in excerpts.iter().enumerate() {
        let (function, first) = (&program.functions[excerpt.function], drawing.node_count());
        let lines = printer.listing(excerpt.function).blocks;
        Artist { function, excerpt, printer: &printer, lines, quote }.draw(&mut drawing);
        let title = format!(r#"<font point-size="14"><b>{}</b></font>"#, escape(&function.name));
        let caption = excerpt.caption.iter().map(|line| escape(line));
        let nodes: Vec<_> = (first..drawing.node_count()).map(|node| node.to_string()).collect();
        let (label, nodes) = (label([title].into_iter().chain(caption)), nodes.join(" "));
        _ = writeln!(clusters, "    subgraph cluster_{number} {{ margin=30 {label} {nodes} }}");
    }
    let config = [Config::GraphContentOnly, Config::NodeNoLabel, Config::EdgeNoLabel];
    let edge = |_, edge: petgraph::graph::EdgeReference<String>| edge.weight().clone();
    let node = |_, (_, node): (_, &String)| node.clone();
    let content = Dot::with_attr_getters(&drawing, &config, &edge, &node);
    let hurry = if drawing.node_count() > MANY_BOXES { HURRY } else { "" };
    format!("digraph cfg {{\n{DEFAULTS}{hurry}{LEGEND}{content}{clusters}}}\n")
}

/// Gives the place of a span and its text, if it has any.
pub type Quote<'a> = dyn Fn(Span) -> Option<[String; 2]> + 'a;

/// `text` as it must be written in one of Graphviz's HTML-like labels.
pub fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        match character {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            ']' => escaped += "&#93;",
            '\\' => escaped += r"\\",
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => escaped += " ",
            _ => escaped.push(character),
        }
    }
    escaped
}

struct Artist<'a> {
    function: &'a Function,
    excerpt: &'a Excerpt,
    printer: &'a Printer<'a>,
    lines: IndexVec<BlockId, Vec<Line>>,
    quote: &'a Quote<'a>,
}

impl Artist<'_> {
    fn draw(&self, drawing: &mut Drawing) {
        let (function, boxes) = (self.function, &self.excerpt.boxes);
        let (cold, predecessors) = (cold_blocks(function), Predecessors::new(function));
        let dominators = Dominators::new(function, &predecessors);
        let mut members: IndexVec<BlockId, Vec<BlockId>> = index_vec![Vec::new(); boxes.len()];
        for (block, first) in boxes.iter_enumerated().filter_map(|(id, it)| Some((id, (*it)?))) {
            members[first].push(block);
        }
        let mut nodes: Map<BlockId, NodeIndex> = Map::default();
        for (id, members) in members.iter_enumerated().filter(|(_, it)| !it.is_empty()) {
            let is_header = predecessors.of(id).iter().any(|&from| dominators.dominates(id, from));
            let style = match id {
                _ if members.len() > 1 => FOLDED_BLOCKS,
                Function::ENTRY => ENTRY_BLOCK,
                _ if cold[id] => COLD_BLOCK,
                _ if is_header => HEADER_BLOCK,
                _ => HOT_BLOCK,
            };
            let rows = if members.len() > 1 { self.summary(members) } else { self.code(id) };
            nodes.insert(id, drawing.add_node(format!("{} {style}", label(rows))));
        }
        for (id, block) in function.blocks.iter_enumerated() {
            for (index, target) in block.successors().enumerate() {
                let (Some(from), Some(to)) = (boxes[id], boxes[target]) else { continue };
                let is_folded = members[from].len() > 1;
                if is_folded && (from == to || drawing.contains_edge(nodes[&from], nodes[&to])) {
                    continue;
                }
                let kind = match block.terminator {
                    Terminator::Branch(..) if !is_folded => BRANCHES[index],
                    _ => JUMP,
                };
                // The weight keeps the hot path straight.
                let weight = match () {
                    () if cold[id] || cold[target] => "style=dashed penwidth=0.6",
                    () if dominators.dominates(target, id) => "penwidth=2.2",
                    () => "weight=8",
                };
                drawing.add_edge(nodes[&from], nodes[&to], format!("{kind} {weight}"));
            }
        }
    }

    /// A block's lines, with the source of each run of them that comes from one line.
    fn code(&self, block: BlockId) -> Vec<String> {
        let (heading, body) = self.lines[block].split_first().expect("a block has a label");
        let mut rows: Vec<_> = wrap("", &heading.text).map(|row| format!("<b>{row}</b>")).collect();
        let place = |line: &Line| (self.quote)(line.span).map(|[place, _]| place);
        for run in body.chunk_by(|a, b| place(a) == place(b)) {
            let widest = run.iter().map(|line| line.span).max_by_key(|span| span.end - span.start);
            rows.extend(widest.and_then(|span| self.comment(span)));
            rows.extend(run.iter().flat_map(|line| wrap("  ", &line.text)));
        }
        rows
    }

    /// What several blocks are, where they come from if that is one place, and what they call.
    fn summary(&self, members: &[BlockId]) -> Vec<String> {
        let blocks = listed(members.iter().map(|block| format!("b{}", block.index())).collect());
        let mut rows = vec![format!("<b>{} blocks: {blocks}</b>", members.len())];
        let lines = members.iter().flat_map(|&block| &self.lines[block][1..]);
        let mut spans: Vec<_> =
            lines.map(|line| line.span).filter(|it| it.start < it.end).collect();
        spans.dedup();
        if let [span] = spans[..] {
            rows.extend(self.comment(span));
        }
        let mut callees = Vec::new();
        for (callee, _) in members.iter().flat_map(|&block| self.function.blocks[block].calls()) {
            if let Callee::Function(id) = callee
                && !callees.contains(&self.printer.name(id).into())
            {
                callees.push(self.printer.name(id).to_owned());
            }
        }
        if !callees.is_empty() {
            rows.extend(wrap("  ", &format!("calls {}", listed(callees))));
        }
        rows
    }

    fn comment(&self, span: Span) -> Option<String> {
        let text = (self.quote)(span).filter(|_| span != self.function.span)?.join(": ");
        Some(format!(r##"<font color="#1d4ed8">  ; {}</font>"##, escape(&text)))
    }
}

fn listed(names: Vec<String>) -> String {
    let more = if names.len() > MOST_NAMES { " …" } else { "" };
    names[..names.len().min(MOST_NAMES)].join(" ") + more
}

/// The escaped rows of one line, broken after a space where there is one.
fn wrap(indent: &'static str, text: &str) -> impl Iterator<Item = String> {
    let (mut rest, mut indent) = (text, indent);
    std::iter::from_fn(move || {
        let end = match rest.char_indices().nth(COLUMNS) {
            Some((limit, _)) => rest[..limit].rfind(' ').map_or(limit, |space| space + 1),
            None => rest.len(),
        };
        let row = format!("{}{}", std::mem::replace(&mut indent, "      "), escape(&rest[..end]));
        rest = &rest[end..];
        (end > 0).then_some(row)
    })
}

/// Rows aligned left.
fn label(rows: impl IntoIterator<Item = String>) -> String {
    let rows: String = rows.into_iter().map(|row| row + r#"<br align="left"/>"#).collect();
    format!("label=<{rows}>")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_escaped_and_cold_blocks_dimmed() {
        let text = r#"function @"a\"b"() { if less(1, 2) then a else b  a: return 1  b cold: return &0 }
            function @<=() { jump a  a: jump a }  data &0 = vector()"#;
        let program = crate::text::parse(text).unwrap();
        let dot = cfg(&program, program.functions.indices());
        for part in [
            r#"<b>function @"a\\"b"()</b>"#.into(),
            "<b>function @&lt;=()</b>".into(),
            format!(r#"  return &amp;0<br align="left"/>> {COLD_BLOCK}"#),
            format!("0 -> 2 [ {} style=dashed", BRANCHES[1]),
            format!("3 -> 4 [ {JUMP} weight"),
            format!("4 -> 4 [ {JUMP} penwidth"),
        ] {
            assert!(dot.contains(&part), "{part} is not in {dot}");
        }
    }
}
