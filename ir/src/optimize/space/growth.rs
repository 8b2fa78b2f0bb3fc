//! Which calls may make the heap grow. During any other, it is of no account what is kept.

use exprsc_runtime::service::Effects;

use super::allocates;
use crate::hash::{Map, Set};
use crate::{Callee, FunctionId, Functions, Operand};

/// The callees that may allocate, collect or capture a continuation.
pub(in crate::optimize) struct Growth(Set<Target>);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Target {
    Function(FunctionId),
    /// Any procedure of this arity.
    Unknown(u32),
    Runtime,
}

fn target(callee: Callee, arguments: &[Operand]) -> Option<Target> {
    match callee {
        Callee::Function(function) => Some(Target::Function(function)),
        Callee::Closure | Callee::Listed => {
            Some(Target::Unknown(callee.arity(arguments.len() - 1)))
        }
        Callee::Service(service) => {
            (service.effects() >= Effects::Writes).then_some(Target::Runtime)
        }
        Callee::Foreign(_) => None,
    }
}

impl Growth {
    pub(in crate::optimize) fn new(functions: &Functions) -> Growth {
        let mut callers: Map<Target, Vec<Target>> = Map::default();
        let mut pending = vec![Target::Runtime];
        for (id, function) in functions.iter_enumerated().filter(|(_, it)| it.numeric.is_none()) {
            let own = Target::Function(id);
            if function.instructions().any(|instruction| allocates(instruction.operation)) {
                pending.push(own);
            }
            for callee in function.calls().filter_map(|(callee, given)| target(callee, given)) {
                callers.entry(callee).or_default().push(own);
            }
            let unknown = function.procedure.map(|procedure| Target::Unknown(procedure.arity));
            callers.entry(own).or_default().extend(unknown);
        }
        let mut growing = Set::default();
        while let Some(target) = pending.pop() {
            growing.insert(target);
            pending.extend(callers.remove(&target).into_iter().flatten());
        }
        Growth(growing)
    }

    pub(super) fn during(&self, callee: Callee, arguments: &[Operand]) -> bool {
        target(callee, arguments).is_some_and(|target| self.0.contains(&target))
    }
}
