//! The stages from SSA onwards as JSON. What is repeated for every instruction is a tuple, which
//! keeps the page small.

use exprsc_ir::analysis::{LoopId, cold_blocks};
use exprsc_ir::text::{Line, Printer};
use exprsc_ir::{FunctionId, Program, Span};
use serde_json::{Value, json};

use super::colouring::colouring;
use crate::graphs::{self, Subject};
use crate::listing::{self, Listing, Row};

/// An empty span is no place, and is null.
pub(super) fn span(Span { start, end }: Span) -> Value {
    if start < end { json!([start, end]) } else { Value::Null }
}

/// The blocks of a function.
pub(super) fn graph(program: &Program, printer: &Printer, id: FunctionId) -> Value {
    let function = &program.functions[id];
    let cold = cold_blocks(function);
    let block = |(id, lines): (_, &Vec<Line>)| {
        let lines: Value = lines.iter().map(|line| json!([line.text, span(line.span)])).collect();
        let block: &exprsc_ir::Block = &function.blocks[id];
        let successors: Value = block.successors().map(|next| next.index()).collect();
        Value::Array(vec![lines, successors, Value::Bool(cold[id])])
    };
    printer.listing(id).blocks.iter_enumerated().map(block).collect()
}

/// The loops of a function, and the boxes in which its blocks are drawn.
pub(super) fn outline(subject: &Subject) -> Value {
    let header = |id: LoopId| subject.loops.loops[id].header.index();
    let loops = subject.loop_headers().into_iter().map(|(id, place)| {
        json!([header(id), subject.loops.loops[id].parent.map(header), span(place)])
    });
    let blocks = subject.function.blocks.indices();
    Value::from_iter::<[(_, Value); 3]>([
        ("loops", loops.collect()),
        ("around", blocks.map(|block| subject.loops.around(block).map(header)).collect()),
        (
            "boxes",
            graphs::outline(subject).iter().map(|first| first.map(|it| it.index())).collect(),
        ),
    ])
}

pub(super) fn bytecode(listing: Vec<Row>) -> Value {
    Value::from_iter([("bytecode", rows(listing))])
}

/// All that a native back end did with a function.
pub(super) fn native(subject: &Subject, listing: &Listing) -> Value {
    Value::from_iter([
        ("liveness", rows(listing::liveness_rows(listing))),
        ("allocation", rows(listing::allocation_rows(listing))),
        ("asm", rows(listing::assembly_rows(listing))),
        ("operations", operations(listing)),
        ("ranges", ranges(listing)),
        ("colouring", colouring(subject, listing)),
        ("slots", json!(listing.slots)),
        ("frameBytes", json!(listing.frame_bytes)),
    ])
}

fn rows(rows: Vec<Row>) -> Value {
    rows.into_iter().map(|row| json!([row.text, span(row.span), row.note])).collect()
}

fn operations(listing: &Listing) -> Value {
    let blocks = listing.blocks.iter().enumerate();
    let operations =
        blocks.flat_map(|(block, it)| it.instructions.iter().map(move |it| (block, it)));
    let row = |(block, it): (usize, &listing::Instruction)| {
        json!([it.text, span(it.span), it.number, block, it.roots])
    };
    operations.map(row).collect()
}

fn ranges(listing: &Listing) -> Value {
    let ranges = listing.ranges.iter();
    ranges
        .map(|it| json!([it.variable, it.location, it.instructions.start, it.instructions.end]))
        .collect()
}
