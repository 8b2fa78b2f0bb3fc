//! Properties of exprsc, shared by its seeded tests and its fuzz targets.
