//! Procedures, assignment, and the forms that bind variables.

use exprsc_base::Span;

use crate::diagnostic::Diagnostic;
use crate::expander::body;
use crate::expander::evaluation::scopes;
use crate::expander::libraries::standard;
use crate::expander::names::Meaning;
use crate::expander::program;
use crate::expander::unbound;
use crate::expander::{Expander, procedural};
use crate::prelude::*;
use crate::reader::{Item, Shape};
use crate::tree::{Clause, Expression, Form, Variable};

/// A name, its first value, and its next if it is a variable of `do`.
struct Specification {
    name: Item,
    value: Item,
    step: Option<Item>,
}

pub(in crate::expander) fn lambda(
    expander: &mut Expander,
    items: &[Item],
    span: Span,
) -> Option<Expression> {
    if let Some(optional) = with_optionals(expander, items, span) {
        return Some(expander.expression(optional));
    }
    let clause = clause(expander, items, span)?;
    Some(procedure(expander, vec![clause], span))
}

/// The use of the library's macro that a `lambda` with `#!optional` or `#!rest` stands for.
fn with_optionals(expander: &mut Expander, items: &[Item], span: Span) -> Option<Item> {
    let (&formals, body) = items.split_first()?;
    let (mut names, mut rest) = expander.syntax.unchain(formals);
    let mark = |mark| names.iter().position(|&it| expander.syntax.spelling(it) == Some(mark));
    let (optional_at, rest_at) = (mark("#!optional"), mark("#!rest"));
    optional_at.or(rest_at)?;
    if let Some(at) = rest_at {
        rest = Some(*names.last().filter(|_| rest.is_none() && at + 2 == names.len())?);
        names.truncate(at);
    }
    let optional = names.split_off(optional_at.unwrap_or(names.len()));
    let [required, optional, none] = [&names[..], optional.get(1..).unwrap_or_default(), &[]]
        .map(|names| expander.syntax.chain(names, None, span));
    let keyword = standard::standard_identifier(expander, "optional-lambda", span);
    let form = [&[keyword, required, optional, rest.unwrap_or(none)], body].concat();
    Some(expander.syntax.chain(&form, None, span))
}

pub(in crate::expander) fn case_lambda(
    expander: &mut Expander,
    items: &[Item],
    span: Span,
) -> Option<Expression> {
    let clause = |&item: &Item| {
        let parts = expander.syntax.elements(item)?;
        expander.scoped(|expander| clause(expander, &parts, item.span))
    };
    let clauses = items.iter().map(clause).collect::<Option<_>>()?;
    Some(procedure(expander, clauses, span))
}

fn procedure(expander: &mut Expander, clauses: Vec<Clause>, span: Span) -> Expression {
    match clauses[..] {
        [Clause { lambda, rest: false }] => lambda,
        _ => expander.builder.add(Form::Variadic(clauses), span),
    }
}

fn clause(expander: &mut Expander, items: &[Item], span: Span) -> Option<Clause> {
    let (&formals, body) = items.split_first()?;
    let (required, rest) = expander.syntax.unchain(formals);
    let parameters = enter_with(expander, required.into_iter().chain(rest));
    let body = body::body(expander, body, span)?;
    Some(Clause {
        lambda: expander.builder.add(Form::Lambda(parameters, body), span),
        rest: rest.is_some(),
    })
}

pub(in crate::expander) fn assignment(
    expander: &mut Expander,
    items: &[Item],
    span: Span,
) -> Option<Expression> {
    let &[name, value] = items else { return None };
    if let Some(id) = procedural::named(expander, name.symbol()?) {
        let keyword = standard::standard_identifier(expander, "set!", span);
        let form = expander.syntax.chain(&[keyword, name, value], None, span);
        let form = procedural::transform(expander, id, name, form, true);
        return Some(expander.expression(form.unwrap_or(Item { shape: Shape::Invalid, span })));
    }
    let (symbol, value) = (name.symbol()?, expander.expression(value));
    if let Some(variable) = scopes::provisional(expander, symbol) {
        return Some(expander.builder.write(variable, value, span));
    }
    let is_standard = expander.is_standard_import(symbol);
    let variable = match (expander.names.find(symbol).0, expander.meaning(symbol)) {
        (_, meaning @ (Meaning::Variable(_) | Meaning::Primitive(_)))
            if is_standard && !expander.builder.is_evaluated =>
        {
            program::copy_of_standard(expander, meaning, symbol, name)
        }
        (found, Meaning::Variable(_) | Meaning::Primitive(_))
            if is_standard || matches!(found, Meaning::Imported(_)) =>
        {
            let message =
                format!("{} is imported, and cannot be assigned", expander.syntax.shown(name));
            let hint = "export a procedure that assigns it";
            return Some(expander.reject(Diagnostic::error(name.span, message).hint(hint)));
        }
        (_, Meaning::Variable(variable)) => variable,
        (_, Meaning::Unbound(original)) => match unbound::variable(expander, original, name.span) {
            Some(variable) => variable,
            None => return Some(value),
        },
        _ => {
            let message = format!("{} is not a variable", expander.syntax.shown(name));
            return Some(expander.reject(Diagnostic::error(name.span, message)));
        }
    };
    Some(expander.builder.write(variable, value, span))
}

pub(in crate::expander) fn let_(
    expander: &mut Expander,
    items: &[Item],
    span: Span,
) -> Option<Expression> {
    let name = items.first().copied().filter(|item| item.symbol().is_some());
    let (&bindings, body) = items[usize::from(name.is_some())..].split_first()?;
    let specifications = specifications(expander, bindings, false)?;
    let values = first_values(expander, &specifications);
    let procedure = name.map(|name| enter_with(expander, [name])[0]);
    let variables = enter_with(expander, specifications.iter().map(|it| it.name));
    let body = body::body(expander, body, span)?;
    Some(match procedure {
        Some(procedure) => {
            start_loop(expander, procedure, Form::Lambda(variables, body), values, span)
        }
        None => expander.builder.after(variables.into_iter().zip(values).collect(), body, span),
    })
}

pub(in crate::expander) fn let_star(
    expander: &mut Expander,
    items: &[Item],
    span: Span,
) -> Option<Expression> {
    let (&bindings, body) = items.split_first()?;
    let mut steps = Vec::new();
    for Specification { name, value, .. } in specifications(expander, bindings, false)? {
        let value = expander.expression(value);
        steps.push((enter_with(expander, [name])[0], value));
    }
    let body = body::body(expander, body, span)?;
    Some(steps.into_iter().rfold(body, |body, step| expander.builder.after(vec![step], body, span)))
}

pub(in crate::expander) fn letrec(
    expander: &mut Expander,
    items: &[Item],
    span: Span,
) -> Option<Expression> {
    let whole = letrec_star(expander, items, span)?;
    let tree = &mut expander.builder.tree;
    if let Form::Letrec(bindings, _) = &tree.forms[whole] {
        bindings.iter().for_each(|&(variable, _)| tree.variables[variable].simultaneous = true);
    }
    Some(whole)
}

pub(in crate::expander) fn letrec_star(
    expander: &mut Expander,
    items: &[Item],
    span: Span,
) -> Option<Expression> {
    let (&bindings, body) = items.split_first()?;
    let specifications = specifications(expander, bindings, false)?;
    let variables = enter_with(expander, specifications.iter().map(|it| it.name));
    let bindings = variables.into_iter().zip(first_values(expander, &specifications)).collect();
    let body = body::body(expander, body, span)?;
    Some(expander.builder.add(Form::Letrec(bindings, body), span))
}

pub(in crate::expander) fn do_(
    expander: &mut Expander,
    items: &[Item],
    span: Span,
) -> Option<Expression> {
    let &[bindings, exit, ref commands @ ..] = items else { return None };
    let (specifications, exit) =
        (specifications(expander, bindings, true)?, expander.syntax.elements(exit)?);
    let (&test, results) = exit.split_first()?;
    let values = first_values(expander, &specifications);
    let variables = enter_with(expander, specifications.iter().map(|it| it.name));
    let test = expander.expression(test);
    let result = body::body(expander, results, span).unwrap_or_else(|| expander.builder.void(span));
    let commands =
        body::body(expander, commands, span).map(|commands| expander.builder.effect(commands));
    let steps: Vec<Item> = specifications.iter().map(|it| it.step.unwrap_or(it.name)).collect();
    let procedure = expander.builder.temporary("do", span);
    let (operator, steps) = (expander.builder.read(procedure, span), expander.expressions(&steps));
    let again = expander.builder.call(operator, steps, span);
    let round = expander.builder.after(commands.into_iter().collect(), again, span);
    let body = expander.builder.branch([test, result, round], span);
    Some(start_loop(expander, procedure, Form::Lambda(variables, body), values, span))
}

fn start_loop(
    expander: &mut Expander,
    procedure: Variable,
    lambda: Form,
    values: Vec<Expression>,
    span: Span,
) -> Expression {
    let (lambda, operator) =
        (expander.builder.add(lambda, span), expander.builder.read(procedure, span));
    let call = expander.builder.call(operator, values, span);
    expander.builder.add(Form::Letrec(vec![(procedure, lambda)], call), span)
}

/// Enters a scope that binds `names`.
pub(in crate::expander) fn enter_with(
    expander: &mut Expander,
    names: impl IntoIterator<Item = Item>,
) -> Vec<Variable> {
    expander.names.enter();
    names.into_iter().map(|name| expander.declare(name)).collect()
}

fn first_values(expander: &mut Expander, specifications: &[Specification]) -> Vec<Expression> {
    specifications.iter().map(|it| expander.expression(it.value)).collect()
}

fn specifications(
    expander: &mut Expander,
    list: Item,
    has_steps: bool,
) -> Option<Vec<Specification>> {
    let mut specifications = Vec::new();
    for item in expander.syntax.elements(list)? {
        let parts = expander.syntax.elements(item).unwrap_or_default();
        let (name, value, step) = match parts[..] {
            [name, value] => (name, value, None),
            [name] if expander.names.is_plain() && name.symbol().is_some() => {
                (name, Item { shape: Shape::Boolean(false), ..name }, None)
            }
            [name, value, step] if has_steps => (name, value, Some(step)),
            // The name is bound all the same, so that its uses are not errors too.
            _ => {
                expander.reporter.expected(item, "a binding: `(name value)`");
                let name = *parts.first().unwrap_or(&item);
                let invalid = Item { shape: Shape::Invalid, ..item };
                (if name.symbol().is_some() { name } else { invalid }, invalid, None)
            }
        };
        specifications.push(Specification { name, value, step });
    }
    Some(specifications)
}
