//! Leaves in a captured frame only what a return to it needs.
//!
//! A capture returns the continuation first and each thrown value later, and a branch right after
//! it tells which. What only the first arm uses, such as the receiver of `call/cc`, would live as
//! long as the continuation does. So it passes the capture in a global, which that arm clears.

use std::collections::BTreeMap;

use exprsc_runtime::service::Service;

use super::lives::Lives;
use crate::edit::{Substitution, Variables};
use crate::hash::Map;
use crate::optimize::local::escapes::CAPTURE;
use crate::optimize::local::tidy;
use crate::{
    Block, BlockId, Callee, Condition, Constant, Edge, Field, Function, GlobalId, Instruction,
    Kind, Operand, Operation, Origin, Program, Representation, Terminator, Value,
};

/// The blocks with captures, and the values that only the first arm of each needs.
type Plans = BTreeMap<BlockId, Vec<Value>>;

pub(in crate::optimize) fn trim_continuations(program: &mut Program) {
    let Program { functions, globals, .. } = program;
    let is_resumed = functions.iter().any(resumes_or_tests);
    let mut homes: Vec<GlobalId> = Vec::new();
    for function in functions {
        if !function.instructions().any(|instruction| instruction.operation == CAPTURE) {
            continue;
        }
        if !is_resumed {
            remove_captures(function);
            continue;
        }
        let plans = plan(function);
        let most = plans.values().map(Vec::len).max().unwrap_or(0);
        homes.extend((homes.len()..most).map(|_| globals.push("capture/passed".into())));
        pass_in_globals(function, &plans, &homes);
    }
}

fn resumes_or_tests(function: &Function) -> bool {
    const TEST: Condition = Condition::Is(Kind::Continuation);
    let resumes = |callee| matches!(callee, Callee::Service(Service::Throw | Service::Switch));
    function.calls().any(|(callee, _)| resumes(callee))
        || function.instructions().any(|it| it.operation == Operation::Select(TEST))
        || function.blocks.iter().any(|it| matches!(it.terminator, Terminator::Branch(TEST, ..)))
}

/// Where nothing is ever thrown, types have removed the branch. Any value will do as well then.
fn remove_captures(function: &mut Function) {
    let mut substitution = Substitution::new(function);
    for block in &mut function.blocks {
        for capture in block.instructions.extract_if(.., |it| it.operation == CAPTURE) {
            capture.result.inspect(|&result| substitution.insert(result, Constant::Void.into()));
        }
    }
    substitution.apply(function);
}

/// The index of a block's capture, with its first and its later arm.
fn capture_in(block: &Block) -> Option<(usize, &[Edge; 2])> {
    let Terminator::Branch(Condition::Is(Kind::Continuation), subject, arms) = &block.terminator
    else {
        return None;
    };
    let index = block.instructions.iter().rposition(|it| it.operation == CAPTURE)?;
    (block.instructions[index].result == subject[0].value()).then_some((index, arms))
}

fn plan(function: &Function) -> Plans {
    let lives = Lives::new(function);
    let mut plans = Plans::new();
    for value in function.values.indices() {
        if function.values[value] != Representation::Tagged {
            continue;
        }
        let (life, (home, start)) = (lives.of(value), lives.starts[value]);
        let is_needed = |arm: &Edge| {
            life.entered.contains(&arm.target) || arm.arguments.contains(&value.into())
        };
        for &id in life.entered.iter().chain([&home]) {
            let block = &function.blocks[id];
            if let Some((index, [first, later])) = capture_in(block)
                && is_needed(first)
                && !is_needed(later)
                && !(home == id && start > index)
                && !block.instructions[index..].iter().any(|it| it.operands.contains(&value.into()))
            {
                plans.entry(id).or_default().push(value);
            }
        }
    }
    plans
}

fn pass_in_globals(function: &mut Function, plans: &Plans, homes: &[GlobalId]) {
    let mut passed: Vec<Value> = plans.values().flatten().copied().collect();
    passed.sort_unstable();
    passed.dedup();
    let mut definitions: Vec<(Value, BlockId, Operand)> = Vec::new();
    for (id, block) in function.blocks.iter_enumerated() {
        let own = block.definitions().filter(|value| passed.binary_search(value).is_ok());
        definitions.extend(own.map(|value| (value, id, value.into())));
    }
    for (id, values) in plans {
        let Some((index, [first, _])) = capture_in(&function.blocks[*id]) else { continue };
        let (jump, origin) = (Terminator::Jump(first.clone()), function.blocks[*id].origin());
        let arm = function.blocks.push(Block::new(jump, origin));
        function.blocks[*id].terminator.edges_mut()[0] = Edge::new(arm, []);
        for (&value, &home) in values.iter().zip(homes) {
            function.blocks[*id].instructions.insert(index, store(home, value.into(), origin));
            let load = Operation::Load(Field::Global(home));
            let loaded = function.append(arm, load, &[], value.into(), origin);
            loaded.value().inspect(|&loaded| function.names.copy(value, loaded));
            definitions.push((value, arm, loaded));
            function.blocks[arm].instructions.push(store(home, Constant::Void.into(), origin));
        }
    }
    redefine(function, &passed, &definitions);
    tidy(function);
}

pub(in crate::optimize) fn store(global: GlobalId, value: Operand, origin: Origin) -> Instruction {
    let operation = Operation::Store(Field::Global(global));
    Instruction::new(None, operation, [value].into_iter().collect(), origin)
}

/// Gives each use of `values`, which are sorted, the nearest of their definitions. In its own
/// block, a definition comes before every use.
fn redefine(function: &mut Function, values: &[Value], definitions: &[(Value, BlockId, Operand)]) {
    let mut variables = Variables::new(function);
    let mut local = Map::default();
    for &(value, block, definition) in definitions {
        variables.define(value, block, definition);
        local.insert((value, block), definition);
    }
    for id in function.blocks.indices() {
        let uses = function.blocks[id].uses().filter_map(Operand::value);
        for value in uses.filter(|value| values.binary_search(value).is_ok()).collect::<Vec<_>>() {
            local.entry((value, id)).or_insert_with(|| variables.incoming(function, value, id));
        }
        function.blocks[id].change_uses(|operand| {
            let nearest = operand.value().and_then(|value| local.get(&(value, id)));
            *operand = nearest.copied().unwrap_or(*operand);
        });
    }
    variables.finish(function);
}
