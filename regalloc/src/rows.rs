//! A list of lists in two allocations, for tables with a short row per block or instruction.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut, Range};

use index_vec::Idx;

/// Rows of `T`, indexed by `I` and filled in order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Rows<I, T> {
    /// Where each row starts in `items`, and then where the open row does.
    starts: Vec<u32>,
    items: Vec<T>,
    index: PhantomData<I>,
}

impl<I: Idx, T> Rows<I, T> {
    pub(crate) fn with_capacity(rows: usize, items: usize) -> Self {
        let mut starts = Vec::with_capacity(rows + 1);
        starts.push(0);
        Self { starts, items: Vec::with_capacity(items), index: PhantomData }
    }

    /// Sorts `entries` into `rows` rows, keeping their order within each.
    pub(crate) fn grouped(rows: usize, entries: impl Iterator<Item = (I, T)> + Clone) -> Self
    where
        T: Copy,
    {
        let mut starts = vec![0; rows + 2];
        let mut items = Vec::with_capacity(entries.size_hint().0);
        for (row, item) in entries.clone() {
            starts[row.index() + 2] += 1;
            items.push(item);
        }
        for row in 2..starts.len() {
            starts[row] += starts[row - 1];
        }
        for (row, item) in entries {
            let next = &mut starts[row.index() + 1];
            items[*next as usize] = item;
            *next += 1;
        }
        starts.pop();
        Self { starts, items, index: PhantomData }
    }

    /// Adds to the open row.
    pub(crate) fn push(&mut self, item: T) {
        self.items.push(item);
    }

    /// Closes the open row and opens the next.
    pub(crate) fn end_row(&mut self) {
        self.starts.push(self.items.len() as u32);
    }

    pub(crate) fn push_row(&mut self, items: impl IntoIterator<Item = T>) {
        self.items.extend(items);
        self.end_row();
    }

    /// Where the row lies in [`Rows::items`], and so in any table parallel to it.
    pub(crate) fn span(&self, row: I) -> Range<usize> {
        self.starts[row.index()] as usize..self.starts[row.index() + 1] as usize
    }

    pub(crate) fn items(&self) -> &[T] {
        &self.items
    }

    /// A table of the same shape, holding `items`.
    pub(crate) fn with_items<U>(&self, items: Vec<U>) -> Rows<I, U> {
        debug_assert_eq!(items.len(), self.items.len());
        Rows { starts: self.starts.clone(), items, index: PhantomData }
    }

    pub(crate) fn retain(&mut self, keep: impl Fn(&T) -> bool) {
        let (mut next, mut kept) = (0, 0);
        for end in &mut self.starts {
            kept += self.items[next..*end as usize].iter().filter(|item| keep(item)).count();
            next = *end as usize;
            *end = kept as u32;
        }
        self.items.retain(keep);
    }
}

impl<I: Idx, T> Index<I> for Rows<I, T> {
    type Output = [T];
    fn index(&self, row: I) -> &[T] {
        &self.items[self.span(row)]
    }
}

impl<I: Idx, T> IndexMut<I> for Rows<I, T> {
    fn index_mut(&mut self, row: I) -> &mut [T] {
        let span = self.span(row);
        &mut self.items[span]
    }
}
