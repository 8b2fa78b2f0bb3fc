//! What a row of the table tells the optimiser about a service.

/// A set of kinds of value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Yields(u16);

impl Yields {
    /// The empty set: the service does not return.
    pub const NEVER: Yields = Yields(0);
    /// A fixnum.
    pub const FIXNUM: Yields = Yields(1);
    /// A flonum.
    pub const FLONUM: Yields = Yields(1 << 1);
    /// A bignum.
    pub const BIGNUM: Yields = Yields(1 << 2);
    /// `#t` or `#f`.
    pub const BOOLEAN: Yields = Yields(1 << 3);
    /// A character.
    pub const CHARACTER: Yields = Yields(1 << 4);
    /// A string.
    pub const STRING: Yields = Yields(1 << 5);
    /// A bytevector.
    pub const BYTEVECTOR: Yields = Yields(1 << 6);
    /// A vector.
    pub const VECTOR: Yields = Yields(1 << 7);
    /// The void value.
    pub const VOID: Yields = Yields(1 << 8);
    /// A continuation, or any value that was handed to a service with [`Effects::Transfers`].
    pub const RESUMED: Yields = Yields(1 << 9);
    /// Any key or datum that was put in an ephemeron.
    pub const WEAKLY_HELD: Yields = Yields(1 << 14);
    /// A uniform vector.
    pub const UNIFORM: Yields = Yields(1 << 15);

    /// The kinds that are in either set.
    pub const fn union(self, other: Yields) -> Yields {
        Yields(self.0 | other.0)
    }

    /// Whether every kind of `other` is in this set.
    pub const fn contains(self, other: Yields) -> bool {
        self.0 & other.0 == other.0
    }
}

/// What a call does besides giving a result. Each level allows all that the ones before it do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effects {
    /// The same arguments give the same result. It may allocate a number.
    Pure,
    /// It reads what may change, or makes an object with an identity. An unused call can go.
    Reads,
    /// It writes strings or bytevectors, or acts on the world. It stores no reference.
    Writes,
    /// It captures or reinstates a continuation, so any code may run before it returns, and it may
    /// return many times.
    Transfers,
}
