//! Passes floats instead of flonums along edges and through direct calls.
//!
//! Whoever gave a flonum now takes the float out of it first, and whoever received one makes it
//! anew. Folding then cancels each such pair, and the boxes that nothing needs are dead.

use index_vec::IndexVec;

use crate::analysis::Definitions;
use crate::optimize::local::parameters::flows;
use crate::optimize::types::{Kinds, Scope};
use crate::{
    Block, BlockId, Callee, Constant, Edge, Field, Function, FunctionId, Instruction, Operand,
    Operation, Origin, Program, Representation, Shape, Terminator, Value,
};

/// What becomes a float: which block parameters, the function's among them, and whether the result.
#[derive(Default)]
pub(crate) struct Plan {
    parameters: IndexVec<BlockId, Vec<bool>>,
    result: bool,
}

impl Plan {
    /// A flonum is unboxed only if it is computed here, or computed with; one that is merely handed
    /// on keeps its box.
    pub(crate) fn new(id: FunctionId, function: &Function, scope: &Scope) -> Plan {
        let is_flonum = |value: Value| scope.of(value.into()).is(Kinds::FLONUM);
        let all_callers_known =
            function.procedure.is_none() && function.numeric.is_none() && id != Program::ENTRY;
        let result = all_callers_known
            && scope.result.is(Kinds::FLONUM)
            && function.values.iter().any(|&value| value == Representation::Float);
        if !function
            .blocks
            .iter()
            .flat_map(|block| &block.parameters)
            .any(|&parameter| is_flonum(parameter))
        {
            return Plan { parameters: IndexVec::new(), result };
        }
        let definitions = Definitions::new(function);
        let mut worth: IndexVec<Value, bool> = function.values.iter().map(|_| false).collect();
        for instruction in function
            .instructions()
            .filter(|instruction| instruction.operation == Operation::Load(Field::Float))
        {
            instruction.operands[0]
                .value()
                .inspect(|&flonum| worth[flonum] = function.parameters().contains(&flonum));
        }
        // A caller's flonums count as computed if they go round a loop that computes with them.
        for _ in 0..2 {
            for (argument, parameter) in flows(function) {
                let is_fresh = definitions.instruction(function, argument).is_some_and(|made| {
                    made.operation == Operation::Allocate(Shape::Flonum)
                        || made.operation.callee().is_some()
                });
                worth[parameter] |= is_fresh || argument.value().is_some_and(|value| worth[value]);
                if let Some(value) =
                    argument.value().filter(|value| function.parameters().contains(value))
                {
                    worth[value] |= worth[parameter];
                }
            }
        }
        let plan = |(block, contents): (BlockId, &Block)| {
            let is_free = block != Function::ENTRY || all_callers_known;
            contents
                .parameters
                .iter()
                .map(|&parameter| is_free && worth[parameter] && is_flonum(parameter))
                .collect()
        };
        Plan { parameters: function.blocks.iter_enumerated().map(plan).collect(), result }
    }

    fn of(&self, block: BlockId) -> &[bool] {
        self.parameters.get(block).map_or(&[], |parameters| parameters)
    }
}

/// A tail call hands on its callee's result as it is, so both ends must agree on it.
pub(crate) fn reconcile_results(
    functions: &IndexVec<FunctionId, Function>,
    plans: &mut IndexVec<FunctionId, Plan>,
) {
    let mut changed = plans.iter().any(|plan| plan.result);
    while std::mem::take(&mut changed) {
        for (id, function) in functions.iter_enumerated() {
            for block in &function.blocks {
                let Terminator::TailCall(callee, _) = block.terminator else { continue };
                if plans[id].result != callee.function().is_some_and(|callee| plans[callee].result)
                {
                    [Some(id), callee.function()]
                        .into_iter()
                        .flatten()
                        .for_each(|end| plans[end].result = false);
                    changed = true;
                }
            }
        }
    }
}

/// Carries out the plans within function `id`, and says whether it changed.
pub(crate) fn unbox(
    id: FunctionId,
    function: &mut Function,
    plans: &IndexVec<FunctionId, Plan>,
) -> bool {
    let before = function.values.len();
    for block in function.blocks.indices() {
        let Block { instructions, terminator, parameters, .. } = &mut function.blocks[block];
        let (old, mut parameters) = (std::mem::take(instructions), std::mem::take(parameters));
        let mut terminator = std::mem::replace(terminator, Terminator::Unreachable);
        let origin = function.blocks[block].origin();
        let mut writer = Writer { function, block, plans };
        for (parameter, _) in
            parameters.iter_mut().zip(plans[id].of(block)).filter(|(_, unboxed)| **unboxed)
        {
            *parameter = writer.receive(*parameter, origin);
        }
        old.into_iter().for_each(|instruction| writer.instruction(instruction));
        writer.terminator(&mut terminator, &plans[id], origin);
        (function.blocks[block].parameters, function.blocks[block].terminator) =
            (parameters, terminator);
    }
    if plans[id].result {
        function.result = Representation::Float;
    }
    function.values.len() > before
}

/// Fills one block anew.
struct Writer<'a> {
    function: &'a mut Function,
    block: BlockId,
    plans: &'a IndexVec<FunctionId, Plan>,
}

impl Writer<'_> {
    fn push(&mut self, result: Value, operation: Operation, operand: Operand, origin: Origin) {
        let instruction = Instruction::new(Some(result), operation, [operand][..].into(), origin);
        self.function.blocks[self.block].instructions.push(instruction);
    }

    /// Defines `flonum` as the box of a new value, which it returns.
    fn receive(&mut self, flonum: Value, origin: Origin) -> Value {
        let float = self.function.values.push(Representation::Float);
        self.function.names.copy(flonum, float);
        self.push(flonum, Operation::Allocate(Shape::Flonum), float.into(), origin);
        float
    }

    fn give(&mut self, operands: &mut [Operand], unboxed: &[bool], origin: Origin) {
        for (operand, _) in operands.iter_mut().zip(unboxed).filter(|(_, unboxed)| **unboxed) {
            *operand = match *operand {
                Operand::Constant(Constant::Undefined) => Constant::Float(0).into(),
                flonum => {
                    let float = self.function.values.push(Representation::Float);
                    self.push(float, Operation::Load(Field::Float), flonum, origin);
                    float.into()
                }
            };
        }
    }

    fn instruction(&mut self, mut instruction: Instruction) {
        let plan = instruction
            .operation
            .callee()
            .and_then(Callee::function)
            .map(|callee| &self.plans[callee]);
        let origin = instruction.origin();
        plan.inspect(|plan| self.give(&mut instruction.operands, plan.of(Function::ENTRY), origin));
        let (place, flonum) =
            (self.function.blocks[self.block].instructions.len(), instruction.result);
        if let Some(flonum) = flonum.filter(|_| plan.is_some_and(|plan| plan.result)) {
            instruction.result = Some(self.receive(flonum, origin));
        }
        self.function.blocks[self.block].instructions.insert(place, instruction);
    }

    fn terminator(&mut self, terminator: &mut Terminator, plan: &Plan, origin: Origin) {
        match terminator {
            Terminator::Return(result) => {
                self.give(std::slice::from_mut(result), &[plan.result], origin)
            }
            Terminator::TailCall(Callee::Function(callee), arguments) => {
                self.give(arguments, self.plans[*callee].of(Function::ENTRY), origin)
            }
            Terminator::Jump(edge) => self.give(&mut edge.arguments, plan.of(edge.target), origin),
            // Only the edge itself may know that its argument is a flonum.
            Terminator::Branch(_, _, edges) => {
                for edge in edges.iter_mut().filter(|edge| plan.of(edge.target).contains(&true)) {
                    self.block =
                        self.function.blocks.push(Block::new(Terminator::Unreachable, origin));
                    self.give(&mut edge.arguments, plan.of(edge.target), origin);
                    let onward = std::mem::replace(edge, Edge::new(self.block, []));
                    self.function.blocks[self.block].cold =
                        self.function.blocks[onward.target].cold;
                    self.function.blocks[self.block].terminator = Terminator::Jump(onward);
                }
            }
            _ => {}
        }
    }
}
