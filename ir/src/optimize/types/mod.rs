//! Type inference across procedures, and the rewriting that it allows.

mod graph;
mod hints;
mod infer;
mod integers;
mod kinds;
mod lattice;
mod narrow;
mod numbers;
mod places;
mod rules;
mod scope;
mod solve;

pub(super) use infer::{Inference, infer};
pub(super) use integers::Extent;
pub(super) use kinds::{Kinds, Site};
pub(super) use lattice::Type;
pub(super) use narrow::{call_directly, failed, mark_immediates, narrow};
pub(super) use rules::{compare, evident_type, static_site};
pub(super) use scope::Scope;
pub(super) use solve::Solution;
