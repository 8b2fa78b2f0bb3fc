//! What the checker knows at one point: which variables' current values each location holds.

use std::ops::Range;

use crate::allocation::Location;
use crate::function::Variable;

/// A sorted list of facts. A location holds several variables once one has been passed for another.
#[derive(Clone, Default)]
pub(super) struct Contents(Vec<(Location, Variable)>);

impl Contents {
    fn span(&self, location: Location) -> Range<usize> {
        let start = self.0.partition_point(|fact| fact.0 < location);
        start..start + self.0[start..].iter().take_while(|fact| fact.0 == location).count()
    }

    pub(super) fn at(&self, location: Location) -> impl Iterator<Item = Variable> {
        self.0[self.span(location)].iter().map(|fact| fact.1)
    }

    /// Overwrites the location with the value that `variables`, in rising order, all have.
    pub(super) fn write(
        &mut self,
        location: Location,
        variables: impl IntoIterator<Item = Variable>,
    ) {
        let facts = variables.into_iter().map(|variable| (location, variable));
        self.0.splice(self.span(location), facts);
    }

    /// Forgets what those registers held that `is_lost` picks out.
    pub(super) fn forget_registers(&mut self, is_lost: impl Fn(Location) -> bool) {
        let registers = self.0.partition_point(|fact| fact.0.register().is_some());
        self.0.extract_if(..registers, |fact| is_lost(fact.0)).for_each(drop);
    }

    pub(super) fn retain(&mut self, keep: impl Fn(Location, Variable) -> bool) {
        self.0.retain(|fact| keep(fact.0, fact.1));
    }

    /// Gives each parameter the value of its argument, all at once.
    pub(super) fn bind(&mut self, arguments: &[Variable], parameters: &[Variable]) {
        let mut bindings: Vec<_> =
            arguments.iter().copied().zip(parameters.iter().copied()).collect();
        bindings.sort_unstable();
        let mut redefined = parameters.to_vec();
        redefined.sort_unstable();
        let mut gained = Vec::new();
        self.0.retain(|&(location, variable)| {
            let first = bindings.partition_point(|binding| binding.0 < variable);
            let bound = bindings[first..].iter().take_while(|binding| binding.0 == variable);
            gained.extend(bound.map(|binding| (location, binding.1)));
            redefined.binary_search(&variable).is_err()
        });
        self.0.append(&mut gained);
        self.0.sort();
    }

    /// Keeps only what `other` knows too, and says whether anything was lost.
    pub(super) fn meet(&mut self, other: &Contents) -> bool {
        let (before, mut theirs) = (self.0.len(), other.0.iter().peekable());
        self.0.retain(|fact| {
            while theirs.next_if(|&other| other < fact).is_some() {}
            theirs.peek() == Some(&fact)
        });
        self.0.len() < before
    }
}
