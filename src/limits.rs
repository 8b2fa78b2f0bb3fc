//! The largest programs that the compiler accepts. Past these, it refuses at once.

/// The most bytes in a source file.
pub const MAX_SOURCE_BYTES: usize = 128 << 20;

/// The most brackets and quotes that may be open at one place.
pub const MAX_NESTING: usize = 1_000_000;
