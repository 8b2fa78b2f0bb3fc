//! The static things that constants name.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;

use crate::{Constant, Position};

/// A type of record.
#[derive(Clone, Debug, PartialEq)]
pub struct Record {
    /// Its name in the source.
    pub name: Arc<str>,
    /// How many fields each record has.
    pub fields: u32,
}

/// An object that is part of the executable. A Scheme program may store into it.
#[derive(Clone, Debug, PartialEq)]
pub enum Datum {
    /// A car and a cdr.
    Pair([Constant; 2]),
    /// Elements.
    Vector(Vec<Constant>),
    /// The bits of a double.
    Flonum(u64),
    /// An integer that is no fixnum.
    Bignum(i128),
    /// Characters.
    String(Box<str>),
    /// Bytes.
    Bytevector(Box<[u8]>),
}

impl Datum {
    /// The values that the object holds.
    pub fn fields(&self) -> &[Constant] {
        match self {
            Datum::Pair(fields) => fields,
            Datum::Vector(elements) => elements,
            _ => &[],
        }
    }

    /// The values that the object holds, to be changed.
    pub fn fields_mut(&mut self) -> &mut [Constant] {
        match self {
            Datum::Pair(fields) => fields,
            Datum::Vector(elements) => elements,
            _ => &mut [],
        }
    }
}

/// What an error value says about itself.
#[derive(Clone, Debug, PartialEq)]
pub struct Failure {
    /// The exit status of a program that ends with it.
    pub code: u8,
    /// Where it was made.
    pub position: Position,
    /// What went wrong.
    pub message: Arc<str>,
}
