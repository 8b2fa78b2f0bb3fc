//! What is plain in the source about a value: that of a literal, of a lambda, of a built-in
//! procedure that always gives one kind, or of an unassigned variable that is bound to those.

use std::cell::OnceCell;
use std::fmt;

use exprsc_ir::{Constant, Datum, Kind};
use index_vec::{IndexVec, index_vec};

use crate::core::primitive::{Action, noun};
use crate::core::{Dialect, Expression, Form, Program, Tree, Variable};
use crate::source::Sources;

/// How many variables are followed to reach a value. Definitions can form a cycle.
const LONGEST_RENAMING: usize = 8;

pub(super) struct Facts<'a> {
    pub(super) tree: &'a Tree,
    dialect: Dialect,
    sources: &'a Sources,
    initialisers: IndexVec<Variable, Option<Expression>>,
    tested: OnceCell<IndexVec<Variable, bool>>,
}

/// What a value is known to be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sort {
    Of(Kind),
    Number,
}

impl<'a> Facts<'a> {
    pub(super) fn new(program: &'a Program, sources: &'a Sources) -> Facts<'a> {
        let (tree, assigned) = (&program.tree, program.tree.assigned());
        let mut initialisers = index_vec![None; tree.variables.len()];
        for form in &tree.forms {
            if let Form::Let(bindings, _) | Form::Letrec(bindings, _) = form {
                let fixed = bindings.iter().filter(|&&(variable, _)| !assigned[variable]);
                fixed.for_each(|&(variable, value)| initialisers[variable] = Some(value));
            }
        }
        Facts { tree, dialect: program.dialect, sources, initialisers, tested: OnceCell::new() }
    }

    /// The form that gives `expression` its value, as far as variables can be followed.
    pub(super) fn origin(&self, expression: Expression) -> &'a Form {
        &self.tree.forms[self.renamings(expression).last().unwrap_or(expression)]
    }

    /// The name that the core of Scheme's library has for the value of `expression`.
    pub(super) fn standard_name(&self, expression: Expression) -> Option<&'a str> {
        let declaration = &self.tree.variables[self.variables(expression).last()?];
        let is_core =
            || self.sources.file(declaration.span).name.starts_with("runtime/scheme/core/");
        (declaration.top_level && is_core()).then_some(&declaration.name)
    }

    /// What `expression` gives, unless it fails.
    pub(super) fn sort(&self, expression: Expression) -> Option<Sort> {
        let sort = match self.origin(expression) {
            &Form::Constant(constant) => Sort::Of(self.kind_of(constant)?),
            Form::Lambda(..) | Form::Variadic(_) | Form::Primitive(_) => Sort::Of(Kind::Procedure),
            Form::Vector(_) => Sort::Of(Kind::Vector),
            Form::Call(operator, _) => self.result(*operator)?,
            _ => return None,
        };
        // A call that depends on a setting, as in `(if hook (hook))`, is no mistake.
        let is_tested = |variable| self.tested.get_or_init(|| self.find_tested())[variable];
        let is_setting =
            self.dialect == Dialect::Scheme && self.variables(expression).any(is_tested);
        (!is_setting).then_some(sort)
    }

    /// How many elements the sequence that `expression` gives has.
    pub(super) fn length(&self, expression: Expression) -> Option<usize> {
        self.sort(expression)?;
        match self.origin(expression) {
            Form::Vector(elements) => Some(elements.len()),
            &Form::Constant(Constant::Data(id)) => match &self.tree.data[id] {
                Datum::Vector(elements) => Some(elements.len()),
                Datum::String(text) => Some(text.chars().count()),
                Datum::Bytevector(bytes) => Some(bytes.len()),
                _ => None,
            },
            Form::Call(operator, operands) => match self.standard_name(*operator)? {
                "vector" => Some(operands.len()),
                "make-vector" => match self.tree.forms[*operands.first()?] {
                    Form::Constant(Constant::Fixnum(length)) => length.try_into().ok(),
                    _ => None,
                },
                _ => None,
            },
            _ => None,
        }
    }

    /// `expression`, and then the initialiser of each variable in turn.
    fn renamings(&self, expression: Expression) -> impl Iterator<Item = Expression> {
        let next = |&expression: &Expression| match self.tree.forms[expression] {
            Form::Variable(variable) => self.initialisers[variable],
            _ => None,
        };
        std::iter::successors(Some(expression), next).take(LONGEST_RENAMING + 1)
    }

    fn variables(&self, expression: Expression) -> impl Iterator<Item = Variable> {
        self.renamings(expression).filter_map(|expression| match self.tree.forms[expression] {
            Form::Variable(variable) => Some(variable),
            _ => None,
        })
    }

    /// The variables that the test of some conditional mentions, itself or by way of others.
    fn find_tested(&self) -> IndexVec<Variable, bool> {
        let forms = &self.tree.forms;
        let test = |form: &Form| if let Form::If([test, ..]) = form { Some(*test) } else { None };
        let mut pending: Vec<Expression> = forms.iter().filter_map(test).collect();
        let mut seen: IndexVec<Expression, bool> = index_vec![false; forms.len()];
        let mut tested = index_vec![false; self.tree.variables.len()];
        while let Some(expression) = pending.pop() {
            match forms[expression] {
                _ if std::mem::replace(&mut seen[expression], true) => {}
                Form::Variable(variable) => {
                    tested[variable] = true;
                    pending.extend(self.initialisers[variable]);
                }
                ref form => pending.extend(form.children()),
            }
        }
        tested
    }

    fn kind_of(&self, constant: Constant) -> Option<Kind> {
        Some(match constant {
            Constant::Fixnum(_) => Kind::Fixnum,
            Constant::Boolean(_) => Kind::Boolean,
            Constant::Character(_) => Kind::Character,
            Constant::Symbol(_) => Kind::Symbol,
            Constant::Empty => Kind::Empty,
            Constant::Void => Kind::Void,
            Constant::Data(id) => match self.tree.data[id] {
                Datum::Pair(_) => Kind::Pair,
                Datum::Vector(_) => Kind::Vector,
                Datum::Flonum(_) => Kind::Flonum,
                Datum::Bignum(_) => Kind::Bignum,
                Datum::String(_) => Kind::String,
                Datum::Bytevector(_) => Kind::Bytevector,
            },
            _ => return None,
        })
    }

    /// What a call of `operator` gives.
    fn result(&self, operator: Expression) -> Option<Sort> {
        let kind = match self.origin(operator) {
            Form::Primitive(primitive) => match primitive.action {
                Action::Compute(_) => Kind::Fixnum,
                Action::Test(..) | Action::Same | Action::IsFalse => Kind::Boolean,
                Action::Cons => Kind::Pair,
                Action::Serve(_) if self.dialect == Dialect::Exprs => Kind::Vector,
                Action::Store(_) => Kind::Void,
                _ => return None,
            },
            _ => match self.standard_name(operator)? {
                "+" | "-" | "*" | "/" => return Some(Sort::Number),
                "=" | "<" | ">" | "<=" | ">=" => Kind::Boolean,
                "vector" | "make-vector" => Kind::Vector,
                _ => return None,
            },
        };
        Some(Sort::Of(kind))
    }
}

impl Sort {
    pub(super) fn is_number(self) -> bool {
        matches!(self, Sort::Number | Sort::Of(Kind::Fixnum | Kind::Bignum | Kind::Flonum))
    }
}

impl fmt::Display for Sort {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match *self {
            Sort::Of(kind) => noun(kind),
            Sort::Number => "a number",
        })
    }
}
