//! Compiles the template of a rule.
//!
//! An ellipsis steps through some slots, and puts each of their elements in turn into a slot of its
//! own. A variable that is under more ellipses than it needs is stepped by the innermost ones,
//! unless the outermost are already stepping what it was matched with.

use super::Vocabulary;
use super::pattern::{Pattern, PatternVariable};
use crate::diagnostic::Diagnostic;
use crate::expander::Expander;
use crate::hash::Map;
use crate::prelude::*;
use crate::reader::{Item, Shape, Symbol};
use crate::stack::deeper;

#[derive(Default)]
pub(super) struct Template {
    /// Each refers only to earlier ones, and the last is the whole.
    pub(super) nodes: Vec<Node>,
    /// The identifiers that it introduces.
    pub(super) identifiers: Vec<Symbol>,
    pub(super) slots: usize,
}

pub(super) enum Node {
    Datum(Shape),
    /// An index into the identifiers.
    Identifier(usize),
    Variable(usize),
    /// Elements, and what follows a dot.
    List(Vec<usize>, Option<usize>),
    Vector(Vec<usize>),
    /// Stands for any number of elements.
    Repeat(usize, Vec<Step>),
}

/// A slot that an ellipsis steps through, and the slot that takes each element.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) from: usize,
    pub(super) to: usize,
}

impl Template {
    pub(super) fn compile(
        item: Item,
        pattern: &Pattern,
        vocabulary: &Vocabulary,
        expander: &mut Expander,
    ) -> Option<Template> {
        let template = Template { slots: pattern.variables.len(), ..Template::default() };
        let (indices, ellipses) = Default::default();
        let mut compiler = Compiler { template, indices, ellipses, pattern, vocabulary, expander };
        compiler.node(item, false)?;
        Some(compiler.template)
    }
}

/// An ellipsis whose template is being compiled.
struct Ellipsis {
    repeated: Item,
    steps: Vec<Step>,
}

struct Compiler<'a> {
    template: Template,
    /// Where each identifier is among those of the template.
    indices: Map<Symbol, usize>,
    /// Those that apply here, outermost first.
    ellipses: Vec<Ellipsis>,
    pattern: &'a Pattern,
    vocabulary: &'a Vocabulary,
    expander: &'a mut Expander,
}

impl Compiler<'_> {
    /// Within `(... template)`, ellipses are `escaped`: they stand for themselves.
    fn node(&mut self, item: Item, escaped: bool) -> Option<usize> {
        self.expander.reporter.spend(1, item.span)?;
        let node = match item.shape {
            Shape::Symbol(_) if self.is_ellipsis(item, escaped) => {
                let error = Diagnostic::error(item.span, "this ellipsis follows no template");
                self.expander
                    .reporter
                    .report(error.hint("for the ellipsis itself, write `(... ...)`"));
                return None;
            }
            Shape::Symbol(symbol) => match self.pattern.variables.get(&symbol) {
                Some(&variable) => Node::Variable(self.slot(variable, item)?),
                None => Node::Identifier(*self.indices.entry(symbol).or_insert_with(|| {
                    self.template.identifiers.push(symbol);
                    self.template.identifiers.len() - 1
                })),
            },
            Shape::List(_) | Shape::Joined(_) | Shape::Dotted(_) => {
                return deeper(|| self.list(item, escaped));
            }
            Shape::Vector(items) => {
                let items = self.expander.syntax.items(items).to_vec();
                Node::Vector(deeper(|| self.elements(&items, escaped))?)
            }
            shape => Node::Datum(shape),
        };
        Some(self.add(node))
    }

    fn list(&mut self, item: Item, escaped: bool) -> Option<usize> {
        let (items, tail) = self.expander.syntax.unchain(item);
        if let (&[first, inner], None) = (&items[..], tail)
            && self.is_ellipsis(first, escaped)
        {
            return self.node(inner, true);
        }
        let elements = self.elements(&items, escaped)?;
        let tail = tail.map_or(Some(None), |tail| self.node(tail, escaped).map(Some))?;
        Some(self.add(Node::List(elements, tail)))
    }

    fn elements(&mut self, items: &[Item], escaped: bool) -> Option<Vec<usize>> {
        let mut elements = Vec::new();
        let mut items = items.iter().copied().peekable();
        while let Some(item) = items.next() {
            let mut ellipses = Vec::new();
            while let Some(ellipsis) = items.next_if(|&next| self.is_ellipsis(next, escaped)) {
                ellipses.push(ellipsis);
                self.ellipses.push(Ellipsis { repeated: item, steps: Vec::new() });
            }
            let mut node = self.node(item, escaped)?;
            for ellipsis in ellipses {
                let steps = self.ellipses.pop()?.steps;
                if steps.is_empty() {
                    let error =
                        Diagnostic::error(ellipsis.span, "this ellipsis has nothing to repeat");
                    self.expander
                        .reporter
                        .report(error.hint("it needs a variable that has one in the pattern"));
                    return None;
                }
                node = self.add(Node::Repeat(node, steps));
            }
            elements.push(node);
        }
        Some(elements)
    }

    /// The slot that holds one item of `variable` here.
    fn slot(&mut self, variable: PatternVariable, item: Item) -> Option<usize> {
        let Some(outer) = self.ellipses.len().checked_sub(variable.depth) else {
            let message = format!(
                "{} has fewer ellipses here than in its pattern",
                self.expander.syntax.shown(item)
            );
            self.expander.reporter.error(item.span, message);
            return None;
        };
        let is_anchored = outer > 0 && variable.depth > 0 && self.has_deeper_companion(variable)?;
        let first = if is_anchored { 0 } else { outer };
        let mut from = variable.slot;
        for Ellipsis { steps, .. } in &mut self.ellipses[first..][..variable.depth] {
            self.expander.reporter.spend(steps.len() + 1, item.span)?;
            from = steps.iter().find(|step| step.from == from).map(|step| step.to).unwrap_or_else(
                || {
                    steps.push(Step { from, to: self.template.slots });
                    self.template.slots += 1;
                    self.template.slots - 1
                },
            );
        }
        Some(from)
    }

    /// Whether the innermost ellipsis repeats a variable that needs every ellipsis over it, and was
    /// matched along with `variable`. So `b` is to `a`, if `(a b ...) ...` becomes `(a b) ... ...`.
    fn has_deeper_companion(&mut self, variable: PatternVariable) -> Option<bool> {
        let repeated = self.ellipses.last()?.repeated;
        let mut pending = vec![(repeated, self.ellipses.len())];
        self.expander.reporter.spend(self.pattern.nodes.len(), repeated.span)?;
        let companions = self.pattern.companions(variable)?;
        while let Some((item, depth)) = pending.pop() {
            self.expander.reporter.spend(1, item.span)?;
            let (items, tail) = match item.shape {
                Shape::Symbol(symbol) => match self.pattern.variables.get(&symbol) {
                    Some(it) if it.depth == depth && companions.contains(&it.slot) => {
                        return Some(true);
                    }
                    _ => continue,
                },
                Shape::List(_) | Shape::Joined(_) | Shape::Dotted(_) => {
                    self.expander.syntax.unchain(item)
                }
                Shape::Vector(items) => (self.expander.syntax.items(items).to_vec(), None),
                _ => continue,
            };
            let mut ellipses = 0;
            for item in items.into_iter().chain(tail).rev() {
                match self.is_ellipsis(item, false) {
                    true => ellipses += 1,
                    false => pending.push((item, depth + core::mem::take(&mut ellipses))),
                }
            }
        }
        Some(false)
    }

    fn is_ellipsis(&mut self, item: Item, escaped: bool) -> bool {
        !escaped && self.vocabulary.is_ellipsis(item, self.expander)
    }

    fn add(&mut self, node: Node) -> usize {
        self.template.nodes.push(node);
        self.template.nodes.len() - 1
    }
}
