//! The reference interpreter's view of a program: its forms checked and its names resolved.

use super::value::{Primitive, Value};
use crate::program::syntax::{Position, Syntax};

pub(super) enum Tree {
    Constant(Value),
    /// How many frames out, and which of that frame's variables.
    Variable(usize, usize, Position),
    Lambda(usize, Box<Tree>),
    Let(Vec<Tree>, Box<Tree>),
    Letrec(Vec<Tree>, Box<Tree>),
    If(Box<[Tree; 3]>),
    Call(Box<Tree>, Vec<Tree>, Position),
    /// `and`, `or` or `begin`: stops at the first value that the test accepts.
    Until(fn(Value) -> bool, Vec<Tree>, Box<Tree>),
    Vector(Vec<Tree>),
    QuotedList(Vec<Tree>),
}

/// The tree of a module, unless it is ill formed.
pub(super) fn resolve(module: &Syntax) -> Option<Tree> {
    let ("module", [definitions @ .., body]) = module.form() else { return None };
    let definitions = definitions.iter().map(|definition| match definition.form() {
        ("define", [name, value]) => Some((name, value)),
        _ => None,
    });
    Scope::default().letrec(&definitions.collect::<Option<Vec<_>>>()?, body)
}

#[derive(Default)]
struct Scope<'a> {
    frames: Vec<Vec<&'a str>>,
}

type Binding<'a> = (&'a Syntax, &'a Syntax);

impl<'a> Scope<'a> {
    fn expression(&mut self, syntax: &'a Syntax) -> Option<Tree> {
        match syntax {
            Syntax::Atom(name, at) => self.variable(name, *at).or_else(|| datum(syntax)),
            Syntax::List("(" | "[", items, at) if !items.is_empty() => self.form(syntax, *at),
            Syntax::List(..) => datum(syntax),
        }
    }

    fn variable(&self, name: &str, at: Position) -> Option<Tree> {
        let local = self.frames.iter().rev().enumerate().find_map(|(out, frame)| {
            Some(Tree::Variable(out, frame.iter().position(|&other| other == name)?, at))
        });
        let empty = (name == "empty").then_some(Value::Empty);
        local.or(Primitive::named(name).map(Value::Primitive).or(empty).map(Tree::Constant))
    }

    fn form(&mut self, syntax: &'a Syntax, at: Position) -> Option<Tree> {
        Some(match syntax.form() {
            ("void", []) => Tree::Constant(Value::Void),
            ("error", [code]) => {
                Tree::Constant(Value::literal_error(code.atom()?.parse().ok()?, at))
            }
            ("lambda", [Syntax::List("(", names, _), body]) => {
                let body = self.within(names.iter(), |this| this.expression(body))?;
                Tree::Lambda(names.len(), body.into())
            }
            ("let", [group, body]) => {
                let group = bindings(group)?;
                let values = self.all(group.iter().map(|binding| binding.1))?;
                let names = group.iter().map(|binding| binding.0);
                Tree::Let(values, self.within(names, |this| this.expression(body))?.into())
            }
            ("letrec", [group, body]) => self.letrec(&bindings(group)?, body)?,
            ("if", parts) => Tree::If(self.all(parts)?.try_into().ok()?),
            ("and", []) => Tree::Constant(Value::Boolean(true)),
            ("or", []) => Tree::Constant(Value::Boolean(false)),
            ("and", parts) => self.until(|value| !value.is_true(), parts)?,
            ("or", parts) => self.until(Value::is_true, parts)?,
            ("begin", parts) => self.until(Value::is_error, parts)?,
            ("vector", parts) => Tree::Vector(self.all(parts)?),
            ("call", parts) => self.call(parts, at)?,
            _ => self.call(syntax.items(), at)?,
        })
    }

    fn call(&mut self, parts: &'a [Syntax], at: Position) -> Option<Tree> {
        let (operator, operands) = parts.split_first()?;
        Some(Tree::Call(self.expression(operator)?.into(), self.all(operands)?, at))
    }

    fn until(&mut self, stop: fn(Value) -> bool, parts: &'a [Syntax]) -> Option<Tree> {
        let (last, rest) = parts.split_last()?;
        Some(Tree::Until(stop, self.all(rest)?, self.expression(last)?.into()))
    }

    fn letrec(&mut self, group: &[Binding<'a>], body: &'a Syntax) -> Option<Tree> {
        self.within(group.iter().map(|binding| binding.0), |this| {
            let values = this.all(group.iter().map(|binding| binding.1))?;
            Some(Tree::Letrec(values, this.expression(body)?.into()))
        })
    }

    fn all(&mut self, parts: impl IntoIterator<Item = &'a Syntax>) -> Option<Vec<Tree>> {
        parts.into_iter().map(|part| self.expression(part)).collect()
    }

    fn within(
        &mut self,
        names: impl Iterator<Item = &'a Syntax>,
        inside: impl FnOnce(&mut Self) -> Option<Tree>,
    ) -> Option<Tree> {
        let mut frame = Vec::new();
        for name in names {
            frame.push(name.atom().filter(|text| datum(name).is_none() && !frame.contains(text))?);
        }
        self.frames.push(frame);
        let tree = inside(self);
        self.frames.pop();
        tree
    }
}

fn bindings(group: &Syntax) -> Option<Vec<Binding<'_>>> {
    let Syntax::List("(" | "[", bindings, _) = group else { return None };
    let each = bindings.iter().map(|binding| match binding {
        Syntax::List("(" | "[", parts, _) if parts.len() == 2 => Some((&parts[0], &parts[1])),
        _ => None,
    });
    each.collect()
}

fn datum(syntax: &Syntax) -> Option<Tree> {
    match syntax {
        Syntax::Atom(text, _) => Value::read(text).map(Tree::Constant),
        Syntax::List(opener, items, _) => {
            let items = items.iter().map(datum).collect::<Option<_>>()?;
            Some(if *opener == "#(" { Tree::Vector(items) } else { Tree::QuotedList(items) })
        }
    }
}
