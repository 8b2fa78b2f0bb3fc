//! Finds what the optimiser made of each of the user's procedures.
//!
//! The optimiser keeps no history, but a copy of a function keeps its name and its span, and an
//! inlined instruction keeps its own span. A span that several procedures share, as the text of a
//! macro is, proves nothing and is ignored.

use std::sync::Arc;

use exprsc_ir::analysis::calls::{callees, procedures};
use exprsc_ir::{Function, FunctionId, Program, Span};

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

/// The entry and the user's functions.
pub(super) fn own(program: &Program) -> impl Iterator<Item = FunctionId> {
    program.functions.indices().filter(|&id| id == Program::ENTRY || !program.functions[id].library)
}

/// The user's functions after the optimiser, and those of the library that have taken in code of
/// the user's, as a copy of `map` does when it is specialised to a lambda.
pub(super) fn shown(ssa: &Program, optimized: &Program) -> Vec<FunctionId> {
    let mut written: Set<Span> = own(ssa).flat_map(|id| spans(&ssa.functions[id])).collect();
    for span in ssa.functions.iter().skip(1).filter(|it| it.library).flat_map(spans) {
        written.remove(&span);
    }
    let mut shown: Vec<FunctionId> = own(optimized).collect();
    let library = optimized.functions.iter_enumerated().skip(1).filter(|(_, it)| it.library);
    let hosts = library.filter(|(_, it)| spans(it).any(|span| written.contains(&span)));
    shown.extend(hosts.map(|(id, _)| id));
    shown
}

/// The places that the code of a function comes from.
pub(super) fn spans(function: &Function) -> impl Iterator<Item = Span> {
    let blocks = function.blocks.iter();
    let spans = blocks.flat_map(|it| it.instructions.iter().map(|it| it.span).chain([it.span]));
    spans.filter(|span| span.start < span.end)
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
    find_hosts(&mut all, &sources, &results);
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

fn find_hosts(all: &mut [Procedure], sources: &[&Function], results: &[&Function]) {
    let mut owners: Map<Span, Option<usize>> = Map::default();
    for (number, function) in sources.iter().enumerate() {
        for span in spans(function) {
            owners.entry(span).or_insert(Some(number)).take_if(|owner| *owner != number);
        }
    }
    for (host, function) in results.iter().enumerate() {
        for owner in spans(function).filter_map(|span| *owners.get(&span)?) {
            if all[owner].versions.binary_search(&host).is_err() {
                note(&mut all[owner].hosts, host);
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
