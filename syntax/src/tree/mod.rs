//! The core tree: what every front end produces.
//!
//! Names are resolved, so each variable is bound in exactly one place. Expressions live in one
//! table and name their children by index, which lets a tree of any depth be dropped without
//! recursion. Each has exactly one parent.

pub mod foreign;
pub mod letrec;

use crate::prelude::*;
use alloc::sync::Arc;

use exprsc_base::{Constant, DataId, Datum, Failure, FailureId, Record, RecordId, Span, SymbolId};
use index_vec::IndexVec;

/// The procedure of Scheme's library that compiled checks call when they fail.
pub const CHECK_FAILED: &str = "%check-failed";
/// That, and those for the failures that have a cause to tell.
pub const FAILURE_HANDLERS: [&str; 4] =
    [CHECK_FAILED, "%index-failed", "%count-failed", "%arguments-failed"];

index_vec::define_index_type! {
    /// Names an expression.
    pub struct Expression = u32;
}
index_vec::define_index_type! {
    /// Names a variable.
    pub struct Variable = u32;
}

index_vec::define_index_type! {
    /// Names one of the primitives that the host of the expander has.
    pub struct PrimitiveId = u32;
}

/// The tables that expressions live in. A `P` stands for a primitive.
pub struct Tree<P = PrimitiveId> {
    pub forms: IndexVec<Expression, Form<P>>,
    pub spans: IndexVec<Expression, Span>,
    pub variables: IndexVec<Variable, Declaration>,
    /// Quoted data. Each refers only to earlier ones.
    pub data: IndexVec<DataId, Datum>,
    pub symbols: IndexVec<SymbolId, Arc<str>>,
    pub records: IndexVec<RecordId, Record>,
    /// The user's types of record, in order, each with the names of its fields.
    pub field_names: Vec<(RecordId, Vec<Arc<str>>)>,
    /// One for each error literal.
    pub failures: IndexVec<FailureId, Failure>,
}

/// How the source spells a variable, and where it binds it.
#[derive(Clone)]
pub struct Declaration {
    pub name: Arc<str>,
    pub span: Span,
    /// Whether it is a top-level definition, of which a run makes only one.
    pub top_level: bool,
    /// Whether it is the compiler's own: bound in the text of Scheme's library, or the accessor of
    /// a record. What fails in a procedure bound to it is blamed on the call that led there.
    pub library: bool,
    /// Whether it is the only parameter of a lambda that takes all its arguments as one list.
    pub listed: bool,
    /// Whether `letrec` binds it, which assigns its variables once all initialisers have returned.
    pub simultaneous: bool,
}

/// A variable and the expression that gives it its value.
pub type Binding = (Variable, Expression);

/// What an expression is. Children are evaluated from left to right.
#[derive(Clone)]
pub enum Form<P = PrimitiveId> {
    Constant(Constant),
    Variable(Variable),
    /// A primitive as a procedure. As the operator of a call, it is compiled in line.
    Primitive(P),
    Lambda(Vec<Variable>, Expression),
    /// A procedure that runs the first clause that fits its arguments. None is left once the tree
    /// is simplified.
    Variadic(Vec<Clause>),
    /// An operation on a record of this type.
    Record(RecordId, RecordOperation, Vec<Expression>),
    /// No initialiser refers to these variables.
    Let(Vec<Binding>, Expression),
    /// Initialised in order; reading a variable too early yields an error value. Once the tree is
    /// simplified, it binds only lambdas that all reach one another, and none is assigned.
    Letrec(Vec<Binding>, Expression),
    /// A test, and what to do if it is anything but `#f`, and if it is `#f`.
    If([Expression; 3]),
    /// An operator and its operands.
    Call(Expression, Vec<Expression>),
    /// Makes a fresh vector.
    Vector(Vec<Expression>),
    /// Changes a variable, and yields void.
    Assign(Variable, Expression),
    /// The error value for reading this variable before it is initialised.
    TooEarly(Variable),
}

/// One way to call a [`Form::Variadic`].
#[derive(Clone, Copy)]
pub struct Clause {
    /// A [`Form::Lambda`].
    pub lambda: Expression,
    /// Whether its last parameter takes a list of the arguments that are left.
    pub rest: bool,
}

/// What is done with a record. Reading and writing check its type.
#[derive(Clone, Copy, Debug)]
pub enum RecordOperation {
    /// Takes a value for each field.
    Make,
    /// Takes any value.
    Test,
    /// Takes the record.
    Read(u32),
    /// Takes the record and the new value.
    Write(u32),
}

impl<P> Default for Tree<P> {
    fn default() -> Tree<P> {
        let (forms, spans, variables, data, symbols, records, field_names, failures) =
            Default::default();
        Tree { forms, spans, variables, data, symbols, records, field_names, failures }
    }
}

impl<P> Tree<P> {
    /// The same tree, with each primitive as `convert` gives it.
    pub fn with_primitives<Q>(self, convert: impl Fn(P) -> Q) -> Tree<Q> {
        let form = |form| match form {
            Form::Constant(constant) => Form::Constant(constant),
            Form::Variable(variable) => Form::Variable(variable),
            Form::Primitive(primitive) => Form::Primitive(convert(primitive)),
            Form::Lambda(parameters, body) => Form::Lambda(parameters, body),
            Form::Variadic(clauses) => Form::Variadic(clauses),
            Form::Record(record, operation, operands) => Form::Record(record, operation, operands),
            Form::Let(bindings, body) => Form::Let(bindings, body),
            Form::Letrec(bindings, body) => Form::Letrec(bindings, body),
            Form::If(parts) => Form::If(parts),
            Form::Call(operator, operands) => Form::Call(operator, operands),
            Form::Vector(elements) => Form::Vector(elements),
            Form::Assign(variable, value) => Form::Assign(variable, value),
            Form::TooEarly(variable) => Form::TooEarly(variable),
        };
        let Tree { forms, spans, variables, data, symbols, records, field_names, failures } = self;
        let forms = forms.into_iter().map(form).collect();
        Tree { forms, spans, variables, data, symbols, records, field_names, failures }
    }

    pub fn add(&mut self, form: Form<P>, span: Span) -> Expression {
        self.spans.push(span);
        self.forms.push(form)
    }

    /// Puts the expression `from` in the place of `to`.
    pub fn move_to(&mut self, from: Expression, to: Expression) {
        self.forms[to] = core::mem::replace(&mut self.forms[from], Form::Constant(Constant::Void));
        self.spans[to] = self.spans[from];
    }

    /// Which variables are the target of a [`Form::Assign`].
    pub fn assigned(&self) -> IndexVec<Variable, bool> {
        let mut assigned: IndexVec<Variable, bool> =
            index_vec::index_vec![false; self.variables.len()];
        for form in &self.forms {
            if let Form::Assign(variable, _) = form {
                assigned[*variable] = true;
            }
        }
        assigned
    }

    /// Whether a lambda with these parameters takes its arguments as one list.
    pub fn is_listed(&self, parameters: &[Variable]) -> bool {
        parameters.first().is_some_and(|&parameter| self.variables[parameter].listed)
    }

    pub fn is_lambda(&self, expression: Expression) -> bool {
        matches!(self.forms[expression], Form::Lambda(..))
    }

    pub fn declare(&mut self, name: Arc<str>, span: Span) -> Variable {
        self.variables.push(Declaration {
            name,
            span,
            top_level: false,
            library: false,
            listed: false,
            simultaneous: false,
        })
    }
}

impl<P> Form<P> {
    /// The expressions directly inside it, in the order of the source.
    pub fn children(&self) -> impl DoubleEndedIterator<Item = Expression> {
        let (first, bindings, rest): (Option<Expression>, &[Binding], &[Expression]) = match self {
            Form::Constant(_) | Form::Variable(_) | Form::Primitive(_) | Form::TooEarly(_) => {
                (None, &[], &[])
            }
            Form::Lambda(_, child) | Form::Assign(_, child) => (Some(*child), &[], &[]),
            Form::Let(bindings, body) | Form::Letrec(bindings, body) => {
                (None, bindings, core::slice::from_ref(body))
            }
            Form::If(children) => (None, &[], children),
            Form::Call(operator, operands) => (Some(*operator), &[], operands),
            Form::Vector(elements) | Form::Record(_, _, elements) => (None, &[], elements),
            Form::Variadic(_) => (None, &[], &[]),
        };
        let initialisers = bindings.iter().map(|&(_, value)| value);
        let clauses: &[Clause] = if let Form::Variadic(clauses) = self { clauses } else { &[] };
        let lambdas = clauses.iter().map(|clause| clause.lambda);
        first.into_iter().chain(initialisers).chain(lambdas).chain(rest.iter().copied())
    }
}
