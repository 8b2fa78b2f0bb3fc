//! How the tree speaks of C: the names of its types, and the call that `foreign-procedure` makes.

use Type::{Boolean, Bytes, Character, Fixnum, Float, Signed, String, Unsigned, Void};

/// The primitive that calls C. Its first operand is a constant list of the function's name, the
/// type of its result and those of its parameters. The arguments follow.
pub const CALL: &str = "%foreign-call";

/// The most parameters that a function may have, which is as many as C promises.
pub const MOST_PARAMETERS: usize = 127;

/// A type of C, with what stands for it in Scheme. A number is its size in bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Signed(u32),
    Unsigned(u32),
    Float(u32),
    /// A signed word, of which Scheme has only as much as a fixnum holds.
    Fixnum,
    Boolean(u32),
    /// An `unsigned char`, which is a character up to U+00FF.
    Character,
    /// The address of UTF-8 text that a zero ends.
    String,
    /// The address of the contents of a bytevector.
    Bytes,
    Void,
}

/// Every type, by its names in Chez Scheme. The sizes are those of both native targets.
#[rustfmt::skip]
pub const TYPES: &[(Type, &[&str])] = &[
    (Signed(8),    &["integer-8"]),
    (Signed(16),   &["integer-16", "short"]),
    (Signed(32),   &["integer-32", "int"]),
    (Signed(64),   &["integer-64", "long", "long-long", "ssize_t", "ptrdiff_t", "iptr"]),
    (Unsigned(8),  &["unsigned-8"]),
    (Unsigned(16), &["unsigned-16", "unsigned-short"]),
    (Unsigned(32), &["unsigned-32", "unsigned", "unsigned-int"]),
    (Unsigned(64), &["unsigned-64", "unsigned-long", "unsigned-long-long", "size_t", "uptr", "void*"]),
    (Float(32),    &["single-float", "float"]),
    (Float(64),    &["double-float", "double"]),
    (Fixnum,       &["fixnum"]),
    (Boolean(32),  &["boolean"]),
    (Boolean(8),   &["stdbool"]),
    (Character,    &["char"]),
    (String,       &["string", "utf-8"]),
    (Bytes,        &["u8*"]),
    (Void,         &["void"]),
];

impl Type {
    pub fn named(name: &str) -> Option<Type> {
        TYPES.iter().find(|(_, names)| names.contains(&name)).map(|&(found, _)| found)
    }

    pub fn names() -> impl Iterator<Item = &'static str> {
        TYPES.iter().flat_map(|&(_, names)| names).copied()
    }

    /// Whether `foreign-ref`, `foreign-set!` and `foreign-sizeof` take it.
    pub fn is_storable(self) -> bool {
        !matches!(self, String | Bytes | Void)
    }
}
