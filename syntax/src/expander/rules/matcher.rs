//! Matches the use of a macro against a pattern.
//!
//! A variable that takes all the rest of a list, as in `(_ first rest ...)`, keeps that list whole,
//! so the match does not depend on its length.

use core::mem::replace;
use core::ops::Range;

use super::pattern::{Elements, Node, Pattern};
use crate::expander::Expander;
use crate::expander::names::Environment;
use crate::prelude::*;
use crate::reader::{Item, Shape, Symbol};
use crate::stack::deeper;

/// What a pattern variable has matched.
#[derive(Clone, Copy)]
pub(super) enum Match {
    One(Item),
    /// Each element of this proper list.
    Rest(Item),
    /// The repetitions between these two indices.
    Many(usize, usize),
}

/// The outcome of a match.
#[derive(Default)]
pub(super) struct Matches {
    pub(super) slots: Vec<Match>,
    pub(super) repetitions: Vec<Match>,
}

impl Match {
    pub(super) const NOTHING: Match = Match::Many(0, 0);
}

impl Matches {
    /// Whether `item` fits the `pattern` of a macro that was defined in `environment`.
    pub(super) fn attempt(
        &mut self,
        pattern: &Pattern,
        item: Item,
        environment: Environment,
        expander: &mut Expander,
    ) -> bool {
        self.slots.resize(pattern.variables.len(), Match::NOTHING);
        self.repetitions.clear();
        let mut matcher = Matcher { nodes: &pattern.nodes, matches: self, environment, expander };
        matcher.node(pattern.nodes.len() - 1, item).is_some()
    }
}

struct Matcher<'a> {
    nodes: &'a [Node],
    matches: &'a mut Matches,
    environment: Environment,
    expander: &'a mut Expander,
}

impl Matcher<'_> {
    fn node(&mut self, node: usize, item: Item) -> Option<()> {
        self.expander.reporter.spend(1, item.span)?;
        let fits = match (&self.nodes[node], item.shape) {
            (Node::Anything, _) => true,
            (&Node::Variable(slot), _) => {
                self.matches.slots[slot] = Match::One(item);
                true
            }
            (&Node::Literal(literal), Shape::Symbol(symbol)) => self.is_literal(literal, symbol),
            (&Node::Datum(datum), _) => self.expander.syntax.is_same_atom(datum, item),
            (Node::List(elements), _) => return deeper(|| self.list(elements, item)),
            (Node::Vector(elements), Shape::Vector(items)) => {
                return deeper(|| self.list(elements, Item { shape: Shape::List(items), ..item }));
            }
            _ => false,
        };
        fits.then_some(())
    }

    /// Whether `symbol` means here what `literal` means where the macro was defined.
    fn is_literal(&mut self, literal: Symbol, symbol: Symbol) -> bool {
        let here = replace(&mut self.expander.names.here, self.environment);
        let wanted = self.expander.meaning(literal);
        self.expander.names.here = here;
        self.expander.means(symbol, wanted)
    }

    fn list(&mut self, elements: &Elements, mut rest: Item) -> Option<()> {
        rest = self.each(&elements.before, rest)?;
        if let Some((node, slots)) = &elements.repeated {
            if let (&Node::Variable(slot), [], None) =
                (&self.nodes[*node], &elements.after[..], elements.tail)
            {
                self.matches.slots[slot] = Match::Rest(rest);
                return rest.is_proper_list().then_some(());
            }
            let length = self.expander.syntax.unchain(rest).0.len();
            self.expander.reporter.spend(length, rest.span)?;
            rest = self.repeat(*node, slots, length.checked_sub(elements.after.len())?, rest)?;
            rest = self.each(&elements.after, rest)?;
        }
        match elements.tail {
            Some(tail) => self.node(tail, rest),
            None => self.expander.syntax.list(rest)?.is_empty().then_some(()),
        }
    }

    /// Matches the first elements of a list, and gives the rest.
    fn each(&mut self, nodes: &[usize], list: Item) -> Option<Item> {
        nodes.iter().try_fold(list, |list, &node| {
            let (first, rest) = self.expander.syntax.split(list)?;
            self.node(node, first).map(|()| rest)
        })
    }

    fn repeat(
        &mut self,
        node: usize,
        slots: &Range<usize>,
        count: usize,
        mut rest: Item,
    ) -> Option<Item> {
        self.expander.reporter.spend(slots.len() * (count + 1), rest.span)?;
        let first = self.matches.repetitions.len();
        let start = |slot: usize| first + (slot - slots.start) * count;
        self.matches.repetitions.resize(start(slots.end), Match::NOTHING);
        for index in 0..count {
            rest = self.each(&[node], rest)?;
            for slot in slots.clone() {
                self.matches.repetitions[start(slot) + index] = self.matches.slots[slot];
            }
        }
        for slot in slots.clone() {
            self.matches.slots[slot] = Match::Many(start(slot), start(slot + 1));
        }
        Some(rest)
    }
}
