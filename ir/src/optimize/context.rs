//! What a pass over one function may know of the rest of the program.

use exprsc_runtime::service::Effects;
use index_vec::{IndexVec, index_vec};

use crate::analysis::Sources;
use crate::analysis::calls::returning;
use crate::hash::Set;
use crate::{
    Block, Callee, DataId, Datum, Field, Function, FunctionId, Numeric, Operation, Procedure,
    Program, Terminator,
};

/// Facts that no pass over a single function makes false.
pub(crate) struct Context<'a> {
    pub(crate) data: &'a IndexVec<DataId, Datum>,
    pub(crate) procedures: IndexVec<FunctionId, Option<Procedure>>,
    pub(crate) library: IndexVec<FunctionId, bool>,
    pub(crate) numerics: IndexVec<FunctionId, Option<Numeric>>,
    returning: IndexVec<FunctionId, bool>,
    effects: IndexVec<FunctionId, Effects>,
    /// The most that a call of an unknown procedure can do.
    unknown: Effects,
    /// The fields that some instruction stores to.
    stored: Set<Field>,
}

impl Context<'_> {
    /// The context of a program, beside its functions, which are free to be changed.
    pub(crate) fn split(
        program: &mut Program,
    ) -> (Context<'_>, &mut IndexVec<FunctionId, Function>) {
        let functions = &mut program.functions;
        let (mut stored, mut unknown) = (Set::default(), Effects::Writes);
        for function in functions.iter() {
            function.instructions().for_each(|instruction| match instruction.operation {
                Operation::Store(field) => _ = stored.insert(field),
                Operation::Call(Callee::Service(service)) => {
                    unknown = unknown.max(service.effects())
                }
                _ => {}
            });
        }
        let mut context = Context {
            unknown,
            returning: returning(functions),
            library: functions.iter().map(|function| function.library).collect(),
            numerics: functions.iter().map(|function| function.numeric).collect(),
            data: &program.data,
            procedures: functions.iter().map(|function| function.procedure).collect(),
            effects: index_vec![Effects::Pure; functions.len()],
            stored,
        };
        context.find_effects(functions);
        (context, functions)
    }

    /// Whether two loads of `field` from one object may differ. A capture is stored only before it
    /// is first loaded.
    pub(crate) fn is_mutable(&self, field: Field) -> bool {
        match field {
            Field::Capture(..) => false,
            // Services and C write these too.
            Field::Character | Field::Byte | Field::Uniform(_) => true,
            _ => self.stored.contains(&field),
        }
    }

    /// What an operation may do, besides giving its result, raising or failing to end.
    pub(crate) fn effects(&self, operation: Operation) -> Effects {
        match operation {
            Operation::Load(field) if self.is_mutable(field) => Effects::Reads,
            Operation::Allocate(shape) if shape.is_box() => Effects::Pure,
            Operation::Allocate(_) => Effects::Reads,
            Operation::Store(_) => Effects::Writes,
            Operation::Call(Callee::Service(service)) => service.effects(),
            Operation::Call(Callee::Foreign(_)) => Effects::Writes,
            Operation::Call(Callee::Closure | Callee::Listed) => self.unknown,
            Operation::Call(Callee::Function(function)) => self.effects[function],
            _ => Effects::Pure,
        }
    }

    /// Gives each function the effects of its own instructions, and passes them up to its callers.
    /// The routines of generic arithmetic stay pure, as what they stand for is.
    fn find_effects(&mut self, functions: &IndexVec<FunctionId, Function>) {
        let mut calls: Vec<(FunctionId, FunctionId)> = Vec::new();
        for (id, function) in functions.iter_enumerated().filter(|(_, it)| it.numeric.is_none()) {
            let mut effects = Effects::Pure;
            self.each_returning(function, |operation| {
                effects = effects.max(self.effects(operation));
                calls.extend(operation.callee().and_then(Callee::function).map(|to| (id, to)));
            });
            self.effects[id] = effects;
        }
        let callers = Sources::new(functions.len(), &calls);
        let mut pending: Vec<FunctionId> = functions.indices().collect();
        while let Some(callee) = pending.pop() {
            for &caller in callers.of(callee) {
                if self.effects[caller] < self.effects[callee] {
                    self.effects[caller] = self.effects[callee];
                    pending.push(caller);
                }
            }
        }
    }

    /// Visits the operations on the paths that return. What a failure does on its way out is never
    /// seen by the code after the call.
    fn each_returning(&self, function: &Function, mut visit: impl FnMut(Operation)) {
        let is_failure = |block: &Block| match block.terminator {
            Terminator::TailCall(Callee::Function(callee), _) => {
                block.cold && !self.returning[callee]
            }
            ref terminator => block.cold && matches!(terminator, Terminator::Unreachable),
        };
        for block in function.blocks.iter().filter(|block| !is_failure(block)) {
            block.instructions.iter().for_each(|instruction| visit(instruction.operation));
            if let Terminator::TailCall(callee, _) = block.terminator {
                visit(Operation::Call(callee));
            }
        }
    }
}
