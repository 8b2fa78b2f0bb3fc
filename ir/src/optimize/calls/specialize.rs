//! Gives a hot call its own copy of the callee, when it knows more about the arguments than all the
//! callee's callers together do, and the callee has a use for it.
//!
//! There are two uses: a procedure that the callee calls, whose code is known here; and a value
//! whose kind the callee checks, known here to pass. Calls that know the same share a copy, and so
//! a copy's recursive calls mostly come back to it. The copy is only a copy: the next inference
//! finds that its callers agree, and narrows it.

use index_vec::{IndexVec, index_vec};

use super::weight;
use crate::analysis::calls::{bottom_up, callees, hot_names};
use crate::analysis::{Structure, cold_blocks};
use crate::edit::CallSite;
use crate::hash::Map;
use crate::optimize::Context;
use crate::optimize::types::{Inference, Kinds, Site, Solution, Type};
use crate::{Callee, Condition, Function, FunctionId, Kind, Operand, Terminator, Value};

const HEAVIEST: usize = 400;
const MOST_COPIES: usize = 8;
const MOST_PARAMETERS: usize = 16;

/// What a call knows of one argument.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Knowledge {
    Nothing,
    Kind(Kind),
    Code(FunctionId),
}

/// The function that another is a copy of, and the types of the copy's parameters.
type Copied = (FunctionId, Vec<Type>);

/// What a function would like to know of one parameter.
#[derive(Clone, Copy, Default, PartialEq)]
struct Wish {
    kind: Option<Kind>,
    code: bool,
}

/// Adds the copies to `functions`, and says whether there are any.
pub(crate) fn specialize(
    context: &Context,
    functions: &mut IndexVec<FunctionId, Function>,
    inference: &Inference,
    budget: &mut usize,
) -> bool {
    let wishes = wishes(functions);
    let wants = |callee: FunctionId| wishes[callee].iter().any(|&wish| wish != Wish::default());
    if !functions.indices().any(wants) {
        return false;
    }
    let general: IndexVec<FunctionId, Option<Vec<Type>>> = functions
        .iter_enumerated()
        .map(|(id, function)| inference.parameters(id, function))
        .collect();
    let mut copies: Map<(FunctionId, Vec<Knowledge>), FunctionId> = Map::default();
    let mut counts: IndexVec<FunctionId, usize> = index_vec![0; functions.len()];
    let mut redirections = Vec::new();
    let mut pending: Vec<(FunctionId, Option<Copied>)> =
        functions.indices().map(|id| (id, None)).collect();
    while let Some((id, copied)) = pending.pop() {
        let function = &functions[copied.as_ref().map_or(id, |&(original, _)| original)];
        if function.incidental || !hot_names(function).any(wants) {
            continue;
        }
        let own = copied.map(|(_, parameters)| inference.solve(context, function, &parameters));
        let Some(solution) = own.as_ref().or_else(|| inference.solution(context, id, function))
        else {
            continue;
        };
        for (site, arguments) in typed_calls(context, function, solution) {
            let Some(general) = &general[site.callee] else { continue };
            let known = (arguments.iter().zip(general).zip(&wishes[site.callee]))
                .map(|((&here, &all), &wish)| gain(here, all, wish));
            let key = (site.callee, known.collect::<Vec<_>>());
            if key.1.iter().all(|&known| known == Knowledge::Nothing) {
                continue;
            }
            let callee = &functions[site.callee];
            if !copies.contains_key(&key)
                && counts[site.callee] < MOST_COPIES
                && callee.size() <= *budget
            {
                *budget -= callee.size();
                counts[site.callee] += 1;
                let copy = functions.push(Function { procedure: None, ..callee.clone() });
                let types = key.1.iter().zip(general).map(|(known, &all)| known.narrow(all));
                pending.push((copy, Some((site.callee, types.collect()))));
                copies.insert(key.clone(), copy);
            }
            redirections.extend(copies.get(&key).map(|&copy| (id, site, copy)));
        }
    }
    for &(id, site, copy) in &redirections {
        site.redirect(&mut functions[id], copy);
    }
    !redirections.is_empty()
}

impl Knowledge {
    fn narrow(self, values: Type) -> Type {
        match self {
            Knowledge::Nothing => values,
            Knowledge::Kind(kind) => values.meet(Type::of(Kinds::of(kind))),
            Knowledge::Code(code) => values.meet(Type::made_at(Site::procedure(code))),
        }
    }
}

/// What one call knows of an argument that is wished for, and that not all calls know.
fn gain(here: Type, all: Type, wish: Wish) -> Knowledge {
    let code = |values: Type| values.code().filter(|_| values.is(Kinds::PROCEDURE));
    match (code(here), wish.kind) {
        (Some(known), _) if wish.code && code(all).is_none() => Knowledge::Code(known),
        (_, Some(kind)) if here.is(Kinds::of(kind)) && !all.is(Kinds::of(kind)) => {
            Knowledge::Kind(kind)
        }
        _ => Knowledge::Nothing,
    }
}

/// The direct calls in the hot blocks of `function`, with the types of their arguments.
fn typed_calls(
    context: &Context,
    function: &Function,
    solution: &Solution,
) -> Vec<(CallSite, Vec<Type>)> {
    let Structure { dominators, cold, .. } = solution.structure();
    let mut scope = solution.scope(context, function);
    let mut calls = Vec::new();
    for &block in dominators.preorder() {
        if scope.enter(block) && !cold[block] {
            let typed = |site: CallSite| {
                (
                    site,
                    site.arguments(function).iter().map(|&argument| scope.of(argument)).collect(),
                )
            };
            calls.extend(CallSite::direct_in(function, block).into_iter().map(typed));
        }
    }
    calls
}

/// What each function would like to know of its parameters, for itself or for its callees.
fn wishes(functions: &IndexVec<FunctionId, Function>) -> IndexVec<FunctionId, Vec<Wish>> {
    let mut wishes: IndexVec<FunctionId, Vec<Wish>> = index_vec![Vec::new(); functions.len()];
    let mut done: IndexVec<FunctionId, bool> = index_vec![false; functions.len()];
    let mut again = Vec::new();
    for id in bottom_up(functions).concat() {
        let function = &functions[id];
        if function.parameters().len() <= MOST_PARAMETERS
            && function.numeric.is_none()
            && !function.blocks[Function::ENTRY].cold
            && weight(function) <= HEAVIEST
        {
            wishes[id] = wishes_of(function, &wishes);
            again.extend(callees(function).any(|callee| !done[callee]).then_some(id));
        }
        done[id] = true;
    }
    // A second visit lets wishes go round recursive groups.
    again.into_iter().for_each(|id| wishes[id] = wishes_of(&functions[id], &wishes));
    wishes
}

fn wishes_of(function: &Function, others: &IndexVec<FunctionId, Vec<Wish>>) -> Vec<Wish> {
    let mut wishes: IndexVec<Value, Wish> = index_vec![Wish::default(); function.values.len()];
    let add = |wishes: &mut IndexVec<Value, Wish>, operand: Operand, wish: Wish| {
        if let Operand::Value(value) = operand {
            wishes[value] = Wish {
                kind: wish.kind.or(wishes[value].kind),
                code: wish.code || wishes[value].code,
            };
        }
    };
    let cold = cold_blocks(function);
    for (_, block) in function.blocks.iter_enumerated().rev().filter(|&(id, _)| !cold[id]) {
        for edge in block.terminator.edges() {
            for (&argument, &parameter) in
                edge.arguments.iter().zip(&function.blocks[edge.target].parameters)
            {
                let wish = wishes[parameter];
                add(&mut wishes, argument, wish);
            }
        }
        if let Terminator::Branch(Condition::Is(kind), subjects, [_, failed]) = &block.terminator
            && cold[failed.target]
            && *kind != Kind::Pair
        {
            add(&mut wishes, subjects[0], Wish { kind: Some(*kind), code: false });
        }
        for (callee, arguments) in block.calls() {
            match (callee, arguments) {
                (Callee::Closure | Callee::Listed, &[.., procedure]) => {
                    add(&mut wishes, procedure, Wish { kind: None, code: true })
                }
                (Callee::Function(callee), _) => {
                    arguments
                        .iter()
                        .zip(&others[callee])
                        .for_each(|(&argument, &wish)| add(&mut wishes, argument, wish));
                }
                _ => {}
            }
        }
    }
    function.parameters().iter().map(|&parameter| wishes[parameter]).collect()
}
