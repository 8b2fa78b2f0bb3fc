//! The verifier: checks the form that every pass and every target relies on.
//!
//! It assumes nothing of its input, and takes time nearly linear in it. It does not follow the
//! kinds of values at run time: `load car(5)` is well formed, and folding leaves such code behind
//! branches that are never taken.

#[cfg(test)]
mod tests;

use std::fmt;

use exprsc_runtime::layout::{FIXNUM_MAX, FIXNUM_MIN, RECORD_FIELD_BITS};
use index_vec::{IndexVec, index_vec};

use crate::analysis::{Dominators, Predecessors, reverse_postorder};
use crate::hash::Map;
use crate::text::Printer;
use crate::{
    Arithmetic, Block, BlockId, Callee, Condition, Constant, Conversion, Field, Function,
    FunctionId, Instruction, Operand, Operation, Procedure, Program, RecordId, Representation,
    Shape, Span, Terminator, Value,
};

/// Bounds arities and captures, so that offsets made from them fit 32 signed bits.
const MAX_COUNT: u32 = 1 << 27;

/// Why a program is ill formed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VerifyError {
    /// The source of the part at fault, where it has one.
    pub span: Span,
    /// What is wrong, and where in the printed text.
    pub message: String,
}

impl fmt::Display for VerifyError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for VerifyError {}

/// Checks a whole program.
pub fn verify(program: &Program) -> Result<(), VerifyError> {
    statics(program).map_err(|message| VerifyError { span: Span::default(), message })?;
    program.functions.indices().try_for_each(|id| verify_function(program, id))
}

/// Checks one function, and its use of the rest of the program.
pub fn verify_function(program: &Program, id: FunctionId) -> Result<(), VerifyError> {
    let function = &program.functions[id];
    let mut verifier = Verifier { program, function, place: Place::default() };
    verifier.function(id).map_err(|problem| {
        let (printer, Place { block, line }) = (Printer::new(program), verifier.place);
        let (listing, name) = (printer.listing(id), printer.name(id));
        let Some(line) = listing.blocks.get(BlockId::new(block)).map(|lines| &lines[line]) else {
            return VerifyError { span: function.span, message: format!("{problem}, in {name}") };
        };
        let span = if line.span == Span::default() { function.span } else { line.span };
        VerifyError {
            span,
            message: format!("{problem}, at `{}` in b{block} of {name}", line.text),
        }
    })
}

type Check<T = ()> = Result<T, String>;

fn require(holds: bool, problem: &str) -> Check {
    if holds { Ok(()) } else { Err(problem.into()) }
}

fn statics(program: &Program) -> Check {
    require(!program.functions.is_empty(), "the program has no function")?;
    let symbols: Map<_, _> = program.symbols.iter().zip(0..).collect();
    require(symbols.len() == program.symbols.len(), "two symbols have one name")?;
    let small = program.records.iter().all(|record| record.fields >> RECORD_FIELD_BITS == 0);
    require(small, "a record has too many fields")?;
    for (id, datum) in program.data.iter_enumerated() {
        let field = |&field: &Constant| {
            let earlier = !matches!(field, Constant::Data(other) if other >= id);
            require(earlier, "data may refer only to earlier data")?;
            same_class(constant(program, field)?, Class::Tagged)
        };
        let checked = datum.fields().iter().try_for_each(field);
        checked.map_err(|problem| format!("{problem}, in &{}", id.index()))?;
    }
    Ok(())
}

fn constant(program: &Program, constant: Constant) -> Check<Class> {
    match constant {
        Constant::Fixnum(n) => {
            require((FIXNUM_MIN..=FIXNUM_MAX).contains(&n), "a fixnum has 61 bits")
        }
        Constant::Error(id) => require(id < program.failures.len(), "there is no such failure"),
        Constant::Data(id) => require(id < program.data.len(), "there is no such datum"),
        Constant::Symbol(id) => require(id < program.symbols.len(), "there is no such symbol"),
        Constant::Procedure(id) => {
            require(procedure(program, id)?.captures == 0, "a constant procedure captures nothing")
        }
        _ => Ok(()),
    }?;
    Ok(constant.representation().into())
}

fn function(program: &Program, id: FunctionId) -> Check<&Function> {
    let found = program.functions.get(id).filter(|function| !function.blocks.is_empty());
    found.ok_or_else(|| "there is no such function".into())
}

fn procedure(program: &Program, id: FunctionId) -> Check<Procedure> {
    function(program, id)?.procedure.ok_or_else(|| "the function is not a procedure".into())
}

fn record_fields(program: &Program, id: RecordId) -> Check<u32> {
    Ok(program.records.get(id).ok_or("there is no such record")?.fields)
}

/// Representations that may stand for each other.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    Tagged,
    Word,
    Float,
}

impl From<Representation> for Class {
    fn from(representation: Representation) -> Class {
        match representation {
            Representation::Tagged | Representation::Immediate => Class::Tagged,
            Representation::Word => Class::Word,
            Representation::Float => Class::Float,
        }
    }
}

fn class(function: &Function, value: Value) -> Check<Class> {
    function.values.get(value).map(|&found| found.into()).ok_or_else(|| "no such value".into())
}

fn same_class(found: Class, expected: Class) -> Check {
    let problem = match expected {
        Class::Tagged => "expected a tagged value",
        Class::Word => "expected a word",
        Class::Float => "expected a float",
    };
    require(found == expected, problem)
}

fn is_mutable(field: Field) -> bool {
    !matches!(field, Field::Length | Field::Arity | Field::RecordType | Field::Float | Field::Size)
}

fn count(operands: &[Operand], expected: usize) -> Check {
    match operands.len() {
        found if found == expected => Ok(()),
        found => Err(format!("wrong number of operands: {found} for {expected}")),
    }
}

/// A line of a function's listing. Line 0 of a block is its label, and defines its parameters.
#[derive(Clone, Copy, Default)]
struct Place {
    block: usize,
    line: usize,
}

struct Verifier<'a> {
    program: &'a Program,
    function: &'a Function,
    /// What is being checked.
    place: Place,
}

impl Verifier<'_> {
    fn function(&mut self, id: FunctionId) -> Check {
        require(!self.function.blocks.is_empty(), "a function needs a block")?;
        self.signature(id)?;
        let mut definitions = index_vec![None; self.function.values.len()];
        for (index, block) in self.function.blocks.iter().enumerate() {
            self.place = Place { block: index, line: 0 };
            self.block(block, &mut definitions)?;
        }
        self.reachability()?;
        self.dominance(&definitions)
    }

    fn signature(&self, id: FunctionId) -> Check {
        let parameters = self.function.parameters();
        require(id != Program::ENTRY || parameters.is_empty(), "the first function takes nothing")?;
        let returns_float = self.function.result == Representation::Float;
        require(id != Program::ENTRY || !returns_float, "the first function returns no float")?;
        if self.function.numeric.is_some() {
            self.tagged_signature(
                parameters.get(..2).ok_or("a numeric function takes two numbers")?,
            )?;
        }
        let Some(procedure) = self.function.procedure else { return Ok(()) };
        let (arity, captures) = (procedure.arguments(), procedure.captures);
        require(arity.max(captures) < MAX_COUNT, "too many arguments or captures")?;
        require(
            parameters.len() == arity as usize + usize::from(captures > 0),
            "a procedure takes its arguments, then its closure if it has captures",
        )?;
        self.tagged_signature(parameters)
    }

    fn tagged_signature(&self, parameters: &[Value]) -> Check {
        for &parameter in parameters {
            same_class(class(self.function, parameter)?, Class::Tagged)?;
        }
        same_class(self.function.result.into(), Class::Tagged)
    }

    fn block(&mut self, block: &Block, definitions: &mut IndexVec<Value, Option<Place>>) -> Check {
        let mut define = |value: Value, place| {
            let entry = definitions.get_mut(value).ok_or("no such value")?;
            require(entry.replace(place).is_none(), "a value is defined twice")
        };
        block.parameters.iter().try_for_each(|&parameter| define(parameter, self.place))?;
        for instruction in &block.instructions {
            self.place.line += 1;
            instruction.result.map_or(Ok(()), |result| define(result, self.place))?;
            self.instruction(instruction)?;
        }
        self.place.line += 1;
        self.terminator(&block.terminator)
    }

    fn instruction(&self, instruction: &Instruction) -> Check {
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
        use Class::{Float, Tagged};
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
                return self.tagged(operands, self.field(field)? + 1).map(|()| None);
            }
            Operation::Float(operator) => (operator.operands(), Float, Float),
            Operation::Convert(Conversion::ToFloat) | Operation::Load(Field::Float) => {
                (1, Tagged, Float)
            }
            Operation::Convert(Conversion::Truncate) | Operation::Allocate(Shape::Flonum) => {
                (1, Float, Tagged)
            }
            Operation::Convert(_) | Operation::Allocate(Shape::Cell) => (1, Tagged, Tagged),
            Operation::Load(field) => (self.field(field)?, Tagged, Tagged),
            Operation::Fail(failure) => {
                (1, Tagged, constant(self.program, Constant::Error(failure))?)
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
            Callee::Listed => self.tagged(arguments, 2).and(Ok(Class::Tagged)),
            Callee::Service(service) => {
                self.tagged(arguments, service.parameters()).and(Ok(Class::Tagged))
            }
        }
    }

    fn terminator(&self, terminator: &Terminator) -> Check {
        let result = self.function.result.into();
        match terminator {
            Terminator::Branch(condition, operands, _) => self.condition(*condition, operands),
            Terminator::Return(operand) => same_class(self.operand(*operand)?, result),
            Terminator::TailCall(Callee::Service(_), _) => Err("a service is no tail call".into()),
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

    fn reachability(&mut self) -> Check {
        let mut reached = vec![false; self.function.blocks.len()];
        reverse_postorder(self.function).iter().for_each(|block| reached[block.index()] = true);
        let Some(block) = reached.iter().position(|reached| !reached) else { return Ok(()) };
        self.place = Place { block, line: 0 };
        Err("the block cannot be reached".into())
    }

    fn dominance(&mut self, definitions: &IndexVec<Value, Option<Place>>) -> Check {
        let dominators = Dominators::new(self.function, &Predecessors::new(self.function));
        for (id, block) in self.function.blocks.iter_enumerated() {
            let lines = block.instructions.iter().map(|each| &each.operands[..]).zip(1..);
            let arguments = block.terminator.edges().iter().map(|edge| &edge.arguments[..]);
            let last = arguments.chain([block.terminator.operands()]);
            for (operands, line) in lines.chain(last.map(|operands| (operands, block.size()))) {
                self.place = Place { block: id.index(), line };
                for value in operands.iter().filter_map(|operand| operand.value()) {
                    let definition = definitions[value].ok_or("a value is never defined")?;
                    let dominates = match BlockId::new(definition.block) {
                        home if home == id => definition.line < line,
                        home => dominators.dominates(home, id),
                    };
                    require(dominates, "a value is not defined on every path to its use")?;
                }
            }
        }
        Ok(())
    }
}
