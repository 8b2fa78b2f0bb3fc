//! Arguments of unknown number that are held one by one, and the expressions that work on them.

use exprsc_ir::{Constant, Span};

use crate::core::{Binding, Expression, Form, Tree, Variable, primitive};

/// A list whose first elements are in variables. One that it lacks is *absent*, which no value of
/// the program is, and so are all after it.
#[derive(Clone)]
pub(super) struct Arguments {
    pub singles: Vec<Variable>,
    /// The list of the others, unless there are known to be none.
    pub more: Option<Variable>,
}

impl Arguments {
    /// The same, where there are known to be at most `count`.
    pub fn up_to(&self, count: usize) -> Arguments {
        match self.singles.get(..count) {
            Some(singles) => Arguments { singles: singles.into(), more: None },
            None => self.clone(),
        }
    }

    pub fn variables(&self) -> impl Iterator<Item = Variable> {
        self.singles.iter().copied().chain(self.more)
    }
}

/// Adds expressions that have one span.
pub(super) struct Maker<'a> {
    pub tree: &'a mut Tree,
    pub span: Span,
}

impl Maker<'_> {
    pub fn add(&mut self, form: Form) -> Expression {
        self.tree.add(form, self.span)
    }

    pub fn read(&mut self, variable: Variable) -> Expression {
        self.add(Form::Variable(variable))
    }

    pub fn primitive(&mut self, name: &str, operands: Vec<Expression>) -> Expression {
        let operator = self.add(Form::Primitive(primitive::scheme(name).expect("it has a row")));
        self.add(Form::Call(operator, operands))
    }

    /// A primitive of one variable.
    pub fn ask(&mut self, name: &str, variable: Variable) -> Expression {
        let operand = self.read(variable);
        self.primitive(name, vec![operand])
    }

    pub fn if_absent(&mut self, single: Variable, arms: [Expression; 2]) -> Expression {
        let test = self.ask("%absent?", single);
        self.add(Form::If([test, arms[0], arms[1]]))
    }

    pub fn absent(&mut self) -> Expression {
        self.primitive("%absent", Vec::new())
    }

    /// The list of `elements`, which ends with `tail` or else is proper.
    pub fn list(&mut self, elements: Vec<Expression>, tail: Option<Expression>) -> Expression {
        let tail = tail.unwrap_or_else(|| self.add(Form::Constant(Constant::Empty)));
        elements.into_iter().rfold(tail, |tail, head| self.primitive("cons", vec![head, tail]))
    }

    pub fn declare(&mut self, name: &str, singles: usize) -> Arguments {
        let mut declare = |name: String| self.tree.declare(name.into(), self.span);
        let singles = (0..singles).map(|index| declare(format!("{name}[{index}]"))).collect();
        Arguments { singles, more: Some(declare(format!("{name}..."))) }
    }

    /// The list of the arguments from number `start` on, when the first `present` are not absent.
    pub fn gather(&mut self, arguments: &Arguments, start: usize, present: usize) -> Expression {
        let more = arguments.more.map(|more| self.read(more));
        let mut list = self.list(Vec::new(), more);
        for (index, &single) in arguments.singles.iter().enumerate().skip(start).rev() {
            let head = self.read(single);
            list = self.list(vec![head], Some(list));
            if index >= present {
                let empty = self.list(Vec::new(), None);
                list = self.if_absent(single, [empty, list]);
            }
        }
        list
    }

    /// What `body` makes of the arguments once `count` are singles, if there may be so many.
    pub fn widened(
        &mut self,
        arguments: &mut Arguments,
        count: usize,
        body: impl FnOnce(&mut Self, &mut Arguments) -> Expression,
    ) -> Expression {
        let mut steps: Vec<Vec<Binding>> = Vec::new();
        while let Some(more) = arguments.more.filter(|_| arguments.singles.len() < count) {
            let mut part = |name: &str, part, otherwise: fn(&mut Self) -> Expression| {
                let choice = [self.ask("pair?", more), self.ask(part, more), otherwise(self)];
                (self.tree.declare(name.into(), self.span), self.add(Form::If(choice)))
            };
            let head = part("argument", "car", Self::absent);
            let tail = part("arguments", "cdr", |maker| maker.list(Vec::new(), None));
            arguments.singles.push(head.0);
            arguments.more = Some(tail.0);
            steps.push(vec![head, tail]);
        }
        let body = body(self, arguments);
        steps.into_iter().rfold(body, |body, bindings| self.add(Form::Let(bindings, body)))
    }
}
