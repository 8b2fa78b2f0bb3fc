//! Infers types across the whole program.
//!
//! Every place starts empty and every function uncalled. A step is worked out again whenever a
//! place that it read has grown, until nothing grows. So a failure that could only follow from
//! itself is shown never to happen.
//!
//! A place's first value is news, and spreads at once, since it may let more code run. Further
//! growth waits until there is no news, and that of a common place until there is nothing else, so
//! that their many readers take much in one go.

use std::collections::VecDeque;
use std::sync::OnceLock;

use index_vec::{IndexVec, index_vec};
use smallvec::SmallVec;

use super::graph::StepId;
use super::places::{Holder, Place, Places, Target};
use super::solve::Solution;
use super::{Site, Type};
use crate::hash::Map;
use crate::optimize::Context;
use crate::optimize::calls::rare::has_many_rare_procedures;
use crate::{Function, FunctionId, Functions, Program};

/// What inference has found.
pub(crate) struct Inference {
    table: Table,
    /// That of a function which has changed is found again when it is asked for.
    solutions: IndexVec<FunctionId, OnceLock<Option<Solution>>>,
}

/// Infers the types of `functions`.
pub(crate) fn infer(context: &Context, functions: &Functions) -> Inference {
    let mut solutions: IndexVec<FunctionId, Option<Solution>> =
        functions.iter().map(|_| None).collect();
    let mut growing = Growing {
        table: Table::new(functions),
        grown: Default::default(),
        reader: (Program::ENTRY, None),
        is_library: false,
        is_open: has_many_rare_procedures(functions),
    };
    growing.add_data(context);
    growing.write(Place::Called(Target::Function(Program::ENTRY)), Type::ANY);
    let mut queue: VecDeque<FunctionId> = functions.indices().collect();
    let mut queued: IndexVec<FunctionId, bool> = index_vec![true; functions.len()];
    // Whether each function's parameters may have grown.
    let mut stale = queued.clone();
    loop {
        while let Some(id) = queue.pop_front() {
            queued[id] = false;
            let is_stale = std::mem::take(&mut stale[id]);
            growing.update(context, id, &functions[id], &mut solutions[id], is_stale);
        }
        let Some(readers) = growing.next_readers() else {
            let solutions = solutions.into_iter().map(OnceLock::from).collect();
            return Inference { table: growing.table, solutions };
        };
        for (id, step) in readers {
            match step.zip(solutions[id].as_mut()) {
                Some((step, solution)) => solution.state.wake(step),
                None => stale[id] = true,
            }
            if !std::mem::replace(&mut queued[id], true) {
                queue.push_back(id);
            }
        }
    }
}

/// The ways in which a function may be called.
fn targets(id: FunctionId, function: &Function) -> impl Iterator<Item = Target> {
    let unknown = function.procedure.map(|procedure| Target::Unknown(procedure.arity));
    [Target::Function(id)].into_iter().chain(unknown)
}

/// The types of a function's parameters, or none if it is never called.
fn parameters(id: FunctionId, function: &Function, places: &mut impl Places) -> Option<Vec<Type>> {
    let mut called = SmallVec::<[Target; 2]>::new();
    for target in targets(id, function) {
        if !places.read(Place::Called(target)).is_never() {
            called.push(target);
        }
    }
    let closure = function.procedure.map(|procedure| procedure.arguments());
    let parameter = |index: u32| {
        if Some(index) == closure {
            return Type::made_at(Site::procedure(id));
        }
        let mut values = places.read(Place::Parameter(called[0], index));
        called.get(1).inspect(|&&it| _ = values.absorb(&places.read(Place::Parameter(it, index))));
        values
    };
    (!called.is_empty()).then(|| (0..function.parameters().len() as u32).map(parameter).collect())
}

impl Inference {
    /// The types within function `id`, or none if it is never called.
    pub(crate) fn solution(
        &self,
        context: &Context,
        id: FunctionId,
        function: &Function,
    ) -> Option<&Solution> {
        let solve = || Some(self.solve(context, function, &self.parameters(id, function)?));
        self.solutions[id].get_or_init(solve).as_ref()
    }

    /// Says that function `id` has changed, in ways that keep its meaning and its parameters.
    pub(crate) fn outdate(&mut self, id: FunctionId) {
        self.solutions[id].take();
    }

    /// The types of the parameters of function `id`, or none if it is never called.
    pub(crate) fn parameters(&self, id: FunctionId, function: &Function) -> Option<Vec<Type>> {
        parameters(id, function, &mut &self.table)
    }

    /// Solves a function of the program for these types of its parameters.
    pub(crate) fn solve(&self, context: &Context, function: &Function, types: &[Type]) -> Solution {
        let mut solution = Solution::new(function);
        solution.supply(function, types);
        solution.solve(context, function, &mut &self.table);
        solution
    }
}

/// The type of each place.
struct Table {
    entries: Vec<Entry>,
    /// Where the entries of each function start: whether it is called, its result, its parameters.
    starts: IndexVec<FunctionId, usize>,
    others: Map<Place, usize>,
}

#[derive(Clone)]
struct Entry {
    values: Type,
    /// Those who have read it and have yet to hear that it has grown.
    readers: SmallVec<[Reader; 2]>,
    is_listed: bool,
}

/// A step of a function, or else the start of the function.
type Reader = (FunctionId, Option<StepId>);

impl Entry {
    fn new() -> Entry {
        Entry { values: Type::NEVER, readers: SmallVec::new(), is_listed: false }
    }
}

impl Table {
    fn new(functions: &Functions) -> Table {
        let mut entries = Vec::with_capacity(8 * functions.len());
        let mut start = |function: &Function| {
            let start = entries.len();
            entries.resize_with(start + 2 + function.parameters().len(), Entry::new);
            start
        };
        let starts = functions.iter().map(&mut start).collect();
        Table {
            entries,
            starts,
            others: Map::with_capacity_and_hasher(2 * functions.len(), Default::default()),
        }
    }

    #[inline]
    fn find(&self, place: Place) -> Option<usize> {
        match place {
            Place::Called(Target::Function(id)) => Some(self.starts[id]),
            Place::Result(Target::Function(id)) => Some(self.starts[id] + 1),
            Place::Parameter(Target::Function(id), at) => Some(self.starts[id] + 2 + at as usize),
            _ => self.others.get(&place).copied(),
        }
    }

    #[inline]
    fn find_or_add(&mut self, place: Place) -> usize {
        self.find(place).unwrap_or_else(|| {
            self.others.insert(place, self.entries.len());
            self.entries.push(Entry::new());
            self.entries.len() - 1
        })
    }
}

impl Places for &Table {
    fn read(&mut self, place: Place) -> Type {
        self.find(place).map_or(Type::NEVER, |index| self.entries[index].values)
    }

    fn write(&mut self, _: Place, _: Type) {}
}

struct Growing {
    table: Table,
    /// The entries whose readers are to be told, the most urgent first.
    grown: [Vec<usize>; 3],
    reader: Reader,
    /// Whether the reader is in the library.
    is_library: bool,
    /// Whether so much escapes that the common places will come to hold anything. They then do from
    /// the start, which spares the work of their growing.
    is_open: bool,
}

impl Growing {
    /// Solves function `id` as far as the places go now, if it is called.
    fn update(
        &mut self,
        context: &Context,
        id: FunctionId,
        function: &Function,
        solution: &mut Option<Solution>,
        is_stale: bool,
    ) {
        (self.reader, self.is_library) = ((id, None), function.library);
        if is_stale && let Some(types) = parameters(id, function, self) {
            solution.get_or_insert_with(|| Solution::new(function)).supply(function, &types);
        }
        if let Some(solution) = solution {
            solution.solve(context, function, self);
            let result = solution.state.result;
            targets(id, function).for_each(|target| self.write(Place::Result(target), result));
        }
    }

    /// Those who are most urgently to hear of growth, or none if nothing has grown.
    fn next_readers(&mut self) -> Option<Vec<Reader>> {
        let mut readers = Vec::new();
        for index in self.grown.iter_mut().find(|grown| !grown.is_empty())?.drain(..) {
            let entry = &mut self.table.entries[index];
            entry.is_listed = false;
            readers.extend_from_slice(&entry.readers);
            entry.readers.clear();
        }
        Some(readers)
    }
}

impl Places for Growing {
    fn begin(&mut self, step: StepId) {
        self.reader.1 = Some(step);
    }

    #[inline]
    fn read(&mut self, place: Place) -> Type {
        let index = self.table.find_or_add(place);
        let entry = &mut self.table.entries[index];
        if entry.readers.last() != Some(&self.reader) {
            entry.readers.push(self.reader);
        }
        entry.values
    }

    #[inline]
    fn write(&mut self, place: Place, mut values: Type) {
        // One list of numbers in the library would otherwise hint at every list of unknown origin.
        if self.is_library && matches!(place, Place::Slot(Holder::Every | Holder::Stray, _)) {
            values = values.without_hints();
        }
        if self.is_open && place.is_common() {
            values = Type::ANY.join(values);
        }
        let index = self.table.find_or_add(place);
        let entry = &mut self.table.entries[index];
        let patience = if entry.values.is_never() { 0 } else { 1 + usize::from(place.is_common()) };
        if entry.values.absorb(&values) && !std::mem::replace(&mut entry.is_listed, true) {
            self.grown[patience].push(index);
        }
    }
}
