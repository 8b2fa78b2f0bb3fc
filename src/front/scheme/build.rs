//! Short ways to make the nodes of the core tree.

use exprsc_ir::{Constant, Span};

use super::Expander;
use crate::core::{Binding, Expression, Form, Variable};

impl Expander {
    pub(super) fn constant(&mut self, constant: Constant, span: Span) -> Expression {
        self.tree.add(Form::Constant(constant), span)
    }

    pub(super) fn void(&mut self, span: Span) -> Expression {
        self.constant(Constant::Void, span)
    }

    pub(super) fn boolean(&mut self, value: bool, span: Span) -> Expression {
        self.constant(Constant::Boolean(value), span)
    }

    /// A variable that no identifier is bound to.
    pub(super) fn temporary(&mut self, name: &str, span: Span) -> Variable {
        let symbol = self.syntax.intern(name);
        let variable = self.tree.declare(self.syntax.name(symbol).clone(), span);
        self.tree.variables[variable].library = self.names.here.is_standard();
        variable
    }

    pub(super) fn read(&mut self, variable: Variable, span: Span) -> Expression {
        self.note_reference(variable);
        self.tree.add(Form::Variable(variable), span)
    }

    pub(super) fn write(
        &mut self,
        variable: Variable,
        value: Expression,
        span: Span,
    ) -> Expression {
        self.note_reference(variable);
        self.tree.add(Form::Assign(variable, value), span)
    }

    pub(super) fn branch(&mut self, parts: [Expression; 3], span: Span) -> Expression {
        self.tree.add(Form::If(parts), span)
    }

    pub(super) fn call(
        &mut self,
        operator: Expression,
        operands: impl Into<Vec<Expression>>,
        span: Span,
    ) -> Expression {
        self.tree.add(Form::Call(operator, operands.into()), span)
    }

    /// A call of the library's procedure `name`, whatever that name means in the program.
    pub(super) fn call_standard(
        &mut self,
        name: &str,
        operands: impl Into<Vec<Expression>>,
        span: Span,
    ) -> Expression {
        let operator = self.standard_value(name, span);
        self.call(operator, operands, span)
    }

    /// Evaluates `bindings` in order, and then `body`.
    pub(super) fn after(
        &mut self,
        bindings: Vec<Binding>,
        body: Expression,
        span: Span,
    ) -> Expression {
        if bindings.is_empty() { body } else { self.tree.add(Form::Let(bindings, body), span) }
    }

    /// Binds `value` to a variable that nothing uses.
    pub(super) fn effect(&mut self, value: Expression) -> Binding {
        (self.temporary("_", self.tree.spans[value]), value)
    }

    fn note_reference(&mut self, variable: Variable) {
        if self.tree.variables[variable].top_level {
            self.references.push(variable);
        }
    }
}
