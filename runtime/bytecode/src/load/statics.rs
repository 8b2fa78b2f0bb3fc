//! Lays out a module's globals and static objects, and gives the bits of its constants.
//!
//! ```text
//! | globals | pairs and vectors | other objects | a procedure for each function |
//! ```

use std::cell::Cell;
use std::ops::Range;

use exprsc_runtime::layout::{self, WORD};
use exprsc_runtime::value::{bytevector_words, string_words};

use crate::format::{Constant, Datum, Module};
use crate::refusal::{Refusal, Result, entry, require};
use crate::step::Slot;

/// The memory of a program that is outside its heap and its stack.
pub(crate) struct Statics {
    words: Box<[Cell<u64>]>,
    /// The words of the pairs and vectors, which the globals come before.
    scanned: Range<usize>,
    /// The word of the first procedure.
    procedures: usize,
    /// The reference to each object.
    references: Vec<u64>,
    /// Each error value.
    errors: Vec<u64>,
}

impl Statics {
    pub(super) fn new(module: &Module) -> Result<Statics> {
        let globals = module.globals as usize;
        if globals > Slot::MOST {
            return Err(Refusal::TooLarge);
        }
        let mut totals = [0; 2];
        module.data.iter().for_each(|datum| totals[section(datum)] += size(datum));
        let scanned = globals..globals + totals[0];
        let procedures = scanned.end + totals[1];
        let words = vec![Cell::new(layout::UNDEFINED); procedures + module.functions.len()].into();
        let errors = module.failures.iter().zip(0..).map(|(it, at)| layout::error(it.code, at));
        let mut free = [scanned.start, scanned.end];
        let mut statics =
            Statics { words, scanned, procedures, references: vec![], errors: errors.collect() };
        for datum in &module.data {
            let start = &mut free[section(datum)];
            let tag = statics.write(*start, datum)?;
            let whole = if let Datum::Flonum(x) = datum { layout::self_tagged(x.0) } else { None };
            statics.references.push(whole.unwrap_or(statics.address(*start) | tag));
            *start += size(datum);
        }
        Ok(statics)
    }

    /// Gives each procedure the address of its function.
    pub(super) fn set_code(&self, entry: impl Fn(usize) -> u64) {
        let procedures = self.words[self.procedures..].iter().enumerate();
        procedures.for_each(|(function, code)| code.set(entry(function)));
    }

    pub(super) fn constant(&self, constant: &Constant) -> Result<u64> {
        Ok(match *constant {
            Constant::False => layout::FALSE,
            Constant::True => layout::TRUE,
            Constant::Empty => layout::EMPTY,
            Constant::Void => layout::VOID,
            Constant::Undefined => layout::UNDEFINED,
            Constant::Fixnum(integer) => layout::fixnum(integer),
            Constant::Word(integer) => integer as u64,
            Constant::Float(double) => double.0,
            Constant::Character(code) => layout::character(
                char::from_u32(code).ok_or(Refusal::Damaged("a character is not Unicode"))?,
            ),
            Constant::Symbol(number) => layout::symbol(number),
            Constant::Error(failure) => *entry(&self.errors, failure)?,
            Constant::Data(datum) => *entry(&self.references, datum)?,
            Constant::Procedure(function) => {
                let code = entry(&self.words[self.procedures..], function)?;
                code.as_ptr() as u64 | layout::PROCEDURE_TAG
            }
        })
    }

    /// The address of a global.
    pub(super) fn global(&self, global: u32) -> Result<u64> {
        Ok(entry(&self.words[..self.scanned.start], global)?.as_ptr() as u64)
    }

    pub(crate) fn globals(&self) -> *mut [u64] {
        self.part(0..self.scanned.start)
    }

    /// The words of the pairs and vectors, each of which is a value.
    pub(crate) fn scanned(&self) -> *mut [u64] {
        self.part(self.scanned.clone())
    }

    fn part(&self, words: Range<usize>) -> *mut [u64] {
        std::ptr::slice_from_raw_parts_mut(self.address(words.start) as *mut u64, words.len())
    }

    fn address(&self, word: usize) -> u64 {
        self.words.as_ptr().wrapping_add(word) as u64
    }

    /// Writes an object from word `start` on, and returns its tag.
    fn write(&self, start: usize, datum: &Datum) -> Result<u64> {
        let mut free = self.words[start..].iter();
        let mut append = |word| free.next().into_iter().for_each(|cell| cell.set(word));
        let (header, bytes) = match datum {
            Datum::Pair(car, cdr) => {
                [self.field(car)?, self.field(cdr)?].into_iter().for_each(append);
                return Ok(layout::PAIR_TAG);
            }
            Datum::Vector(elements) => {
                append(layout::fixnum(elements.len() as i64));
                elements.iter().try_for_each(|element| self.field(element).map(&mut append))?;
                return Ok(layout::VECTOR_TAG);
            }
            Datum::Flonum(double) => {
                [layout::FLONUM_HEADER, double.0].into_iter().for_each(append);
                return Ok(layout::FLONUM_TAG);
            }
            &Datum::Bignum(upper, lower) => {
                bignum_words(upper, lower).for_each(append);
                return Ok(layout::HEADED_TAG);
            }
            Datum::String(text) => (
                layout::sized_header(layout::STRING_BYTE, text.chars().count()),
                &text.chars().map(u32::from).flat_map(u32::to_ne_bytes).collect(),
            ),
            Datum::Bytevector(bytes) => {
                (layout::sized_header(layout::BYTEVECTOR_BYTE, bytes.len()), bytes)
            }
        };
        append(header);
        for chunk in bytes.chunks(WORD) {
            let mut word = [0; WORD];
            word[..chunk.len()].copy_from_slice(chunk);
            append(u64::from_ne_bytes(word));
        }
        Ok(layout::HEADED_TAG)
    }

    fn field(&self, field: &Constant) -> Result<u64> {
        let is_tagged = !matches!(field, Constant::Word(_) | Constant::Float(_));
        require(is_tagged, "an object holds an untagged number").and(self.constant(field))
    }
}

/// 0 for an object that the collector scans, and 1 for any other.
fn section(datum: &Datum) -> usize {
    usize::from(!matches!(datum, Datum::Pair(..) | Datum::Vector(_)))
}

fn bignum_words(upper: i64, lower: i64) -> impl Iterator<Item = u64> {
    layout::bignum_words(i128::from(upper) << i64::BITS | i128::from(lower.cast_unsigned()))
}

fn size(datum: &Datum) -> usize {
    match datum {
        Datum::Pair(..) | Datum::Flonum(_) => 2,
        Datum::Vector(elements) => layout::ELEMENTS + elements.len(),
        &Datum::Bignum(upper, lower) => bignum_words(upper, lower).count(),
        Datum::String(text) => string_words(text.chars().count()),
        Datum::Bytevector(bytes) => bytevector_words(bytes.len()),
    }
}
