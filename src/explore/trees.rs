//! The stages `core` and `closures` of one procedure, as pieces of text that know their source.

use exprsc_ir::FunctionId;
use serde_json::{Value, json};

use super::stages::span;
use crate::closure;
use crate::core::{Expression, Form, Node, Page, Printer};
use crate::hash::Map;

/// The columns that a pane has on a small screen.
const WIDTH: usize = 52;

pub(super) struct Trees<'a> {
    program: &'a closure::Program,
    printer: Printer<'a>,
    lambdas: Map<FunctionId, Expression>,
}

impl<'a> Trees<'a> {
    pub fn new(program: &'a closure::Program) -> Trees<'a> {
        let lambdas = program.lambdas.iter().map(|(&lambda, &id)| (id, lambda)).collect();
        Trees { program, printer: Printer::new(&program.core.tree), lambdas }
    }

    /// Both stages, or neither for a function that lowering added.
    pub fn show(&self, id: FunctionId) -> Value {
        let Some(function) = self.program.functions.get(id) else { return json!({}) };
        let mut closed = Page::new(WIDTH);
        closure::print_function(self.program, &self.printer, function, &mut closed);
        json!({ "core": self.pieces(&self.core(id)), "closures": self.pieces(&closed) })
    }

    /// The bodies of inner lambdas are left out, since each is a procedure of its own.
    fn core(&self, id: FunctionId) -> Page {
        let (function, lambda) = (&self.program.functions[id], self.lambdas.get(&id).copied());
        let nodes = match (function.variable, lambda) {
            (Some(variable), Some(lambda)) => vec![self.printer.definition(&(variable, lambda))],
            (None, Some(lambda)) => vec![Node::Child(lambda)],
            (_, None) => self.printer.top_level(function.body),
        };
        let unfold = |expression| match &self.program.core.tree.forms[expression] {
            Form::Lambda(parameters, _) if Some(expression) != lambda => Node::form(
                "lambda",
                [Node::column(self.printer.names(parameters)), Node::atom("…")],
            ),
            _ => self.printer.unfold(expression),
        };
        let mut page = Page::new(WIDTH);
        nodes.iter().for_each(|node| node.write(&unfold, &mut page));
        page
    }

    fn pieces(&self, Page { text, owners, .. }: &Page) -> Value {
        let starts = [(0, None)].into_iter().chain(owners.iter().copied());
        let ends = owners.iter().map(|&(offset, _)| offset).chain([text.len()]);
        let pieces = starts.zip(ends).filter(|&((start, _), end)| start < end);
        let spans = &self.program.core.tree.spans;
        let piece = |((start, owner), end): ((usize, Option<Expression>), usize)| {
            json!([text[start..end], owner.map(|owner| span(spans[owner]))])
        };
        pieces.map(piece).collect()
    }
}
