//! The largest programs that the compiler accepts. Past these, it refuses at once.

/// The most bytes in a source file.
pub const MAX_SOURCE_BYTES: usize = 128 << 20;

/// The most brackets and quotes that may be open at one place.
pub const MAX_NESTING: usize = 1_000_000;

/// As many fields as the header of a record can count.
pub const MOST_FIELDS: usize = (1 << 12) - 1;

/// The least integer that is a constant of the tree. Those beyond are made as the program starts.
pub const FIXNUM_MIN: i64 = i64::MIN >> 3;
/// The greatest.
pub const FIXNUM_MAX: i64 = i64::MAX >> 3;
