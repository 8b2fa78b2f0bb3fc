//! Takes variadic procedures apart into ordinary lambdas.
//!
//! Each clause becomes a procedure of its own. A call by name goes straight to the clause that
//! fits. Any other call goes to a *listed* lambda, which stands where the variadic procedure stood
//! and chooses the clause. It takes its first [`LEADING`] arguments one by one and the others in a
//! list, so a call that is no longer conses only what a clause wants for its rest list.

mod arguments;
mod dispatch;
mod rest;
mod rewrite;

use exprsc_ir::{Constant, Datum};
use index_vec::IndexVec;

use super::primitive::Action;
use super::{Binding, Clause, Counts, Expression, Form, Tree, Variable, procedure_names};
use crate::diagnostic::quoted;
use crate::hash::Map;
use arguments::{Arguments, Maker};

/// How many arguments a listed lambda takes before its list. One that is not given is absent.
pub(crate) const LEADING: usize = 4;

/// How many renamings are followed from an operator to its procedure. They can form a cycle.
const LONGEST_RENAMING: usize = 8;

/// A clause that has been given a name.
#[derive(Clone, Copy)]
struct Entry {
    variable: Variable,
    /// How many arguments it needs.
    required: usize,
    /// If it takes more, how many of those come one by one before the list of the others.
    rest: Option<usize>,
}

impl Entry {
    fn fits(self, count: usize) -> bool {
        count == self.required || (self.rest.is_some() && count > self.required)
    }
}

/// Removes every [`Form::Variadic`]. A clause can lose its rest list only if `optimize` is set.
pub(super) fn split(tree: &mut Tree, optimize: bool) {
    if !tree.forms.iter().any(|form| matches!(form, Form::Variadic(_))) {
        return;
    }
    let mut assigned = tree.assigned();
    let opened = if optimize { rest::open_rest_lists(tree, &assigned) } else { Map::default() };
    assigned.resize(tree.variables.len(), false);
    let mut splitter = Splitter {
        assigned,
        opened: &opened,
        names: procedure_names(tree),
        tree,
        entries: Map::default(),
        renamings: Map::default(),
    };
    splitter.tree.forms.indices().for_each(|expression| splitter.split_named(expression));
    for expression in splitter.tree.forms.indices() {
        splitter.split_anonymous(expression);
        splitter.choose_clause(expression);
    }
    for (&lambda, arguments) in &opened {
        if let Form::Lambda(parameters, _) = &mut tree.forms[lambda] {
            parameters.pop();
            parameters.extend(arguments.variables());
        }
    }
}

struct Splitter<'a> {
    tree: &'a mut Tree,
    assigned: IndexVec<Variable, bool>,
    /// What each of these lambdas is to take instead of its rest list.
    opened: &'a Map<Expression, Arguments>,
    names: Map<Expression, Variable>,
    entries: Map<Variable, Vec<Entry>>,
    renamings: Map<Variable, Variable>,
}

impl Splitter<'_> {
    /// Binds the clauses of the variadic procedures that `binder` names, just before each.
    fn split_named(&mut self, binder: Expression) {
        let (Form::Let(bindings, body) | Form::Letrec(bindings, body)) =
            self.tree.forms[binder].clone()
        else {
            return;
        };
        let is_recursive = matches!(self.tree.forms[binder], Form::Letrec(..));
        let mut group = Vec::with_capacity(bindings.len());
        for &(variable, value) in &bindings {
            match self.tree.forms[value].clone() {
                _ if self.assigned[variable] => {}
                Form::Variable(other) if !self.assigned[other] => {
                    _ = self.renamings.insert(variable, other)
                }
                Form::Variadic(clauses) => {
                    let entries = self.name_clauses(&clauses, variable, &mut group);
                    self.tree.forms[value] = self.listed(value, &clauses, &entries);
                    self.entries.insert(variable, entries);
                }
                _ => {}
            }
            group.extend(is_recursive.then_some((variable, value)));
        }
        if is_recursive {
            self.tree.forms[binder] = Form::Letrec(group, body);
        } else if !group.is_empty() {
            // A `let` stays one, since it binds nothing until all its initialisers have returned.
            let inner = self.tree.add(Form::Let(bindings, body), self.tree.spans[binder]);
            self.tree.forms[binder] = Form::Letrec(group, inner);
        }
    }

    fn split_anonymous(&mut self, expression: Expression) {
        let Form::Variadic(clauses) = self.tree.forms[expression].clone() else { return };
        let span = self.tree.spans[expression];
        let (model, mut bindings) = (self.tree.declare("lambda".into(), span), Vec::new());
        let entries = self.name_clauses(&clauses, model, &mut bindings);
        let listed = self.listed(expression, &clauses, &entries);
        self.tree.forms[expression] = Form::Letrec(bindings, self.tree.add(listed, span));
    }

    fn name_clauses(
        &mut self,
        clauses: &[Clause],
        model: Variable,
        bindings: &mut Vec<Binding>,
    ) -> Vec<Entry> {
        let name = |&Clause { lambda, rest }: &Clause| {
            let Form::Lambda(parameters, _) = &self.tree.forms[lambda] else { return None };
            let required = parameters.len() - usize::from(rest);
            let variable = self.tree.variables.push(self.tree.variables[model].clone());
            bindings.push((variable, lambda));
            let singles = self.opened.get(&lambda).map_or(0, |opened| opened.singles.len());
            Some(Entry { variable, required, rest: rest.then_some(singles) })
        };
        clauses.iter().filter_map(name).collect()
    }

    fn listed(&mut self, whole: Expression, clauses: &[Clause], entries: &[Entry]) -> Form {
        let name = self.names.get(&whole).map(|&it| quoted(&self.tree.variables[it].name));
        let name = name.as_deref().unwrap_or("this procedure");
        let takes = format!("{name} takes {}", Counts::of(clauses, self.tree));
        let takes = Constant::Data(self.tree.data.push(Datum::String(takes.into())));
        let mut maker = Maker { span: self.tree.spans[whole], tree: self.tree };
        dispatch::listed_lambda(&mut maker, entries, takes)
    }

    fn choose_clause(&mut self, call: Expression) {
        let Form::Call(called, ref operands) = self.tree.forms[call] else { return };
        let (operator, operands) = match self.tree.forms[called] {
            Form::Primitive(it) if it.action == Action::Pass => (operands[0], &operands[1..]),
            _ => (called, &operands[..]),
        };
        let Form::Variable(name) = self.tree.forms[operator] else { return };
        let mut names = std::iter::successors(Some(name), |name| self.renamings.get(name).copied())
            .take(LONGEST_RENAMING);
        let Some(entries) = names.find_map(|name| self.entries.get(&name)) else { return };
        let Some(&entry) = entries.iter().find(|entry| entry.fits(operands.len())) else { return };
        let (mut operands, declaration) = (operands.to_vec(), &self.tree.variables[entry.variable]);
        // A clause of the library's is still passed its arguments, and so blames its mention.
        let called = if declaration.library { called } else { operator };
        if declaration.library && declaration.top_level && &*declaration.name == "vector" {
            self.tree.forms[call] = Form::Vector(operands);
            return;
        }
        if let Some(singles) = entry.rest {
            let mut maker = Maker { span: self.tree.spans[call], tree: self.tree };
            let more = operands.split_off(operands.len().min(entry.required + singles));
            operands.resize_with(entry.required + singles, || maker.absent());
            operands.push(maker.list(more, None));
        }
        self.tree.forms[operator] = Form::Variable(entry.variable);
        if operator != called {
            operands.insert(0, operator);
        }
        self.tree.forms[call] = Form::Call(called, operands);
    }
}
