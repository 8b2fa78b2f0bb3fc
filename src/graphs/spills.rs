//! Says in words why variables were spilled.

use exprsc_ir::Span;
use exprsc_regalloc::{Cause, Variable};

use super::{Namer, Subject};
use crate::hash::Map;
use crate::listing::{Listing, Spill};

/// One cause at one place in the source, which inlining may have copied.
pub(crate) struct Reason {
    /// What was so of the variables, to follow "spilled".
    pub text: String,
    pub span: Span,
    /// Whether it arises only on paths that should not run.
    pub is_cold: bool,
    /// Those that it spilled, the user's first.
    pub variables: Vec<Variable>,
    frequency: f32,
}

/// The reasons for the spills that are `wanted`. Those on hot paths come first, and among them
/// those that spill the user's variables, by how often they arise.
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
            reasons.push(Reason { text, span, is_cold: block.cold, variables, frequency: 0.0 });
            reasons.len() - 1
        });
        reasons[place].variables.push(spill.variable);
        reasons[place].frequency = reasons[place].frequency.max(block.frequency);
    }
    let namer = |variable: &Variable| subject.namer(variable.index());
    reasons.iter_mut().for_each(|reason| reason.variables.sort_by_key(|it| (namer(it), *it)));
    let rank = |reason: &Reason| (reason.is_cold, namer(&reason.variables[0]) != Namer::User);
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
