//! The conflict graph as JSON, with its spills and the steps that coloured it.

use exprsc_regalloc::{Link, Register, Step};
use petgraph::visit::EdgeRef;
use serde_json::{Value, json};

use super::stages::span;
use crate::graphs::{self, Subject};
use crate::listing::{Colouring, Listing};

pub(super) fn colouring(subject: &Subject, listing: &Listing) -> Value {
    let colouring @ Colouring { graph, spills, steps, variables, registers } = &listing.colouring;
    let named = variables.iter().filter(|it| !it.name.is_empty());
    let described = named.map(|it| {
        let slot = it.spill.map(|spill| &spills[spill].slot);
        json!([it.name, span(it.span), it.pieces, slot])
    });
    let pieces = graph.node_weights();
    let pieces =
        pieces.map(|it| json!([variables[it.variable].name, it.colour, it.ordinal, it.blocks]));
    let links = graph.edge_references();
    let links = links
        .map(|it| json!([it.source().index(), it.target().index(), *it.weight() == Link::Move]));
    let reasons = graphs::reasons(subject, listing, |_| true).into_iter().map(|reason| {
        let names: Vec<_> = reason.variables.iter().map(|&it| &variables[it].name).collect();
        json!([reason.text, span(reason.span), reason.is_cold, names])
    });
    Value::from_iter::<[(_, Value); 8]>([
        ("registers", registers.iter().map(|(_, name)| name.as_str()).collect()),
        ("variables", described.collect()),
        ("pieces", pieces.collect()),
        ("links", links.collect()),
        ("busiest", graphs::busiest_first(subject, listing).iter().map(|it| it.index()).collect()),
        ("reasons", reasons.collect()),
        ("spills", spills.iter().map(|it| variables[it.variable].name.as_str()).collect()),
        ("steps", steps.iter().filter_map(|&it| step(colouring, it)).collect()),
    ])
}

fn step(Colouring { registers, .. }: &Colouring, step: Step) -> Option<Value> {
    let colour = |register: Register| registers.iter().position(|it| it.0 == register);
    Some(match step {
        Step::Merged { node, other } => json!(["merged", node.index(), other.index()]),
        Step::KeptApart { node, other } => json!(["apart", node.index(), other.index()]),
        // A register that is never allocated is no colour to ask for.
        Step::Asked { node, register, like, granted } => {
            json!(["asked", node.index(), like.map(|it| it.index()), colour(register)?, granted])
        }
        Step::SetAside { node, neighbours, choices } => {
            json!(["aside", node.index(), neighbours, choices])
        }
        Step::Chosen { node, register, free, saves_move } => {
            json!(["chosen", node.index(), colour(register)?, free.len(), saves_move])
        }
        Step::Dissolved { node } => json!(["dissolved", node.index()]),
        Step::Uncoloured { node } => json!(["uncoloured", node.index()]),
        _ => return None,
    })
}
