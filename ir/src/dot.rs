//! Control-flow graphs in Graphviz's DOT language.
//!
//! Names appear only inside escaped labels, so any program gives a valid graph.

use petgraph::dot::{Config, Dot};
use petgraph::graph::{DiGraph, NodeIndex};

use crate::analysis::cold_blocks;
use crate::text::{Line, Printer};
use crate::{Function, FunctionId, Program};

const DEFAULTS: &str = r##"    graph [nodesep=0.35 ranksep=0.35]
    node [shape=box style="filled,rounded" fontname=monospace fontsize=10 margin="0.12,0.06"]
    edge [fontname=monospace fontsize=9 arrowsize=0.7]
"##;
const ENTRY_BLOCK: &str = r##"fillcolor="#dbeafe" color="#1d4ed8""##;
const HOT_BLOCK: &str = r##"fillcolor="#ffffff" color="#334155""##;
const COLD_BLOCK: &str = r##"fillcolor="#f4f4f5" color="#d4d4d8" fontcolor="#8b8b94""##;
/// The weight keeps the hot path straight.
const HOT_EDGE: &str = r##"color="#334155" weight=8"##;
const COLD_EDGE: &str = r##"color="#b4b4bb" fontcolor="#8b8b94" style=dashed"##;

/// Longer lines are broken: Graphviz refuses a node that is tens of thousands of points wide.
const COLUMNS: usize = 100;

/// Each node and edge holds its DOT attributes.
type Drawing = DiGraph<String, String>;

/// One graph that shows `functions` side by side.
pub fn cfg(program: &Program, functions: impl IntoIterator<Item = FunctionId>) -> String {
    let printer = Printer::new(program);
    let mut drawing = Drawing::new();
    for id in functions {
        let labels = printer.listing(id).blocks.into_iter().map(|lines| label(&lines));
        draw(&mut drawing, &program.functions[id], labels);
    }
    let config = [Config::GraphContentOnly, Config::NodeNoLabel, Config::EdgeNoLabel];
    let content =
        Dot::with_attr_getters(&drawing, &config, &|_, edge| edge.weight().clone(), &|_,
                                                                                      (
            _,
            node,
        )| {
            node.clone()
        });
    format!("digraph cfg {{\n{DEFAULTS}{content}}}\n")
}

fn draw(drawing: &mut Drawing, function: &Function, labels: impl Iterator<Item = String>) {
    let (cold, first) = (cold_blocks(function), drawing.node_count());
    for (id, label) in function.blocks.indices().zip(labels) {
        let style = match id {
            Function::ENTRY => ENTRY_BLOCK,
            _ if cold[id] => COLD_BLOCK,
            _ => HOT_BLOCK,
        };
        drawing.add_node(format!("label={label} {style}"));
    }
    for (id, block) in function.blocks.iter_enumerated() {
        let branches = block.terminator.edges().len() > 1;
        let words: &[&str] = if branches { &["then", "else"] } else { &["jump"] };
        for (target, word) in block.successors().zip(words) {
            let style = if cold[id] || cold[target] { COLD_EDGE } else { HOT_EDGE };
            let [from, to] = [id, target].map(|end| NodeIndex::new(first + end.index()));
            drawing.add_edge(from, to, format!("label=\" {word} \" {style}"));
        }
    }
}

/// A block's lines, aligned left. Each is a string of its own, since one string has a size limit.
fn label(lines: &[Line]) -> String {
    let mut rows = Vec::new();
    for (index, line) in lines.iter().enumerate() {
        let mut indent = if index == 0 { "" } else { "  " };
        for piece in line.text.chars().collect::<Vec<_>>().chunks(COLUMNS) {
            let text = String::from_iter(piece);
            let text = text.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;");
            rows.push(format!("\"{indent}{text}\\l\""));
            indent = "      ";
        }
    }
    rows.join(" + ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_escaped_and_cold_blocks_dimmed() {
        let text = r#"function @"a\"b"() { if less(1, 2) then a else b  a: return 1  b cold: return &0 }
            function @<=() { jump a  a: return 1 }  data &0 = vector()"#;
        let program = crate::text::parse(text).unwrap();
        let dot = cfg(&program, program.functions.indices());
        for part in [
            r#"label="function @\"a\\\"b\"()\l""#.into(),
            format!(r#""  return &amp;0\l" {COLD_BLOCK}"#),
            format!(r#"0 -> 2 [ label=" else " {COLD_EDGE}"#),
            format!(r#"3 -> 4 [ label=" jump " {HOT_EDGE}"#),
        ] {
            assert!(dot.contains(&part), "{part} is not in {dot}");
        }
    }
}
