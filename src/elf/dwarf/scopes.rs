//! Describes what is nested in a function: its inlined calls, the lexical blocks of each, and
//! their variables.
//!
//! Every run of code has a path through that tree, which follows from its origin: the blocks whose
//! text holds the outermost call, that call, the callee's blocks that hold the next, and so on.
//! An entry is made when a path first passes through it, and covers all the code whose paths do.

use std::cmp::Reverse;
use std::ops::Range;

use exprsc_ir::{Binder, Function, InlinedId, Origin, Span, VariableId};
use gimli::write::{self, AttributeValue, RangeList, UnitEntryId};

use super::Unit;
use super::locations::Finder;
use crate::backend::Code;
use crate::hash::{Map, TextMap};

/// The variables of blocks that are nested more deeply join the block at this depth.
const DEEPEST: usize = 64;

/// A procedure's body, or a block in it.
#[derive(Default)]
struct Scope {
    span: Span,
    /// The scopes directly inside it, in the order of the text.
    children: Vec<usize>,
    variables: Vec<VariableId>,
    entry: Option<UnitEntryId>,
    ranges: Vec<Range<u64>>,
}

/// The scopes of one function. The first is its own body, and then come those of its inlined calls.
struct Tree {
    scopes: Vec<Scope>,
    /// Where in each body the code has last been. Code from a macro's text is taken to be there.
    places: Map<usize, u32>,
}

impl Unit<'_> {
    /// Adds the insides of a function to `subprogram`. Its code begins at `offset`.
    pub(super) fn add_scopes(
        &mut self,
        subprogram: UnitEntryId,
        finder: &Finder,
        code: &Code,
        offset: u64,
    ) {
        let function = finder.function;
        let mut tree = Tree::new(function);
        tree.scopes[0].entry = Some(subprogram);
        self.add_variables(subprogram, &tree.scopes[0].variables, finder, offset);
        let ends =
            code.origins.iter().skip(1).map(|&(end, _)| end).chain([code.bytes.len() as u32]);
        for (&(start, origin), end) in code.origins.iter().zip(ends).filter(|(it, end)| it.0 < *end)
        {
            let (bytes, mut parent) =
                (offset + u64::from(start)..offset + u64::from(end), subprogram);
            for number in tree.path(function, origin).into_iter().skip(1) {
                let scope = &mut tree.scopes[number];
                parent = *scope.entry.get_or_insert_with(|| {
                    let entry = match function.inlined.get(InlinedId::new(number - 1)) {
                        Some(call) => self.add_inlined(parent, call),
                        None => self.dwarf.unit.add(parent, gimli::DW_TAG_lexical_block),
                    };
                    self.add_variables(entry, &scope.variables, finder, offset);
                    entry
                });
                match scope.ranges.last_mut() {
                    Some(last) if last.end == bytes.start => last.end = bytes.end,
                    _ => scope.ranges.push(bytes.clone()),
                }
            }
        }
        for Scope { entry, ranges, .. } in tree.scopes.into_iter().skip(1) {
            let Some(entry) = entry else { continue };
            let pair = |Range { start, end }| write::Range::OffsetPair { begin: start, end };
            let list =
                self.dwarf.unit.ranges.add(RangeList(ranges.into_iter().map(pair).collect()));
            let entry = self.dwarf.unit.get_mut(entry);
            entry.set(gimli::DW_AT_ranges, AttributeValue::RangeListRef(list));
        }
        let names = &function.names.variables;
        let globals: Vec<_> =
            names.indices().filter(|&id| names[id].binder == Binder::Program).collect();
        self.add_variables(self.dwarf.unit.root(), &globals, finder, offset);
    }

    /// Of several with one name, only the last to be bound can be seen.
    fn add_variables(
        &mut self,
        parent: UnitEntryId,
        ids: &[VariableId],
        finder: &Finder,
        offset: u64,
    ) {
        let variables = &finder.function.names.variables;
        let last: TextMap<_, _> = ids.iter().map(|&id| (&variables[id].name, id)).collect();
        for &id in ids.iter().filter(|&&id| last[&variables[id].name] == id) {
            let ways = finder.ways(id);
            self.describer.add(&mut self.dwarf.unit, parent, &variables[id], &ways, offset);
        }
    }
}

impl Tree {
    fn new(function: &Function) -> Tree {
        let bodies = [function.span].into_iter().chain(function.inlined.iter().map(|it| it.span));
        let mut scopes: Vec<_> = bodies.map(|span| Scope { span, ..Scope::default() }).collect();
        let variables = &function.names.variables;
        let is_local = |&id: &VariableId| {
            variables[id].binder != Binder::Program && variables[id].scope != Span::default()
        };
        let mut order: Vec<_> = variables.indices().filter(is_local).collect();
        order.sort_by_key(|&id| {
            let Span { start, end } = variables[id].scope;
            (variables[id].inlined, start, Reverse(end))
        });
        let mut open = Vec::new();
        for id in order {
            let (body, span) = (body(variables[id].inlined), variables[id].scope);
            if open.first() != Some(&body) {
                open = vec![body];
            }
            while open.len() > 1
                && open.pop_if(|last| scopes[*last].span.end <= span.start).is_some()
            {}
            let around = open[open.len() - 1];
            let span = Span { end: span.end.min(scopes[around].span.end), ..span };
            let outer = scopes[around].span;
            if (span.start > outer.start || span.end < outer.end) && open.len() < DEEPEST {
                let new = scopes.len();
                scopes[around].children.push(new);
                scopes.push(Scope { span, ..Scope::default() });
                open.push(new);
            }
            scopes[open[open.len() - 1]].variables.push(id);
        }
        Tree { scopes, places: Map::default() }
    }

    /// The scopes that code from `origin` is in, from the outside in.
    fn path(&mut self, function: &Function, origin: Origin) -> Vec<usize> {
        let mut path = Vec::new();
        for Origin { span, nesting } in
            function.origins(origin).collect::<Vec<_>>().into_iter().rev()
        {
            let body = body(nesting.inlined());
            let holds = |scope: usize, at| {
                (self.scopes[scope].span.start..self.scopes[scope].span.end).contains(&at)
            };
            let place = self.places.entry(body).or_default();
            if holds(body, span.start) {
                *place = span.start;
            }
            let inner = |&scope: &usize| {
                let children = &self.scopes[scope].children;
                let after = children.partition_point(|&it| self.scopes[it].span.start <= *place);
                children[..after].last().copied().filter(|&child| holds(child, *place))
            };
            path.extend(std::iter::successors(Some(body), inner));
        }
        path
    }
}

/// The number of the scope that is the body of an inlined call, or else of the function.
fn body(inlined: Option<InlinedId>) -> usize {
    inlined.map_or(0, |id| id.index() + 1)
}
