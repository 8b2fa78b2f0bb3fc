//! Type inference across procedures, and the rewriting that it allows.

mod infer;
mod lattice;
mod narrow;
mod numbers;
mod places;
mod rules;
mod solve;

pub(super) use infer::{Inference, infer};
pub(super) use lattice::{Kinds, Site, Type};
pub(super) use narrow::{call_directly, failed, mark_immediates, narrow};
pub(super) use rules::{compare, evident_type};
pub(super) use solve::Scope;
