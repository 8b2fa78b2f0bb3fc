//! Carries the origins of a callee's code over to the function that it is inlined into.

use index_vec::{IndexVec, index_vec};

use crate::{Function, Inlined, InlinedId, Origin, Span};

/// Beyond this many nested calls, a new one takes the place of its caller. Without a limit, a long
/// chain of small procedures would make tables whose size is the square of its length.
const DEEPEST: usize = 64;

/// One inlining. It copies only the entries that the callee's code still has a use for.
pub(super) struct Adoption<'a> {
    callee: &'a Function,
    call: Origin,
    /// The caller's entry for this call.
    own: Option<InlinedId>,
    /// The caller's copy of each of the callee's entries.
    copies: IndexVec<InlinedId, Option<InlinedId>>,
}

impl Adoption<'_> {
    pub(super) fn new(callee: &Function, call: Origin) -> Adoption<'_> {
        Adoption { callee, call, own: None, copies: index_vec![None; callee.inlined.len()] }
    }

    /// What one of the callee's origins becomes. Code with no place in the source takes the origin
    /// of the call, and so does a library function's own code.
    pub(super) fn origin(&mut self, caller: &mut Function, origin: Origin) -> Origin {
        let callee = self.callee;
        let inlined = match origin.nesting.inlined() {
            Some(inner) => self.copy(caller, inner),
            None if callee.library || origin.span == Span::default() => return self.call,
            None => *self.own.get_or_insert_with(|| {
                let (name, span) = (callee.name.clone(), callee.span);
                add(caller, Inlined { name, span, call: self.call })
            }),
        };
        Origin { nesting: origin.nesting.inside(inlined), ..origin }
    }

    /// The caller's entry for the callee's own code or for one of its entries, if it has needed one.
    pub(super) fn entry(&self, inner: Option<InlinedId>) -> Option<InlinedId> {
        inner.map_or(self.own, |inner| self.copies[inner])
    }

    fn copy(&mut self, caller: &mut Function, inner: InlinedId) -> InlinedId {
        self.copies[inner].unwrap_or_else(|| {
            let entry = self.callee.inlined[inner].clone();
            let call = self.origin(caller, entry.call);
            *self.copies[inner].insert(add(caller, Inlined { call, ..entry }))
        })
    }
}

fn add(function: &mut Function, entry: Inlined) -> InlinedId {
    let is_too_deep = function.origins(entry.call).nth(DEEPEST).is_some();
    let call = function.origins(entry.call).nth(is_too_deep.into()).unwrap_or(entry.call);
    function.inlined.push(Inlined { call, ..entry })
}
