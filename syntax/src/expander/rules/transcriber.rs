//! Fills in a template, giving each identifier that it introduces a fresh alias.

use exprsc_base::Span;

use super::matcher::{Match, Matches};
use super::template::{Node, Step, Template};
use crate::expander::Expander;
use crate::expander::names::Environment;
use crate::prelude::*;
use crate::reader::{Item, Shape, Symbol};
use crate::stack::deeper;

/// The fuel that an alias costs, in proportion to its memory.
const COST_OF_ALIAS: usize = 3;

/// What the use at `span` of a macro that was defined in `environment` expands to.
pub(super) fn transcribe(
    template: &Template,
    mut matches: Matches,
    environment: Environment,
    span: Span,
    expander: &mut Expander,
) -> Option<Item> {
    expander.reporter.spend(COST_OF_ALIAS * template.identifiers.len() + template.slots, span)?;
    matches.slots.resize(template.slots, Match::NOTHING);
    let aliases: Vec<Symbol> =
        template.identifiers.iter().map(|&symbol| expander.alias(symbol, environment)).collect();
    aliases.iter().for_each(|&alias| expander.names.mark(alias, aliases[0]));
    let mut transcriber =
        Transcriber { nodes: &template.nodes, matches, aliases, made: Vec::new(), span, expander };
    transcriber.emit(template.nodes.len() - 1)?;
    transcriber.made.pop()
}

struct Transcriber<'a> {
    nodes: &'a [Node],
    matches: Matches,
    aliases: Vec<Symbol>,
    /// The finished elements of each list that is being made.
    made: Vec<Item>,
    span: Span,
    expander: &'a mut Expander,
}

impl Transcriber<'_> {
    fn emit(&mut self, node: usize) -> Option<()> {
        self.expander.reporter.spend(1, self.span)?;
        let span = self.span;
        let item = match &self.nodes[node] {
            &Node::Datum(shape) => Item { shape, span },
            &Node::Identifier(index) => Item { shape: Shape::Symbol(self.aliases[index]), span },
            &Node::Variable(slot) => match self.matches.slots[slot] {
                Match::One(item) => item,
                _ => unreachable!("ellipses have stepped down to one item"),
            },
            Node::List(elements, tail) => deeper(|| self.list(elements, *tail))?,
            Node::Vector(elements) => {
                let first = deeper(|| self.emit_all(elements))?;
                Item {
                    shape: Shape::Vector(
                        self.expander.syntax.add_sequence(self.made.drain(first..)),
                    ),
                    span,
                }
            }
            Node::Repeat(node, steps) => return deeper(|| self.repeat(*node, steps)),
        };
        self.made.push(item);
        Some(())
    }

    /// It gives the place of the first among the items that are made.
    fn emit_all(&mut self, nodes: &[usize]) -> Option<usize> {
        let first = self.made.len();
        nodes.iter().try_for_each(|&node| self.emit(node)).map(|()| first)
    }

    fn list(&mut self, elements: &[usize], tail: Option<usize>) -> Option<Item> {
        let shared =
            elements.last().filter(|_| tail.is_none()).and_then(|&last| self.whole_list(last));
        let first = self.emit_all(&elements[..elements.len() - usize::from(shared.is_some())])?;
        let tail = match tail {
            Some(tail) => self.emit(tail).map(|()| self.made.pop())?,
            None => shared,
        };
        let list = self.expander.syntax.chain(&self.made[first..], tail, self.span);
        self.made.truncate(first);
        Some(list)
    }

    /// The list that `node` would copy, if it is `variable ...` and that has matched one whole.
    fn whole_list(&self, node: usize) -> Option<Item> {
        let Node::Repeat(inner, steps) = &self.nodes[node] else { return None };
        match (&self.nodes[*inner], self.matches.slots[steps[0].from]) {
            (Node::Variable(_), Match::Rest(list)) => Some(list),
            _ => None,
        }
    }

    fn repeat(&mut self, node: usize, steps: &[Step]) -> Option<()> {
        let ranges: Vec<(usize, usize)> =
            steps.iter().map(|step| self.repetitions(step.from)).collect();
        let count = ranges[0].1 - ranges[0].0;
        if ranges.iter().any(|(start, end)| end - start != count) {
            self.expander.reporter.error(
                self.span,
                "the sequences that this macro repeats together differ in length",
            );
            return None;
        }
        self.expander.reporter.spend(count * steps.len(), self.span)?;
        for index in 0..count {
            for (step, (start, _)) in steps.iter().zip(&ranges) {
                self.matches.slots[step.to] = self.matches.repetitions[start + index];
            }
            self.emit(node)?;
        }
        Some(())
    }

    fn repetitions(&mut self, slot: usize) -> (usize, usize) {
        let Matches { slots, repetitions } = &mut self.matches;
        match slots[slot] {
            Match::Many(start, end) => (start, end),
            Match::Rest(list) => {
                let start = repetitions.len();
                repetitions
                    .extend(self.expander.syntax.unchain(list).0.into_iter().map(Match::One));
                (start, repetitions.len())
            }
            Match::One(_) => unreachable!("a variable has as many ellipses as in its pattern"),
        }
    }
}
