//! Turns each general `letrec` into `let`s, groups of lambdas and, where it must, assignments.
//!
//! Initialisers that are not lambdas run in their order. A lambda is made just before the first of
//! them that can reach it. A reference that might then run before its variable is initialised is
//! guarded by a flag; in most programs there is none. A lambda of the library that nothing reaches
//! is dropped.

use exprsc_ir::{Constant, Span};
use index_vec::{IndexVec, index_vec};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::{Binding, CHECK_FAILED, Expression, Form, Tree, Variable};
use crate::stack::deeper;

/// Resolves every `letrec` in `root`.
pub(super) fn resolve(tree: &mut Tree, root: Expression) {
    let places = index_vec![None; tree.variables.len()];
    Resolver { assigned: tree.assigned(), tree, places, open: Vec::new() }.visit(root);
}

struct Resolver<'a> {
    tree: &'a mut Tree,
    assigned: IndexVec<Variable, bool>,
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

impl Resolver<'_> {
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
            if !declaration.library || &*declaration.name == CHECK_FAILED {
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

        let mut groups = lambda_groups(&fixed, references);
        groups.retain(|group| earliest[group[0]] != NEVER);
        groups.sort_by_key(|group| earliest[group[0]]);
        let mut groups = groups.into_iter().peekable();
        let lambdas =
            |group: Vec<usize>| Step::Lambdas(group.iter().map(|&index| bindings[index]).collect());
        for (index, &(variable, value)) in bindings.iter().enumerate() {
            while let Some(group) = groups.next_if(|group| earliest[group[0]] == index) {
                steps.push(lambdas(group));
            }
            if !fixed[index] {
                let initialise = if flags[index].is_some() { Step::Assign } else { Step::Bind };
                steps.push(initialise(variable, value));
            }
            if let Some(flag) = flags[index] {
                steps.push(Step::Assign(flag, self.constant(Constant::Boolean(true), variable)));
            }
        }
        steps.extend(groups.map(lambdas));
        steps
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
