//! Finds the initialisers of the user's `letrec`s and definitions that may return twice.
//!
//! None can unless the user's own code names `call/cc`. If it does, those may that lead to a
//! capture or to the call of a procedure that is not known.

use exprsc_runtime::service::Effects;

use super::primitive::Action;
use super::{Expression, Form, Tree, Variable};
use crate::hash::{Map, Set};

const CAPTURE: &str = "call-with-current-continuation";
/// Every error leads to this procedure of the library, which calls a handler and never returns.
const RAISE: &str = "raise-fatally";

/// Looks at a tree whose variadic procedures are split.
pub(super) fn find(tree: &Tree, root: Expression) -> Set<Expression> {
    let is_named = |variable: Variable, name: &str| {
        tree.variables[variable].library && &*tree.variables[variable].name == name
    };
    let own = users_expressions(tree, root);
    let captures =
        |&it: &Expression| matches!(tree.forms[it], Form::Variable(it) if is_named(it, CAPTURE));
    if !own.iter().any(captures) {
        return Set::default();
    }

    let assigned = tree.assigned();
    let bindings = |form| match form {
        &Form::Let(ref bindings, _) | &Form::Letrec(ref bindings, _) => &bindings[..],
        _ => &[],
    };
    let lambdas: Map<Variable, Expression> = (tree.forms.iter().flat_map(bindings).copied())
        .filter(|&(variable, value)| !assigned[variable] && tree.is_lambda(value))
        .collect();
    // What evaluates each expression, or calls it if it is a lambda.
    let mut users: Map<Expression, Vec<Expression>> = Map::default();
    let mut pending = Vec::new();
    for (expression, form) in tree.forms.iter_enumerated() {
        let mut uses = |used| users.entry(used).or_default().push(expression);
        form.children().filter(|&child| !tree.is_lambda(child)).for_each(&mut uses);
        let &Form::Call(operator, _) = form else { continue };
        match tree.forms[operator] {
            Form::Lambda(..) => uses(operator),
            Form::Variable(variable) if is_named(variable, RAISE) => {}
            Form::Variable(variable) if let Some(&lambda) = lambdas.get(&variable) => uses(lambda),
            Form::Primitive(primitive) if !may_transfer(primitive.action) => {}
            _ => pending.push(expression),
        }
    }
    let mut reentrant = Set::default();
    while let Some(expression) = pending.pop() {
        if reentrant.insert(expression) {
            pending.extend(users.get(&expression).into_iter().flatten());
        }
    }
    own.into_iter().filter(|it| reentrant.contains(it) && !tree.is_lambda(*it)).collect()
}

fn may_transfer(action: Action) -> bool {
    matches!(action, Action::Serve(service) if service.effects() == Effects::Transfers)
        || matches!(action, Action::Apply | Action::Pass | Action::Call)
}

/// All within `root` but the definitions of the library.
fn users_expressions(tree: &Tree, root: Expression) -> Vec<Expression> {
    let Form::Letrec(definitions, _) = &tree.forms[root] else { return Vec::new() };
    let own = definitions.iter().filter(|&&(variable, _)| !tree.variables[variable].library);
    let (mut found, mut next): (Vec<Expression>, _) = (own.map(|&(_, value)| value).collect(), 0);
    while let Some(&expression) = found.get(next) {
        found.extend(tree.forms[expression].children());
        next += 1;
    }
    found
}
