//! Turns each general `letrec` into `let`s, groups of lambdas and, where it must, assignments.
//!
//! Initialisers that are not lambdas run in their order. A lambda is made just before the first of
//! them that can reach it. A reference that might then run before its variable is initialised is
//! guarded by a flag; in most programs there is none. A lambda of the library that nothing reaches
//! is dropped.
//!
//! From the first initialiser that may return twice, each variable has a place that is made
//! beforehand and assigned, so that what has seen its first value sees the second.

use exprsc_base::{Constant, Span};
use index_vec::{IndexVec, index_vec};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::{Binding, Expression, FAILURE_HANDLERS, Form, Tree, Variable};
use crate::prelude::*;
use crate::stack::deeper;

/// Resolves every `letrec` in `root`. `reentrant` says which initialisers may return twice.
pub fn resolve<P: Clone>(
    tree: &mut Tree<P>,
    root: Expression,
    reentrant: &dyn Fn(Expression) -> bool,
) {
    let places = index_vec![None; tree.variables.len()];
    Resolver { assigned: tree.assigned(), tree, reentrant, places, open: Vec::new() }.visit(root);
}

struct Resolver<'a, P> {
    tree: &'a mut Tree<P>,
    assigned: IndexVec<Variable, bool>,
    reentrant: &'a dyn Fn(Expression) -> bool,
    /// For a variable whose `letrec` is in `open`: which one, and which of its bindings.
    places: IndexVec<Variable, Option<(usize, usize)>>,
    /// For each `letrec` being visited, the references that each initialiser, and then the body,
    /// has made so far. The last is the one being visited.
    open: Vec<Vec<Vec<Reference>>>,
}

/// A use of one binding inside the initialiser of another, or of itself.
#[derive(Clone, Copy)]
struct Reference {
    binding: usize,
    expression: Expression,
}

/// One layer of what a `letrec` becomes.
enum Step {
    Bind(Variable, Expression),
    Lambdas(Vec<Binding>),
    Assign(Variable, Expression),
}

impl<P: Clone> Resolver<'_, P> {
    fn visit(&mut self, expression: Expression) {
        let form = self.tree.forms[expression].clone();
        if let Form::Variable(variable) | Form::Assign(variable, _) = form
            && let Some((letrec, binding)) = self.places[variable]
            && let Some(references) = self.open[letrec].last_mut()
        {
            references.push(Reference { binding, expression });
        }
        deeper(|| match form {
            Form::Letrec(bindings, body) => self.letrec(expression, &bindings, body),
            _ => form.children().for_each(|child| self.visit(child)),
        });
    }

    fn letrec(&mut self, letrec: Expression, bindings: &[Binding], body: Expression) {
        let depth = self.open.len();
        self.open.push(Vec::new());
        for (index, &(variable, _)) in bindings.iter().enumerate() {
            self.places[variable] = Some((depth, index));
        }
        for value in bindings.iter().map(|&(_, value)| value).chain([body]) {
            self.open[depth].push(Vec::new());
            self.visit(value);
        }
        bindings.iter().for_each(|&(variable, _)| self.places[variable] = None);
        let mut references = self.open.pop().unwrap_or_default();
        for (binding, &(variable, _)) in bindings.iter().enumerate() {
            let declaration = &self.tree.variables[variable];
            if !declaration.library || FAILURE_HANDLERS.contains(&&*declaration.name) {
                references[bindings.len()].push(Reference { binding, expression: body });
            }
        }
        let steps = self.schedule(bindings, &references);
        self.replace(letrec, steps, body);
    }

    fn schedule(&mut self, bindings: &[Binding], references: &[Vec<Reference>]) -> Vec<Step> {
        let is_fixed =
            |&(variable, value): &Binding| self.tree.is_lambda(value) && !self.assigned[variable];
        let fixed: Vec<bool> = bindings.iter().map(is_fixed).collect();
        let earliest = earliest_runs(&fixed, references);

        let mut steps = Vec::new();
        let mut flags: Vec<Option<Variable>> = vec![None; bindings.len()];
        for (from, references) in references.iter().enumerate() {
            for reference in
                references.iter().filter(|reference| reference.binding >= earliest[from])
            {
                let variable = bindings[reference.binding].0;
                let flag = *flags[reference.binding].get_or_insert_with(|| {
                    self.declare_early(variable, fixed[reference.binding], &mut steps)
                });
                self.guard(reference.expression, variable, flag);
            }
        }

        let placed = self.placed(bindings, &fixed, references);
        for (index, &(variable, _)) in bindings.iter().enumerate() {
            if placed[index] && flags[index].is_none() {
                steps.push(Step::Bind(variable, self.constant(Constant::Undefined, variable)));
            }
        }

        let mut again = Vec::new();
        let mut groups = lambda_groups(&fixed, references);
        groups.retain(|group| earliest[group[0]] != NEVER);
        groups.sort_by_key(|group| earliest[group[0]]);
        let mut groups = groups.into_iter().peekable();
        let lambdas =
            |group: Vec<usize>| Step::Lambdas(group.iter().map(|&index| bindings[index]).collect());
        for (index, &(variable, mut value)) in bindings.iter().enumerate() {
            while let Some(group) = groups.next_if(|group| earliest[group[0]] == index) {
                steps.push(lambdas(group));
            }
            if placed[index] && self.tree.variables[variable].simultaneous {
                let span = self.tree.spans[value];
                let result = self.tree.declare("result".into(), span);
                steps.push(Step::Bind(result, value));
                again.push(Step::Assign(variable, self.tree.add(Form::Variable(result), span)));
                value = self.tree.add(Form::Variable(result), span);
            }
            if !fixed[index] {
                let is_placed = placed[index] || flags[index].is_some();
                let initialise = if is_placed { Step::Assign } else { Step::Bind };
                steps.push(initialise(variable, value));
            }
            if let Some(flag) = flags[index] {
                steps.push(Step::Assign(flag, self.constant(Constant::Boolean(true), variable)));
            }
        }
        steps.extend(again.into_iter().chain(groups.map(lambdas)));
        steps
    }

    /// Which variables would be assigned anew when an initialiser returned again: that one and the
    /// later ones, or all if they are bound at once.
    fn placed(
        &self,
        bindings: &[Binding],
        fixed: &[bool],
        references: &[Vec<Reference>],
    ) -> Vec<bool> {
        let mut placed = vec![false; bindings.len()];
        let Some(first) = bindings.iter().position(|&(_, value)| (self.reentrant)(value)) else {
            return placed;
        };
        for &Reference { binding, expression } in references.iter().flatten() {
            let (variable, value) = bindings[binding];
            let is_used =
                matches!(self.tree.forms[expression], Form::Variable(it) if it == variable);
            let is_assigned = self.assigned[variable];
            let varies = is_assigned || !matches!(self.tree.forms[value], Form::Constant(_));
            let is_reached =
                binding >= first || is_assigned && self.tree.variables[variable].simultaneous;
            placed[binding] |= is_used && varies && is_reached && !fixed[binding];
        }
        placed
    }

    /// Binds, ahead of all initialisers, a variable that may be read early and its flag.
    fn declare_early(
        &mut self,
        variable: Variable,
        fixed: bool,
        steps: &mut Vec<Step>,
    ) -> Variable {
        let declaration = &self.tree.variables[variable];
        let (span, top_level) = (declaration.span, declaration.top_level);
        let flag = self.tree.declare(format!("{}-defined?", declaration.name).into(), span);
        self.tree.variables[flag].top_level = top_level;
        steps.push(Step::Bind(flag, self.constant(Constant::Boolean(false), variable)));
        if !fixed {
            steps.push(Step::Bind(variable, self.constant(Constant::Undefined, variable)));
        }
        flag
    }

    fn guard(&mut self, reference: Expression, variable: Variable, flag: Variable) {
        let span = self.tree.spans[reference];
        let forms =
            [Form::Variable(flag), self.tree.forms[reference].clone(), Form::TooEarly(variable)];
        self.tree.forms[reference] = Form::If(forms.map(|form| self.tree.add(form, span)));
    }

    fn constant(&mut self, constant: Constant, near: Variable) -> Expression {
        self.tree.add(Form::Constant(constant), self.tree.variables[near].span)
    }

    /// Makes `letrec` the steps, nested around its body.
    fn replace(&mut self, letrec: Expression, steps: Vec<Step>, mut body: Expression) {
        let span = self.tree.spans[letrec];
        for step in steps.into_iter().rev() {
            let form = match step {
                Step::Bind(variable, value) => Form::Let(vec![(variable, value)], body),
                Step::Lambdas(group) => Form::Letrec(group, body),
                Step::Assign(variable, value) => {
                    let assignment =
                        self.tree.add(Form::Assign(variable, value), self.tree.spans[value]);
                    Form::Let(
                        vec![(self.tree.declare("_".into(), Span::default()), assignment)],
                        body,
                    )
                }
            };
            body = self.tree.add(form, span);
        }
        self.tree.move_to(body, letrec);
    }
}

/// When the code of a lambda that nothing reaches may run.
const NEVER: usize = usize::MAX;

/// For each binding and for the body, the first initialiser during which its code may run.
/// The body counts as one past the last.
fn earliest_runs(fixed: &[bool], references: &[Vec<Reference>]) -> Vec<usize> {
    let mut earliest = vec![NEVER; references.len()];
    for start in (0..references.len()).filter(|&index| fixed.get(index) != Some(&true)) {
        earliest[start] = start;
        let mut pending = vec![start];
        while let Some(from) = pending.pop() {
            for &Reference { binding, .. } in &references[from] {
                if fixed[binding] && earliest[binding] == NEVER {
                    earliest[binding] = start;
                    pending.push(binding);
                }
            }
        }
    }
    earliest
}

/// The strongly connected groups of lambdas, each after those that it refers to.
fn lambda_groups(fixed: &[bool], references: &[Vec<Reference>]) -> Vec<Vec<usize>> {
    let mut graph = DiGraph::<(), ()>::new();
    let nodes: Vec<NodeIndex> = fixed.iter().map(|_| graph.add_node(())).collect();
    for from in (0..fixed.len()).filter(|&index| fixed[index]) {
        for reference in references[from].iter().filter(|reference| fixed[reference.binding]) {
            graph.add_edge(nodes[from], nodes[reference.binding], ());
        }
    }
    let groups = kosaraju_scc(&graph).into_iter().filter(|group| fixed[group[0].index()]);
    let in_order = |group: Vec<NodeIndex>| {
        let mut indices: Vec<usize> = group.into_iter().map(NodeIndex::index).collect();
        indices.sort_unstable();
        indices
    };
    groups.map(in_order).collect()
}
