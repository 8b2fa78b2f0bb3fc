//! The core tree: what every front end produces.
//!
//! Names are resolved, so each variable is bound in exactly one place. Expressions live in one
//! table and name their children by index, which lets a tree of any depth be dropped without
//! recursion. Each has exactly one parent.

use std::sync::Arc;

use exprsc_ir::{Constant, DataId, Datum, Failure, FailureId, Record, RecordId, Span, SymbolId};
use index_vec::IndexVec;

use super::primitive::Primitive;

index_vec::define_index_type! {
    /// Names an expression.
    pub(crate) struct Expression = u32;
}
index_vec::define_index_type! {
    /// Names a variable.
    pub(crate) struct Variable = u32;
}

/// A whole program.
pub(crate) struct Program {
    pub(crate) tree: Tree,
    /// Its top-level definitions are a [`Form::Letrec`] here.
    pub(crate) body: Expression,
    pub(crate) dialect: Dialect,
}

/// What the values of a program are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    /// Tagged values, where a failed check yields an error value.
    Exprs,
    /// Untagged words. A procedure is bound by a `letrec` and appears only as an operator, and a
    /// boolean only as a test.
    Values,
    /// Tagged values, where a failed check calls the library's `%check-failed`. The program's
    /// definitions include those of the library that it needs, and it ends by exiting.
    Scheme,
}

/// The tables that expressions live in.
#[derive(Default)]
pub(crate) struct Tree {
    pub(crate) forms: IndexVec<Expression, Form>,
    pub(crate) spans: IndexVec<Expression, Span>,
    pub(crate) variables: IndexVec<Variable, Declaration>,
    /// Quoted data. Each refers only to earlier ones.
    pub(crate) data: IndexVec<DataId, Datum>,
    pub(crate) symbols: IndexVec<SymbolId, Arc<str>>,
    pub(crate) records: IndexVec<RecordId, Record>,
    /// One for each error literal.
    pub(crate) failures: IndexVec<FailureId, Failure>,
}

/// How the source spells a variable, and where it binds it.
#[derive(Clone)]
pub(crate) struct Declaration {
    pub(crate) name: Arc<str>,
    pub(crate) span: Span,
    /// Whether it is a top-level definition, of which a run makes only one.
    pub(crate) top_level: bool,
    /// Whether it is the compiler's own: bound in the text of Scheme's library, or the accessor of
    /// a record. What fails in a procedure bound to it is blamed on the call that led there.
    pub(crate) library: bool,
    /// Whether it is the only parameter of a lambda that takes all its arguments as one list.
    pub(crate) listed: bool,
}

/// A variable and the expression that gives it its value.
pub(crate) type Binding = (Variable, Expression);

/// What an expression is. Children are evaluated from left to right.
#[derive(Clone)]
pub(crate) enum Form {
    Constant(Constant),
    Variable(Variable),
    /// A primitive as a procedure. As the operator of a call, it is compiled in line.
    Primitive(&'static Primitive),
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
pub(crate) struct Clause {
    /// A [`Form::Lambda`].
    pub(crate) lambda: Expression,
    /// Whether its last parameter takes a list of the arguments that are left.
    pub(crate) rest: bool,
}

/// What is done with a record. Reading and writing check its type.
#[derive(Clone, Copy, Debug)]
pub(crate) enum RecordOperation {
    /// Takes a value for each field.
    Make,
    /// Takes any value.
    Test,
    /// Takes the record.
    Read(u32),
    /// Takes the record and the new value.
    Write(u32),
}

impl Tree {
    pub(crate) fn add(&mut self, form: Form, span: Span) -> Expression {
        self.spans.push(span);
        self.forms.push(form)
    }

    /// Puts the expression `from` in the place of `to`.
    pub(crate) fn move_to(&mut self, from: Expression, to: Expression) {
        self.forms[to] = std::mem::replace(&mut self.forms[from], Form::Constant(Constant::Void));
        self.spans[to] = self.spans[from];
    }

    /// Which variables are the target of a [`Form::Assign`].
    pub(crate) fn assigned(&self) -> IndexVec<Variable, bool> {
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
    pub(crate) fn is_listed(&self, parameters: &[Variable]) -> bool {
        parameters.first().is_some_and(|&parameter| self.variables[parameter].listed)
    }

    pub(crate) fn is_lambda(&self, expression: Expression) -> bool {
        matches!(self.forms[expression], Form::Lambda(..))
    }

    pub(crate) fn declare(&mut self, name: Arc<str>, span: Span) -> Variable {
        self.variables.push(Declaration {
            name,
            span,
            top_level: false,
            library: false,
            listed: false,
        })
    }
}

impl Form {
    /// The expressions directly inside it, in the order of the source.
    pub(crate) fn children(&self) -> impl DoubleEndedIterator<Item = Expression> {
        let (first, bindings, rest): (Option<Expression>, &[Binding], &[Expression]) = match self {
            Form::Constant(_) | Form::Variable(_) | Form::Primitive(_) | Form::TooEarly(_) => {
                (None, &[], &[])
            }
            Form::Lambda(_, child) | Form::Assign(_, child) => (Some(*child), &[], &[]),
            Form::Let(bindings, body) | Form::Letrec(bindings, body) => {
                (None, bindings, std::slice::from_ref(body))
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
