//! Checks that each instruction and terminator has the right number and classes of operands.

use super::class::{Class, class, same_class};
use super::statics::{constant, function, procedure, record_fields};
use super::{Check, MAX_COUNT, Verifier, require};
use crate::{
    Arithmetic, BlockId, Callee, Condition, Constant, Conversion, Field, Foreign, ForeignType,
    Function, Instruction, Operand, Operation, Representation, Shape, Terminator,
};

impl Verifier<'_> {
    pub(super) fn instruction(&self, instruction: &Instruction) -> Check {
        let yields = self.operation(instruction.operation, &instruction.operands)?;
        match (instruction.result.map(|result| self.function.values[result]), yields) {
            (None, None) => Ok(()),
            (None, Some(_)) => Err("the result needs a name".into()),
            (Some(_), None) => Err("a store has no result".into()),
            (Some(Representation::Immediate), _)
                if matches!(instruction.operation, Operation::Allocate(_)) =>
            {
                Err("a new object is never immediate".into())
            }
            (Some(result), Some(yields)) => same_class(result.into(), yields),
        }
    }

    /// Checks the operands, and gives the class of the result if there is one.
    fn operation(&self, operation: Operation, operands: &[Operand]) -> Check<Option<Class>> {
        use Class::{Float, Tagged, Word};
        let (expected, takes, yields) = match operation {
            Operation::Arithmetic(_) => return self.integers(operands).map(Some),
            Operation::Call(callee) => return self.call(callee, operands).map(Some),
            Operation::Select(condition) => {
                count(operands, condition.operands() + 2)?;
                let (asked, choices) = operands.split_at(condition.operands());
                self.condition(condition, asked)?;
                return self.alike(choices).map(Some);
            }
            Operation::Store(field) => {
                require(is_mutable(field), "the field is immutable")?;
                count(operands, self.field(field)? + 1)?;
                let (place, value) = operands.split_at(field.operands());
                self.tagged(place, place.len())?;
                return self.all(value, 1, field.representation().into()).map(|()| None);
            }
            Operation::Float(operator) => (operator.operands(), Float, Float),
            Operation::Unsigned(operator) => (operator.operands(), Word, Word),
            Operation::Convert(Conversion::ToFloat) => (1, Tagged, Float),
            Operation::Convert(Conversion::ToWord) => (1, Tagged, Word),
            Operation::Convert(Conversion::ToFixnum | Conversion::ToNatural)
            | Operation::Allocate(Shape::Unsigned) => (1, Word, Tagged),
            Operation::Convert(Conversion::Truncate) | Operation::Allocate(Shape::Flonum) => {
                (1, Float, Tagged)
            }
            Operation::Convert(_) | Operation::Allocate(Shape::Cell) => (1, Tagged, Tagged),
            Operation::Load(field) => (self.field(field)?, Tagged, field.representation().into()),
            Operation::Fail(failure) => {
                (1, Tagged, constant(self.program, Constant::Error(failure))?)
            }
            Operation::Allocate(Shape::Uniform(element)) => {
                let representation = Field::Uniform(element).representation();
                require(element.size_shift() == 3, "the elements have 64 bits")?;
                (operands.len(), representation.into(), Tagged)
            }
            Operation::Allocate(Shape::Pair) => (2, Tagged, Tagged),
            Operation::Allocate(Shape::Vector) => (operands.len(), Tagged, Tagged),
            Operation::Allocate(Shape::Record(id)) => {
                (record_fields(self.program, id)? as usize, Tagged, Tagged)
            }
            Operation::Allocate(Shape::Closure(code)) => {
                require(!operands.is_empty(), "a closure captures something")?;
                (procedure(self.program, code)?.captures as usize, Tagged, Tagged)
            }
        };
        self.all(operands, expected, takes).map(|()| Some(yields))
    }

    /// Checks that the field exists, and gives how many operands find it.
    fn field(&self, field: Field) -> Check<usize> {
        let exists = match field {
            Field::Capture(code, index) => index < procedure(self.program, code)?.captures,
            Field::Slot(record, index) => index < record_fields(self.program, record)?,
            Field::Global(global) => global < self.program.globals.len(),
            _ => true,
        };
        require(exists, "there is no such field").map(|()| field.operands())
    }

    fn condition(&self, condition: Condition, operands: &[Operand]) -> Check {
        match condition {
            Condition::Equal | Condition::Less | Condition::Below => {
                self.integers(operands).map(drop)
            }
            Condition::Float(_) => self.all(operands, 2, Class::Float),
            Condition::Instance(id) => {
                record_fields(self.program, id).and(self.tagged(operands, 1))
            }
            Condition::Overflows(Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Multiply) => {
                self.tagged(operands, 2)
            }
            Condition::Overflows(_) => {
                Err("only a sum, a difference or a product overflows".into())
            }
            Condition::Accepts(MAX_COUNT..) => Err("too many arguments".into()),
            _ => self.tagged(operands, condition.operands()),
        }
    }

    /// Checks the arguments, and gives the class of the result.
    fn call(&self, callee: Callee, arguments: &[Operand]) -> Check<Class> {
        match callee {
            Callee::Function(id) => {
                let callee = function(self.program, id)?;
                self.pass(arguments, callee, Function::ENTRY).and(Ok(callee.result.into()))
            }
            Callee::Closure => {
                self.tagged(arguments, arguments.len().max(1)).and(Ok(Class::Tagged))
            }
            Callee::Listed => {
                let count = arguments.len().clamp(2, 2 + crate::Procedure::MOST_LEADING as usize);
                self.tagged(arguments, count).and(Ok(Class::Tagged))
            }
            Callee::Service(service) => {
                self.tagged(arguments, service.parameters()).and(Ok(Class::Tagged))
            }
            Callee::Foreign(foreign) => self.foreign(foreign, arguments),
        }
    }

    fn foreign(&self, foreign: Foreign, arguments: &[Operand]) -> Check<Class> {
        let functions = &self.program.foreigns;
        let parameters = match foreign {
            Foreign::Call(id) => {
                &functions.get(id).ok_or("there is no such function")?.parameters[..]
            }
            Foreign::Read(ForeignType::Bytes) | Foreign::Write(ForeignType::Bytes) => {
                return Err("only a parameter is `bytes`".into());
            }
            Foreign::Read(_) => &[ForeignType::U64],
            Foreign::Write(number) => &[ForeignType::U64, number],
        };
        count(arguments, parameters.len())?;
        for (&argument, parameter) in arguments.iter().zip(parameters) {
            same_class(self.operand(argument)?, parameter.representation().into())?;
        }
        Ok(foreign.result(functions).map_or(Class::Tagged, |it| it.representation().into()))
    }

    pub(super) fn terminator(&self, terminator: &Terminator) -> Check {
        let result = self.function.result.into();
        match terminator {
            Terminator::Branch(condition, operands, _) => self.condition(*condition, operands),
            Terminator::Return(operand) => same_class(self.operand(*operand)?, result),
            Terminator::TailCall(Callee::Service(_), _) => Err("a service is no tail call".into()),
            Terminator::TailCall(Callee::Foreign(_), _) => Err("C takes no tail call".into()),
            Terminator::TailCall(callee, operands) => {
                same_class(self.call(*callee, operands)?, result)
            }
            Terminator::Jump(_) | Terminator::Unreachable => Ok(()),
        }?;
        terminator.edges().iter().try_for_each(|edge| {
            require(edge.target < self.function.blocks.len(), "there is no such block")?;
            require(edge.target != Function::ENTRY, "no edge may lead to the entry")?;
            self.pass(&edge.arguments, self.function, edge.target)
        })
    }

    /// Checks `arguments` against the parameters of a block of `receiver`.
    fn pass(&self, arguments: &[Operand], receiver: &Function, block: BlockId) -> Check {
        let parameters = &receiver.blocks[block].parameters;
        count(arguments, parameters.len())?;
        arguments.iter().zip(parameters).try_for_each(|(&argument, &parameter)| {
            same_class(self.operand(argument)?, class(receiver, parameter)?)
        })
    }

    fn tagged(&self, operands: &[Operand], expected: usize) -> Check {
        self.all(operands, expected, Class::Tagged)
    }

    fn all(&self, operands: &[Operand], expected: usize, class: Class) -> Check {
        count(operands, expected)?;
        operands.iter().try_for_each(|&operand| same_class(self.operand(operand)?, class))
    }

    /// Checks for two tagged values or two words, and gives their class.
    fn integers(&self, operands: &[Operand]) -> Check<Class> {
        let class = self.alike(operands)?;
        require(class != Class::Float, "floats have operations of their own").and(Ok(class))
    }

    /// Checks for two operands of one class, and gives it.
    fn alike(&self, operands: &[Operand]) -> Check<Class> {
        count(operands, 2)?;
        let first = self.operand(operands[0])?;
        same_class(self.operand(operands[1])?, first).and(Ok(first))
    }

    fn operand(&self, operand: Operand) -> Check<Class> {
        match operand {
            Operand::Value(value) => class(self.function, value),
            Operand::Constant(known) => constant(self.program, known),
        }
    }
}

fn is_mutable(field: Field) -> bool {
    use Field::{Arity, Float, Length, RecordType, Size, Unsigned};
    !matches!(field, Length | Arity | RecordType | Float | Unsigned | Size)
}

fn count(operands: &[Operand], expected: usize) -> Check {
    match operands.len() {
        found if found == expected => Ok(()),
        found => Err(format!("wrong number of operands: {found} for {expected}")),
    }
}
