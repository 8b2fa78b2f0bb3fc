//! `syntax` and `quasisyntax`. A template becomes a datum that the library fills in from a vector
//! of values, one for each hole:
//!
//! ```text
//! #(hole index)  #(identifier constant name)  #(vector template)  (template . template)  atom
//! #(repeat elements (index ...) rest)   the `elements`, for each element of the lists in those
//! holes #(splice index rest) ```

use exprsc_base::Span;

use super::{call, constant_identifier, instruction, number};
use crate::expander::Expander;
use crate::expander::forms::literal;
use crate::expander::names::Meaning;
use crate::expander::rules::Vocabulary;
use crate::prelude::*;
use crate::reader::{Item, Shape};
use crate::stack::deeper;
use crate::tree::{Expression, Form};

pub(in crate::expander) fn syntax(
    expander: &mut Expander,
    items: &[Item],
    span: Span,
) -> Option<Expression> {
    compile(expander, items, None, span)
}

pub(in crate::expander) fn quasisyntax(
    expander: &mut Expander,
    items: &[Item],
    span: Span,
) -> Option<Expression> {
    compile(expander, items, Some(0), span)
}

fn compile(
    expander: &mut Expander,
    items: &[Item],
    level: Option<usize>,
    span: Span,
) -> Option<Expression> {
    let &[template] = items else { return None };
    let mut compiler = Compiler { expander, holes: Vec::new(), ellipses: Vec::new() };
    let (template, holes) =
        (compiler.template(template, Context { level, is_escaped: false }), compiler.holes);
    let operands =
        [literal::quotation(expander, template), expander.builder.add(Form::Vector(holes), span)];
    Some(call(expander, "fill-template", operands, span))
}

struct Compiler<'a> {
    expander: &'a mut Expander,
    holes: Vec<Expression>,
    /// The holes that each ellipsis steps through, outermost first.
    ellipses: Vec<Vec<usize>>,
}

#[derive(Clone, Copy)]
struct Context {
    /// Within `quasisyntax`, how many more are around this.
    level: Option<usize>,
    /// Whether an ellipsis stands for itself.
    is_escaped: bool,
}

impl Compiler<'_> {
    fn template(&mut self, item: Item, context: Context) -> Item {
        let span = item.span;
        match item.shape {
            _ if self.expander.reporter.spend(1, span).is_none() => item,
            Shape::Symbol(_) if self.is_ellipsis(item, context) => {
                self.expander.reporter.error(span, "this ellipsis follows no template");
                item
            }
            Shape::Symbol(symbol) => match self.pattern_variable(item) {
                Some(hole) => instruction(self.expander, "hole", &[hole], span),
                None => constant_identifier(self.expander, symbol, span),
            },
            Shape::Vector(items) => {
                let items = self.expander.syntax.items(items).to_vec();
                let elements = deeper(|| self.elements(&items, None, context, span));
                instruction(self.expander, "vector", &[elements], span)
            }
            Shape::List(_) | Shape::Joined(_) | Shape::Dotted(_) => {
                deeper(|| self.list(item, context))
            }
            _ => item,
        }
    }

    /// The number of a new hole for `item`, if it is one. The innermost ellipses step it.
    fn pattern_variable(&mut self, item: Item) -> Option<Item> {
        let Meaning::Variable(variable) = self.expander.names.find(item.symbol()?).0 else {
            return None;
        };
        let depth = *self.expander.procedural.pattern_variables.get(&variable)?;
        match self.ellipses.len().checked_sub(depth) {
            Some(outer) => {
                self.ellipses[outer..].iter_mut().for_each(|it| it.push(self.holes.len()))
            }
            None => {
                let name = self.expander.syntax.shown(item);
                self.expander.reporter.error(
                    item.span,
                    format!("{name} has fewer ellipses here than in its pattern"),
                );
            }
        }
        let value = self.expander.builder.read(variable, item.span);
        Some(self.hole(value, item.span))
    }

    fn hole(&mut self, value: Expression, span: Span) -> Item {
        self.holes.push(value);
        number(self.expander, self.holes.len() - 1, span)
    }

    fn list(&mut self, list: Item, mut context: Context) -> Item {
        let ((mut items, mut tail), span) = (self.expander.syntax.unchain(list), list.span);
        if let (&[first, inner], None) = (&items[..], tail)
            && self.is_ellipsis(first, context)
        {
            return self.template(inner, Context { is_escaped: true, ..context });
        }
        match (items.first().and_then(|&it| self.mark(it, context)), context.level, &items[..]) {
            (Some("unsyntax"), Some(0), &[_, operand]) => {
                let value = self.expander.expression(operand);
                let hole = self.hole(value, span);
                return instruction(self.expander, "hole", &[hole], span);
            }
            (Some("quasisyntax"), Some(level), _) => context.level = Some(level + 1),
            (Some(_), Some(0), _) => {
                self.expander.reporter.error(span, "there is no list to splice this into")
            }
            (Some(_), Some(level), _) => context.level = Some(level - 1),
            // `(a . #,b)` is the same list as `(a unsyntax b)`.
            (None, _, &[_, .., mark, operand])
                if tail.is_none() && self.mark(mark, context).is_some() =>
            {
                tail = Some(self.expander.syntax.chain(&[mark, operand], None, span));
                items.truncate(items.len() - 2);
            }
            _ => {}
        }
        self.elements(&items, tail, context, span)
    }

    fn elements(
        &mut self,
        mut items: &[Item],
        tail: Option<Item>,
        context: Context,
        span: Span,
    ) -> Item {
        // Each is an element, or an instruction that lacks the rest of the list.
        let mut parts: Vec<Result<Item, (&str, Vec<Item>)>> = Vec::new();
        while let Some(&item) = items.split_off_first() {
            let count = items.iter().take_while(|&&it| self.is_ellipsis(it, context)).count();
            let ellipses = items.split_off(..count).unwrap_or_default();
            let operands = self.expander.syntax.elements(item).unwrap_or_default();
            match operands.first().and_then(|&it| self.mark(it, context)) {
                Some(mark @ ("unsyntax" | "unsyntax-splicing"))
                    if context.level == Some(0) && count == 0 =>
                {
                    for &operand in &operands[1..] {
                        let value = self.expander.expression(operand);
                        let hole = self.hole(value, span);
                        parts.push(match mark {
                            "unsyntax" => Ok(instruction(self.expander, "hole", &[hole], span)),
                            _ => Err(("splice", vec![hole])),
                        });
                    }
                }
                _ if count == 0 => parts.push(Ok(self.template(item, context))),
                _ => parts.push(Err(("repeat", self.repeat(item, ellipses, context)))),
            }
        }
        let end = match tail {
            Some(tail) => self.template(tail, context),
            None => self.expander.syntax.chain(&[], None, span),
        };
        parts.into_iter().rfold(end, |rest, part| match part {
            Ok(element) => self.expander.syntax.chain(&[element], Some(rest), span),
            Err((kind, parts)) => {
                instruction(self.expander, kind, &[&parts[..], &[rest]].concat(), span)
            }
        })
    }

    /// The elements and the holes of the instruction for `item` under its `ellipses`.
    fn repeat(&mut self, item: Item, ellipses: &[Item], context: Context) -> Vec<Item> {
        let (span, none) = (item.span, self.expander.syntax.chain(&[], None, item.span));
        self.ellipses.push(Vec::new());
        let elements = match ellipses {
            [_] => {
                let element = self.template(item, context);
                self.expander.syntax.chain(&[element], None, span)
            }
            _ => {
                let inner = deeper(|| self.repeat(item, &ellipses[1..], context));
                instruction(self.expander, "repeat", &[&inner[..], &[none]].concat(), span)
            }
        };
        let holes = self.ellipses.pop().unwrap_or_default();
        if holes.is_empty() {
            self.expander.reporter.error(ellipses[0].span, "this ellipsis has nothing to repeat");
        }
        let holes: Vec<Item> =
            holes.into_iter().map(|it| number(self.expander, it, span)).collect();
        vec![elements, self.expander.syntax.chain(&holes, None, span)]
    }

    /// The keyword that `item` is, if it changes the level of quotation.
    fn mark(&mut self, item: Item, context: Context) -> Option<&'static str> {
        let name = self.expander.keyword_of(context.level.and(item.symbol())?)?.name;
        matches!(name, "quasisyntax" | "unsyntax" | "unsyntax-splicing").then_some(name)
    }

    fn is_ellipsis(&mut self, item: Item, context: Context) -> bool {
        !context.is_escaped && Vocabulary::default().is_ellipsis(item, self.expander)
    }
}
