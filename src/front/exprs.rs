//! The front end for Exprs: resolves names, checks each form, and expands the derived ones.
//!
//! `and`, `or` and `begin` become `let` and `if`. Their temporaries are variables that no name
//! means, so they capture nothing, and their last operand stays in tail position.

use exprsc_ir::{Constant, Failure, Span};

use super::translator::{Definition, Translator};
use super::{advice, literal};
use crate::core::primitive::{self, EXPRS};
use crate::core::{Binding, Dialect, Expression, Form, Program};
use crate::diagnostic::Diagnostic;
use crate::reader::{Item, Shape, Symbol};
use crate::source::Sources;
use crate::stack::deeper;

/// The keywords that mean their form at the head of a list even if they are bound, with its shape.
const RESERVED: &[(&str, &str)] = &[
    ("call", "(call procedure argument ...)"),
    ("let", "(let ([name value] ...) body)"),
    ("if", "(if test then else)"),
    ("lambda", "(lambda (parameter ...) body)"),
    ("void", "(void)"),
    ("error", "(error code)"),
    ("define", "(define name value)` or `(define (name parameter ...) body)"),
    ("module", "(module definition ... result)"),
];

/// The keywords that a binding hides.
const SHADOWABLE: &[(&str, &str)] = &[
    ("letrec", "(letrec ([name value] ...) body)"),
    ("and", "(and test ...)"),
    ("or", "(or test ...)"),
    ("begin", "(begin step ...)"),
    ("vector", "(vector element ...)"),
    ("quote", "(quote datum)"),
];

/// Translates the `items` of the module at `span`.
pub(super) fn translate(
    translator: Translator,
    sources: &Sources,
    span: Span,
    items: &[Item],
) -> Program {
    let mut exprs = Exprs { translator, sources };
    let body = exprs.module(span, items);
    Program { tree: exprs.translator.tree, body, dialect: Dialect::Exprs, aliases: Vec::new() }
}

struct Exprs<'a> {
    translator: Translator<'a>,
    sources: &'a Sources,
}

/// What gives a definition its value.
enum Initialiser<'a> {
    Expression(&'a [Item]),
    Procedure { parameters: &'a [Item], body: &'a [Item] },
}

impl<'a> Exprs<'a> {
    fn module(&mut self, span: Span, items: &[Item]) -> Expression {
        let (definitions, results) = self.translator.module(span, items);
        let definitions: Vec<_> = definitions.iter().filter_map(|&d| self.definition(d)).collect();
        let level = self.translator.scope.enter();
        let variables = self.translator.declare(level, definitions.iter().map(|d| d.0));
        let values = definitions.into_iter().map(|(_, span, initialiser)| match initialiser {
            Initialiser::Expression(body) => self.body(span, "define", body),
            Initialiser::Procedure { parameters, body } => {
                self.lambda(span, "define", parameters, body)
            }
        });
        let bindings = variables.into_iter().zip(values).collect();
        let result = self.expressions(&results).pop();
        let result = result.unwrap_or_else(|| self.translator.placeholder());
        self.add(Form::Letrec(bindings, result), span)
    }

    /// The name that a definition binds, and what it binds it to.
    fn definition(
        &mut self,
        (span, parts): Definition<'a>,
    ) -> Option<(Item, Span, Initialiser<'a>)> {
        match parts {
            [name @ Item { shape: Shape::Symbol(_) | Shape::Invalid, .. }, body @ ..] => {
                return Some((*name, span, Initialiser::Expression(body)));
            }
            [header @ Item { shape: Shape::List(_) | Shape::Dotted(_), .. }, body @ ..] => {
                if let [name, parameters @ ..] = self.translator.parameters(header) {
                    return Some((*name, span, Initialiser::Procedure { parameters, body }));
                }
            }
            _ => {}
        }
        self.malformed(span, "define");
        None
    }

    fn expression(&mut self, item: Item) -> Expression {
        match item.shape {
            Shape::Symbol(symbol) => self.name(symbol, item.span),
            Shape::List(items) => match self.translator.syntax.items(items) {
                [] => self.translator.constant(Constant::Empty, item.span),
                [head, rest @ ..] => deeper(|| match self.keyword(*head) {
                    Some(keyword) => self.form(item.span, keyword, rest),
                    None => self.call(item.span, *head, rest),
                }),
            },
            Shape::Dotted(_) => {
                let error = Diagnostic::error(item.span, "a list with a dot is not an expression");
                self.translator.reject(error.hint("quote it, or make the pair with `cons`"))
            }
            _ => literal::translate(&mut self.translator, item),
        }
    }

    fn expressions(&mut self, items: &[Item]) -> Vec<Expression> {
        items.iter().map(|&item| self.expression(item)).collect()
    }

    fn name(&mut self, symbol: Symbol, span: Span) -> Expression {
        let name = &**self.translator.syntax.name(symbol);
        let form = if let Some(variable) = self.translator.scope.lookup(symbol) {
            Form::Variable(variable)
        } else if let Some(primitive) = primitive::find(EXPRS, name) {
            Form::Primitive(primitive)
        } else if name == "empty" {
            Form::Constant(Constant::Empty)
        } else if let Some(pattern) = pattern(name) {
            let error = Diagnostic::error(span, format!("`{name}` is a keyword, not a value"));
            return self.translator.reject(error.hint(format!("write `{pattern}`")));
        } else {
            let keywords = RESERVED.iter().chain(SHADOWABLE).map(|&(keyword, _)| keyword);
            let built_in = EXPRS.iter().map(|row| row.name).chain(keywords).chain(["empty"]);
            return self.translator.unbound(symbol, span, advice::for_name(name), built_in);
        };
        self.add(form, span)
    }

    /// The keyword that `head` is, at the head of a list.
    fn keyword(&self, head: Item) -> Option<&'a str> {
        let Shape::Symbol(symbol) = head.shape else { return None };
        let name = &**self.translator.syntax.name(symbol);
        let is_in = |table: &[(&str, &str)]| table.iter().any(|&(keyword, _)| keyword == name);
        let is_free = self.translator.scope.lookup(symbol).is_none();
        (is_in(RESERVED) || is_free && is_in(SHADOWABLE)).then_some(name)
    }

    fn form(&mut self, span: Span, keyword: &str, parts: &'a [Item]) -> Expression {
        match (keyword, parts) {
            ("call", [operator, operands @ ..]) => self.call(span, *operator, operands),
            ("if", &[test, then, otherwise]) => {
                let children = [test, then, otherwise].map(|item| self.expression(item));
                self.add(Form::If(children), span)
            }
            ("if", _) => {
                self.expressions(parts);
                self.malformed(span, keyword)
            }
            ("lambda", [parameters, body @ ..]) => {
                let parameters = self.translator.parameters(parameters);
                self.lambda(span, keyword, parameters, body)
            }
            ("let" | "letrec", [bindings, body @ ..]) => self.block(span, keyword, *bindings, body),
            ("void", []) => self.translator.constant(Constant::Void, span),
            ("error", &[code]) => self.error(span, code),
            ("and", _) => self.chain(span, parts, Constant::Boolean(true), Self::and),
            ("or", _) => self.chain(span, parts, Constant::Boolean(false), Self::or),
            ("begin", _) => self.chain(span, parts, Constant::Void, Self::begin),
            ("vector", _) => {
                let elements = self.expressions(parts);
                self.add(Form::Vector(elements), span)
            }
            ("quote", &[datum]) => literal::translate(&mut self.translator, datum),
            ("define", _) => self.translator.reject(
                Diagnostic::error(span, "a definition must stand directly inside the module")
                    .hint("bind local names with `let` or `letrec`"),
            ),
            ("module", _) => self.translator.reject(Diagnostic::error(span, "modules do not nest")),
            _ => self.malformed(span, keyword),
        }
    }

    fn call(&mut self, span: Span, operator: Item, operands: &[Item]) -> Expression {
        let is_foreign = matches!(operator.shape, Shape::Symbol(symbol)
            if self.translator.scope.lookup(symbol).is_none()
                && advice::is_foreign_keyword(self.translator.syntax.name(symbol)));
        let operator = self.expression(operator);
        // The parts of `cond` or `let*` are not expressions, and would only give more errors.
        let operands = if is_foreign { Vec::new() } else { self.expressions(operands) };
        self.add(Form::Call(operator, operands), span)
    }

    fn lambda(&mut self, span: Span, keyword: &str, names: &[Item], body: &[Item]) -> Expression {
        let level = self.translator.scope.enter();
        let parameters = self.translator.declare(level, names.iter().copied());
        let body = self.body(span, keyword, body);
        self.translator.scope.leave(level);
        self.add(Form::Lambda(parameters, body), span)
    }

    /// A `let` or a `letrec`, which differ in whether the initialisers see the names.
    fn block(&mut self, span: Span, keyword: &str, bindings: Item, body: &[Item]) -> Expression {
        let Some(bindings) = self.translator.syntax.list(bindings) else {
            return self.malformed(span, keyword);
        };
        let (names, initialisers): (Vec<_>, Vec<_>) =
            self.translator.bindings(bindings).into_iter().unzip();
        let level = self.translator.scope.enter();
        let early = (keyword == "letrec").then(|| self.translator.declare(level, names.clone()));
        let values = self.expressions(&initialisers);
        let form = if early.is_some() { Form::Letrec } else { Form::Let };
        let variables = early.unwrap_or_else(|| self.translator.declare(level, names));
        let bindings: Vec<Binding> = variables.into_iter().zip(values).collect();
        let body = self.body(span, keyword, body);
        self.translator.scope.leave(level);
        self.add(form(bindings, body), span)
    }

    /// The one expression that ends the form at `span`.
    fn body(&mut self, span: Span, keyword: &str, items: &[Item]) -> Expression {
        let is_definition = |item: &Item| self.translator.syntax.after("define", *item).is_some();
        match items {
            [] => self.malformed(span, keyword),
            [only] => self.expression(*only),
            // The definition is the mistake, and the rest would only miss what it defines.
            [first, ..] if is_definition(first) => self.expression(*first),
            [_, second, ..] => {
                self.expressions(items);
                let message = format!("`{keyword}` takes one expression, and this is a second");
                let hint = "put a sequence inside `(begin ...)`";
                self.translator.reject(Diagnostic::error(second.span, message).hint(hint))
            }
        }
    }

    fn error(&mut self, span: Span, item: Item) -> Expression {
        let Shape::Integer(integer) = item.shape else {
            return self.translator.expected(item, "an error code: a literal from 0 to 255");
        };
        let integer = self.translator.syntax.integer(integer);
        let Ok(code) = u8::try_from(integer) else {
            let error = Diagnostic::error(item.span, format!("{integer} is not an error code"));
            return self.translator.reject(error.hint("codes run from 0 to 255"));
        };
        let (position, message) = (self.sources.position(span), format!("(error {code})").into());
        let failure = self.translator.tree.failures.push(Failure { code, position, message });
        self.translator.constant(Constant::Error(failure), span)
    }

    /// Joins each operand to those after it with `link`. With none, the result is `unit`.
    fn chain(
        &mut self,
        span: Span,
        operands: &[Item],
        unit: Constant,
        link: fn(&mut Self, Expression, Expression, Span) -> Expression,
    ) -> Expression {
        let operands = self.expressions(operands).into_iter().rev();
        let joined = operands
            .reduce(|rest, first| link(self, first, rest, self.translator.tree.spans[first]));
        joined.unwrap_or_else(|| self.translator.constant(unit, span))
    }

    fn and(&mut self, first: Expression, rest: Expression, span: Span) -> Expression {
        let otherwise = self.translator.constant(Constant::Boolean(false), span);
        self.add(Form::If([first, rest, otherwise]), span)
    }

    fn or(&mut self, first: Expression, rest: Expression, span: Span) -> Expression {
        self.first_if(first, rest, span, |_, value| value)
    }

    fn begin(&mut self, first: Expression, rest: Expression, span: Span) -> Expression {
        self.first_if(first, rest, span, |translator, value| {
            translator.primitive_call(EXPRS, "error?", vec![value], span)
        })
    }

    /// `(let ([t first]) (if (test t) t rest))`.
    fn first_if(
        &mut self,
        first: Expression,
        rest: Expression,
        span: Span,
        test: impl FnOnce(&mut Translator, Expression) -> Expression,
    ) -> Expression {
        let temporary = self.translator.tree.declare("t".into(), span);
        let [tested, result] = [(); 2].map(|()| self.add(Form::Variable(temporary), span));
        let test = test(&mut self.translator, tested);
        let body = self.add(Form::If([test, result, rest]), span);
        self.add(Form::Let(vec![(temporary, first)], body), span)
    }

    fn malformed(&mut self, span: Span, keyword: &str) -> Expression {
        self.translator.malformed(span, keyword, pattern(keyword).unwrap_or_default())
    }

    fn add(&mut self, form: Form, span: Span) -> Expression {
        self.translator.tree.add(form, span)
    }
}

/// How the form that `name` begins is written, if it is a keyword.
fn pattern(name: &str) -> Option<&'static str> {
    let mut keywords = RESERVED.iter().chain(SHADOWABLE);
    keywords.find(|&&(keyword, _)| keyword == name).map(|&(_, pattern)| pattern)
}
