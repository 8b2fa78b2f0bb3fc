//! What the reader makes: nested data with a span on every item.
//!
//! The items of each list lie side by side in one arena. So a front end takes a form apart with a
//! slice pattern, an item costs sixteen bytes, and syntax of any depth is dropped at once.

use std::sync::Arc;

use exprsc_ir::Span;
use index_vec::IndexVec;

use crate::hash::TextMap;

index_vec::define_index_type! {
    /// Names a spelling. Two symbols are equal exactly when they are spelled the same.
    pub(crate) struct Symbol = u32;
}
index_vec::define_index_type! {
    /// Names the items between two brackets.
    pub(crate) struct Sequence = u32;
}
index_vec::define_index_type! {
    /// Names an integer literal.
    pub(crate) struct Integer = u32;
}

/// One datum, and where it is written.
#[derive(Clone, Copy)]
pub(crate) struct Item {
    pub(crate) shape: Shape,
    pub(crate) span: Span,
}

/// What an item is.
#[derive(Clone, Copy)]
pub(crate) enum Shape {
    Symbol(Symbol),
    Integer(Integer),
    /// An integer that does not fit in 64 bits.
    Huge,
    Boolean(bool),
    Character(char),
    /// `'x` is read as the list `(quote x)`.
    List(Sequence),
    /// A list of at least two items, whose last follows a dot.
    Dotted(Sequence),
    Vector(Sequence),
    /// Something that has already been reported as an error.
    Invalid,
}

/// The tables that items refer to.
#[derive(Default)]
pub(crate) struct Syntax {
    items: Vec<Item>,
    /// Where each sequence ends among the items. The next begins there.
    ends: IndexVec<Sequence, u32>,
    integers: IndexVec<Integer, i64>,
    names: IndexVec<Symbol, Arc<str>>,
    symbols: TextMap<Arc<str>, Symbol>,
}

impl Syntax {
    pub(crate) fn items(&self, sequence: Sequence) -> &[Item] {
        let start = if sequence == 0 { 0 } else { self.ends[sequence - 1] };
        &self.items[start as usize..self.ends[sequence] as usize]
    }

    pub(crate) fn integer(&self, integer: Integer) -> i64 {
        self.integers[integer]
    }

    pub(crate) fn name(&self, symbol: Symbol) -> &Arc<str> {
        &self.names[symbol]
    }

    pub(crate) fn symbol_count(&self) -> usize {
        self.names.len()
    }

    /// How `item` is spelled, if it is a symbol.
    pub(crate) fn spelling(&self, item: Item) -> Option<&str> {
        match item.shape {
            Shape::Symbol(symbol) => Some(&self.names[symbol]),
            _ => None,
        }
    }

    /// The items of `item`, if it is a list with no dot.
    pub(crate) fn list(&self, item: Item) -> Option<&[Item]> {
        match item.shape {
            Shape::List(sequence) => Some(self.items(sequence)),
            _ => None,
        }
    }

    /// The name at the head of `item` and what follows it, if it is a list that begins with one.
    pub(crate) fn form(&self, item: Item) -> Option<(&str, &[Item])> {
        let (&head, rest) = self.list(item)?.split_first()?;
        Some((self.spelling(head)?, rest))
    }

    /// What follows `keyword`, if `item` is a list that begins with it.
    pub(crate) fn after(&self, keyword: &str, item: Item) -> Option<&[Item]> {
        self.form(item).filter(|&(head, _)| head == keyword).map(|(_, rest)| rest)
    }

    /// Every item that is inside another.
    pub(super) fn nested(&self) -> &[Item] {
        &self.items
    }

    pub(super) fn add_sequence(&mut self, items: impl IntoIterator<Item = Item>) -> Sequence {
        self.items.extend(items);
        self.ends.push(self.items.len() as u32)
    }

    pub(super) fn add_integer(&mut self, value: i64) -> Integer {
        self.integers.push(value)
    }

    pub(super) fn intern(&mut self, name: &str) -> Symbol {
        if let Some(&symbol) = self.symbols.get(name) {
            return symbol;
        }
        let name = Arc::<str>::from(name);
        let symbol = self.names.push(name.clone());
        self.symbols.insert(name, symbol);
        symbol
    }
}
