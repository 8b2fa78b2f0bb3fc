//! Finds the parameters that are only ever called, here or by known functions that receive them.
//!
//! No one can tell whether two procedures passed there are the same, so a primitive that is passed
//! there can have a procedure of its own, which blames its failures on that very mention.

use index_vec::{IndexVec, index_vec};

use super::Program;
use crate::core::primitive::Action;
use crate::core::{Expression, Form, Variable};
use crate::hash::Set;

/// The operands that go to such parameters.
pub(super) fn find(program: &Program) -> Set<Expression> {
    let tree = &program.core.tree;
    // Operands whose values are only called or tested, and those that go to a known parameter.
    let mut harmless: Set<Expression> = Set::default();
    let mut passed: Vec<(Expression, Variable)> = Vec::new();
    for form in &tree.forms {
        let Form::Call(operator, operands) = form else { continue };
        harmless.insert(*operator);
        match (&tree.forms[*operator], program.known_callee(*operator, operands.len())) {
            (Form::Primitive(primitive), _)
                if matches!(primitive.action, Action::Apply | Action::Pass)
                    || primitive.name == "procedure?" =>
            {
                harmless.extend(operands.first());
            }
            (_, Some(callee)) => passed.extend(
                operands.iter().copied().zip(program.functions[callee].parameters.iter().copied()),
            ),
            _ => {}
        }
    }

    let mut givers: IndexVec<Variable, Vec<Variable>> =
        index_vec![Vec::new(); tree.variables.len()];
    for &(operand, parameter) in &passed {
        if let Form::Variable(variable) = tree.forms[operand] {
            harmless.insert(operand);
            givers[parameter].push(variable);
        }
    }
    let mut leaks: IndexVec<Variable, bool> = index_vec![false; tree.variables.len()];
    let uses =
        tree.forms.iter_enumerated().filter(|(expression, _)| !harmless.contains(expression));
    let mut pending: Vec<Variable> = uses
        .filter_map(
            |(_, form)| if let Form::Variable(variable) = form { Some(*variable) } else { None },
        )
        .collect();
    while let Some(variable) = pending.pop() {
        if !std::mem::replace(&mut leaks[variable], true) {
            pending.extend(&givers[variable]);
        }
    }
    passed
        .into_iter()
        .filter(|&(_, parameter)| !leaks[parameter])
        .map(|(operand, _)| operand)
        .collect()
}
