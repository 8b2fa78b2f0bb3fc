//! What a pass over one function may know of the rest of the program.

use index_vec::{IndexVec, index_vec};

use crate::analysis::calls::callees;
use crate::hash::Set;
use crate::{Callee, DataId, Datum, Field, Function, FunctionId, Operation, Procedure, Program};

/// Facts that no pass over a single function makes false.
pub(crate) struct Context<'a> {
    pub(crate) data: &'a IndexVec<DataId, Datum>,
    pub(crate) procedures: IndexVec<FunctionId, Option<Procedure>>,
    effects: IndexVec<FunctionId, Effects>,
    /// The fields that some instruction stores to.
    stored: Set<Field>,
}

/// What running some code may do, besides giving a result or failing to end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Effects {
    /// Nothing: the same operands give the same result.
    Pure,
    /// It reads what may change, or makes objects, but changes nothing.
    Reads,
    Writes,
}

impl Context<'_> {
    /// The context of a program, beside its functions, which are free to be changed.
    pub(crate) fn split(
        program: &mut Program,
    ) -> (Context<'_>, &mut IndexVec<FunctionId, Function>) {
        let functions = &mut program.functions;
        let stores = functions.iter().flat_map(Function::instructions);
        let stored = stores.filter_map(|instruction| match instruction.operation {
            Operation::Store(field) => Some(field),
            _ => None,
        });
        let mut context = Context {
            data: &program.data,
            procedures: functions.iter().map(|function| function.procedure).collect(),
            effects: index_vec![Effects::Pure; functions.len()],
            stored: stored.collect(),
        };
        context.find_effects(functions);
        (context, functions)
    }

    /// Whether two loads of `field` from one object may differ. A capture is stored only before it
    /// is first loaded.
    pub(crate) fn is_mutable(&self, field: Field) -> bool {
        !matches!(field, Field::Capture(..)) && self.stored.contains(&field)
    }

    pub(crate) fn effects(&self, operation: Operation) -> Effects {
        match operation {
            Operation::Arithmetic(_) | Operation::Select(_) | Operation::Fail(_) => Effects::Pure,
            Operation::Load(field) if !self.is_mutable(field) => Effects::Pure,
            Operation::Load(_) | Operation::Allocate(_) | Operation::Call(Callee::Service(_)) => {
                Effects::Reads
            }
            Operation::Store(_) | Operation::Call(Callee::Closure) => Effects::Writes,
            Operation::Call(Callee::Function(function)) => self.effects[function],
        }
    }

    /// Gives each function the effects of its own instructions, and passes them up to its callers.
    fn find_effects(&mut self, functions: &IndexVec<FunctionId, Function>) {
        let mut callers: IndexVec<FunctionId, Vec<FunctionId>> =
            index_vec![Vec::new(); functions.len()];
        for (id, function) in functions.iter_enumerated() {
            let calls = function.calls().map(|(callee, _)| Operation::Call(callee));
            let operations =
                function.instructions().map(|instruction| instruction.operation).chain(calls);
            self.effects[id] = operations
                .map(|operation| self.effects(operation))
                .fold(Effects::Pure, Effects::max);
            callees(function).for_each(|callee| callers[callee].push(id));
        }
        let mut pending: Vec<FunctionId> = functions.indices().collect();
        while let Some(callee) = pending.pop() {
            for &caller in &callers[callee] {
                if self.effects[caller] < self.effects[callee] {
                    self.effects[caller] = self.effects[callee];
                    pending.push(caller);
                }
            }
        }
    }
}
