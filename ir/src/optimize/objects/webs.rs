//! Finds the closures and cells that are only ever handed down through direct calls.
//!
//! A web is a set of values, in any functions, that are joined by being passed as arguments. It is
//! confined if each is a parameter or a new object of one shape, and is used only to reach a field.

use index_vec::IndexVec;
use petgraph::unionfind::UnionFind;

use crate::optimize::local::parameters::flows;
use crate::{
    Field, Function, FunctionId, Functions, Instruction, Operand, Operation, Shape, Terminator,
    Value,
};

/// The objects of a confined web.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Web {
    pub(super) number: usize,
    pub(super) shape: Shape,
    pub(super) fields: usize,
    /// How many instructions make them.
    pub(super) makers: usize,
}

/// For each value of each function, its web if that is confined and `wanted` holds of its shape.
/// Only direct calls are followed: whoever changes the parameters of a procedure must copy it.
pub(super) struct Webs {
    /// Where the values of each function begin, among those of all.
    first: IndexVec<FunctionId, usize>,
    sets: UnionFind<usize>,
    confined: Vec<Option<Web>>,
}

impl Webs {
    pub(super) fn new(functions: &Functions, wanted: impl Fn(Shape) -> bool) -> Option<Webs> {
        let is_wanted = |instruction: &Instruction| match instruction.operation {
            Operation::Allocate(shape) => wanted(shape),
            _ => false,
        };
        functions
            .iter()
            .flat_map(Function::instructions)
            .find(|instruction| is_wanted(instruction))?;

        let starts = functions.iter().scan(0, |next: &mut usize, function| {
            Some(std::mem::replace(next, *next + function.values.len()))
        });
        let (first, total) =
            (starts.collect(), functions.iter().map(|function| function.values.len()).sum());
        let mut webs = Webs { first, sets: UnionFind::new(total), confined: vec![None; total] };
        let mut escapes = webs.join(functions);
        for (id, function) in functions.iter_enumerated() {
            for instruction in function.instructions() {
                let result = instruction.result.map(|result| webs.index(id, result));
                let is_member = is_wanted(instruction)
                    && result.is_some_and(|result| webs.add_maker(result, instruction));
                escapes.extend(result.filter(|_| !is_member));
            }
            escapes.extend(
                escaping_operands(function)
                    .filter_map(Operand::value)
                    .map(|value| webs.index(id, value)),
            );
        }
        escapes.extend(
            functions.iter_enumerated().filter_map(|(id, function)| webs.stranger(id, function)),
        );
        escapes.into_iter().for_each(|index| webs.confined[webs.sets.find(index)] = None);
        Some(webs)
    }

    pub(super) fn of(&self, function: FunctionId, operand: Operand) -> Option<Web> {
        self.confined[self.sets.find(self.index(function, operand.value()?))]
    }

    fn index(&self, function: FunctionId, value: Value) -> usize {
        self.first[function] + value.index()
    }

    /// Joins arguments to parameters, and yields the parameters that are given constants.
    fn join(&mut self, functions: &Functions) -> Vec<usize> {
        let mut given_constants = Vec::new();
        for (id, function) in functions.iter_enumerated() {
            let direct = function
                .calls()
                .filter_map(|(callee, arguments)| Some((callee.function()?, arguments)));
            let passed = direct.flat_map(|(callee, arguments)| {
                arguments
                    .iter()
                    .zip(functions[callee].parameters())
                    .map(move |(&argument, &parameter)| (argument, callee, parameter))
            });
            for (argument, receiver, parameter) in
                passed.chain(flows(function).map(|(argument, parameter)| (argument, id, parameter)))
            {
                let parameter = self.index(receiver, parameter);
                match argument {
                    Operand::Value(value) => _ = self.sets.union(self.index(id, value), parameter),
                    Operand::Constant(_) => given_constants.push(parameter),
                }
            }
            // Calls through procedure values supply these too, and routines keep their parameters.
            let own = function.procedure.map_or(0, |procedure| procedure.arguments() as usize);
            let open = if function.numeric.is_some() {
                function.parameters()
            } else {
                &function.parameters()[..own]
            };
            given_constants.extend(open.iter().map(|&parameter| self.index(id, parameter)));
        }
        given_constants
    }

    /// The closure parameter of a procedure, if its web is of another shape. Calls through procedure
    /// values bring closures to it that no maker in the web accounts for.
    fn stranger(&self, id: FunctionId, function: &Function) -> Option<usize> {
        let &closure = function.parameters().get(function.procedure?.arguments() as usize)?;
        (self.of(id, closure.into())?.shape != Shape::Closure(id)).then(|| self.index(id, closure))
    }

    /// Says whether the object has the shape of the others in its web.
    fn add_maker(&mut self, index: usize, maker: &Instruction) -> bool {
        let Operation::Allocate(shape) = maker.operation else { return false };
        let number = self.sets.find_mut(index);
        let web = self.confined[number].get_or_insert(Web {
            number,
            shape,
            fields: maker.operands.len(),
            makers: 0,
        });
        web.makers += 1;
        web.shape == shape
    }
}

/// The operands that are neither passed on nor the object of an access.
fn escaping_operands(function: &Function) -> impl Iterator<Item = Operand> {
    let of_instructions =
        function.instructions().flat_map(|instruction| match instruction.operation {
            Operation::Call(callee) if callee.function().is_some() => &[],
            Operation::Load(Field::Content | Field::Capture(..))
            | Operation::Store(Field::Content) => &instruction.operands[1..],
            _ => &instruction.operands[..],
        });
    let of_terminators = function.blocks.iter().flat_map(|block| match block.terminator {
        Terminator::TailCall(callee, _) if callee.function().is_some() => &[],
        ref terminator => terminator.operands(),
    });
    of_instructions.chain(of_terminators).copied()
}
