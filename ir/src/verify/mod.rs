//! The verifier: checks the form that every pass and every target relies on.
//!
//! It assumes nothing of its input, and takes time nearly linear in it. It does not follow the
//! kinds of values at run time: `load car(5)` is well formed, and folding leaves such code behind
//! branches that are never taken.

mod class;
mod operations;
mod statics;
#[cfg(test)]
mod tests;

use std::fmt;

use index_vec::{IndexVec, index_vec};

use crate::analysis::{Dominators, Predecessors, reverse_postorder};
use crate::text::Printer;
use crate::{Block, BlockId, Function, FunctionId, Program, Representation, Span, Value};
use class::{Class, class, same_class};
use statics::statics;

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
fn verify_function(program: &Program, id: FunctionId) -> Result<(), VerifyError> {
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
