//! Values in Scheme's `write` form.
//!
//! A value is surveyed before any of it is written, since one that holds an error value is not
//! written at all, and a cycle's label comes before the cycle. Neither walk recurses.

mod survey;
#[cfg(test)]
mod tests;

use alloc::vec;
use alloc::vec::Vec;
use core::fmt::{self, Write};

use self::survey::{CYCLIC, FIRST_LABEL, Mark, Marks, survey};
use crate::value::{Failure, View, view};

/// A value that is ready to be written.
pub struct Printer<'heap> {
    marks: Marks,
    next_label: Mark,
    steps: Vec<Step<'heap>>,
}

enum Step<'heap> {
    Value(u64),
    /// What follows an element of a list: the cdr, and the closing bracket.
    Rest(u64),
    /// What follows an element of a vector: these elements, and the closing bracket.
    Elements(&'heap [u64]),
}

impl<'heap> Printer<'heap> {
    /// Prepares to write a value, or gives the first error value in it, in print order.
    ///
    /// # Safety
    ///
    /// The value is valid, and no object is moved or written during `'heap`.
    pub unsafe fn new(value: u64) -> Result<Self, Failure> {
        Ok(Printer {
            // SAFETY: as the caller promises.
            marks: unsafe { survey(value)? },
            next_label: FIRST_LABEL,
            steps: vec![Step::Value(value)],
        })
    }

    /// Writes the value.
    pub fn write(mut self, out: &mut dyn Write) -> fmt::Result {
        while let Some(step) = self.steps.pop() {
            match step {
                Step::Value(value) => self.write_value(value, out)?,
                Step::Rest(rest) => self.write_rest(rest, out)?,
                Step::Elements([]) => out.write_str(")")?,
                Step::Elements([element, rest @ ..]) => {
                    self.begin(" ", *element, Step::Elements(rest), out)?;
                }
            }
        }
        Ok(())
    }

    fn view(&self, value: u64) -> View<'heap> {
        // SAFETY: every value here is part of the one that `new` was promised.
        unsafe { view(value) }
    }

    /// Writes `text`, and leaves `value` and then `rest` to do.
    fn begin(
        &mut self,
        text: &str,
        value: u64,
        rest: Step<'heap>,
        out: &mut dyn Write,
    ) -> fmt::Result {
        self.steps.extend([rest, Step::Value(value)]);
        out.write_str(text)
    }

    fn write_value(&mut self, value: u64, out: &mut dyn Write) -> fmt::Result {
        let view = self.view(value);
        if let View::Pair(..) | View::Vector(_) = view {
            let mark = self.marks.of(value);
            if *mark >= FIRST_LABEL {
                return write!(out, "#{}#", *mark - FIRST_LABEL);
            }
            if *mark == CYCLIC {
                *mark = self.next_label;
                self.next_label += 1;
                write!(out, "#{}=", *mark - FIRST_LABEL)?;
            }
        }
        match view {
            View::Fixnum(n) => write!(out, "{n}"),
            View::Boolean(true) => out.write_str("#t"),
            View::Boolean(false) => out.write_str("#f"),
            View::Empty => out.write_str("()"),
            View::Void => out.write_str("#<void>"),
            View::Procedure => out.write_str("#<procedure>"),
            View::Character(character) => write_character(character, out),
            View::Pair(car, cdr) => self.begin("(", car, Step::Rest(cdr), out),
            View::Vector([]) => out.write_str("#()"),
            View::Vector([first, rest @ ..]) => self.begin("#(", *first, Step::Elements(rest), out),
            View::Error(_) => unreachable!("the survey found no error value"),
        }
    }

    fn write_rest(&mut self, rest: u64, out: &mut dyn Write) -> fmt::Result {
        match self.view(rest) {
            View::Empty => out.write_str(")"),
            // A pair with a label needs brackets of its own to put it on.
            View::Pair(car, cdr) if *self.marks.of(rest) < CYCLIC => {
                self.begin(" ", car, Step::Rest(cdr), out)
            }
            _ => self.begin(" . ", rest, Step::Elements(&[]), out),
        }
    }
}

fn write_character(character: char, out: &mut dyn Write) -> fmt::Result {
    let name = match character {
        '\0' => "null",
        '\x07' => "alarm",
        '\x08' => "backspace",
        '\t' => "tab",
        '\n' => "newline",
        '\r' => "return",
        '\x1b' => "escape",
        ' ' => "space",
        '\x7f' => "delete",
        _ if character.is_control() => return write!(out, "#\\x{:x}", u32::from(character)),
        _ => return write!(out, "#\\{character}"),
    };
    write!(out, "#\\{name}")
}
