//! Finds the name that a reader would give a procedure.

use super::{Binding, Expression, Form, Tree, Variable};
use crate::hash::Map;

/// The variable that each procedure is bound or assigned to, perhaps from within a `let`.
pub(crate) fn procedure_names(tree: &Tree) -> Map<Expression, Variable> {
    let mut names = Map::default();
    let mut note = |&(variable, mut value): &Binding| {
        while let Form::Let(_, body) | Form::Letrec(_, body) = tree.forms[value] {
            value = body;
        }
        if let Form::Lambda(..) | Form::Variadic(_) = tree.forms[value] {
            names.insert(value, variable);
        }
    };
    for form in &tree.forms {
        match form {
            Form::Let(bindings, _) | Form::Letrec(bindings, _) => {
                bindings.iter().for_each(&mut note)
            }
            &Form::Assign(variable, value) => note(&(variable, value)),
            _ => {}
        }
    }
    names
}
