//! Chooses where floats are to be passed instead of flonums, and words instead of the integers that
//! fit them: along edges, and through direct calls.

use index_vec::IndexVec;

use super::storage::Storage;
use crate::analysis::{Definition, Definitions};
use crate::optimize::Context;
use crate::optimize::local::parameters::flows;
use crate::optimize::types::{Inference, Kinds, Scope, Type};
use crate::{
    Block, BlockId, Field, Function, FunctionId, Functions, Instruction, Operand, Operation,
    Program, Representation, Shape, Terminator, Value,
};

/// Which block parameters become raw, the function's among them, and whether the result does. Each
/// has the shape of the box that it loses.
#[derive(Default)]
pub(crate) struct Plan {
    parameters: IndexVec<BlockId, Vec<Option<Shape>>>,
    pub(super) result: Option<Shape>,
}

/// Whether `function` computes with numbers that would need boxes.
pub(crate) fn has_raw_numbers(function: &Function) -> bool {
    let boxes = |instruction: &Instruction| instruction.operation.boxed().is_some();
    function.values.raw.contains(&Representation::Float)
        || (function.values.raw.contains(&Representation::Word)
            && function.instructions().any(boxes))
}

/// The box that can hold all the values of a type, if some may need one.
pub(super) fn box_for(values: Type) -> Option<Shape> {
    let is_unsigned = values.is_unsigned() && values.may_be(Kinds::BIGNUM);
    values.is(Kinds::FLONUM).then_some(Shape::Flonum).or(is_unsigned.then_some(Shape::Unsigned))
}

/// The plan of each function.
pub(crate) fn plan(
    context: &Context,
    functions: &Functions,
    inference: &Inference,
    storage: &Storage,
) -> IndexVec<FunctionId, Plan> {
    let plan = |(id, function): (FunctionId, _)| {
        let scope = inference.solution(context, id, function)?.scope(context, function);
        Some(Plan::new(id, function, &scope, storage))
    };
    let mut plans =
        functions.iter_enumerated().map(|each| plan(each).unwrap_or_default()).collect();
    reconcile_results(functions, &mut plans);
    plans
}

impl Plan {
    /// A number is unboxed only if it is computed here, or computed with; one that is merely handed
    /// on keeps its box.
    fn new(id: FunctionId, function: &Function, scope: &Scope, storage: &Storage) -> Plan {
        let box_of = |value: Value| box_for(scope.of(value.into()));
        let all_callers_known =
            function.procedure.is_none() && function.numeric.is_none() && id != Program::ENTRY;
        let result = box_for(scope.result).filter(|shape| {
            all_callers_known && function.values.raw.contains(&shape.field(0).representation())
        });
        let mut parameters = function.blocks.iter().flat_map(|block| &block.parameters);
        if !parameters.any(|&parameter| box_of(parameter).is_some()) {
            return Plan { parameters: IndexVec::new(), result };
        }
        let definitions = Definitions::new(function);
        let is_fresh = |argument: Operand| match argument.value().map(|value| definitions.of(value))
        {
            Some(Definition::Instruction(block, index)) => {
                let made = &function.blocks[block].instructions[index as usize];
                made.operation.boxed().is_some()
                    || made.operation.callee().is_some()
                    || storage.of(id, (block, index as usize), made).is_some()
            }
            _ => false,
        };
        let mut worth: IndexVec<Value, bool> = function.values.iter().map(|_| false).collect();
        for instruction in function.instructions() {
            if let Operation::Load(Field::Float | Field::Unsigned) = instruction.operation
                && let Operand::Value(number) = instruction.operands[0]
            {
                worth[number] = function.parameters().contains(&number);
            }
        }
        // A caller's numbers count as computed if they go round a loop that computes with them.
        for _ in 0..2 {
            for (argument, parameter) in flows(function) {
                worth[parameter] |=
                    is_fresh(argument) || argument.value().is_some_and(|value| worth[value]);
                if let Some(value) =
                    argument.value().filter(|value| function.parameters().contains(value))
                {
                    worth[value] |= worth[parameter];
                }
            }
        }
        let plan = |(block, contents): (BlockId, &Block)| {
            let is_free = block != Function::ENTRY || all_callers_known;
            let parameters = contents.parameters.iter();
            parameters.map(|&it| box_of(it).filter(|_| is_free && worth[it])).collect()
        };
        Plan { parameters: function.blocks.iter_enumerated().map(plan).collect(), result }
    }

    pub(super) fn of(&self, block: BlockId) -> &[Option<Shape>] {
        self.parameters.get(block).map_or(&[], |parameters| parameters)
    }
}

/// A tail call hands on its callee's result as it is, so both ends must agree on it. One of a
/// routine of arithmetic, which takes little stack, can become an ordinary call instead.
fn reconcile_results(functions: &Functions, plans: &mut IndexVec<FunctionId, Plan>) {
    let mut changed = plans.iter().any(|plan| plan.result.is_some());
    while std::mem::take(&mut changed) {
        for (id, function) in functions.iter_enumerated() {
            for block in &function.blocks {
                let Terminator::TailCall(callee, _) = block.terminator else { continue };
                let callee = callee.function();
                if plans[id].result != callee.and_then(|callee| plans[callee].result)
                    && callee.is_none_or(|callee| functions[callee].numeric.is_none())
                {
                    [Some(id), callee]
                        .into_iter()
                        .flatten()
                        .for_each(|end| plans[end].result = None);
                    changed = true;
                }
            }
        }
    }
}
