//! Says in words why variables were spilled.

use exprsc_ir::Span;
use exprsc_regalloc::{Cause, Variable};

use super::Subject;
use crate::hash::Map;
use crate::listing::{Listing, Spill};

/// One cause at one place in the source, which inlining may have copied.
pub(crate) struct Reason {
    /// What was so of the variables, to follow "spilled".
    pub text: String,
    pub span: Span,
    /// Whether it arises only on paths that should not run.
    pub is_cold: bool,
    /// Those that it spilled, of which the first `named` have names in the source.
    pub variables: Vec<Variable>,
    pub named: usize,
    frequency: f32,
}

/// The reasons for the spills that are `wanted`. Those on hot paths come first, and among them
/// those that spill named variables, by how often they arise.
pub(crate) fn reasons(
    subject: &Subject,
    listing: &Listing,
    wanted: impl Fn(&Spill) -> bool,
) -> Vec<Reason> {
    let (mut reasons, mut places) = (Vec::new(), Map::default());
    for spill in listing.colouring.spills.iter().filter(|spill| wanted(spill)) {
        let (block, span) = (&listing.blocks[spill.block], spill.span);
        let key = (spill.cause, span, &spill.call, block.cold);
        let place = *places.entry(key).or_insert_with(|| {
            let (text, variables) = (text(spill, block.cold), Vec::new());
            reasons.push(Reason {
                text,
                span,
                is_cold: block.cold,
                variables,
                named: 0,
                frequency: 0.0,
            });
            reasons.len() - 1
        });
        reasons[place].variables.push(spill.variable);
        reasons[place].frequency = reasons[place].frequency.max(block.frequency);
    }
    for Reason { variables, named, .. } in &mut reasons {
        variables.sort_by_key(|&variable| (!subject.is_named(variable), variable));
        *named = variables.partition_point(|&variable| subject.is_named(variable));
    }
    let rank = |reason: &Reason| (reason.is_cold, reason.named == 0);
    reasons.sort_by(|a, b| rank(a).cmp(&rank(b)).then(b.frequency.total_cmp(&a.frequency)));
    reasons
}

fn text(spill: &Spill, is_cold: bool) -> String {
    let call = spill.call.as_deref().unwrap_or("an instruction");
    let cause = match spill.cause {
        Cause::Clobbered => format!("needed after {call}, which overwrites all registers"),
        Cause::Crowded => "too few registers here, and other values are needed sooner".into(),
        Cause::Idle => "comes here in the frame, and is not needed soon enough to load".into(),
    };
    if is_cold { format!("only on a cold path: {cause}") } else { cause }
}
