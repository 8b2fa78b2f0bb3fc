//! Where code comes from: its place in the source, and the inlined calls that brought it here.
//!
//! Each function has a table of the calls that were inlined into it. An instruction names the
//! innermost that it is in, and each entry has the origin of its own call, so the entries form a
//! tree. The library's procedures get none: their code takes the origin of the call.

use std::sync::Arc;

use crate::{Block, Function, InlinedId, Instruction, Span};

/// Where an instruction or a terminator comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Origin {
    /// Its source.
    pub span: Span,
    /// How it stands among the calls of the source.
    pub nesting: Nesting,
}

/// Which inlined call some code is in and, if it is a call, whether the source has it in tail
/// position. It fits in what would be an instruction's padding.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Nesting(u32);

/// A call that has been replaced by the body of its callee.
#[derive(Clone, Debug, PartialEq)]
pub struct Inlined {
    /// The callee's name.
    pub name: Arc<str>,
    /// The callee's text.
    pub span: Span,
    /// Where the call was, which is in no later entry than this one.
    pub call: Origin,
}

impl Nesting {
    /// That of a tail call in a function's own text.
    pub(crate) const TAIL: Nesting = Nesting(1);

    /// The innermost inlined call, unless the code is the function's own.
    pub fn inlined(self) -> Option<InlinedId> {
        (self.0 >> 1).checked_sub(1).map(InlinedId::from_raw)
    }

    /// Whether it is a tail call in the source, whatever the optimiser has made of it.
    pub fn is_tail(self) -> bool {
        self.0 & Nesting::TAIL.0 != 0
    }

    /// The same, but inside `inlined`.
    pub(crate) fn inside(self, inlined: InlinedId) -> Nesting {
        Nesting((inlined.raw() + 1) << 1 | self.0 & Nesting::TAIL.0)
    }
}

impl From<Span> for Origin {
    /// A place in a function's own text.
    fn from(span: Span) -> Origin {
        Origin { span, nesting: Nesting::default() }
    }
}

impl Function {
    /// `origin`, and then that of each inlined call around it, from the inside out.
    pub fn origins(&self, origin: Origin) -> impl Iterator<Item = Origin> {
        let call = |inner: &Origin| Some(self.inlined[inner.nesting.inlined()?].call);
        std::iter::successors(Some(origin), call)
    }

    /// Those of them that a backtrace lists during a call from `origin`: the calls that are neither
    /// in tail position nor the library's.
    pub fn pending_calls(&self, origin: Origin) -> impl Iterator<Item = Origin> {
        self.origins(origin).filter(|Origin { nesting, .. }| {
            !nesting.is_tail() && (nesting.inlined().is_some() || !self.library)
        })
    }
}

impl Instruction {
    /// Where it comes from.
    pub fn origin(&self) -> Origin {
        Origin { span: self.span, nesting: self.nesting }
    }

    pub(crate) fn set_origin(&mut self, Origin { span, nesting }: Origin) {
        (self.span, self.nesting) = (span, nesting);
    }
}

impl Block {
    /// Where its terminator comes from.
    pub fn origin(&self) -> Origin {
        Origin { span: self.span, nesting: self.nesting }
    }

    pub(crate) fn set_origin(&mut self, Origin { span, nesting }: Origin) {
        (self.span, self.nesting) = (span, nesting);
    }
}
