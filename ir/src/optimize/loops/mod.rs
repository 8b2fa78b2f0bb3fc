//! The passes that make loops, and make them lean.

pub(super) mod accumulate;
pub(super) mod bounds;
pub(super) mod cold_copy;
pub(super) mod peel;
pub(super) mod self_tail_calls;
