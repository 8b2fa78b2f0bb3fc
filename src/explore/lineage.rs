//! Finds what the optimiser made of each of the user's procedures.
//!
//! A copy of a function keeps its name and its span, and an inlined instruction knows the calls that
//! it is inside.

use std::sync::Arc;

use exprsc_ir::analysis::calls::{callees, procedures};
use exprsc_ir::{Block, Function, FunctionId, Inlined, Instruction, Program, Span};

use crate::authorship::own;
use crate::hash::{Map, Set, TextMap};

/// A procedure, and where its code is. Functions are numbered by their place among those shown.
#[derive(Default)]
pub(super) struct Procedure {
    pub name: Arc<str>,
    pub span: Span,
    /// Its function before the optimiser, unless the optimiser made it.
    pub ssa: Option<FunctionId>,
    /// The functions that are the procedure itself or a specialised copy.
    pub versions: Vec<usize>,
    /// The other functions that hold some of its code.
    pub hosts: Vec<usize>,
    /// The other procedures that mention it before the optimiser.
    pub users: Vec<usize>,
}

/// The entry and then the procedures in the order of the source, related to the functions `shown`.
pub(super) fn trace(ssa: &Program, optimized: &Program, shown: &[FunctionId]) -> Vec<Procedure> {
    let mut ids: Vec<FunctionId> = own(ssa).collect();
    ids.sort_by_key(|&id| (id != Program::ENTRY, ssa.functions[id].span));
    let sources: Vec<&Function> = ids.iter().map(|&id| &ssa.functions[id]).collect();
    let results: Vec<&Function> = shown.iter().map(|&id| &optimized.functions[id]).collect();
    let mut all: Vec<_> = ids.iter().map(|&id| procedure(&ssa.functions[id], Some(id))).collect();
    find_users(&mut all, &ids, &sources);
    find_versions(&mut all, &results);
    find_hosts(&mut all, &results);
    find_loops(&mut all);
    all
}

fn procedure(function: &Function, ssa: Option<FunctionId>) -> Procedure {
    Procedure { name: function.name.clone(), span: function.span, ssa, ..Procedure::default() }
}

fn find_users(all: &mut [Procedure], ids: &[FunctionId], sources: &[&Function]) {
    let numbers: Map<FunctionId, usize> = ids.iter().copied().zip(0..).collect();
    for (user, function) in sources.iter().enumerate() {
        let values = function.blocks.iter().flat_map(procedures);
        let used = callees(function).chain(values).filter_map(|id| numbers.get(&id));
        used.filter(|&&used| used != user).for_each(|&used| note(&mut all[used].users, user));
    }
}

/// Procedures that one macro makes may have the same name and span. They are paired off with such
/// functions in order, and the last takes any that are left over.
fn find_versions(all: &mut Vec<Procedure>, results: &[&Function]) {
    let mut origins: TextMap<(Arc<str>, Span), Vec<usize>> = TextMap::default();
    for (number, procedure) in all.iter().enumerate().rev() {
        origins.entry((procedure.name.clone(), procedure.span)).or_default().push(number);
    }
    for (version, function) in results.iter().enumerate() {
        let waiting = origins.entry((function.name.clone(), function.span)).or_insert_with(|| {
            all.push(procedure(function, None));
            vec![all.len() - 1]
        });
        all[waiting[waiting.len() - 1]].versions.push(version);
        waiting.truncate(1.max(waiting.len() - 1));
    }
}

/// Procedures that share a name and a span cannot be told apart, so the first stands for them all.
fn find_hosts(all: &mut [Procedure], results: &[&Function]) {
    let mut owners: TextMap<(Arc<str>, Span), usize> = TextMap::default();
    for (number, Procedure { name, span, .. }) in all.iter().enumerate() {
        owners.entry((name.clone(), *span)).or_insert(number);
    }
    for (host, function) in results.iter().enumerate() {
        let origins = function.instructions().map(Instruction::origin);
        let origins = origins.chain(function.blocks.iter().map(Block::origin));
        let calls: Set<_> = origins
            .flat_map(|it| function.origins(it))
            .filter_map(|it| it.nesting.inlined())
            .collect();
        for Inlined { name, span, .. } in calls.into_iter().map(|call| &function.inlined[call]) {
            if let Some(&owner) = owners.get(&(name.clone(), *span))
                && all[owner].versions.binary_search(&host).is_err()
            {
                note(&mut all[owner].hosts, host);
            }
        }
    }
    for number in 0..all.len() {
        let first = owners[&(all[number].name.clone(), all[number].span)];
        if all[number].versions.is_empty() {
            all[number].hosts = all[first].hosts.clone();
        }
    }
}

/// A procedure that does nothing but enter a loop of its own is wherever that loop's function is.
fn find_loops(all: &mut [Procedure]) {
    for inner in (0..all.len()).rev() {
        let (span, places) =
            (all[inner].span, [&all[inner].versions[..], &all[inner].hosts].concat());
        for outer in all[inner].users.clone() {
            let outer = &mut all[outer];
            let is_around = outer.span.start < span.start && span.end <= outer.span.end;
            if is_around && outer.versions.is_empty() && outer.hosts.is_empty() {
                outer.hosts.clone_from(&places);
            }
        }
    }
}

/// Adds to a list whose numbers come in rising order, each once.
fn note(numbers: &mut Vec<usize>, number: usize) {
    if numbers.last() != Some(&number) {
        numbers.push(number);
    }
}
