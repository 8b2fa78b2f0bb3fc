//! Warns of calls that must fail, in a valid Exprs program.
//!
//! It trusts only what is plain in the source: literals, lambdas, primitives that always give one
//! kind of value, and variables bound to those. It never warns of a call that could succeed.

use exprsc_ir::{Constant, Kind};
use index_vec::{IndexVec, index_vec};

use crate::core::primitive::{Action, Check, Primitive, noun};
use crate::core::{Expression, Form, Tree, Variable};
use crate::diagnostic::{Diagnostic, Diagnostics, counted, quoted};

/// How many variables are followed to reach a value. Definitions can form a cycle.
const LONGEST_RENAMING: usize = 8;

pub(super) fn warn(tree: &Tree, diagnostics: &mut Diagnostics) {
    let mut initialisers = index_vec![None; tree.variables.len()];
    for form in &tree.forms {
        if let Form::Let(bindings, _) | Form::Letrec(bindings, _) = form {
            bindings.iter().for_each(|&(variable, value)| initialisers[variable] = Some(value));
        }
    }
    let facts = Facts { tree, initialisers };
    for (call, form) in tree.forms.iter_enumerated() {
        if let Form::Call(operator, operands) = form
            && let Some(reason) = facts.failure(*operator, operands)
        {
            let message = format!("this call always fails: {reason}");
            diagnostics.report(Diagnostic::warning(tree.spans[call], message));
        }
    }
}

struct Facts<'a> {
    tree: &'a Tree,
    initialisers: IndexVec<Variable, Option<Expression>>,
}

impl Facts<'_> {
    /// Why this call cannot succeed.
    fn failure(&self, operator: Expression, operands: &[Expression]) -> Option<String> {
        let name = || match self.tree.forms[operator] {
            Form::Variable(variable) => quoted(&self.tree.variables[variable].name),
            Form::Primitive(primitive) => quoted(primitive.name),
            _ => "its operator".to_owned(),
        };
        let arity = match self.origin(operator) {
            Form::Lambda(parameters, _) => parameters.len(),
            Form::Primitive(primitive) if primitive.checks.len() == operands.len() => {
                return self.bad_argument(primitive, operands).map(|why| name() + &why);
            }
            Form::Primitive(primitive) => primitive.checks.len(),
            _ => {
                let kind = noun(self.kind(operator)?);
                return Some(format!("{} is {kind}, not a procedure", name()));
            }
        };
        (arity != operands.len()).then(|| {
            format!("{} takes {}, not {}", name(), counted(arity, "argument"), operands.len())
        })
    }

    /// What a primitive has to complain of, as the rest of a sentence about it.
    fn bad_argument(&self, primitive: &Primitive, operands: &[Expression]) -> Option<String> {
        primitive.checks.iter().zip(operands).find_map(|(&check, &operand)| {
            let wanted = check.kind()?;
            let found = self.kind(operand)?;
            if found != wanted {
                return Some(format!(" needs {}, not {}", noun(wanted), noun(found)));
            }
            let &Form::Constant(Constant::Fixnum(n)) = self.origin(operand) else { return None };
            match (check, self.origin(operands[0])) {
                (Check::Length | Check::Index, _) if n < 0 => Some(format!(" cannot take {n}")),
                (Check::Index, Form::Vector(elements)) if n >= elements.len() as i64 => Some(
                    format!(" finds no index {n} among {}", counted(elements.len(), "element")),
                ),
                _ => None,
            }
        })
    }

    /// The form that gives `expression` its value, as far as variables can be followed.
    fn origin(&self, mut expression: Expression) -> &Form {
        for _ in 0..LONGEST_RENAMING {
            let Form::Variable(variable) = self.tree.forms[expression] else { break };
            let Some(initialiser) = self.initialisers[variable] else { break };
            expression = initialiser;
        }
        &self.tree.forms[expression]
    }

    /// The kind of value that `expression` has, unless it fails.
    fn kind(&self, expression: Expression) -> Option<Kind> {
        match self.origin(expression) {
            Form::Constant(Constant::Fixnum(_)) => Some(Kind::Fixnum),
            Form::Constant(Constant::Boolean(_)) => Some(Kind::Boolean),
            Form::Constant(Constant::Character(_)) => Some(Kind::Character),
            Form::Constant(Constant::Empty) => Some(Kind::Empty),
            Form::Constant(Constant::Void) => Some(Kind::Void),
            Form::Constant(Constant::Data(_)) => Some(Kind::Pair),
            Form::Lambda(..) | Form::Primitive(_) => Some(Kind::Procedure),
            Form::Vector(_) => Some(Kind::Vector),
            Form::Call(operator, _) => match self.origin(*operator) {
                Form::Primitive(primitive) => result(primitive.action),
                _ => None,
            },
            _ => None,
        }
    }
}

fn result(action: Action) -> Option<Kind> {
    match action {
        Action::Compute(_) => Some(Kind::Fixnum),
        Action::Test(..) | Action::Same | Action::IsFalse => Some(Kind::Boolean),
        Action::Cons => Some(Kind::Pair),
        Action::Serve(_) => Some(Kind::Vector),
        Action::Store(_) => Some(Kind::Void),
        _ => None,
    }
}
