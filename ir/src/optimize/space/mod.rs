//! Safety for space: an object is kept only while the rest of the computation could use it.
//!
//! A life may grow by a few instructions, but never across a *pause*: a call, or a loop that
//! allocates, during which the heap may grow without bound.

use exprsc_runtime::service::Effects;

use super::Context;
use crate::{Callee, Operation, Shape};

/// Whether an operation is a pause in itself.
pub(super) fn may_run_long(context: &Context, operation: Operation) -> bool {
    operation.callee().is_some_and(|callee| match callee {
        Callee::Function(function) => context.numerics[function].is_none(),
        Callee::Closure | Callee::Listed => true,
        Callee::Service(service) => service.effects() >= Effects::Writes,
    })
}

/// Whether an operation makes a pause of a loop around it. Numbers alone build no structure.
pub(super) fn allocates(operation: Operation) -> bool {
    match operation {
        Operation::Allocate(shape) => shape != Shape::Flonum,
        Operation::Call(Callee::Service(service)) => service.effects() == Effects::Reads,
        _ => false,
    }
}
