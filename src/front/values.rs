//! The front end for Values: checks its grammar and its types.
//!
//! It guarantees what lets Values run with no tags and no checks: every variable that is read holds
//! an integer, every call names a definition and matches its arity, and a boolean is only tested.
//! A `let` that renames a procedure binds the new name to the old variable, and leaves no trace.

use exprsc_ir::{Constant, Span};

use super::translator::{Definition, Translator};
use crate::core::primitive::VALUES;
use crate::core::{Dialect, Expression, Form, Program, Variable};
use crate::diagnostic::{Diagnostic, counted, quoted};
use crate::hash::Map;
use crate::reader::{Item, Shape};
use crate::stack::deeper;

/// Translates the `items` of the module at `span`.
pub(super) fn translate(translator: Translator, span: Span, items: &[Item]) -> Program {
    let mut values = Values { translator, arities: Map::default() };
    let body = values.module(span, items);
    Program { tree: values.translator.tree, body, dialect: Dialect::Values, aliases: Vec::new() }
}

struct Values<'a> {
    translator: Translator<'a>,
    /// Has exactly the variables that are procedures. A malformed one has no arity.
    arities: Map<Variable, Option<usize>>,
}

/// What the grammar asks for at some place.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Context {
    Value,
    Predicate,
}

/// A `lambda`, taken apart.
struct Procedure<'a> {
    span: Span,
    parameters: &'a [Item],
    body: Item,
}

impl<'a> Values<'a> {
    fn module(&mut self, span: Span, items: &[Item]) -> Expression {
        let (definitions, results) = self.translator.module(span, items);
        let level = self.translator.scope.enter();
        let mut procedures = Vec::new();
        for definition in definitions {
            let procedure = self.procedure(definition);
            let Some(&first) = definition.1.first() else { continue };
            let name = self.translator.syntax.list(first).and_then(<[Item]>::first);
            let variable = self.translator.declare(level, [*name.unwrap_or(&first)])[0];
            self.arities.insert(variable, procedure.as_ref().map(|it| it.parameters.len()));
            procedures.extend(procedure.map(|procedure| (variable, procedure)));
        }
        let bindings = procedures.iter().map(|(name, it)| (*name, self.lambda(it))).collect();
        let mut result = None;
        for item in results {
            result = Some(self.expression(item, Context::Value));
        }
        let result = result.unwrap_or_else(|| self.translator.placeholder());
        self.translator.tree.add(Form::Letrec(bindings, result), span)
    }

    fn procedure(&mut self, (span, parts): Definition<'a>) -> Option<Procedure<'a>> {
        if let &[Item { shape: Shape::Symbol(_), .. }, lambda] = parts
            && let Some([parameters, body]) = self.translator.syntax.after("lambda", lambda)
        {
            let parameters = self.translator.parameters(parameters);
            return Some(Procedure { span: lambda.span, parameters, body: *body });
        }
        self.translator.malformed(span, "define", "(define name (lambda (parameter ...) value))");
        None
    }

    fn lambda(&mut self, procedure: &Procedure) -> Expression {
        let level = self.translator.scope.enter();
        let parameters = self.translator.declare(level, procedure.parameters.iter().copied());
        let body = self.expression(procedure.body, Context::Value);
        self.translator.scope.leave(level);
        self.translator.tree.add(Form::Lambda(parameters, body), procedure.span)
    }

    fn expression(&mut self, item: Item, context: Context) -> Expression {
        match (self.translator.syntax.form(item), item.shape, context) {
            (Some((keyword, parts)), ..) => deeper(|| self.form(item, keyword, parts, context)),
            (None, Shape::Symbol(_) | Shape::Integer(_) | Shape::Huge, Context::Value) => {
                self.trivial(item)
            }
            _ => self.translator.expected(item, context.description()),
        }
    }

    fn form(&mut self, item: Item, keyword: &str, parts: &[Item], context: Context) -> Expression {
        use Context::{Predicate, Value};
        let span = item.span;
        let pattern = match (keyword, context) {
            ("if", _) => match *parts {
                [test, then, otherwise] => {
                    let children = [(test, Predicate), (then, context), (otherwise, context)];
                    let children = children.map(|(item, context)| self.expression(item, context));
                    return self.translator.tree.add(Form::If(children), span);
                }
                _ => "(if predicate then else)".into(),
            },
            ("let", _) => match *parts {
                [Item { shape: Shape::List(bindings), .. }, body] => {
                    return self.block(span, self.translator.syntax.items(bindings), body, context);
                }
                _ => "(let ([name value] ...) body)".into(),
            },
            ("call", Value) => match parts {
                [name, operands @ ..] => return self.call(span, *name, operands),
                _ => "(call name argument ...)".into(),
            },
            ("*" | "+" | "-", Value) | ("<" | "<=" | "=" | ">=" | ">" | "!=", Predicate) => {
                match *parts {
                    [left, right] => {
                        let operands = vec![self.trivial(left), self.trivial(right)];
                        return self.translator.primitive_call(VALUES, keyword, operands, span);
                    }
                    _ => format!("({keyword} left right)"),
                }
            }
            ("not", Predicate) => match *parts {
                [negated] => {
                    let operands = vec![self.expression(negated, Predicate)];
                    return self.translator.primitive_call(VALUES, keyword, operands, span);
                }
                _ => "(not predicate)".into(),
            },
            ("true" | "false", Predicate) => match parts {
                [] => return self.translator.constant(Constant::Boolean(keyword == "true"), span),
                _ => format!("({keyword})"),
            },
            _ => return self.translator.expected(item, context.description()),
        };
        self.translator.malformed(span, keyword, &pattern)
    }

    fn block(&mut self, span: Span, bindings: &[Item], body: Item, context: Context) -> Expression {
        let (mut names, mut integers) = (Vec::new(), Vec::new());
        for (name, initialiser) in self.translator.bindings(bindings) {
            let renamed = self.lookup(initialiser).filter(|it| self.arities.contains_key(it));
            let variable = renamed.unwrap_or_else(|| {
                let variable = self.translator.variable(name);
                integers.push((variable, self.expression(initialiser, Context::Value)));
                variable
            });
            names.push((name, variable));
        }
        let level = self.translator.scope.enter();
        for (name, variable) in names {
            self.translator.bind(level, name, variable);
        }
        let body = self.expression(body, context);
        self.translator.scope.leave(level);
        self.translator.tree.add(Form::Let(integers, body), span)
    }

    fn call(&mut self, span: Span, name: Item, operands: &[Item]) -> Expression {
        let operator = self.name(name, "the name of a procedure");
        let operands: Vec<_> = operands.iter().map(|&operand| self.trivial(operand)).collect();
        if let Some(variable) = self.lookup(name) {
            match self.arities.get(&variable) {
                None => return self.misused(name, "is an integer, so it cannot be called"),
                Some(&Some(arity)) if arity != operands.len() => {
                    let (takes, given) = (counted(arity, "argument"), operands.len());
                    let message = format!("{} takes {takes}, not {given}", self.quoted(name));
                    let definition = self.translator.tree.variables[variable].span;
                    let error =
                        Diagnostic::error(span, message).related(definition, "defined here");
                    return self.translator.reject(error);
                }
                Some(_) => {}
            }
        }
        self.translator.tree.add(Form::Call(operator, operands), span)
    }

    /// An integer literal, or a variable that holds an integer.
    fn trivial(&mut self, item: Item) -> Expression {
        match item.shape {
            Shape::Integer(integer) => {
                let word = Constant::Word(self.translator.syntax.integer(integer));
                self.translator.constant(word, item.span)
            }
            Shape::Huge => self.translator.expected(item, "an integer that fits in 64 bits"),
            _ if self.lookup(item).is_some_and(|it| self.arities.contains_key(&it)) => {
                self.misused(item, "is a procedure, so it can only be called or renamed by `let`")
            }
            _ => self.name(item, "an integer or a name; bind anything else with `let` first"),
        }
    }

    /// A reference to a variable. Anything else is rejected for not being `wanted`.
    fn name(&mut self, item: Item, wanted: &str) -> Expression {
        match (self.lookup(item), item.shape) {
            (Some(variable), _) => self.translator.tree.add(Form::Variable(variable), item.span),
            (None, Shape::Symbol(symbol)) => {
                self.translator.unbound(symbol, item.span, None, std::iter::empty())
            }
            (None, _) => self.translator.expected(item, wanted),
        }
    }

    fn lookup(&self, item: Item) -> Option<Variable> {
        let Shape::Symbol(symbol) = item.shape else { return None };
        self.translator.scope.lookup(symbol)
    }

    fn misused(&mut self, name: Item, complaint: &str) -> Expression {
        let message = format!("{} {complaint}", self.quoted(name));
        self.translator.reject(Diagnostic::error(name.span, message))
    }

    fn quoted(&self, name: Item) -> String {
        quoted(self.translator.syntax.spelling(name).unwrap_or_default())
    }
}

impl Context {
    fn description(self) -> &'static str {
        match self {
            Context::Value => "a value: an integer, a name, `+`, `-`, `*`, `call`, `let` or `if`",
            Context::Predicate => {
                "a predicate: a comparison, `(true)`, `(false)`, `not`, `let` or `if`"
            }
        }
    }
}
