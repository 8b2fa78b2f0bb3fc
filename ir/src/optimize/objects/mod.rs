//! The passes that do away with objects which never escape.

pub(super) mod closures;
pub(super) mod scalars;
pub(super) mod static_cells;
mod webs;
