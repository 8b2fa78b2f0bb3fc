//! Where a call may reach one of a few small, static procedures, tests for each and calls it
//! directly, so that it can be inlined. An interpreter's table of operators is the usual case.

use index_vec::IndexVec;

use crate::analysis::Structure;
use crate::edit::{CallSite, splice};
use crate::optimize::Context;
use crate::optimize::types::{Kinds, Scope, Site};
use crate::{
    Builder, Callee, Condition, Constant, Function, FunctionId, Operand, Procedure, Representation,
    Span, Terminator,
};

const MOST_TARGETS: usize = 4;

/// Says whether any call was turned. `is_small` tells the functions that will be inlined.
pub(crate) fn dispatch_calls(
    context: &Context,
    function: &mut Function,
    structure: &Structure,
    mut scope: Scope,
    is_small: &IndexVec<FunctionId, bool>,
) -> bool {
    let mut sites = Vec::new();
    for &block in structure.dominators.preorder() {
        if !scope.enter(block) || structure.cold[block] {
            continue;
        }
        for site in CallSite::all_in(function, block)
            .filter(|site| matches!(site.callee, Callee::Closure | Callee::Listed))
        {
            let Some((&procedure, arguments)) = site.arguments(function).split_last() else {
                continue;
            };
            let arity = site.callee.arity(arguments.len());
            let suits = |&code: &FunctionId| {
                is_small[code] && context.procedures[code] == Some(Procedure { arity, captures: 0 })
            };
            let all: Vec<FunctionId> = scope
                .of(procedure)
                .sites(Kinds::PROCEDURE)
                .into_iter()
                .flatten()
                .map(Site::code)
                .collect();
            let targets: Vec<FunctionId> =
                all.iter().copied().filter(suits).take(MOST_TARGETS).collect();
            if all.len() > 1 && !targets.is_empty() {
                let others = (targets.len() < all.len()).then_some(site.callee);
                sites.push((site, dispatcher(&targets, others, arguments.len())));
            }
        }
    }
    sites.iter().for_each(|(site, body)| _ = splice(function, *site, body));
    !sites.is_empty()
}

/// A function that tests for each target, and calls whatever is none of them by `others`.
fn dispatcher(targets: &[FunctionId], others: Option<Callee>, arguments: usize) -> Function {
    let mut builder = Builder::new("".into(), Span::default(), Representation::Tagged);
    let parameters: Vec<Operand> = (0..=arguments)
        .map(|_| builder.parameter(Function::ENTRY, Representation::Tagged).into())
        .collect();
    for (index, &target) in targets.iter().enumerate() {
        let otherwise = builder.block();
        if index + 1 < targets.len() || others.is_some() {
            let then = builder.block();
            builder.branch(
                Condition::Equal,
                &[parameters[arguments], Constant::Procedure(target).into()],
                [then, otherwise],
            );
            builder.enter(then);
        }
        builder.terminate(Terminator::TailCall(
            Callee::Function(target),
            parameters[..arguments].into(),
        ));
        builder.enter(otherwise);
    }
    builder.terminate(
        others.map_or(Terminator::Unreachable, |callee| {
            Terminator::TailCall(callee, parameters.into())
        }),
    );
    builder.finish()
}
