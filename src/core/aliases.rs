//! Removes the indirections that would hide a known procedure from closure conversion.
//!
//! A lambda that is called where it stands becomes a `let`. A variable bound to a constant, a
//! primitive or another variable is replaced by it. A lambda that a `let` binds moves to a
//! `letrec`.

use exprsc_ir::Span;
use index_vec::{IndexVec, index_vec};

use super::{Binding, Expression, Form, Tree, Variable};
use crate::stack::deeper;

/// A variable of the user's that no longer occurs.
pub(crate) struct Alias {
    pub(crate) variable: Variable,
    /// What has taken its place.
    pub(crate) value: Expression,
    pub(crate) scope: Span,
}

/// Simplifies `root`, whose `letrec`s are resolved.
pub(super) fn remove(tree: &mut Tree, root: Expression) -> Vec<Alias> {
    let aliases = index_vec![None; tree.variables.len()];
    let mut remover = Remover { assigned: tree.assigned(), tree, aliases, removed: Vec::new() };
    remover.visit(root);
    remover.removed
}

/// The text that can see the variables of a `let` at `whole`: what follows their initialisers.
pub(crate) fn scope(tree: &Tree, whole: Span, bindings: &[Binding]) -> Span {
    let ends = bindings.iter().map(|&(_, value)| tree.spans[value].end);
    Span { start: ends.filter(|&end| end < whole.end).fold(whole.start, u32::max), ..whole }
}

struct Remover<'a> {
    tree: &'a mut Tree,
    assigned: IndexVec<Variable, bool>,
    aliases: IndexVec<Variable, Option<Expression>>,
    removed: Vec<Alias>,
}

impl Remover<'_> {
    fn visit(&mut self, expression: Expression) {
        deeper(|| match self.tree.forms[expression].clone() {
            Form::Variable(variable) => {
                if let Some(alias) = self.aliases[variable] {
                    self.tree.forms[expression] = self.tree.forms[alias].clone();
                }
            }
            Form::Let(bindings, body) => self.bind(expression, bindings, body),
            Form::Call(operator, operands)
                if let Form::Lambda(parameters, body) = &self.tree.forms[operator]
                    && parameters.len() == operands.len()
                    && !self.tree.is_listed(parameters) =>
            {
                self.bind(expression, parameters.iter().copied().zip(operands).collect(), *body);
            }
            form => form.children().for_each(|child| self.visit(child)),
        });
    }

    /// Makes `whole` the simplest form that binds `bindings` around `body`.
    fn bind(&mut self, whole: Expression, bindings: Vec<Binding>, mut body: Expression) {
        let (mut lambdas, mut others) = (Vec::new(), Vec::new());
        let scope = scope(self.tree, self.tree.spans[whole], &bindings);
        for (variable, value) in bindings {
            self.visit(value);
            match self.tree.forms[value] {
                _ if self.assigned[variable] => others.push((variable, value)),
                Form::Variable(other) if self.assigned[other] => others.push((variable, value)),
                Form::Variable(_) | Form::Constant(_) | Form::Primitive(_) => {
                    self.aliases[variable] = Some(value);
                    let is_users = !self.tree.variables[variable].library;
                    self.removed.extend(is_users.then_some(Alias { variable, value, scope }));
                }
                Form::Lambda(..) => lambdas.push((variable, value)),
                _ => others.push((variable, value)),
            }
        }
        self.visit(body);
        let span = self.tree.spans[whole];
        for lambda in lambdas.into_iter().rev() {
            body = self.tree.add(Form::Letrec(vec![lambda], body), span);
        }
        if others.is_empty() {
            self.tree.move_to(body, whole);
        } else {
            self.tree.forms[whole] = Form::Let(others, body);
        }
    }
}
