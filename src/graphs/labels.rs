//! The words of a conflict graph: what its nodes say, and the account of its spills.
//!
//! All text is monospaced, so its size is known. Names appear only inside escaped labels.

use exprsc_ir::dot::escape;
use exprsc_regalloc::{NodeIndex, Variable};

use super::nodes::View;
use super::placement::Pair;
use super::spills::Reason;
use super::{counted, fill};
use crate::authorship::{place, quote};

/// The size of a character.
pub(super) const CHARACTER: Pair = [6.1, 13.0];

/// Unless the whole is asked for, only so many reasons are given, and variables for each.
const MOST_REASONS: usize = 8;
const MOST_VARIABLES: usize = 12;
/// How much is quoted of the expression that a temporary comes from, and of one that spills.
const NODE_COLUMNS: usize = 18;
const REASON_COLUMNS: usize = 60;

const SPILLED: &str = r##" color="#dc2626" penwidth=3"##;
const SPILLED_IF_COLD: &str = r##" color="#dc2626" penwidth=1.3 style="filled,rounded,dashed""##;

/// The attributes of a box, and the room that it needs.
pub(super) struct Label {
    pub attributes: String,
    pub size: Pair,
}

#[derive(Clone, Copy)]
enum Look {
    Plain,
    Faint,
    Name,
    Spilled,
    SpilledIfCold,
    Source,
}

type Row = (Look, String);

pub(super) fn node(view: &View, index: NodeIndex) -> Label {
    let (node, colouring) = (&view.graph[index], &view.listing.colouring);
    let variable = &colouring.variables[node.variable];
    let mut rows = vec![(Look::Name, variable.name.clone())];
    rows.extend(source(view, node.variable).map(|text| (Look::Source, text)));
    match (&node.ordinals[..], variable.pieces) {
        (ordinals, all) if ordinals.len() == all => {}
        ([ordinal], all) => rows.push((Look::Faint, format!("piece {ordinal} of {all}"))),
        (some, all) => rows.push((Look::Faint, format!("{} of {all} pieces", some.len()))),
    }
    let spill = variable.spill.map(|spill| &colouring.spills[spill]);
    let slot = spill.map(|spill| format!(", {}", spill.slot)).unwrap_or_default();
    rows.push((Look::Plain, format!("{}{slot}", colouring.registers[node.colour].1)));

    // Steps of the golden ratio keep any number of hues well apart.
    let hue = (0.58 + node.colour as f32 * 0.618).fract();
    let text = rows.iter().map(markup).collect::<Vec<_>>().join("<br/>");
    let mut attributes = format!("label=<{text}> fillcolor=\"{hue:.3} 0.25 1.0\"");
    let is_cold = spill.map(|spill| view.listing.blocks[spill.block].cold);
    attributes.extend(is_cold.map(|is_cold| if is_cold { SPILLED_IF_COLD } else { SPILLED }));
    let [width, height] = measure(&rows);
    Label { attributes, size: [width.max(28.0) + 14.0, height + 6.0] }
}

pub(super) fn remark(text: &str) -> Label {
    paragraph(&[(Look::Faint, text.into())])
}

/// The caption, and then the spills.
pub(super) fn heading(view: &View) -> Label {
    let mut rows: Vec<Row> = view.caption.iter().map(|line| (Look::Faint, line.clone())).collect();
    let is_whole = view.subject.selection.whole;
    // Where the user's variables are spilled on hot paths, the rest would only be noise.
    let telling = view.reasons.iter().take_while(|it| !it.is_cold && it.named > 0).count();
    let count = if is_whole { usize::MAX } else { telling.clamp(3, MOST_REASONS) };
    for reason in view.reasons.iter().take(count) {
        rows.push((Look::Plain, " ".into()));
        rows.extend(reason_rows(view, reason, is_whole));
    }
    let others = || view.reasons.iter().skip(count);
    let more: usize = others().map(|it| it.variables.len()).sum();
    let cold: usize = others().filter(|it| it.is_cold).map(|it| it.variables.len()).sum();
    if view.reasons.is_empty() {
        rows.push((Look::Faint, "No spills here.".into()));
    } else if more > 0 {
        let text = format!("--whole lists {more} more, {cold} of them spilled only on cold paths.");
        rows.extend([(Look::Plain, " ".into()), (Look::Faint, text)]);
    }
    paragraph(&rows)
}

fn reason_rows(view: &View, reason: &Reason, is_whole: bool) -> Vec<Row> {
    let (sources, variables) = (view.subject.scene.sources, &view.listing.colouring.variables);
    let name = |&variable: &Variable| match source(view, variable) {
        Some(text) => format!("{} in {text}", variables[variable].name).replace(' ', "\u{a0}"),
        None => variables[variable].name.clone(),
    };
    let count = if is_whole { usize::MAX } else { reason.named.clamp(1, MOST_VARIABLES) };
    let mut names: Vec<_> = reason.variables.iter().take(count).map(name).collect();
    let more = reason.variables.len() - names.len();
    let noun = if reason.named > count { "other value" } else { "unnamed value" };
    names.extend((more > 0).then(|| format!("and {}", counted(more, noun))));

    let look = if reason.is_cold { Look::SpilledIfCold } else { Look::Spilled };
    let names = fill(&format!("Spilled: {}", names.join(", "))).into_iter().map(|it| (look, it));
    let cause = fill(&reason.text).into_iter().map(|line| (Look::Plain, format!("  {line}")));
    let source = place(sources, reason.span).zip(quote(sources, reason.span, REASON_COLUMNS));
    let source = source.map(|(place, text)| (Look::Source, format!("  {place}: {text}")));
    names.chain(cause).chain(source).collect()
}

/// The expression that a variable comes from, if the source has no name for it.
fn source(view: &View, variable: Variable) -> Option<String> {
    let span = view.listing.colouring.variables[variable].span;
    let is_telling = !view.subject.is_named(variable) && span != view.subject.function.span;
    quote(view.subject.scene.sources, span, NODE_COLUMNS).filter(|_| is_telling)
}

fn paragraph(rows: &[Row]) -> Label {
    let size = measure(rows);
    // Graphviz keeps the width of a cell in 16 bits.
    let (width, height) = (size[0].min(60_000.0), CHARACTER[1]);
    let cell = format!(r#"<td align="left" width="{width:.0}" height="{height}">"#);
    let cells: String =
        rows.iter().map(|it| format!("<tr>{cell}{}</td></tr>", markup(it))).collect();
    let table = format!(r#"<table border="0" cellspacing="0" cellpadding="0">{cells}</table>"#);
    Label { attributes: format!("shape=none style=solid label=<{table}>"), size }
}

fn markup((look, text): &Row) -> String {
    let text = escape(text);
    match look {
        Look::Plain => text,
        Look::Faint => format!(r##"<font color="#526077">{text}</font>"##),
        Look::Name => format!("<b>{text}</b>"),
        Look::Spilled => format!(r##"<font color="#b91c1c"><b>{text}</b></font>"##),
        Look::SpilledIfCold => format!(r##"<font color="#b91c1c">{text}</font>"##),
        Look::Source => format!(r##"<font color="#1d4ed8">{text}</font>"##),
    }
}

fn measure(rows: &[Row]) -> Pair {
    let columns = rows.iter().map(|(_, text)| text.chars().count()).max().unwrap_or(0);
    [columns as f32 * CHARACTER[0], rows.len() as f32 * CHARACTER[1]]
}
