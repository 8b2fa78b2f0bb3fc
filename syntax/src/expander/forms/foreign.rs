//! `foreign-procedure`: a lambda around the [primitive](CALL) that calls C.

use exprsc_base::{Constant, Datum, Span};

use crate::diagnostic::{Diagnostic, nearest};
use crate::expander::Expander;
use crate::expander::libraries::standard;
use crate::prelude::*;
use crate::reader::{Item, Shape};
use crate::tree::foreign::{CALL, MOST_PARAMETERS, Type};
use crate::tree::{Expression, Form, PrimitiveId, Variable};

/// The primitives that only native code can run. Evaluated code gets a refusal in their place.
#[rustfmt::skip]
const NATIVE_ONLY: &[&str] = &[
    "foreign-alloc", "foreign-errno", "foreign-free", "foreign-ref", "foreign-set!",
    "set-foreign-errno!",
];

pub(super) fn foreign_procedure(
    expander: &mut Expander,
    items: &[Item],
    span: Span,
) -> Option<Expression> {
    let &[ref conventions @ .., name, parameters, result] = items else { return None };
    let parameters = expander.syntax.elements(parameters)?;
    let procedure = signature(expander, conventions, name, &parameters, result);
    Some(match procedure {
        _ if expander.builder.is_evaluated => expander.reject(
            Diagnostic::error(span, "evaluated code cannot call C")
                .hint("put this in a program, and start that with `exprsc run`"),
        ),
        Ok(signature) => lambda(expander, signature, &parameters, span),
        Err(error) => expander.reject(error),
    })
}

/// The first operand of the call.
fn signature(
    expander: &mut Expander,
    conventions: &[Item],
    name: Item,
    parameters: &[Item],
    result: Item,
) -> Result<Constant, Diagnostic> {
    let fixed = fixed_parameters(expander, conventions, parameters.len())?;
    if let Some(extra) = parameters.get(MOST_PARAMETERS) {
        let message = format!("a C function may have at most {MOST_PARAMETERS} parameters");
        return Err(Diagnostic::error(extra.span, message));
    }
    let is_name = |text: &&str| !text.is_empty() && !text.contains(char::is_control);
    let Some(name) = expander.syntax.string(name).filter(is_name) else {
        let error = Diagnostic::error(name.span, "expected the name of a C function, as a string");
        return Err(error.hint("it is found when the program is linked, so it cannot be computed"));
    };
    let mut parts =
        vec![Constant::Data(expander.builder.tree.data.push(Datum::String(name.into())))];
    for (position, &item) in [result].iter().chain(parameters).enumerate() {
        let spelling = match type_of(expander, item)? {
            Type::Void if position > 0 => {
                let error = Diagnostic::error(item.span, "only a result can be `void`");
                return Err(error.hint("a function with no parameters has the list `()`"));
            }
            // C promotes it.
            Type::Float(_) if position > fixed => "double",
            _ => expander.syntax.spelling(item).unwrap_or_default(),
        };
        parts.push(expander.builder.symbol(&spelling.into()));
    }
    let data = &mut expander.builder.tree.data;
    let cons = |rest, part| Constant::Data(data.push(Datum::Pair([part, rest])));
    Ok(parts.into_iter().rev().fold(Constant::Empty, cons))
}

/// How many of the `count` parameters come before C's `...`.
fn fixed_parameters(
    expander: &Expander,
    conventions: &[Item],
    count: usize,
) -> Result<usize, Diagnostic> {
    let syntax = &expander.syntax;
    conventions.iter().try_fold(count, |fixed, &item| {
        let fixed = match (syntax.spelling(item), syntax.after("__varargs_after", item)) {
            // These ask for nothing that is not so already.
            (Some("__cdecl" | "__collect_safe"), _) => return Ok(fixed),
            _ if matches!(item.shape, Shape::Boolean(false)) => return Ok(fixed),
            (Some("__varargs"), _) => Some(1),
            (_, Some(&[number])) => syntax.index(number),
            _ => {
                let message = format!("{} is not a calling convention", syntax.shown(item));
                let hint = "for a variadic function, write `(__varargs_after N)`";
                return Err(Diagnostic::error(item.span, message).hint(hint));
            }
        };
        fixed.filter(|fixed| (1..=count).contains(fixed)).ok_or_else(|| {
            let message = format!("the fixed parameters must number from 1 to the {count} listed");
            Diagnostic::error(item.span, message)
        })
    })
}

fn type_of(expander: &Expander, item: Item) -> Result<Type, Diagnostic> {
    let spelling = expander.syntax.spelling(item);
    spelling.and_then(Type::named).ok_or_else(|| {
        let message = format!("{} is not a foreign type", expander.syntax.shown(item));
        let hint = match spelling.and_then(|it| nearest(it, Type::names())) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => "the commonest are `int`, `long`, `size_t`, `double`, `boolean`, `string`, \
                     `u8*` and `void*`; a structure goes by its address"
                .into(),
        };
        Diagnostic::error(item.span, message).hint(hint)
    })
}

fn lambda(expander: &mut Expander, signature: Constant, types: &[Item], span: Span) -> Expression {
    let operator = standard::value_in(expander, "(core primitives)", CALL, span);
    let builder = &mut expander.builder;
    let parameters: Vec<Variable> =
        types.iter().map(|it| builder.temporary("argument", it.span)).collect();
    let mut operands = vec![builder.constant(signature, span)];
    operands.extend(parameters.iter().map(|&parameter| builder.read(parameter, span)));
    let body = builder.call(operator, operands, span);
    builder.add(Form::Lambda(parameters, body), span)
}

/// Whether `expression` is what a `foreign-procedure` has made.
pub(in crate::expander) fn is_procedure(expander: &Expander, expression: Expression) -> bool {
    let forms = &expander.builder.tree.forms;
    matches!(forms[expression], Form::Lambda(_, body)
        if matches!(forms[body], Form::Call(operator, _)
            if matches!(forms[operator], Form::Primitive(id)
                if expander.settings.primitives[id.index()] == CALL)))
}

/// What evaluated code gets for a primitive, if not the primitive itself.
pub(in crate::expander) fn refusal(
    expander: &mut Expander,
    primitive: PrimitiveId,
    span: Span,
) -> Option<Expression> {
    NATIVE_ONLY
        .contains(&expander.settings.primitives[primitive.index()])
        .then(|| standard::value_in(expander, "(core evaluation cells)", "refuse-foreign", span))
}
