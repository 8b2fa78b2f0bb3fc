//! `syntax-case`. A pattern becomes a datum that the library matches by:
//!
//! ```text
//! #(variable)  #(any)  #(identifier constant name)  #(vector pattern)  (pattern . pattern)  atom
//! #(repeat pattern variables spare rest)    all but the `spare` last elements, and then the `rest`
//! ```

use exprsc_base::Span;

use super::{call, constant_identifier, instruction, number};
use crate::expander::Expander;
use crate::expander::forms::{binding, literal};
use crate::expander::rules::Vocabulary;
use crate::prelude::*;
use crate::reader::{Item, Shape};
use crate::stack::deeper;
use crate::tree::{Expression, Form};

pub(in crate::expander) fn syntax_case(
    expander: &mut Expander,
    items: &[Item],
    span: Span,
) -> Option<Expression> {
    let &[subject, literals, ref clauses @ ..] = items else { return None };
    let literals = expander.syntax.elements(literals)?.into_iter().map(Item::symbol);
    let vocabulary = Vocabulary { ellipsis: None, literals: literals.collect::<Option<_>>()? };
    let mut parts = Vec::new();
    let subject = expander.expression(subject);
    for &clause in clauses {
        let (pattern, fender, output) = match expander.syntax.elements(clause)?[..] {
            [pattern, output] => (pattern, None, output),
            [pattern, fender, output] => (pattern, Some(fender), output),
            _ => return None,
        };
        let mut compiler = Compiler { expander, vocabulary: &vocabulary, variables: Vec::new() };
        let (pattern, variables) = (compiler.pattern(pattern, 0), compiler.variables);
        parts.push(literal::quotation(expander, pattern));
        parts.push(match fender {
            Some(fender) => over(expander, &variables, fender),
            None => expander.builder.boolean(false, span),
        });
        parts.push(over(expander, &variables, output));
    }
    let parts = expander.builder.add(Form::Vector(parts), span);
    Some(call(expander, "choose-clause", [subject, parts], span))
}

/// A procedure of the pattern `variables`, each of which is under so many ellipses.
fn over(expander: &mut Expander, variables: &[(Item, usize)], body: Item) -> Expression {
    expander.scoped(|expander| {
        let parameters = binding::enter_with(expander, variables.iter().map(|it| it.0));
        let depths = variables.iter().map(|it| it.1);
        expander.procedural.pattern_variables.extend(parameters.iter().copied().zip(depths));
        let value = expander.expression(body);
        expander.builder.add(Form::Lambda(parameters, value), body.span)
    })
}

struct Compiler<'a> {
    expander: &'a mut Expander,
    vocabulary: &'a Vocabulary,
    variables: Vec<(Item, usize)>,
}

impl Compiler<'_> {
    fn pattern(&mut self, item: Item, depth: usize) -> Item {
        let span = item.span;
        match item.shape {
            _ if self.expander.reporter.spend(1, span).is_none() => item,
            Shape::Symbol(it) if self.vocabulary.literals.contains(&it) => {
                constant_identifier(self.expander, it, span)
            }
            Shape::Symbol(_) if self.vocabulary.is_ellipsis(item, self.expander) => {
                self.expander
                    .reporter
                    .error(span, "`...` must follow a pattern, at most once in each list");
                item
            }
            Shape::Symbol(_) if self.vocabulary.is_auxiliary(item, "_", self.expander) => {
                instruction(self.expander, "any", &[], span)
            }
            Shape::Symbol(_) => {
                self.variables.push((item, depth));
                instruction(self.expander, "variable", &[], span)
            }
            Shape::Vector(items) => {
                let elements = self.pattern(Item { shape: Shape::List(items), span }, depth);
                instruction(self.expander, "vector", &[elements], span)
            }
            Shape::List(_) | Shape::Joined(_) | Shape::Dotted(_) => {
                deeper(|| self.list(item, depth))
            }
            _ => item,
        }
    }

    fn list(&mut self, list: Item, depth: usize) -> Item {
        let ((items, tail), span) = (self.expander.syntax.unchain(list), list.span);
        let ellipsis =
            (1..items.len()).find(|&at| self.vocabulary.is_ellipsis(items[at], self.expander));
        let Some(at) = ellipsis else { return self.chain(&items, tail, depth, span) };
        let before: Vec<Item> = items[..at - 1].iter().map(|&it| self.pattern(it, depth)).collect();
        let earlier = self.variables.len();
        let repeated = self.pattern(items[at - 1], depth + 1);
        let counts = [self.variables.len() - earlier, items.len() - at - 1];
        let [variables, spare] = counts.map(|it| number(self.expander, it, span));
        let rest = self.chain(&items[at + 1..], tail, depth, span);
        let repeat =
            instruction(self.expander, "repeat", &[repeated, variables, spare, rest], span);
        self.expander.syntax.chain(&before, Some(repeat), span)
    }

    fn chain(&mut self, items: &[Item], tail: Option<Item>, depth: usize, span: Span) -> Item {
        let items: Vec<Item> = items.iter().map(|&it| self.pattern(it, depth)).collect();
        let tail = tail.map(|it| self.pattern(it, depth));
        self.expander.syntax.chain(&items, tail, span)
    }
}

/// Reports `symbol` if it is a pattern variable, which only a template may use.
pub(in crate::expander) fn refuse_as_value(
    expander: &mut Expander,
    variable: crate::tree::Variable,
    span: Span,
) {
    if expander.procedural.pattern_variables.contains_key(&variable) {
        let name = &expander.builder.tree.variables[variable].name;
        let error =
            crate::diagnostic::Diagnostic::error(span, format!("`{name}` is a pattern variable"));
        expander.reporter.report(error.hint(format!("write `#'{name}`")));
    }
}
