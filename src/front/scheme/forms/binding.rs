//! Procedures, assignment, and the forms that bind variables.

use exprsc_ir::Span;

use crate::core::{Clause, Expression, Form, Variable};
use crate::diagnostic::Diagnostic;
use crate::front::scheme::Expander;
use crate::front::scheme::names::Meaning;
use crate::reader::{Item, Shape};

/// A name, its first value, and its next if it is a variable of `do`.
struct Specification {
    name: Item,
    value: Item,
    step: Option<Item>,
}

impl Expander {
    pub(super) fn lambda(&mut self, items: &[Item], span: Span) -> Option<Expression> {
        let clause = self.clause(items, span)?;
        Some(self.procedure(vec![clause], span))
    }

    pub(super) fn case_lambda(&mut self, items: &[Item], span: Span) -> Option<Expression> {
        let clause = |&item: &Item| {
            let parts = self.syntax.elements(item)?;
            self.scoped(|this| this.clause(&parts, item.span))
        };
        let clauses = items.iter().map(clause).collect::<Option<_>>()?;
        Some(self.procedure(clauses, span))
    }

    fn procedure(&mut self, clauses: Vec<Clause>, span: Span) -> Expression {
        match clauses[..] {
            [Clause { lambda, rest: false }] => lambda,
            _ => self.tree.add(Form::Variadic(clauses), span),
        }
    }

    fn clause(&mut self, items: &[Item], span: Span) -> Option<Clause> {
        let (&formals, body) = items.split_first()?;
        let (required, rest) = self.syntax.unchain(formals);
        let parameters = self.enter_with(required.into_iter().chain(rest));
        let body = self.body(body, span)?;
        Some(Clause {
            lambda: self.tree.add(Form::Lambda(parameters, body), span),
            rest: rest.is_some(),
        })
    }

    pub(super) fn assignment(&mut self, items: &[Item], span: Span) -> Option<Expression> {
        let &[name, value] = items else { return None };
        let (symbol, value) = (name.symbol()?, self.expression(value));
        let variable = match (self.names.find(symbol).0, self.meaning(symbol)) {
            (_, meaning @ (Meaning::Variable(_) | Meaning::Primitive(_)))
                if self.is_standard_import(symbol) =>
            {
                self.copy_of_standard(meaning, symbol, name)
            }
            (Meaning::Imported(_), _) => {
                let message = format!("{} is imported, and cannot be assigned", self.shown(name));
                let hint = "export a procedure that assigns it";
                return Some(self.reject(Diagnostic::error(name.span, message).hint(hint)));
            }
            (_, Meaning::Variable(variable)) => variable,
            (_, Meaning::Unbound(original)) => return Some(self.unbound(original, name.span)),
            _ => {
                let message = format!("{} is not a variable", self.shown(name));
                return Some(self.reject(Diagnostic::error(name.span, message)));
            }
        };
        Some(self.write(variable, value, span))
    }

    pub(super) fn let_(&mut self, items: &[Item], span: Span) -> Option<Expression> {
        let name = items.first().copied().filter(|item| item.symbol().is_some());
        let (&bindings, body) = items[usize::from(name.is_some())..].split_first()?;
        let specifications = self.specifications(bindings, false)?;
        let values = self.first_values(&specifications);
        let procedure = name.map(|name| self.enter_with([name])[0]);
        let variables = self.enter_with(specifications.iter().map(|it| it.name));
        let body = self.body(body, span)?;
        Some(match procedure {
            Some(procedure) => {
                self.start_loop(procedure, Form::Lambda(variables, body), values, span)
            }
            None => self.after(variables.into_iter().zip(values).collect(), body, span),
        })
    }

    pub(super) fn let_star(&mut self, items: &[Item], span: Span) -> Option<Expression> {
        let (&bindings, body) = items.split_first()?;
        let mut steps = Vec::new();
        for Specification { name, value, .. } in self.specifications(bindings, false)? {
            let value = self.expression(value);
            steps.push((self.enter_with([name])[0], value));
        }
        let body = self.body(body, span)?;
        Some(steps.into_iter().rfold(body, |body, step| self.after(vec![step], body, span)))
    }

    pub(super) fn letrec(&mut self, items: &[Item], span: Span) -> Option<Expression> {
        let (&bindings, body) = items.split_first()?;
        let specifications = self.specifications(bindings, false)?;
        let variables = self.enter_with(specifications.iter().map(|it| it.name));
        let bindings = variables.into_iter().zip(self.first_values(&specifications)).collect();
        let body = self.body(body, span)?;
        Some(self.tree.add(Form::Letrec(bindings, body), span))
    }

    pub(super) fn do_(&mut self, items: &[Item], span: Span) -> Option<Expression> {
        let &[bindings, exit, ref commands @ ..] = items else { return None };
        let (specifications, exit) =
            (self.specifications(bindings, true)?, self.syntax.elements(exit)?);
        let (&test, results) = exit.split_first()?;
        let values = self.first_values(&specifications);
        let variables = self.enter_with(specifications.iter().map(|it| it.name));
        let test = self.expression(test);
        let result = self.body(results, span).unwrap_or_else(|| self.void(span));
        let commands = self.body(commands, span).map(|commands| self.effect(commands));
        let steps: Vec<Item> = specifications.iter().map(|it| it.step.unwrap_or(it.name)).collect();
        let procedure = self.temporary("do", span);
        let (operator, steps) = (self.read(procedure, span), self.expressions(&steps));
        let again = self.call(operator, steps, span);
        let round = self.after(commands.into_iter().collect(), again, span);
        let body = self.branch([test, result, round], span);
        Some(self.start_loop(procedure, Form::Lambda(variables, body), values, span))
    }

    fn start_loop(
        &mut self,
        procedure: Variable,
        lambda: Form,
        values: Vec<Expression>,
        span: Span,
    ) -> Expression {
        let (lambda, operator) = (self.tree.add(lambda, span), self.read(procedure, span));
        let call = self.call(operator, values, span);
        self.tree.add(Form::Letrec(vec![(procedure, lambda)], call), span)
    }

    /// Enters a scope that binds `names`.
    pub(super) fn enter_with(&mut self, names: impl IntoIterator<Item = Item>) -> Vec<Variable> {
        self.names.enter();
        names.into_iter().map(|name| self.declare(name)).collect()
    }

    fn first_values(&mut self, specifications: &[Specification]) -> Vec<Expression> {
        specifications.iter().map(|it| self.expression(it.value)).collect()
    }

    fn specifications(&mut self, list: Item, has_steps: bool) -> Option<Vec<Specification>> {
        let mut specifications = Vec::new();
        for item in self.syntax.elements(list)? {
            let parts = self.syntax.elements(item).unwrap_or_default();
            let (name, value, step) = match parts[..] {
                [name, value] => (name, value, None),
                [name, value, step] if has_steps => (name, value, Some(step)),
                // The name is bound all the same, so that its uses are not errors too.
                _ => {
                    self.expected(item, "a binding: `(name value)`");
                    let name = *parts.first().unwrap_or(&item);
                    let invalid = Item { shape: Shape::Invalid, ..item };
                    (if name.symbol().is_some() { name } else { invalid }, invalid, None)
                }
            };
            specifications.push(Specification { name, value, step });
        }
        Some(specifications)
    }
}
