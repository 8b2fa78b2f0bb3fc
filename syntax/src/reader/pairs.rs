//! Sees lists as Scheme does, as chains of pairs, however their items are stored.
//!
//! Taking the rest of a list and putting items before one both take constant time, because the two
//! lists share their storage. So a macro that recurses down a list expands in linear time.

use exprsc_base::Span;

use super::syntax::{Item, Sequence, Shape, Symbol, Syntax};
use crate::prelude::*;

impl Item {
    pub fn symbol(self) -> Option<Symbol> {
        match self.shape {
            Shape::Symbol(symbol) => Some(symbol),
            _ => None,
        }
    }

    pub fn is_proper_list(self) -> bool {
        matches!(self.shape, Shape::List(_) | Shape::Joined(_))
    }
}

impl Syntax {
    /// The car and the cdr of `item`, if it is a pair.
    pub fn split(&self, item: Item) -> Option<(Item, Item)> {
        let (Shape::List(items) | Shape::Joined(items) | Shape::Dotted(items)) = item.shape else {
            return None;
        };
        let shape = match (item.shape, self.items(items)) {
            (_, []) => return None,
            (Shape::List(_), [_]) => Shape::List(Sequence::EMPTY),
            (Shape::List(_), _) => Shape::List(items.rest()),
            (_, &[first, tail]) => return Some((first, tail)),
            (Shape::Joined(_), _) => Shape::Joined(items.rest()),
            _ => Shape::Dotted(items.rest()),
        };
        Some((self.items(items)[0], Item { shape, ..item }))
    }

    /// The cars along the chain that starts at `item`, and what ends it unless that is `()`.
    pub fn unchain(&self, mut item: Item) -> (Vec<Item>, Option<Item>) {
        let mut elements = Vec::new();
        while let Shape::Joined(items) | Shape::Dotted(items) = item.shape {
            elements.extend_from_slice(self.items(items));
            item = elements.pop().expect("a dotted list has a tail");
        }
        let Some(last) = self.list(item) else { return (elements, Some(item)) };
        elements.extend_from_slice(last);
        (elements, None)
    }

    /// The elements of `item`, if it is a proper list.
    pub fn elements(&self, item: Item) -> Option<Vec<Item>> {
        item.is_proper_list().then(|| self.unchain(item).0)
    }

    /// The chain of `elements` that ends in `tail`, or in `()` if there is none.
    pub fn chain(&mut self, elements: &[Item], tail: Option<Item>, span: Span) -> Item {
        if let (Some(tail), []) = (tail, elements) {
            return if tail.is_proper_list() { Item { span, ..tail } } else { tail };
        }
        let items = self.add_sequence(elements.iter().copied().chain(tail));
        Item { shape: if tail.is_some() { self.dotted(items) } else { Shape::List(items) }, span }
    }

    /// Each identifier within `item`, once.
    pub(crate) fn identifiers(&self, item: Item) -> Vec<Symbol> {
        let (mut found, mut pending) = (Vec::new(), vec![item]);
        while let Some(item) = pending.pop() {
            match item.shape {
                Shape::Symbol(symbol) => found.push(symbol),
                Shape::List(items)
                | Shape::Joined(items)
                | Shape::Dotted(items)
                | Shape::Vector(items) => {
                    pending.extend(self.items(items));
                }
                _ => {}
            }
        }
        found.sort_unstable();
        found.dedup();
        found
    }

    /// The list whose last item follows a dot.
    pub(crate) fn dotted(&self, items: Sequence) -> Shape {
        match self.items(items).last() {
            Some(tail) if tail.is_proper_list() => Shape::Joined(items),
            _ => Shape::Dotted(items),
        }
    }
}
