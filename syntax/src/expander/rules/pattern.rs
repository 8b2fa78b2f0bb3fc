//! Compiles the pattern of a rule. Its variables are numbered from left to right.

use core::ops::Range;

use super::Vocabulary;
use crate::expander::Expander;
use crate::hash::Map;
use crate::prelude::*;
use crate::reader::{Item, Shape, Symbol};
use crate::stack::deeper;

#[derive(Default)]
pub(super) struct Pattern {
    /// Each refers only to earlier ones, and the last is the whole.
    pub(super) nodes: Vec<Node>,
    pub(super) variables: Map<Symbol, PatternVariable>,
}

#[derive(Clone, Copy)]
pub(super) struct PatternVariable {
    pub(super) slot: usize,
    /// How many ellipses apply to it.
    pub(super) depth: usize,
}

pub(super) enum Node {
    Anything,
    Variable(usize),
    Literal(Symbol),
    Datum(Item),
    List(Elements),
    Vector(Elements),
}

#[derive(Default)]
pub(super) struct Elements {
    pub(super) before: Vec<usize>,
    /// The node that an ellipsis follows, and the slots of its variables.
    pub(super) repeated: Option<(usize, Range<usize>)>,
    pub(super) after: Vec<usize>,
    pub(super) tail: Option<usize>,
}

impl Pattern {
    pub(super) fn compile(
        item: Item,
        vocabulary: &Vocabulary,
        expander: &mut Expander,
    ) -> Option<Pattern> {
        let mut compiler = Compiler { pattern: Pattern::default(), vocabulary, expander };
        compiler.node(item, 0)?;
        Some(compiler.pattern)
    }

    /// The slots of all that the innermost ellipsis over `variable` repeats.
    pub(super) fn companions(&self, variable: PatternVariable) -> Option<Range<usize>> {
        self.nodes.iter().find_map(|node| {
            let (Node::List(elements) | Node::Vector(elements)) = node else { return None };
            let (_, slots) = elements.repeated.clone()?;
            slots.contains(&variable.slot).then_some(slots)
        })
    }
}

struct Compiler<'a> {
    pattern: Pattern,
    vocabulary: &'a Vocabulary,
    expander: &'a mut Expander,
}

impl Compiler<'_> {
    fn node(&mut self, item: Item, depth: usize) -> Option<usize> {
        self.expander.reporter.spend(1, item.span)?;
        let node = match item.shape {
            Shape::Symbol(symbol) => self.identifier(symbol, item, depth)?,
            Shape::List(_) | Shape::Joined(_) | Shape::Dotted(_) => {
                let (items, tail) = self.expander.syntax.unchain(item);
                Node::List(deeper(|| self.elements(&items, tail, depth))?)
            }
            Shape::Vector(items) => {
                let items = self.expander.syntax.items(items).to_vec();
                Node::Vector(deeper(|| self.elements(&items, None, depth))?)
            }
            Shape::Invalid => return None,
            _ => Node::Datum(item),
        };
        self.pattern.nodes.push(node);
        Some(self.pattern.nodes.len() - 1)
    }

    fn identifier(&mut self, symbol: Symbol, item: Item, depth: usize) -> Option<Node> {
        let slot = self.pattern.variables.len();
        let message = if self.vocabulary.literals.contains(&symbol) {
            return Some(Node::Literal(symbol));
        } else if self.vocabulary.is_ellipsis(item, self.expander) {
            "must follow a pattern, at most once in each list"
        } else if self.vocabulary.is_auxiliary(item, "_", self.expander) {
            return Some(Node::Anything);
        } else if self.pattern.variables.insert(symbol, PatternVariable { slot, depth }).is_some() {
            "appears twice in this pattern"
        } else {
            return Some(Node::Variable(slot));
        };
        self.expander
            .reporter
            .error(item.span, format!("{} {message}", self.expander.syntax.shown(item)));
        None
    }

    fn elements(&mut self, items: &[Item], tail: Option<Item>, depth: usize) -> Option<Elements> {
        let mut elements = Elements::default();
        let mut items = items.iter().copied().peekable();
        while let Some(item) = items.next() {
            if elements.repeated.is_some() {
                elements.after.push(self.node(item, depth)?);
            } else if items
                .next_if(|&next| self.vocabulary.is_ellipsis(next, self.expander))
                .is_some()
            {
                let first = self.pattern.variables.len();
                let node = self.node(item, depth + 1)?;
                elements.repeated = Some((node, first..self.pattern.variables.len()));
            } else {
                elements.before.push(self.node(item, depth)?);
            }
        }
        if let Some(tail) = tail {
            elements.tail = Some(self.node(tail, depth)?);
        }
        Some(elements)
    }
}
