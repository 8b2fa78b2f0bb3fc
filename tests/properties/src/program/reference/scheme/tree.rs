//! The machine's view of a program: derived forms rewritten, and names resolved.

use std::sync::LazyLock;

use super::primitive::PRIMITIVES;
use super::rewrite::rewrite;
use super::value::{Heap, Value};
use crate::program::syntax::{self, Syntax, atom, list};

/// The rewriting rules, and the definitions.
static LIBRARY: LazyLock<(Vec<Syntax>, Vec<Syntax>)> = LazyLock::new(|| {
    let forms = syntax::read(include_str!("library.scm")).expect("the brackets balance");
    forms.into_iter().partition(|form| form.form().0 == "rewrite")
});

pub(super) struct Program {
    pub(super) tree: Tree,
    /// Holds its literals.
    pub(super) heap: Heap,
}

pub(super) enum Tree {
    Constant(Value),
    Variable(Place),
    Assign {
        place: Place,
        value: Box<[Tree; 1]>,
        initializes: bool,
    },
    Lambda(Vec<Clause>),
    /// Has that many variables, which start without a value.
    Body(usize, Box<Tree>),
    If(Box<[Tree; 3]>),
    Sequence(Vec<Tree>, Box<Tree>),
    Call(Vec<Tree>),
}

/// How many scopes out, and which of that scope's variables.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) out: usize,
    pub(super) index: usize,
}

pub(super) struct Clause {
    pub(super) required: usize,
    pub(super) has_rest: bool,
    pub(super) body: Tree,
}

impl Tree {
    /// What is evaluated first, in order.
    pub(super) fn operands(&self) -> &[Tree] {
        match self {
            Tree::Assign { value, .. } => &value[..],
            Tree::If(parts) => &parts[..1],
            Tree::Sequence(operands, _) | Tree::Call(operands) => operands,
            _ => &[],
        }
    }
}

impl Clause {
    pub(super) fn accepts(&self, count: usize) -> bool {
        count == self.required || self.has_rest && count > self.required
    }
}

/// The program of these top-level forms, in the scope of the library.
pub(super) fn resolve(forms: &[Syntax]) -> Option<Program> {
    let program = list([&[atom("let"), list([])], forms].concat());
    let mut resolver = Resolver::default();
    let tree = resolver.body(&[&LIBRARY.1[..], &[program]].concat())?;
    Some(Program { tree, heap: resolver.heap })
}

#[derive(Default)]
struct Resolver {
    scopes: Vec<Vec<String>>,
    heap: Heap,
}

impl Resolver {
    fn expression(&mut self, syntax: &Syntax) -> Option<Tree> {
        match syntax {
            Syntax::Atom(name, _) if is_name(name) => {
                self.place(name).map(Tree::Variable).or_else(|| {
                    let known = PRIMITIVES.iter().find(|&known| known == name)?;
                    Some(Tree::Constant(Value::Primitive(known)))
                })
            }
            Syntax::List("(" | "[", ..) => self.form(&expanded(syntax.clone())),
            _ => self.datum(syntax).map(Tree::Constant),
        }
    }

    fn form(&mut self, syntax: &Syntax) -> Option<Tree> {
        Some(match syntax.form() {
            ("%void", []) => Tree::Constant(Value::Void),
            ("quote", [datum]) => Tree::Constant(self.datum(datum)?),
            ("if", parts) => Tree::If(self.all(parts)?.try_into().ok()?),
            ("set!", [name, value]) => self.assign(name, value, false)?,
            ("begin", parts) => sequence(self.all(parts)?)?,
            ("case-lambda", clauses @ [_, ..]) => Tree::Lambda(
                clauses.iter().map(|clause| self.clause(clause)).collect::<Option<_>>()?,
            ),
            _ => Tree::Call(self.all(syntax.items()).filter(|call| !call.is_empty())?),
        })
    }

    fn assign(&mut self, name: &Syntax, value: &Syntax, initializes: bool) -> Option<Tree> {
        let place = self.place(name.atom()?)?;
        let is_imported = place.out + 1 == self.scopes.len() && self.scopes.len() > 1;
        (!is_imported || name.atom()?.starts_with('%')).then_some(())?;
        Some(Tree::Assign { place, value: [self.expression(value)?].into(), initializes })
    }

    fn clause(&mut self, clause: &Syntax) -> Option<Clause> {
        let Syntax::List("(" | "[", parts, _) = clause else { return None };
        let (formals, body) = parts.split_first()?;
        let (required, rest) = match (formals, formals.items()) {
            (Syntax::Atom(..), _) => (&[][..], Some(formals)),
            (Syntax::List("#(" | "'(", ..), _) => return None,
            (_, [required @ .., dot, rest]) if dot.atom() == Some(".") && !required.is_empty() => {
                (required, Some(rest))
            }
            (_, required) => (required, None),
        };
        let body = self.within(required.iter().chain(rest), |this| this.body(body))?;
        Some(Clause { required: required.len(), has_rest: rest.is_some(), body })
    }

    fn body(&mut self, forms: &[Syntax]) -> Option<Tree> {
        let forms: Vec<Syntax> = forms.iter().cloned().flat_map(spliced).collect();
        definition(forms.last()?).is_none().then_some(())?;
        let names: Vec<&Syntax> =
            forms.iter().filter_map(definition).map(|[name, _]| name).collect();
        let body = self.within(names.iter().copied(), |this| {
            let trees = forms.iter().map(|form| match definition(form) {
                Some([name, value]) => this.assign(name, value, true),
                None => this.expression(form),
            });
            sequence(trees.collect::<Option<_>>()?)
        })?;
        Some(Tree::Body(names.len(), body.into()))
    }

    fn all(&mut self, parts: &[Syntax]) -> Option<Vec<Tree>> {
        parts.iter().map(|part| self.expression(part)).collect()
    }

    fn within<'a>(
        &mut self,
        names: impl Iterator<Item = &'a Syntax>,
        inside: impl FnOnce(&mut Self) -> Option<Tree>,
    ) -> Option<Tree> {
        let mut scope: Vec<String> = Vec::new();
        for name in names {
            let name = name.atom().filter(|name| is_name(name))?.to_string();
            (!scope.contains(&name)).then(|| scope.push(name))?;
        }
        self.scopes.push(scope);
        let tree = inside(self);
        self.scopes.pop();
        tree
    }

    fn place(&self, name: &str) -> Option<Place> {
        self.scopes.iter().rev().enumerate().find_map(|(out, scope)| {
            Some(Place { out, index: scope.iter().position(|other| other == name)? })
        })
    }

    fn datum(&mut self, syntax: &Syntax) -> Option<Value> {
        match syntax {
            Syntax::Atom(text, _) if text == "." => None,
            Syntax::Atom(text, _) => Value::read(text)
                .or_else(|| Some(Value::Symbol(text.trim_start_matches('\'').into()))),
            Syntax::List(opener, items, _) => {
                let items = items.iter().map(|item| self.datum(item)).collect::<Option<_>>()?;
                Some(if *opener == "#(" {
                    self.heap.allocate("vector", items)
                } else {
                    self.heap.list(items)
                })
            }
        }
    }
}

fn is_name(text: &str) -> bool {
    text != "." && !text.starts_with('\'') && Value::read(text).is_none()
}

fn expanded(mut form: Syntax) -> Syntax {
    while matches!(form, Syntax::List("(" | "[", ..))
        && let Some(next) = rewrite(&LIBRARY.0, &form)
    {
        form = next;
    }
    form
}

/// The forms that `form` stands for in a body.
fn spliced(form: Syntax) -> Vec<Syntax> {
    let form = expanded(form);
    match form.form() {
        ("%forms", forms) => forms.iter().cloned().flat_map(spliced).collect(),
        _ => vec![form],
    }
}

/// The name and the value.
fn definition(form: &Syntax) -> Option<&[Syntax; 2]> {
    let ("define", parts) = form.form() else { return None };
    parts.try_into().ok()
}

fn sequence(mut trees: Vec<Tree>) -> Option<Tree> {
    let last = trees.pop()?;
    Some(if trees.is_empty() { last } else { Tree::Sequence(trees, last.into()) })
}
