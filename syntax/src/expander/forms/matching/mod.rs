//! `match`, of `(exprsc match)`.
//!
//! `pattern` lists what trying each clause in turn would do, as a `plan`. `decision` follows every
//! path through that plan and drops each step whose outcome is known by then, and `emit` makes an
//! expression of what is left. The user's own expressions become local procedures, so each is
//! expanded once however many paths lead to it.

mod decision;
mod emit;
mod pattern;
mod plan;

use core::mem::{Discriminant, discriminant, take};

use exprsc_base::Span;

use crate::diagnostic::Diagnostic;
use crate::expander::Expander;
use crate::expander::body;
use crate::expander::forms::binding;
use crate::expander::forms::conditional;
use crate::expander::names::Meaning;
use crate::hash::{Map, Set};
use crate::prelude::*;
use crate::reader::{Item, Shape};
use crate::tree::{Binding, Expression, Form, Variable};
use plan::{Operation, Plan, SUBJECT, Step, Value};

/// One `match` form on its way to the core tree.
struct Matching<'a> {
    expander: &'a mut Expander,
    span: Span,
    plan: Plan,
    /// The variables of the pattern so far.
    variables: Vec<(Item, Value)>,
    procedures: Vec<Binding>,
    /// The procedures that several patterns can share.
    shared: Map<Purpose, Variable>,
    /// The procedures that some path calls.
    called: Set<Variable>,
    /// The atoms that values are compared with, and where each is among them.
    atoms: Vec<Item>,
    atom_indices: Map<Spelling, usize>,
}

/// What a procedure is for.
#[derive(PartialEq, Eq, Hash)]
enum Purpose {
    Apply(Operand),
    LookUp(Operand),
    /// Runs this plan on all but so many of the last elements of a list.
    Repeat(Plan, usize),
}

/// Two expressions in patterns that are equal as this have the same value.
#[derive(PartialEq, Eq, Hash)]
enum Operand {
    Identifier(Meaning),
    Atom(usize),
    Other(usize),
}

type Spelling = (Discriminant<Shape>, String);

pub(in crate::expander) fn match_(
    expander: &mut Expander,
    items: &[Item],
    span: Span,
) -> Option<Expression> {
    let (&subject, clauses) = items.split_first()?;
    let value = expander.expression(subject);
    let (plan, variables, procedures, shared, called, atoms, atom_indices) = Default::default();
    let mut matching = Matching {
        expander,
        span,
        plan,
        variables,
        procedures,
        shared,
        called,
        atoms,
        atom_indices,
    };
    let bodies: Vec<_> = clauses.iter().filter_map(|&clause| matching.clause(clause)).collect();
    matching.plan.finish(Operation::Standard("match-failed", vec![SUBJECT]));
    let (plan, subject) =
        (take(&mut matching.plan), matching.expander.builder.temporary("subject", span));
    let choice = matching.emit(&plan, subject)?;

    let Matching { procedures, called, .. } = matching;
    let is_sound = !expander.reporter.diagnostics.has_errors();
    for (_, span) in bodies.into_iter().filter(|(body, _)| is_sound && !called.contains(body)) {
        // What a macro writes has the span of its use, and may well end in a needless clause.
        if span != expander.builder.tree.variables[subject].span {
            expander
                .reporter
                .diagnostics
                .report(Diagnostic::warning(span, "this clause can never match"));
        }
    }
    let choice = expander.builder.add(Form::Letrec(procedures, choice), span);
    Some(expander.builder.after(vec![(subject, value)], choice, span))
}

impl Matching<'_> {
    /// Adds a clause to the plan, and gives the procedure of its body.
    fn clause(&mut self, clause: Item) -> Option<(Variable, Span)> {
        let parts = self.expander.syntax.elements(clause).unwrap_or_default();
        let [pattern, ref body @ ..] = parts[..] else { return self.malformed(clause) };
        let next = self.plan.begin_clause();
        if !self.expander.is_keyword(pattern, "else") {
            self.pattern(pattern, SUBJECT, next);
        }
        let (names, values): (Vec<Item>, Vec<Value>) =
            take(&mut self.variables).into_iter().unzip();
        let guard = body.first().filter(|_| body.len() > 1).and_then(|&first| self.guard(first));
        if let Some(tests) = &guard {
            let guard = self
                .over(&names, "guard", |expander| conditional::and(expander, tests, body[0].span));
            self.plan.test(Operation::Call(guard, values.clone()), next);
        }
        let body = &body[usize::from(guard.is_some())..];
        let procedure =
            self.over(&names, "clause", |expander| body::body(expander, body, clause.span));
        self.plan.finish(Operation::Call(procedure, values));
        self.plan.place(next);
        if body.is_empty() { self.malformed(clause) } else { Some((procedure, clause.span)) }
    }

    fn malformed<T>(&mut self, clause: Item) -> Option<T> {
        let wanted = "a clause: `(pattern body ...)` or `(pattern (guard test ...) body ...)`";
        self.expander.reporter.expected(clause, wanted);
        None
    }

    /// The tests in `(guard test ...)`.
    fn guard(&self, item: Item) -> Option<Vec<Item>> {
        let (head, tests) = self.expander.syntax.split(item)?;
        self.expander
            .syntax
            .elements(tests)
            .filter(|_| self.expander.syntax.spelling(head) == Some("guard"))
    }

    /// A procedure of the variables of a pattern.
    fn over(
        &mut self,
        names: &[Item],
        name: &str,
        body: impl FnOnce(&mut Expander) -> Option<Expression>,
    ) -> Variable {
        let (parameters, body) =
            self.expander.scoped(|it| (binding::enter_with(it, names.iter().copied()), body(it)));
        let body = body.unwrap_or_else(|| self.expander.builder.void(self.span));
        self.procedure(name, parameters, body)
    }

    fn procedure(&mut self, name: &str, parameters: Vec<Variable>, body: Expression) -> Variable {
        let span = self.expander.builder.tree.spans[body];
        let variable = self.expander.builder.temporary(name, span);
        self.procedures
            .push((variable, self.expander.builder.add(Form::Lambda(parameters, body), span)));
        variable
    }

    /// The procedure of one argument for `purpose`. If it is new, `body` makes it.
    fn shared(
        &mut self,
        purpose: Purpose,
        body: impl FnOnce(&mut Self, &Purpose, Expression) -> Expression,
    ) -> Variable {
        if let Some(&procedure) = self.shared.get(&purpose) {
            return procedure;
        }
        let parameter = self.expander.builder.temporary("value", self.span);
        let argument = self.expander.builder.read(parameter, self.span);
        let body = body(self, &purpose, argument);
        let procedure = self.procedure("pattern", vec![parameter], body);
        self.shared.insert(purpose, procedure);
        procedure
    }

    fn operand(&mut self, item: Item) -> Operand {
        let datum = match (item.shape, self.expander.syntax.after("quote", item)) {
            (Shape::Symbol(symbol), _) => {
                return Operand::Identifier(self.expander.meaning(symbol));
            }
            (_, Some(&[datum])) => datum,
            _ => item,
        };
        if is_simple(datum) {
            Operand::Atom(self.atom(datum))
        } else {
            Operand::Other(self.procedures.len())
        }
    }

    /// The index of `item` among the atoms.
    fn atom(&mut self, item: Item) -> usize {
        let mut index = self.atoms.len();
        if is_simple(item) {
            let spelling = (discriminant(&item.shape), self.expander.syntax.written(item));
            index = *self.atom_indices.entry(spelling).or_insert(index);
        }
        if index == self.atoms.len() {
            self.atoms.push(item);
        }
        index
    }

    /// Makes `name` a variable of the pattern, and gives it `source`.
    fn bind(&mut self, name: Item, source: Value) {
        let Some(symbol) = name.symbol() else { return };
        let variable = self.plan.variable(symbol);
        self.variables.push((name, variable));
        self.plan.steps.push(Step::Bind(variable, source));
    }
}

/// Whether `item` is an atom that equals another only if the two are written alike.
fn is_simple(item: Item) -> bool {
    use Shape::{Boolean, Character, Integer, Real, String, Symbol};
    matches!(item.shape, Symbol(_) | Integer(_) | Real(_) | Boolean(_) | Character(_) | String(_))
}
