//! Type inference across procedures, and the rewriting that it allows.

mod graph;
mod infer;
mod kinds;
mod lattice;
mod narrow;
mod numbers;
mod places;
mod rules;
mod scope;
mod solve;

pub(super) use infer::{Inference, infer};
pub(super) use kinds::{Kinds, Site};
pub(super) use lattice::Type;
pub(super) use narrow::{call_directly, failed, mark_immediates, narrow};
pub(super) use rules::{compare, evident_type};
pub(super) use scope::Scope;
pub(super) use solve::Solution;
