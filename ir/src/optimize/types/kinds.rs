//! What types are made of: sets of kinds, and the sites where objects are made.
//!
//! The site of a procedure is its code, and that of a record is its type.

use crate::{Constant, Element, FunctionId, Kind, RecordId};

/// A set of kinds of value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Kinds(u32);

impl Kinds {
    pub(crate) const FIXNUM: Kinds = Kinds(1);
    pub(crate) const PAIR: Kinds = Kinds(1 << 1);
    pub(crate) const PROCEDURE: Kinds = Kinds(1 << 2);
    pub(crate) const VECTOR: Kinds = Kinds(1 << 3);
    pub(crate) const CELL: Kinds = Kinds(1 << 4);
    pub(crate) const TRUE: Kinds = Kinds(1 << 5);
    pub(crate) const FALSE: Kinds = Kinds(1 << 6);
    pub(crate) const EMPTY: Kinds = Kinds(1 << 7);
    pub(crate) const VOID: Kinds = Kinds(1 << 8);
    pub(crate) const CHARACTER: Kinds = Kinds(1 << 9);
    pub(crate) const ERROR: Kinds = Kinds(1 << 10);
    pub(crate) const WORD: Kinds = Kinds(1 << 11);
    pub(crate) const FLOAT: Kinds = Kinds(1 << 12);
    pub(crate) const SYMBOL: Kinds = Kinds(1 << 13);
    pub(crate) const FLONUM: Kinds = Kinds(1 << 14);
    pub(crate) const BIGNUM: Kinds = Kinds(1 << 15);
    pub(crate) const STRING: Kinds = Kinds(1 << 16);
    pub(crate) const BYTEVECTOR: Kinds = Kinds(1 << 17);
    pub(crate) const RECORD: Kinds = Kinds(1 << 18);
    pub(crate) const CONTINUATION: Kinds = Kinds(1 << 19);
    /// The highest bits, one for each element.
    pub(crate) const UNIFORM: Kinds = Kinds(!(u32::MAX >> Element::ALL.len()));
    pub(super) const NONE: Kinds = Kinds(0);
    pub(super) const ALL: Kinds = Kinds(u32::MAX);
    /// The kinds that have sites.
    pub(super) const OBJECTS: [Kinds; 5] =
        [Kinds::RECORD, Kinds::PAIR, Kinds::PROCEDURE, Kinds::VECTOR, Kinds::CELL];
    pub(super) const WITH_SITES: Kinds =
        Kinds::RECORD.or(Kinds::PAIR).or(Kinds::PROCEDURE).or(Kinds::VECTOR).or(Kinds::CELL);
    pub(super) const IMMEDIATES: Kinds = Kinds::FIXNUM
        .or(Kinds::TRUE.or(Kinds::FALSE))
        .or(Kinds::EMPTY.or(Kinds::VOID))
        .or(Kinds::CHARACTER.or(Kinds::ERROR).or(Kinds::SYMBOL));

    pub(crate) const fn of(kind: Kind) -> Kinds {
        match kind {
            Kind::Fixnum => Kinds::FIXNUM,
            Kind::Pair => Kinds::PAIR,
            Kind::Procedure => Kinds::PROCEDURE,
            Kind::Vector => Kinds::VECTOR,
            Kind::Boolean => Kinds::TRUE.or(Kinds::FALSE),
            Kind::Empty => Kinds::EMPTY,
            Kind::Void => Kinds::VOID,
            Kind::Character => Kinds::CHARACTER,
            Kind::Error => Kinds::ERROR,
            Kind::Symbol => Kinds::SYMBOL,
            Kind::Flonum => Kinds::FLONUM,
            Kind::Bignum => Kinds::BIGNUM,
            Kind::String => Kinds::STRING,
            Kind::Bytevector => Kinds::BYTEVECTOR,
            Kind::Record => Kinds::RECORD,
            Kind::Continuation => Kinds::CONTINUATION,
            Kind::Uniform(element) => Kinds(1 << (u32::BITS - 1 - element as u32)),
        }
    }

    /// The kind whose only value is `constant`, or no kind.
    pub(crate) const fn only(constant: Constant) -> Kinds {
        match constant {
            Constant::Boolean(true) => Kinds::TRUE,
            Constant::Boolean(false) => Kinds::FALSE,
            Constant::Empty => Kinds::EMPTY,
            Constant::Void => Kinds::VOID,
            _ => Kinds::NONE,
        }
    }

    pub(crate) const fn or(self, other: Kinds) -> Kinds {
        Kinds(self.0 | other.0)
    }

    pub(super) const fn and(self, other: Kinds) -> Kinds {
        Kinds(self.0 & other.0)
    }

    pub(super) const fn without(self, other: Kinds) -> Kinds {
        Kinds(self.0 & !other.0)
    }

    pub(super) const fn meets(self, other: Kinds) -> bool {
        self.0 & other.0 != 0
    }
}

/// A place that makes objects of one kind.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Site(u32);

impl Site {
    const KIND_BITS: u32 = 5;
    /// Fills the unused end of a list of sites.
    pub(super) const PADDING: Site = Site(0);

    /// Site `number` of those for `kind`. Numbers too large to tell apart share a site.
    pub(crate) fn new(kind: Kinds, number: u32) -> Site {
        Site(number << Site::KIND_BITS | kind.0.trailing_zeros())
    }

    pub(crate) fn procedure(code: FunctionId) -> Site {
        Site::new(Kinds::PROCEDURE, code.raw())
    }

    pub(crate) fn record(record: RecordId) -> Site {
        Site::new(Kinds::RECORD, record.raw())
    }

    /// The code of a procedure's site.
    pub(crate) fn code(self) -> FunctionId {
        FunctionId::from_raw(self.0 >> Site::KIND_BITS)
    }

    pub(crate) fn kind(self) -> Kinds {
        Kinds(1 << (self.0 % (1 << Site::KIND_BITS)))
    }
}
