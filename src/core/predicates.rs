//! Replaces each call of a record type's predicate by the test itself.
//!
//! Type inference learns from a branch on a test, and nothing from a branch on the result of a call.
//! It runs before any inlining, and would take every access under such a call to be able to fail.

use exprsc_ir::RecordId;

use super::{Expression, Form, RecordOperation, Tree, Variable};
use crate::hash::Map;

/// Rewrites a tree whose `letrec`s are resolved.
pub(super) fn open(tree: &mut Tree) {
    if tree.records.is_empty() {
        return;
    }
    let assigned = tree.assigned();
    let bindings = tree.forms.iter().flat_map(|form| match form {
        Form::Letrec(bindings, _) => &bindings[..],
        _ => &[],
    });
    let predicates: Map<Variable, RecordId> = bindings
        .filter(|&&(variable, _)| tree.variables[variable].library && !assigned[variable])
        .filter_map(|&(variable, lambda)| Some((variable, tested_type(tree, lambda)?)))
        .collect();
    for expression in tree.forms.indices() {
        if let Form::Call(operator, operands) = &tree.forms[expression]
            && let Form::Variable(variable) = tree.forms[*operator]
            && let Some(&record) = predicates.get(&variable)
            && operands.len() == 1
        {
            tree.forms[expression] = Form::Record(record, RecordOperation::Test, operands.clone());
        }
    }
}

/// The record type for which `lambda` tests its only argument, if it does nothing else.
fn tested_type(tree: &Tree, lambda: Expression) -> Option<RecordId> {
    let Form::Lambda(parameters, body) = &tree.forms[lambda] else { return None };
    let Form::Record(record, RecordOperation::Test, operands) = &tree.forms[*body] else {
        return None;
    };
    let Form::Variable(subject) = tree.forms[operands[0]] else { return None };
    (*parameters == [subject] && !tree.is_listed(parameters)).then_some(*record)
}
