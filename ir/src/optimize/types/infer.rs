//! Infers types across the whole program.
//!
//! Every place starts empty and every function uncalled. A function is solved again whenever a
//! place that it read has grown, in sweeps down and up the call graph, until nothing grows. So a
//! failure that could only follow from itself is shown never to happen.
//!
//! Nothing after a call is reached until the callee has a result. A callee is therefore solved in
//! the middle of its caller, or a sequence of calls would take two sweeps for each.

use index_vec::{IndexVec, index_vec};
use rayon::prelude::*;
use smallvec::SmallVec;

use super::places::{Holder, Place, Places, Target};
use super::solve::{Scope, solve};
use super::{Site, Type};
use crate::analysis::Structure;
use crate::hash::Map;
use crate::optimize::Context;
use crate::optimize::calls::rare::has_many_rare_procedures;
use crate::{Block, Function, FunctionId, Program};

/// After this many sweeps, a place that still grows keeps only its kinds.
const EXACT_SWEEPS: usize = 24;
/// Inference gives up after this many, and every place is taken to hold anything.
const MOST_SWEEPS: usize = 64;
/// How many functions may be in the middle of being solved. Deeper callees wait for a sweep.
const DEEPEST: usize = 48;
/// A function of this size is cheap enough to solve again at any call.
const SMALL: usize = 32;

/// What inference has found.
pub(crate) struct Inference {
    /// None if it gave up.
    places: Option<Map<Place, Entry>>,
    pub(crate) structures: IndexVec<FunctionId, Structure>,
}

struct Entry {
    values: Type,
    /// The functions that have read it since it last grew.
    readers: SmallVec<[FunctionId; 2]>,
}

/// Infers the types of `functions`, which `bottom_up` lists with callees first.
pub(crate) fn infer(
    context: &Context,
    functions: &IndexVec<FunctionId, Function>,
    bottom_up: &[FunctionId],
) -> Inference {
    let structures = structures(functions);
    let mut growing = Growing {
        context,
        functions,
        structures: &structures,
        places: Map::default(),
        stale: index_vec![true; functions.len()],
        solving: Vec::new(),
        blur: false,
        is_open: has_many_rare_procedures(functions),
    };
    growing.add_data(context);
    growing.write(Place::Called(Target::Function(Program::ENTRY)), Type::ANY);
    let mut order = bottom_up.to_vec();
    for sweep in 0..MOST_SWEEPS {
        if !growing.stale.iter().any(|&stale| stale) {
            return Inference { places: Some(growing.places), structures };
        }
        growing.blur = sweep >= EXACT_SWEEPS;
        order.reverse();
        order.iter().for_each(|&id| growing.update(id));
    }
    Inference { places: None, structures }
}

/// The ways in which a function may be called.
fn targets(id: FunctionId, function: &Function) -> impl Iterator<Item = Target> {
    let unknown = function.procedure.map(|procedure| Target::Unknown(procedure.arity));
    [Target::Function(id)].into_iter().chain(unknown)
}

/// The types of a function's parameters, or none if it is never called.
fn parameters(id: FunctionId, function: &Function, places: &mut impl Places) -> Option<Vec<Type>> {
    let called: SmallVec<[Target; 2]> = targets(id, function)
        .filter(|&target| !places.read(Place::Called(target)).is_never())
        .collect();
    let closure = function.procedure.map(|procedure| procedure.arguments());
    let parameter = |index: u32| {
        if Some(index) == closure {
            return Type::made_at(Site::procedure(id));
        }
        called
            .iter()
            .map(|&target| places.read(Place::Parameter(target, index)))
            .fold(Type::NEVER, Type::join)
    };
    (!called.is_empty()).then(|| (0..function.parameters().len() as u32).map(parameter).collect())
}

fn structures(functions: &IndexVec<FunctionId, Function>) -> IndexVec<FunctionId, Structure> {
    IndexVec::from_vec(functions.raw.par_iter().map(Structure::new).collect())
}

impl Inference {
    /// Catches up with changes that have kept each function's meaning and its parameters.
    pub(crate) fn refresh(&mut self, functions: &IndexVec<FunctionId, Function>) {
        self.structures = structures(functions);
    }

    /// The types of the parameters of function `id`, or none if it is never called.
    pub(crate) fn parameters(&self, id: FunctionId, function: &Function) -> Option<Vec<Type>> {
        parameters(id, function, &mut &*self)
    }

    /// The types within `function`, which has the blocks of function `id`.
    pub(crate) fn scope<'a>(
        &'a self,
        context: &'a Context,
        id: FunctionId,
        function: &Function,
        parameters: &[Type],
    ) -> Scope<'a> {
        solve(context, function, &self.structures[id], parameters, &mut &*self)
    }
}

impl Places for &Inference {
    fn read(&mut self, place: Place) -> Type {
        let Some(places) = &self.places else { return Type::ANY };
        places.get(&place).map_or(Type::NEVER, |entry| entry.values)
    }

    fn write(&mut self, _: Place, _: Type) {}
}

struct Growing<'a> {
    context: &'a Context<'a>,
    functions: &'a IndexVec<FunctionId, Function>,
    structures: &'a IndexVec<FunctionId, Structure>,
    places: Map<Place, Entry>,
    /// The functions that must be solved again.
    stale: IndexVec<FunctionId, bool>,
    /// The functions being solved, each for the sake of the one before it.
    solving: Vec<FunctionId>,
    blur: bool,
    /// Whether so much escapes that the common places will come to hold anything. They then do from
    /// the start, which spares the sweeps in which they would grow.
    is_open: bool,
}

impl Growing<'_> {
    /// Solves function `id`, if it is stale and is called.
    fn update(&mut self, id: FunctionId) {
        if !std::mem::take(&mut self.stale[id]) {
            return;
        }
        let function = &self.functions[id];
        self.solving.push(id);
        if let Some(parameters) = parameters(id, function, self) {
            let scope = solve(self.context, function, &self.structures[id], &parameters, self);
            targets(id, function).for_each(|it| self.write(Place::Result(it), scope.result));
        }
        self.solving.pop();
    }

    /// Whether to solve `callee` before its caller goes on. A large one that has some result waits
    /// for the sweep, which takes what all its callers have added at once.
    fn is_urgent(&self, callee: FunctionId) -> bool {
        let result = || self.places.get(&Place::Result(Target::Function(callee)));
        let sizes = self.functions[callee].blocks.iter().map(Block::size);
        self.stale[callee]
            && self.solving.len() < DEEPEST
            && !self.solving.contains(&callee)
            && (sizes.take(SMALL + 1).sum::<usize>() <= SMALL
                || result().is_none_or(|entry| entry.values.is_never()))
    }
}

impl Default for Entry {
    fn default() -> Entry {
        Entry { values: Type::NEVER, readers: SmallVec::new() }
    }
}

impl Places for Growing<'_> {
    fn read(&mut self, place: Place) -> Type {
        if let Place::Result(Target::Function(callee)) = place
            && self.is_urgent(callee)
        {
            self.update(callee);
        }
        let entry = self.places.entry(place).or_default();
        if entry.readers.last() != self.solving.last() {
            entry.readers.extend(self.solving.last().copied());
        }
        entry.values
    }

    fn write(&mut self, place: Place, values: Type) {
        // One list of numbers in the library would otherwise hint at every list of unknown origin.
        let is_noise = matches!(place, Place::Slot(Holder::Every | Holder::Stray, _))
            && self.solving.last().is_some_and(|&id| self.functions[id].library);
        let values = if is_noise { values.without_hints() } else { values };
        let values =
            if self.is_open && place.is_common() { Type::ANY.join(values) } else { values };
        let entry = self.places.entry(place).or_default();
        let joined = entry.values.join(values);
        if joined != entry.values {
            entry.values = if self.blur { joined.blurred() } else { joined };
            entry.readers.drain(..).for_each(|reader| self.stale[reader] = true);
        }
    }
}
