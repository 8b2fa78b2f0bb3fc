//! Properties of exprsc, shared by its seeded tests and its fuzz targets.

pub mod allocator;
pub mod liveness;
pub mod moves;
