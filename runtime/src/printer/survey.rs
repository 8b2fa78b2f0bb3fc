//! The walk before printing, which finds the cycles in a value and the first error value.
//!
//! It goes depth first in print order. An object that is met again while it is still open lies on a
//! cycle and needs a label; every cycle has one such. An object that is only shared does not.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use crate::layout::WORD;
use crate::value::{Failure, View, view};

/// What is known of an object: one of these constants, or [`FIRST_LABEL`] plus its label.
pub(super) type Mark = u32;
const UNSEEN: Mark = 0;
const OPEN: Mark = 1;
const CLOSED: Mark = 2;
pub(super) const CYCLIC: Mark = 3;
pub(super) const FIRST_LABEL: Mark = 4;

/// A mark for each address, kept in a table for each stretch of memory that the value touches.
#[derive(Default)]
pub(super) struct Marks {
    stretches: Vec<(u64, Box<[Mark]>)>,
}

impl Marks {
    const STRETCH: u64 = 256 << 10;

    pub(super) fn of(&mut self, reference: u64) -> &mut Mark {
        let key = reference / Self::STRETCH;
        let found = self.stretches.binary_search_by_key(&key, |stretch| stretch.0);
        let index = found.unwrap_or_else(|index| {
            let marks = vec![UNSEEN; Self::STRETCH as usize / WORD];
            self.stretches.insert(index, (key, marks.into()));
            index
        });
        &mut self.stretches[index].1[(reference % Self::STRETCH) as usize / WORD]
    }

    /// Notes a meeting with an object, and says whether it is the first.
    fn open(&mut self, reference: u64) -> bool {
        let mark = self.of(reference);
        let first = *mark == UNSEEN;
        match *mark {
            UNSEEN => *mark = OPEN,
            OPEN => *mark = CYCLIC,
            _ => {}
        }
        first
    }

    fn close(&mut self, reference: u64) {
        let mark = self.of(reference);
        if *mark == OPEN {
            *mark = CLOSED;
        }
    }
}

enum Step {
    Value(u64),
    /// The elements of a vector from an index on.
    Elements(u64, usize),
    /// What follows the pair `last` in the list that starts at `first`. A list of any length so
    /// takes one step.
    Rest {
        first: u64,
        last: u64,
    },
    /// Close the pairs from `first` to `last`.
    Close {
        first: u64,
        last: u64,
    },
}

/// Marks the objects that need labels, or finds the first error value.
///
/// # Safety
///
/// The value is valid.
pub(super) unsafe fn survey(value: u64) -> Result<Marks, Failure> {
    // SAFETY: the parts of a valid value are valid, and nothing here collects.
    let view = |value| unsafe { view(value) };
    let cdr = |pair| match view(pair) {
        View::Pair(_, cdr) => cdr,
        _ => unreachable!("a list is made of pairs"),
    };
    let mut marks = Marks::default();
    let mut steps = vec![Step::Value(value)];
    while let Some(step) = steps.pop() {
        match step {
            Step::Value(value) => match view(value) {
                View::Error(failure) => return Err(failure),
                View::Pair(car, _) if marks.open(value) => {
                    steps.extend([Step::Rest { first: value, last: value }, Step::Value(car)]);
                }
                View::Vector(_) if marks.open(value) => steps.push(Step::Elements(value, 0)),
                _ => {}
            },
            Step::Elements(vector, index) => match view(vector) {
                View::Vector(elements) if index < elements.len() => {
                    steps.extend([Step::Elements(vector, index + 1), Step::Value(elements[index])]);
                }
                _ => marks.close(vector),
            },
            Step::Rest { first, last } => {
                let next = cdr(last);
                steps.extend(match view(next) {
                    View::Pair(car, _) if marks.open(next) => {
                        [Step::Rest { first, last: next }, Step::Value(car)]
                    }
                    _ => [Step::Close { first, last }, Step::Value(next)],
                });
            }
            Step::Close { first, last } => {
                marks.close(first);
                if first != last {
                    steps.push(Step::Close { first: cdr(first), last });
                }
            }
        }
    }
    Ok(marks)
}
