//! Gives a closure its own copy of its code, when it is made over a procedure that is known.
//!
//! `(lambda (x) (f (g x)))` is one piece of code for every `f`. Where its maker has been inlined,
//! `f` may be a constant, and the copy then calls it directly or inlines it.

use index_vec::{IndexVec, index_vec};

use crate::edit::Substitution;
use crate::hash::Map;
use crate::{
    BlockId, Constant, Field, Function, FunctionId, Functions, Instruction, Operand, Operation,
    Shape,
};

const LARGEST: usize = 100;
const MOST_COPIES: usize = 8;

/// For each captured value, the procedure that it is known to be.
type Known = Vec<Option<Constant>>;

/// Yields the copies, which are yet to be settled.
pub(crate) fn copy_closure_code(functions: &mut Functions, budget: &mut usize) -> Vec<FunctionId> {
    let mut allowance = allowances(functions);
    let mut copies: Map<(FunctionId, Known), FunctionId> = Map::default();
    let first_copy = functions.len();
    let mut made = Vec::new();
    for maker in functions.indices() {
        for (block, index, key) in wishes(&functions[maker]) {
            let (code, size) = (key.0, functions[key.0].size());
            if !copies.contains_key(&key) && allowance[code] > 0 && size <= *budget {
                allowance[code] -= 1;
                *budget -= size;
                let copy = specialized(functions, &key);
                copies.insert(key.clone(), functions.push(copy));
            }
            made.extend(copies.get(&key).map(|&copy| (maker, block, index, copy)));
        }
    }
    for (maker, block, index, copy) in made {
        functions[maker].blocks[block].instructions[index].operation =
            Operation::Allocate(Shape::Closure(copy));
    }
    functions.indices().skip(first_copy).collect()
}

/// How many copies each function may have. It may have none if any code counts on a closure having
/// this function, by calling it directly or by reading the captures of any closure but its own.
fn allowances(functions: &Functions) -> IndexVec<FunctionId, usize> {
    let mut allowances = index_vec![MOST_COPIES; functions.len()];
    for (id, function) in functions.iter_enumerated() {
        let own = function.parameters().last().map(|&closure| Operand::from(closure));
        for instruction in function.instructions() {
            match instruction.operation {
                Operation::Load(Field::Capture(code, _))
                    if code == id && own == Some(instruction.operands[0]) => {}
                Operation::Load(Field::Capture(code, _))
                | Operation::Store(Field::Capture(code, _)) => allowances[code] = 0,
                _ => {}
            }
        }
        function
            .calls()
            .filter_map(|(callee, _)| callee.function())
            .for_each(|callee| allowances[callee] = 0);
        if function.size() > LARGEST {
            allowances[id] = 0;
        }
    }
    allowances
}

/// The instructions of `function` that make a closure over a known procedure.
fn wishes(function: &Function) -> Vec<(BlockId, usize, (FunctionId, Known))> {
    let procedure = |operand: &Operand| {
        operand.constant().filter(|constant| matches!(constant, Constant::Procedure(_)))
    };
    let wish = |instruction: &Instruction| {
        let Operation::Allocate(Shape::Closure(code)) = instruction.operation else { return None };
        let known: Known = instruction.operands.iter().map(procedure).collect();
        known.iter().any(Option::is_some).then_some((code, known))
    };
    let mut wishes = Vec::new();
    for (id, block) in function.blocks.iter_enumerated() {
        let instructions = block.instructions.iter().enumerate();
        wishes.extend(
            instructions.filter_map(|(index, instruction)| Some((id, index, wish(instruction)?))),
        );
    }
    wishes
}

/// A copy of function `code`, which is to be the next function.
fn specialized(functions: &Functions, (code, known): &(FunctionId, Known)) -> Function {
    let mut copy = functions[*code].clone();
    let mut substitution = Substitution::new(&copy);
    for instruction in copy.blocks.iter_mut().flat_map(|block| &mut block.instructions) {
        if let Operation::Load(Field::Capture(owner, index)) = &mut instruction.operation
            && owner == code
        {
            *owner = functions.next_idx();
            instruction
                .result
                .zip(known[*index as usize])
                .inspect(|&(result, procedure)| substitution.insert(result, procedure.into()));
        }
    }
    substitution.apply(&mut copy);
    copy
}
