//! A body between its two passes: its names are bound, and its expressions not yet expanded.

use exprsc_base::{RecordId, Span};

use super::names::Meaning;
use crate::prelude::*;
use crate::reader::{Item, Symbol};
use crate::tree::{RecordOperation, Variable};

/// What the first pass has found.
#[derive(Default)]
pub(super) struct Body {
    pub(super) entries: Vec<Entry>,
    /// The top-level definitions that change what is a keyword, in order.
    pub(super) rebindings: Vec<Rebinding>,
}

/// Something to evaluate, and what becomes of its value.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) destination: Destination,
    pub(super) value: Initialiser,
    pub(super) span: Span,
}

#[derive(Clone, Copy)]
pub(super) enum Destination {
    Define(Variable),
    Assign(Variable),
    Nowhere,
}

/// An expression that is still to be expanded.
#[derive(Clone, Copy)]
pub(super) enum Initialiser {
    Item(Item),
    Record(RecordPart),
    Unspecified,
}

/// One of the things that a definition of a record type binds.
#[derive(Clone, Copy)]
pub(super) struct RecordPart {
    pub(super) record: RecordId,
    pub(super) name: Item,
    /// None for the token.
    pub(super) operation: Option<RecordOperation>,
}

#[derive(Clone, Copy)]
pub(super) struct Rebinding {
    /// The index of the first entry that sees the new meaning.
    pub(super) entry: usize,
    pub(super) symbol: Symbol,
    pub(super) old: Meaning,
    pub(super) new: Meaning,
}
