//! Sets of objects that a comparison has taken to be equal, as a union-find forest beside the heap.
//!
//! They last for one comparison, and keep nothing alive.

use alloc::vec::Vec;

use super::identity::Identities;

#[derive(Default)]
pub(super) struct Unions {
    /// These count from 1 in each comparison, and so stay dense.
    pub(super) numbers: Identities,
    /// The parent of each number. A root is its own.
    parents: Vec<usize>,
}

impl Unions {
    /// Puts two objects in one set, and says whether they already were. Each comes with whether it
    /// is young.
    pub(super) fn unite(&mut self, objects: [(u64, bool); 2]) -> bool {
        let [a, b] = objects.map(|(object, young)| {
            let number = self.numbers.number(object, young) as usize;
            self.parents.extend(self.parents.len()..=number);
            self.root(number)
        });
        self.parents[a.max(b)] = a.min(b);
        a == b
    }

    /// Halves the path as it goes.
    fn root(&mut self, mut number: usize) -> usize {
        while self.parents[number] != number {
            self.parents[number] = self.parents[self.parents[number]];
            number = self.parents[number];
        }
        number
    }
}
