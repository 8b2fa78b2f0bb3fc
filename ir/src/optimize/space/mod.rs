//! Safety for space: an object is kept only while the rest of the computation could use it.
//!
//! A life may grow by a few instructions, but never across a *pause*: a call, or a loop that
//! allocates, during which the heap may grow without bound. Lowering leaves two kinds of life that
//! do, which the passes here shorten. Every other pass only has to make no new ones.

pub(super) mod captures;
pub(super) mod continuations;
pub(super) mod growth;
pub(super) mod lives;

use exprsc_runtime::service::Effects;

use super::Context;
use super::local::tidy;
use super::types::{Kinds, Type};
use crate::{Callee, Operation, Program};

/// Makes a valid program safe for space, and changes nothing else. It is for one that is not
/// [optimised](crate::optimize).
pub fn shorten_lives(program: &mut Program) {
    let growth = growth::Growth::new(&program.functions);
    let (context, functions) = Context::split(program);
    for function in functions {
        if captures::open_closures(&context, &growth, function, &|_| false) {
            tidy(function);
        }
    }
    continuations::trim_continuations(program);
}

/// Whether no value of a type is a structure. Those are left to live as long as is convenient.
pub(super) fn is_light(context: &Context, values: Type) -> bool {
    let objects = values.without(Kinds::INTEGERS.or(Kinds::FLONUM));
    objects.is_never() || objects.is_immediate() || context.only_value(objects).is_some()
}

/// Whether an operation may be a pause in itself, for all that it says of its callee.
pub(super) fn may_run_long(context: &Context, operation: Operation) -> bool {
    operation.callee().is_some_and(|callee| match callee {
        Callee::Function(function) => context.numerics[function].is_none(),
        Callee::Closure | Callee::Listed => true,
        Callee::Service(service) => service.effects() >= Effects::Writes,
        Callee::Foreign(_) => false,
    })
}

/// Whether an operation makes a pause of a loop around it. Numbers alone build no structure.
pub(super) fn allocates(operation: Operation) -> bool {
    match operation {
        Operation::Allocate(shape) => !shape.is_box(),
        Operation::Call(Callee::Service(service)) => service.effects() == Effects::Reads,
        _ => false,
    }
}
