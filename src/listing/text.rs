//! The `liveness`, `allocation` and `asm` dumps, as rows that know their source and as plain text.

use exprsc_ir::Span;

use super::model::{Block, Edge, Listing};

/// The column at which comments start.
const COMMENTS: usize = 44;
/// The width of an instruction's bytes in a comment, which few exceed.
const ENCODING: usize = 14;

/// One line of a dump.
#[derive(Default)]
pub(crate) struct Row {
    pub text: String,
    /// Its comment, which may be empty.
    pub note: String,
    pub span: Span,
}

impl Row {
    /// Its text, its comment and a newline.
    pub fn line(&self) -> String {
        let Row { text, note, .. } = self;
        if note.is_empty() { format!("{text}\n") } else { format!("{text:<COMMENTS$} ; {note}\n") }
    }

    fn plain(text: String) -> Row {
        Row { text, ..Row::default() }
    }

    fn noted(text: String, note: String) -> Row {
        Row { text, note, ..Row::default() }
    }
}

pub(crate) fn liveness(listings: &[Listing]) -> String {
    pages(listings, liveness_rows)
}

pub(crate) fn allocation(listings: &[Listing]) -> String {
    pages(listings, allocation_rows)
}

pub(crate) fn assembly(listings: &[Listing]) -> String {
    pages(listings, assembly_rows)
}

/// The machine operations on variables, with what is live on the way into and out of each block.
pub(crate) fn liveness_rows(listing: &Listing) -> Vec<Row> {
    let mut rows = vec![Row::plain(format!("{}:", listing.name))];
    for (index, block) in listing.blocks.iter().enumerate() {
        let heading = format!("  b{index}{}:", parenthesised(&block.parameters));
        rows.push(Row::noted(heading, format!("live in: {}", list(&block.live_in))));
        for instruction in &block.instructions {
            let text = format!("    {:>3}  {}", instruction.number, instruction.text);
            rows.push(Row { span: instruction.span, ..Row::plain(text) });
        }
        if !block.edges.is_empty() {
            let edges: Vec<_> = block.edges.iter().map(edge).collect();
            let edges = format!("         to {}", edges.join(" else "));
            rows.push(Row::noted(edges, format!("live out: {}", list(&block.live_out))));
        }
    }
    rows
}

/// The same operations on registers and slots, with the allocator's moves and the stack maps.
pub(crate) fn allocation_rows(listing: &Listing) -> Vec<Row> {
    let mut rows = vec![Row::plain(format!("{}:", listing.name))];
    for (slot, variables) in listing.slots.iter().enumerate() {
        rows.push(Row::plain(format!("  ; slot{slot} holds {}", list(variables))));
    }
    for (index, block) in listing.blocks.iter().enumerate() {
        let heat =
            if block.cold { "cold".into() } else { format!("frequency {:.3}", block.frequency) };
        rows.push(Row::noted(format!("  b{index}:"), heat));
        allocated_block(block, &mut rows);
    }
    rows
}

/// The final instructions, each with its offset, its encoding and what it does.
pub(crate) fn assembly_rows(listing: &Listing) -> Vec<Row> {
    let size: usize = listing.assembly.iter().map(|line| line.bytes.len()).sum();
    let summary = format!("{size} bytes, frame {}", listing.frame_bytes);
    let mut rows = vec![Row::noted(format!("{}:", listing.name), summary)];
    for line in &listing.assembly {
        rows.extend(line.label.iter().map(|label| Row::plain(format!("{label}:"))));
        let bytes: String = line.bytes.iter().map(|byte| format!("{byte:02x}")).collect();
        let note = format!("{:04x}  {bytes:<ENCODING$}  {}", line.offset, line.purpose);
        let note = note.trim_end().to_owned();
        rows.push(Row { text: format!("    {}", line.text), note, span: line.span });
    }
    rows
}

fn allocated_block(block: &Block, rows: &mut Vec<Row>) {
    for instruction in &block.instructions {
        let span = instruction.span;
        for (step, purpose) in &instruction.moves {
            rows.push(Row { text: format!("         {step}"), note: purpose.clone(), span });
        }
        let roots = instruction.roots.as_ref().map(|roots| format!("; roots: {}", list(roots)));
        let note = instruction.text.clone() + &roots.unwrap_or_default();
        let text = format!("    {:>3}  {}", instruction.number, instruction.allocated);
        rows.push(Row { text, note, span });
    }
    for (edge, word) in
        block.edges.iter().zip(std::iter::once("to").chain(std::iter::repeat("else")))
    {
        let (after, moves) =
            (if edge.moves.is_empty() { "" } else { " after " }, edge.moves.join(", "));
        rows.push(Row::plain(format!("         {word} b{}{after}{moves}", edge.target)));
    }
}

fn edge(edge: &Edge) -> String {
    format!("b{}{}", edge.target, parenthesised(&edge.arguments))
}

fn parenthesised(names: &[String]) -> String {
    if names.is_empty() { String::new() } else { format!("({})", names.join(", ")) }
}

fn list(names: &[String]) -> String {
    if names.is_empty() { "none".into() } else { names.join(" ") }
}

/// The rows of each listing, with an empty line between listings.
fn pages(listings: &[Listing], rows: fn(&Listing) -> Vec<Row>) -> String {
    let page = |listing| rows(listing).iter().map(Row::line).collect::<String>();
    listings.iter().map(page).collect::<Vec<_>>().join("\n")
}
