//! Quasiquotation. Only the parts of a template that lead to an unquote are built at run time.

use exprsc_ir::{Constant, Span};

use super::literal::Literal;
use crate::core::Expression;
use crate::diagnostic::Diagnostic;
use crate::front::scheme::Expander;
use crate::reader::{Item, Sequence, Shape};
use crate::stack::deeper;

/// One element of a list or a vector.
#[derive(Clone, Copy)]
enum Part {
    One(Literal),
    Spliced(Expression),
}

/// A form that changes the level of quotation.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Quasiquote,
    Unquote,
    Splice,
}

impl Expander {
    pub(super) fn quasiquote(&mut self, items: &[Item], span: Span) -> Option<Expression> {
        let &[template] = items else { return None };
        let literal = self.quasi(template, 0);
        Some(self.evaluate(literal, span))
    }

    /// `level` counts the inner quasiquotes that are around `item`.
    fn quasi(&mut self, item: Item, level: usize) -> Literal {
        if self.spend(1, item.span).is_none() {
            return Literal::Static(Constant::Void);
        }
        deeper(|| match (self.mark(item), item.shape) {
            (Some((Mark::Unquote, operand)), _) if level == 0 => {
                Literal::Computed(self.expression(operand))
            }
            (Some((Mark::Splice, _)), _) if level == 0 => {
                let error = Diagnostic::error(item.span, "there is no list to splice this into");
                Literal::Computed(self.reject(error.hint("use `,` to put in one value")))
            }
            (Some((mark, _)), _) => {
                self.quasi_list(item, if mark == Mark::Quasiquote { level + 1 } else { level - 1 })
            }
            (_, Shape::Vector(items)) => self.quasi_vector(items, level, item.span),
            _ if self.syntax.split(item).is_some() => self.quasi_list(item, level),
            _ => self.literal(item),
        })
    }

    fn quasi_list(&mut self, list: Item, level: usize) -> Literal {
        let (mut parts, mut rest) = (Vec::new(), list);
        while let Some((first, next)) = self.syntax.split(rest) {
            parts.push(self.quasi_part(first, level));
            rest = next;
            // `(a . ,b)` is the same list as `(a unquote b)`.
            if self.mark(rest).is_some() {
                break;
            }
        }
        let tail = self.quasi(rest, level);
        self.join(&parts, tail, list.span)
    }

    fn quasi_vector(&mut self, items: Sequence, level: usize, span: Span) -> Literal {
        let items = self.syntax.items(items).to_vec();
        let parts: Vec<Part> = items.iter().map(|&item| self.quasi_part(item, level)).collect();
        let single =
            |part: &Part| if let Part::One(literal) = *part { Some(literal) } else { None };
        if let Some(elements) = parts.iter().map(single).collect::<Option<Vec<_>>>() {
            return self.vector(&elements, span);
        }
        let list = self.join(&parts, Literal::Static(Constant::Empty), span);
        let list = self.evaluate(list, span);
        Literal::Computed(self.call_standard("list->vector", [list], span))
    }

    fn quasi_part(&mut self, item: Item, level: usize) -> Part {
        match self.mark(item) {
            Some((Mark::Splice, operand)) if level == 0 => Part::Spliced(self.expression(operand)),
            _ => Part::One(self.quasi(item, level)),
        }
    }

    fn join(&mut self, parts: &[Part], tail: Literal, span: Span) -> Literal {
        parts.iter().rfold(tail, |rest, &part| match (part, rest) {
            (Part::One(first), _) => self.pair(first, rest, span),
            (Part::Spliced(list), Literal::Static(Constant::Empty)) => Literal::Computed(list),
            (Part::Spliced(list), _) => {
                let operands = [list, self.evaluate(rest, span)];
                Literal::Computed(self.call_standard("append", operands, self.tree.spans[list]))
            }
        })
    }

    /// The mark that `item` is, and its operand.
    fn mark(&mut self, item: Item) -> Option<(Mark, Item)> {
        let (head, rest) = self.syntax.split(item)?;
        let (operand, end) = self.syntax.split(rest)?;
        self.syntax.list(end).filter(|more| more.is_empty())?;
        let marks = [
            (Mark::Unquote, "unquote"),
            (Mark::Splice, "unquote-splicing"),
            (Mark::Quasiquote, "quasiquote"),
        ];
        marks
            .into_iter()
            .find(|(_, name)| self.is_keyword(head, name))
            .map(|(mark, _)| (mark, operand))
    }
}
