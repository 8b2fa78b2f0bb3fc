//! The `liveness`, `allocation` and `asm` dumps.

use super::model::{Block, Edge, Listing};

/// The column at which comments start.
const COMMENTS: usize = 44;

/// The machine operations on variables, with what is live on the way into and out of each block.
pub(crate) fn liveness(listings: &[Listing]) -> String {
    pages(listings, |listing, page| {
        page.line(format!("{}:", listing.name));
        for (index, block) in listing.blocks.iter().enumerate() {
            let heading = format!("  b{index}{}:", parenthesised(&block.parameters));
            page.noted(heading, format!("live in: {}", list(&block.live_in)));
            for instruction in &block.instructions {
                page.line(format!("    {:>3}  {}", instruction.number, instruction.text));
            }
            if !block.edges.is_empty() {
                let edges: Vec<_> = block.edges.iter().map(edge).collect();
                let edges = format!("         to {}", edges.join(" else "));
                page.noted(edges, format!("live out: {}", list(&block.live_out)));
            }
        }
    })
}

/// The same operations on registers and slots, with the allocator's moves and the stack maps.
pub(crate) fn allocation(listings: &[Listing]) -> String {
    pages(listings, |listing, page| {
        page.line(format!("{}:", listing.name));
        for (slot, variables) in listing.slots.iter().enumerate() {
            page.line(format!("  ; slot{slot} holds {}", list(variables)));
        }
        for (index, block) in listing.blocks.iter().enumerate() {
            let heat = if block.cold {
                "cold".into()
            } else {
                format!("frequency {:.3}", block.frequency)
            };
            page.noted(format!("  b{index}:"), heat);
            allocated_block(block, page);
        }
    })
}

/// The final instructions, each with its offset and encoding.
pub(crate) fn assembly(listings: &[Listing]) -> String {
    pages(listings, |listing, page| {
        let size: usize = listing.assembly.iter().map(|line| line.bytes.len()).sum();
        page.noted(
            format!("{}:", listing.name),
            format!("{size} bytes, frame {}", listing.frame_bytes),
        );
        for line in &listing.assembly {
            line.label.iter().for_each(|label| page.line(format!("{label}:")));
            let bytes: String = line.bytes.iter().map(|byte| format!("{byte:02x}")).collect();
            page.noted(format!("    {}", line.text), format!("{:04x}  {bytes}", line.offset));
        }
    })
}

fn allocated_block(block: &Block, page: &mut Page) {
    for instruction in &block.instructions {
        instruction.moves.iter().for_each(|step| page.line(format!("         {step}")));
        let roots = instruction.roots.as_ref().map(|roots| format!("; roots: {}", list(roots)));
        let note = instruction.text.clone() + &roots.unwrap_or_default();
        page.noted(format!("    {:>3}  {}", instruction.number, instruction.allocated), note);
    }
    for (edge, word) in block.edges.iter().zip(["to", "else"]) {
        let moves = if edge.moves.is_empty() { "" } else { " after " };
        page.line(format!("         {word} b{}{moves}{}", edge.target, edge.moves.join(", ")));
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

struct Page(String);

impl Page {
    fn line(&mut self, text: String) {
        self.0 += &text;
        self.0.push('\n');
    }

    fn noted(&mut self, text: String, note: String) {
        self.line(format!("{text:<COMMENTS$} ; {note}"));
    }
}

/// Writes each listing, with an empty line between them.
fn pages(listings: &[Listing], write: impl Fn(&Listing, &mut Page)) -> String {
    let mut page = Page(String::new());
    for listing in listings {
        if !page.0.is_empty() {
            page.0.push('\n');
        }
        write(listing, &mut page);
    }
    page.0
}
