//! The literals and quoted data of Exprs.
//!
//! Pairs are immutable, so a datum made only of pairs and atoms is static data. A vector is
//! mutable, so it is made afresh at each evaluation, and so is every pair that leads to one.

use exprsc_ir::{Constant, Datum, Span};
use exprsc_runtime::layout::{FIXNUM_MAX, FIXNUM_MIN};

use super::translator::Translator;
use crate::core::primitive::EXPRS;
use crate::core::{Expression, Form};
use crate::diagnostic::{Diagnostic, quoted};
use crate::reader::{Item, Sequence, Shape};
use crate::stack::deeper;

/// An expression whose value is the datum `item`.
pub(super) fn translate(translator: &mut Translator, item: Item) -> Expression {
    let literal = datum(translator, item);
    literal.expression(translator, item.span)
}

#[derive(Clone, Copy)]
enum Literal {
    Static(Constant),
    Fresh(Expression),
}

impl Literal {
    fn expression(self, translator: &mut Translator, span: Span) -> Expression {
        match self {
            Literal::Static(constant) => translator.constant(constant, span),
            Literal::Fresh(expression) => expression,
        }
    }
}

fn datum(translator: &mut Translator, item: Item) -> Literal {
    match item.shape {
        Shape::List(items) => list(translator, items, Some(Constant::Empty), item.span),
        Shape::Dotted(items) => list(translator, items, None, item.span),
        Shape::Vector(items) => {
            let items = translator.syntax.items(items).iter();
            let elements = deeper(|| items.map(|&item| translate(translator, item)).collect());
            Literal::Fresh(translator.tree.add(Form::Vector(elements), item.span))
        }
        _ => match atom(translator, item) {
            Ok(constant) => Literal::Static(constant),
            Err(error) => Literal::Fresh(translator.reject(error)),
        },
    }
}

/// A list that ends in `tail`, or in its own last item if there is none.
fn list(
    translator: &mut Translator,
    items: Sequence,
    tail: Option<Constant>,
    span: Span,
) -> Literal {
    let items = translator.syntax.items(items).iter();
    let mut parts: Vec<Literal> = deeper(|| items.map(|&item| datum(translator, item)).collect());
    parts.extend(tail.map(Literal::Static));
    let pairs = parts.into_iter().rev().reduce(|cdr, car| pair(translator, car, cdr, span));
    pairs.expect("a list has a tail")
}

fn pair(translator: &mut Translator, car: Literal, cdr: Literal, span: Span) -> Literal {
    if let (Literal::Static(car), Literal::Static(cdr)) = (car, cdr) {
        return Literal::Static(Constant::Data(translator.tree.data.push(Datum::Pair([car, cdr]))));
    }
    let operands = vec![car.expression(translator, span), cdr.expression(translator, span)];
    Literal::Fresh(translator.primitive_call(EXPRS, "cons", operands, span))
}

fn atom(translator: &Translator, Item { shape, span }: Item) -> Result<Constant, Diagnostic> {
    let range = || format!("fixnums run from {FIXNUM_MIN} to {FIXNUM_MAX}");
    match shape {
        Shape::Integer(integer) => match translator.syntax.integer(integer) {
            integer @ FIXNUM_MIN..=FIXNUM_MAX => Ok(Constant::Fixnum(integer)),
            integer => Err(Diagnostic::error(span, format!("{integer} does not fit in a fixnum"))
                .hint(range() + "; if this is a Values program, pass `--lang values`")),
        },
        Shape::Huge => {
            Err(Diagnostic::error(span, "this integer does not fit in a fixnum").hint(range()))
        }
        Shape::Boolean(boolean) => Ok(Constant::Boolean(boolean)),
        Shape::Character(character) if character.is_ascii() => Ok(Constant::Character(character)),
        Shape::Character(_) => Err(Diagnostic::error(span, "this character is not ASCII")),
        Shape::Symbol(symbol) => {
            let name = &**translator.syntax.name(symbol);
            let hint = match name {
                "quote" => "data inside a literal needs no quote of its own",
                "empty" => "inside a literal, the empty list is `()`",
                _ => "to use the value of a variable, build the data with `cons` or `vector`",
            };
            let message = format!("{} is a symbol, and Exprs has none", quoted(name));
            Err(Diagnostic::error(span, message).hint(hint))
        }
        // Only what the reader has rejected comes here.
        _ => Ok(Constant::Void),
    }
}
