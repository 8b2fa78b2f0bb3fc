//! Fills a function's blocks anew, with numbers raw where the plans say so.
//!
//! Whoever gave a box now takes the raw number out of it first, and whoever received one makes it
//! anew. Folding then cancels each such pair, and the boxes that nothing needs are dead.

use exprsc_runtime::service::Service;
use index_vec::IndexVec;

use super::storage::{Spot, Storage};
use super::unbox::Plan;
use crate::{
    Block, BlockId, Callee, Condition, Constant, Edge, Element, Field, Function, FunctionId,
    Instruction, Kind, Operand, Operands, Operation, Origin, Program, Representation, Shape,
    Terminator, Value,
};

/// Carries out the plans within function `id`, and says whether it changed.
pub(crate) fn unbox(
    id: FunctionId,
    function: &mut Function,
    plans: &IndexVec<FunctionId, Plan>,
    storage: &Storage,
) -> bool {
    let before = function.values.len();
    function.names.make_raw(|global| storage.fields.contains_key(&Field::Global(global)));
    for block in function.blocks.indices() {
        let Block { instructions, terminator, parameters, .. } = &mut function.blocks[block];
        let (old, mut parameters) = (std::mem::take(instructions), std::mem::take(parameters));
        let mut terminator = std::mem::replace(terminator, Terminator::Unreachable);
        let (origin, end) = (function.blocks[block].origin(), (block, old.len()));
        let mut writer = Writer { id, function, block, origin, plans, storage };
        for (parameter, shape) in parameters.iter_mut().zip(plans[id].of(block)) {
            shape.inspect(|&shape| *parameter = writer.receive(*parameter, shape));
        }
        if (id, block) == (Program::ENTRY, Function::ENTRY) {
            for (global, shape) in storage.globals() {
                let own = writer.own_vector(Constant::Undefined.into(), shape);
                writer.push(None, Operation::Store(Field::Global(global)), &[own]);
            }
        }
        for (index, instruction) in old.into_iter().enumerate() {
            writer.instruction((block, index), instruction);
        }
        writer.origin = origin;
        writer.terminator(end, &mut terminator);
        (function.blocks[block].parameters, function.blocks[block].terminator) =
            (parameters, terminator);
    }
    if let Some(shape) = plans[id].result {
        function.result = shape.field(0).representation();
    }
    function.values.len() > before
}

struct Writer<'a> {
    id: FunctionId,
    function: &'a mut Function,
    block: BlockId,
    /// That of the instructions that are added next.
    origin: Origin,
    plans: &'a IndexVec<FunctionId, Plan>,
    storage: &'a Storage,
}

/// What a uniform vector holds in place of boxes of a shape.
fn element(shape: Shape) -> Element {
    if shape == Shape::Flonum { Element::F64 } else { Element::U64 }
}

impl Writer<'_> {
    fn push(&mut self, result: Option<Value>, operation: Operation, operands: &[Operand]) {
        let instruction = Instruction::new(result, operation, operands.into(), self.origin);
        self.function.blocks[self.block].instructions.push(instruction);
    }

    fn compute(
        &mut self,
        representation: Representation,
        operation: Operation,
        operands: &[Operand],
    ) -> Operand {
        let result = self.function.values.push(representation);
        self.push(Some(result), operation, operands);
        result.into()
    }

    /// Defines `number` as the box of a new value, which it returns.
    fn receive(&mut self, number: Value, shape: Shape) -> Value {
        let raw = self.function.values.push(shape.field(0).representation());
        self.function.names.copy(number, raw);
        self.function.values[number] = Representation::Tagged;
        self.push(Some(number), Operation::Allocate(shape), &[raw.into()]);
        raw
    }

    /// The raw number in a box.
    fn open(&mut self, number: Operand, shape: Shape) -> Operand {
        match (number, shape.field(0)) {
            (Operand::Constant(Constant::Undefined), Field::Float) => Constant::Float(0).into(),
            (Operand::Constant(Constant::Undefined), _) => Constant::Word(0).into(),
            (_, field) => self.compute(field.representation(), Operation::Load(field), &[number]),
        }
    }

    fn give(&mut self, operands: &mut [Operand], boxes: &[Option<Shape>]) {
        for (operand, shape) in operands.iter_mut().zip(boxes) {
            shape.inspect(|&shape| *operand = self.open(*operand, shape));
        }
    }

    /// A new uniform vector that holds just `number`.
    fn own_vector(&mut self, number: Operand, shape: Shape) -> Operand {
        let raw = self.open(number, shape);
        self.compute(
            Representation::Tagged,
            Operation::Allocate(Shape::Uniform(element(shape))),
            &[raw],
        )
    }

    fn instruction(&mut self, spot: Spot, mut instruction: Instruction) {
        self.origin = instruction.origin();
        let stored = self.storage.of(self.id, spot, &instruction);
        let Instruction { operation, operands, .. } = &mut instruction;
        let yields = match (*operation, stored) {
            (_, Some(shape)) => self.rehouse(operation, operands, shape).then_some(shape),
            (Operation::Call(Callee::Function(callee)), _) => {
                self.give(operands, self.plans[callee].of(Function::ENTRY));
                self.plans[callee].result
            }
            (Operation::Allocate(record @ Shape::Record(_)), _) => {
                for (index, operand) in (0..).zip(operands) {
                    let owned = self.storage.fields.get(&record.field(index));
                    owned.inspect(|&&shape| *operand = self.own_vector(*operand, shape));
                }
                None
            }
            _ => None,
        };
        let place = self.function.blocks[self.block].instructions.len();
        if let Some((number, shape)) = instruction.result.zip(yields) {
            instruction.result = Some(self.receive(number, shape));
        }
        self.function.blocks[self.block].instructions.insert(place, instruction);
    }

    /// Makes an operation work on a uniform vector, and says whether it now yields a raw number.
    fn rehouse(
        &mut self,
        operation: &mut Operation,
        operands: &mut Operands,
        shape: Shape,
    ) -> bool {
        let (element, zero) = (element(shape), Operand::from(Constant::Fixnum(0)));
        *operation = match *operation {
            Operation::Load(Field::Length) => Operation::Load(Field::Size),
            Operation::Load(field) | Operation::Store(field) => {
                let (place, stored) = operands.split_at(field.operands());
                let place = match field {
                    Field::Element => [place[0], place[1]],
                    Field::Content => [place[0], zero],
                    _ => {
                        [self.compute(Representation::Tagged, Operation::Load(field), place), zero]
                    }
                };
                let stored = stored.first().map(|&number| self.open(number, shape));
                *operands = place.into_iter().chain(stored).collect();
                stored.map_or(Operation::Load(Field::Uniform(element)), |_| {
                    Operation::Store(Field::Uniform(element))
                })
            }
            Operation::Allocate(_) => {
                operands.iter_mut().for_each(|number| *number = self.open(*number, shape));
                Operation::Allocate(Shape::Uniform(element))
            }
            Operation::Select(_) => Operation::Select(Condition::Is(Kind::Uniform(element))),
            _ => {
                operands.resize(2, zero);
                operands.insert(0, Constant::Fixnum(element as i64).into());
                Operation::Call(Callee::Service(Service::MakeFilledUniform))
            }
        };
        matches!(operation, Operation::Load(Field::Uniform(_)))
    }

    fn terminator(&mut self, spot: Spot, terminator: &mut Terminator) {
        let plan = &self.plans[self.id];
        if let Terminator::TailCall(Callee::Function(callee), arguments) = terminator {
            self.give(arguments, self.plans[*callee].of(Function::ENTRY));
            if self.plans[*callee].result != plan.result {
                let call = Operation::Call(Callee::Function(*callee));
                *terminator =
                    Terminator::Return(self.compute(Representation::Tagged, call, arguments));
            }
        }
        match terminator {
            Terminator::Return(result) => self.give(std::slice::from_mut(result), &[plan.result]),
            Terminator::Jump(edge) => self.give(&mut edge.arguments, plan.of(edge.target)),
            Terminator::Branch(condition, _, edges) => {
                if let Some(&shape) = self.storage.uses.get(&(self.id, spot)) {
                    *condition = Condition::Is(Kind::Uniform(element(shape)));
                }
                // Only the edge itself may know that its argument is such a number.
                for edge in
                    edges.iter_mut().filter(|it| plan.of(it.target).iter().any(Option::is_some))
                {
                    self.block =
                        self.function.blocks.push(Block::new(Terminator::Unreachable, self.origin));
                    self.give(&mut edge.arguments, plan.of(edge.target));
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
