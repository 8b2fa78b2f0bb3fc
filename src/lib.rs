//! An optimising ahead-of-time compiler.
