//! The core tree while it is being made, and short ways to make its nodes.

use alloc::sync::Arc;
use core::mem::take;

use exprsc_base::{Constant, DataId, Datum, Span, SymbolId};

use crate::hash::Map;
use crate::prelude::*;
use crate::tree::{Binding, Expression, Form, Tree, Variable};

#[derive(Default)]
pub(super) struct Builder {
    pub(super) tree: Tree,
    symbols: Map<Arc<str>, SymbolId>,
    /// The top-level variables that the current top-level form refers to.
    pub(super) references: Vec<Variable>,
    /// Whether what is being made is a definition of a built-in library.
    pub(super) is_library: bool,
    /// Whether the tree is for the evaluator, and not for the compiler.
    pub(super) is_evaluated: bool,
    /// What the data that are only placeholders stand for.
    pub(super) foreign: Map<DataId, Foreign>,
}

/// A constant that only the evaluator can supply.
pub(super) enum Foreign {
    Object(u32),
    Numeral(String),
}

impl Builder {
    pub(super) fn add(&mut self, form: Form, span: Span) -> Expression {
        self.tree.add(form, span)
    }

    pub(super) fn symbol(&mut self, name: &Arc<str>) -> Constant {
        let number = || self.tree.symbols.push(name.clone());
        Constant::Symbol(*self.symbols.entry(name.clone()).or_insert_with(number))
    }

    pub(super) fn foreign(&mut self, foreign: Foreign) -> Constant {
        let placeholder = self.tree.data.push(Datum::Flonum(0));
        self.foreign.insert(placeholder, foreign);
        Constant::Data(placeholder)
    }

    /// One with no expressions, which takes over the variables and the record types of `other`.
    pub(super) fn for_evaluator(other: &mut Builder) -> Builder {
        let mut builder = Builder { is_evaluated: true, ..Builder::default() };
        builder.take_declarations(other);
        builder
    }

    pub(super) fn take_declarations(&mut self, other: &mut Builder) {
        self.tree.variables = take(&mut other.tree.variables);
        self.tree.records = take(&mut other.tree.records);
        self.tree.field_names = take(&mut other.tree.field_names);
    }

    pub(super) fn string(&mut self, text: &str, span: Span) -> Expression {
        let string = self.tree.data.push(Datum::String(text.into()));
        self.constant(Constant::Data(string), span)
    }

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
        let variable = self.tree.declare(name.into(), span);
        self.tree.variables[variable].library = self.is_library;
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
