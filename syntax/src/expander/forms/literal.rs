//! Quoted data.
//!
//! A datum is static data of the executable, unless it holds a cycle or a number that only the
//! library can make. Such a one is built once, at start-up, by a definition of its own.

use exprsc_base::{Constant, Datum, Span};

use crate::expander::Expander;
use crate::expander::builder::Foreign;
use crate::expander::program;
use crate::hash::Map;
use crate::limits::{FIXNUM_MAX, FIXNUM_MIN};
use crate::prelude::*;
use crate::reader::{Item, Label, Shape};
use crate::stack::deeper;
use crate::tree::{Binding, Expression, Form, Variable};

/// A vector with more elements to compute is made by way of a list.
const MOST_COMPUTED_ELEMENTS: usize = 16;

/// A value, and how much is known of it at compile time.
#[derive(Clone, Copy)]
pub(super) enum Literal {
    Static(Constant),
    Stored(Variable),
    Computed(Expression),
}

/// The labelled parts of one literal.
#[derive(Default)]
struct Sharing {
    parts: Map<Label, Literal>,
    /// What makes those that are not static.
    steps: Vec<Binding>,
}

pub(super) fn quote(expander: &mut Expander, items: &[Item], _: Span) -> Option<Expression> {
    let &[datum] = items else { return None };
    Some(quotation(expander, datum))
}

/// An expression whose value is the datum `item`.
pub(in crate::expander) fn quotation(expander: &mut Expander, item: Item) -> Expression {
    let literal = literal(expander, item);
    evaluate(expander, literal, item.span)
}

/// The datum `item`, which is never computed.
pub(super) fn literal(expander: &mut Expander, item: Item) -> Literal {
    let (mut sharing, mark) = (Sharing::default(), expander.builder.references.len());
    let literal = datum(expander, item, &mut sharing);
    if let Literal::Static(_) = literal {
        return literal;
    }
    let references = expander.builder.references.split_off(mark);
    let definition = program::definition(expander, |expander| {
        expander.builder.references = references;
        let value = evaluate(expander, literal, item.span);
        let value = expander.builder.add(Form::Letrec(sharing.steps, value), item.span);
        (expander.builder.temporary("literal", item.span), value)
    });
    let variable = definition.variable;
    expander.top_level.hoisted.insert(variable, definition);
    Literal::Stored(variable)
}

pub(super) fn evaluate(expander: &mut Expander, literal: Literal, span: Span) -> Expression {
    match literal {
        Literal::Static(constant) => expander.builder.constant(constant, span),
        Literal::Stored(variable) => expander.builder.read(variable, span),
        Literal::Computed(expression) => expression,
    }
}

pub(super) fn pair(expander: &mut Expander, car: Literal, cdr: Literal, span: Span) -> Literal {
    if let (Literal::Static(car), Literal::Static(cdr)) = (car, cdr) {
        return static_object(expander, Datum::Pair([car, cdr]));
    }
    let operands = [evaluate(expander, car, span), evaluate(expander, cdr, span)];
    Literal::Computed(expander.call_standard("cons", operands, span))
}

pub(super) fn vector(expander: &mut Expander, elements: &[Literal], span: Span) -> Literal {
    let constant = |element: &Literal| match *element {
        Literal::Static(constant) => Some(constant),
        _ => None,
    };
    if let Some(constants) = elements.iter().map(constant).collect() {
        return static_object(expander, Datum::Vector(constants));
    }
    let elements = elements.iter().map(|&element| evaluate(expander, element, span)).collect();
    Literal::Computed(expander.builder.add(Form::Vector(elements), span))
}

fn static_object(expander: &mut Expander, datum: Datum) -> Literal {
    Literal::Static(Constant::Data(expander.builder.tree.data.push(datum)))
}

fn datum(expander: &mut Expander, item: Item, sharing: &mut Sharing) -> Literal {
    let Item { shape, span } = item;
    if expander.reporter.spend(1, span).is_none() {
        return Literal::Static(Constant::Void);
    }
    if let Some(number) = expander.syntax.object(item) {
        return Literal::Static(expander.builder.foreign(Foreign::Object(number)));
    }
    match shape {
        Shape::List(_) | Shape::Joined(_) | Shape::Dotted(_) => {
            let (elements, tail) = expander.syntax.unchain(item);
            let elements = data(expander, &elements, sharing);
            let tail = tail.map_or(Literal::Static(Constant::Empty), |tail| {
                data(expander, &[tail], sharing)[0]
            });
            list_from_end(expander, elements, tail, span)
        }
        Shape::Vector(items) => {
            let items = expander.syntax.items(items).to_vec();
            let elements = data(expander, &items, sharing);
            let computed = elements.iter().filter(|it| matches!(it, Literal::Computed(_)));
            if computed.count() <= MOST_COMPUTED_ELEMENTS {
                return vector(expander, &elements, span);
            }
            let list = list_from_end(expander, elements, Literal::Static(Constant::Empty), span);
            let list = evaluate(expander, list, span);
            Literal::Computed(expander.call_standard("list->vector", [list], span))
        }
        Shape::Uniform(items) => {
            let list = Item { shape: Shape::List(items), span };
            let parts = expander.syntax.split(list).map(|(tag, numbers)| [tag, numbers]);
            let parts = data(expander, parts.as_ref().map_or(&[], |it| it), sharing);
            let operands: Vec<_> = parts.iter().map(|&it| evaluate(expander, it, span)).collect();
            Literal::Computed(expander.call_standard("%uniform-literal", operands, span))
        }
        Shape::Shared(label) => shared(expander, label, sharing),
        _ => atom(expander, item),
    }
}

/// Makes each cdr before its car, so that the elements are never all live at once.
fn list_from_end(
    expander: &mut Expander,
    elements: Vec<Literal>,
    tail: Literal,
    span: Span,
) -> Literal {
    elements.into_iter().rfold(tail, |cdr, car| {
        let (Literal::Computed(_), Literal::Computed(rest)) = (car, cdr) else {
            return pair(expander, car, cdr, span);
        };
        let variable = expander.builder.temporary("rest", span);
        let pair = pair(expander, car, Literal::Stored(variable), span);
        let pair = evaluate(expander, pair, span);
        Literal::Computed(expander.builder.after(vec![(variable, rest)], pair, span))
    })
}

fn data(expander: &mut Expander, items: &[Item], sharing: &mut Sharing) -> Vec<Literal> {
    deeper(|| items.iter().map(|&item| datum(expander, item, sharing)).collect())
}

fn atom(expander: &mut Expander, Item { shape, span }: Item) -> Literal {
    Literal::Static(match shape {
        Shape::Boolean(boolean) => Constant::Boolean(boolean),
        Shape::Character(character) => Constant::Character(character),
        Shape::Symbol(symbol) => expander.builder.symbol(expander.syntax.name(symbol)),
        Shape::Integer(integer) => match expander.syntax.integer(integer) {
            integer @ FIXNUM_MIN..=FIXNUM_MAX => Constant::Fixnum(integer),
            integer => return parsed_number(expander, &integer.to_string(), span),
        },
        Shape::Number(text) => {
            return parsed_number(expander, &expander.syntax.texts[text].clone(), span);
        }
        Shape::Real(real) => {
            return static_object(expander, Datum::Flonum(expander.syntax.reals[real].to_bits()));
        }
        Shape::String(text) => {
            return static_object(expander, Datum::String(expander.syntax.texts[text].clone()));
        }
        Shape::Bytevector(items) => {
            return static_object(expander, Datum::Bytevector(expander.syntax.bytes(items)));
        }
        // Only what has been rejected comes here.
        _ => Constant::Void,
    })
}

fn parsed_number(expander: &mut Expander, text: &str, span: Span) -> Literal {
    if expander.builder.is_evaluated {
        return Literal::Static(expander.builder.foreign(Foreign::Numeral(text.into())));
    }
    let radixes = [("#x", 16), ("#o", 8), ("#b", 2), ("", 10)];
    let integer = radixes
        .into_iter()
        .find_map(|(prefix, radix)| i128::from_str_radix(text.strip_prefix(prefix)?, radix).ok());
    if let Some(integer) = integer {
        return match i64::try_from(integer) {
            Ok(small @ FIXNUM_MIN..=FIXNUM_MAX) => Literal::Static(Constant::Fixnum(small)),
            _ => static_object(expander, Datum::Bignum(integer)),
        };
    }
    let text = expander.builder.string(text, span);
    Literal::Computed(expander.call_standard("%parse-number", [text], span))
}

fn shared(expander: &mut Expander, label: Label, sharing: &mut Sharing) -> Literal {
    if let Some(&known) = sharing.parts.get(&label) {
        return known;
    }
    let labelled = expander.syntax.labels[label];
    if labelled.circular {
        return circular(expander, label, sharing);
    }
    let mut literal = data(expander, &[labelled.item], sharing)[0];
    if let Literal::Computed(value) = literal {
        literal = Literal::Stored(store(expander, value, sharing));
    }
    sharing.parts.insert(label, literal);
    literal
}

/// Makes an empty pair or vector first, so that its fields can refer to it.
fn circular(expander: &mut Expander, label: Label, sharing: &mut Sharing) -> Literal {
    let item @ Item { span, .. } = expander.syntax.labels[label].item;
    let pair = expander.syntax.split(item);
    let fields = match item.shape {
        Shape::Vector(items) => expander.syntax.items(items).to_vec(),
        _ => pair.into_iter().flat_map(|(car, cdr)| [car, cdr]).collect(),
    };
    let blanks: Vec<Expression> = fields.iter().map(|_| expander.builder.void(span)).collect();
    let shell = match pair {
        Some(_) => expander.call_standard("cons", blanks, span),
        None => expander.builder.add(Form::Vector(blanks), span),
    };
    let object = store(expander, shell, sharing);
    sharing.parts.insert(label, Literal::Stored(object));
    for (index, field) in data(expander, &fields, sharing).into_iter().enumerate() {
        let (object, value) =
            (expander.builder.read(object, span), evaluate(expander, field, span));
        let store = if pair.is_some() {
            expander.call_standard(["set-car!", "set-cdr!"][index], [object, value], span)
        } else {
            let index = expander.builder.constant(Constant::Fixnum(index as i64), span);
            expander.call_standard("vector-set!", [object, index, value], span)
        };
        sharing.steps.push(expander.builder.effect(store));
    }
    Literal::Stored(object)
}

fn store(expander: &mut Expander, value: Expression, sharing: &mut Sharing) -> Variable {
    let variable = expander.builder.temporary("part", expander.builder.tree.spans[value]);
    sharing.steps.push((variable, value));
    variable
}
