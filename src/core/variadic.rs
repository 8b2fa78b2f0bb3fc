//! Takes variadic procedures apart into ordinary lambdas.
//!
//! Each clause becomes a procedure of its own. A call by name goes straight to the clause that
//! fits, and conses the rest list itself. Any other call passes all its arguments in a list to a
//! *listed* lambda, which stands where the variadic procedure stood and chooses the clause.

use exprsc_ir::{Constant, Datum, Span};
use index_vec::IndexVec;

use super::{Binding, Clause, Counts, Expression, Form, Tree, Variable, primitive};
use crate::diagnostic::quoted;
use crate::hash::Map;

/// How many renamings are followed from an operator to its procedure. They can form a cycle.
const LONGEST_RENAMING: usize = 8;

/// A clause that has been given a name.
#[derive(Clone, Copy)]
struct Entry {
    variable: Variable,
    /// How many arguments it needs.
    required: usize,
    rest: bool,
}

impl Entry {
    fn fits(self, count: usize) -> bool {
        count == self.required || (self.rest && count > self.required)
    }
}

/// Removes every [`Form::Variadic`].
pub(super) fn split(tree: &mut Tree) {
    if !tree.forms.iter().any(|form| matches!(form, Form::Variadic(_))) {
        return;
    }
    let mut splitter = Splitter {
        assigned: tree.assigned(),
        names: names(tree),
        tree,
        entries: Map::default(),
        renamings: Map::default(),
    };
    splitter.tree.forms.indices().for_each(|expression| splitter.split_named(expression));
    for expression in splitter.tree.forms.indices() {
        splitter.split_anonymous(expression);
        splitter.choose_clause(expression);
    }
}

/// The variable that each variadic procedure is given to, perhaps from within a `let`.
fn names(tree: &Tree) -> Map<Expression, Variable> {
    let mut names = Map::default();
    let mut note = |&(variable, mut value): &Binding| {
        while let Form::Let(_, body) | Form::Letrec(_, body) = tree.forms[value] {
            value = body;
        }
        if let Form::Variadic(_) = tree.forms[value] {
            names.insert(value, variable);
        }
    };
    for form in &tree.forms {
        match form {
            Form::Let(bindings, _) | Form::Letrec(bindings, _) => {
                bindings.iter().for_each(&mut note)
            }
            &Form::Assign(variable, value) => note(&(variable, value)),
            _ => {}
        }
    }
    names
}

struct Splitter<'a> {
    tree: &'a mut Tree,
    assigned: IndexVec<Variable, bool>,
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
            Some(Entry { variable, required, rest })
        };
        clauses.iter().filter_map(name).collect()
    }

    /// The lambda that walks down its list as far as any clause needs, and calls the one that fits.
    fn listed(&mut self, whole: Expression, clauses: &[Clause], entries: &[Entry]) -> Form {
        let span = self.tree.spans[whole];
        let depth = entries.iter().map(|entry| entry.required).max().unwrap_or(0);
        let mut declare =
            |name: &str, count| (0..count).map(|_| self.tree.declare(name.into(), span)).collect();
        let (heads, tails): (Vec<Variable>, Vec<Variable>) =
            (declare("argument", depth), declare("arguments", depth + 1));
        self.tree.variables[tails[0]].listed = true;
        let choose = |this: &mut Self, count: usize| {
            let Some(entry) = entries.iter().find(|entry| entry.fits(count)) else {
                return this.no_clause(whole, clauses, tails[0]);
            };
            let names =
                heads[..entry.required].iter().chain(entry.rest.then(|| &tails[entry.required]));
            let operands = names.map(|&name| this.tree.add(Form::Variable(name), span)).collect();
            let operator = this.tree.add(Form::Variable(entry.variable), span);
            this.tree.add(Form::Call(operator, operands), span)
        };
        let mut longer = choose(self, depth + 1);
        for count in (0..=depth).rev() {
            if count < depth {
                let parts = [(heads[count], "car"), (tails[count + 1], "cdr")];
                let parts =
                    parts.map(|(name, part)| (name, self.primitive_call(part, tails[count], span)));
                longer = self.tree.add(Form::Let(parts.into(), longer), span);
            } else if entries.iter().find(|entry| entry.fits(count)).is_some_and(|entry| entry.rest)
            {
                continue;
            }
            let arms =
                [self.primitive_call("pair?", tails[count], span), longer, choose(self, count)];
            longer = self.tree.add(Form::If(arms), span);
        }
        Form::Lambda(vec![tails[0]], longer)
    }

    fn no_clause(&mut self, whole: Expression, clauses: &[Clause], list: Variable) -> Expression {
        let name = self.names.get(&whole).map(|&it| quoted(&self.tree.variables[it].name));
        let name = name.as_deref().unwrap_or("this procedure");
        let takes = format!("{name} takes {}", Counts::of(clauses, self.tree));
        let takes = Constant::Data(self.tree.data.push(Datum::String(takes.into())));
        let span = self.tree.spans[whole];
        let operands = [Form::Variable(list), Form::Constant(takes)];
        let operands = operands.map(|form| self.tree.add(form, span));
        self.call_of("%no-clause", operands.into(), span)
    }

    fn primitive_call(&mut self, name: &str, operand: Variable, span: Span) -> Expression {
        let operands = vec![self.tree.add(Form::Variable(operand), span)];
        self.call_of(name, operands, span)
    }

    fn call_of(&mut self, name: &str, operands: Vec<Expression>, span: Span) -> Expression {
        let operator =
            primitive::scheme(name).map_or(Form::Constant(Constant::Void), Form::Primitive);
        let operator = self.tree.add(operator, span);
        self.tree.add(Form::Call(operator, operands), span)
    }

    fn choose_clause(&mut self, call: Expression) {
        let Form::Call(operator, ref operands) = self.tree.forms[call] else { return };
        let Form::Variable(name) = self.tree.forms[operator] else { return };
        let mut names = std::iter::successors(Some(name), |name| self.renamings.get(name).copied())
            .take(LONGEST_RENAMING);
        let Some(entries) = names.find_map(|name| self.entries.get(&name)) else { return };
        let Some(&entry) = entries.iter().find(|entry| entry.fits(operands.len())) else { return };
        let (mut operands, span) = (operands.clone(), self.tree.spans[call]);
        let declaration = &self.tree.variables[entry.variable];
        if declaration.library && declaration.top_level && &*declaration.name == "vector" {
            self.tree.forms[call] = Form::Vector(operands);
            return;
        }
        if entry.rest {
            let empty = self.tree.add(Form::Constant(Constant::Empty), span);
            let rest = operands.split_off(entry.required).into_iter().rev();
            operands
                .push(rest.fold(empty, |tail, head| self.call_of("cons", vec![head, tail], span)));
        }
        self.tree.forms[operator] = Form::Variable(entry.variable);
        self.tree.forms[call] = Form::Call(operator, operands);
    }
}
