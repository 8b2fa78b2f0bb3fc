//! Makes an expression of a plan's decisions. Where paths join, they call a local procedure with
//! the values that are at hand.

use exprsc_base::Constant;
use index_vec::{IndexVec, index_vec};

use super::Matching;
use super::decision::{self, Decision, Node, NodeId};
use super::plan::{Operation, Plan, SUBJECT, Value};
use crate::expander::forms::conditional;
use crate::expander::forms::record;
use crate::prelude::*;
use crate::reader::Shape;
use crate::stack::deeper;
use crate::tree::{Expression, RecordOperation, Variable};

impl Matching<'_> {
    /// It gives nothing if the fuel runs out.
    pub(super) fn emit(&mut self, plan: &Plan, subject: Variable) -> Option<Expression> {
        let nodes =
            decision::decide(plan, &mut |amount| self.expander.reporter.spend(amount, self.span))?;
        let (variables, joins) =
            (index_vec![subject; plan.operations.len()], index_vec![None; nodes.len()]);
        let mut emitter = Emitter { matching: self, plan, nodes: &nodes, variables, joins };
        for (id, node) in nodes.iter_enumerated() {
            if node.is_join && !matches!(node.decision, Decision::Finish(_)) {
                emitter.joins[id] = Some(emitter.join(node));
            }
        }
        emitter.variables[SUBJECT] = subject;
        Some(emitter.node(nodes.last_idx()))
    }
}

struct Emitter<'a, 'b> {
    matching: &'a mut Matching<'b>,
    plan: &'a Plan,
    nodes: &'a IndexVec<NodeId, Node>,
    /// The variable that has each of the values that are at hand.
    variables: IndexVec<Value, Variable>,
    joins: IndexVec<NodeId, Option<Variable>>,
}

impl Emitter<'_, '_> {
    fn join(&mut self, node: &Node) -> Variable {
        for &value in &node.held {
            self.variables[value] =
                self.matching.expander.builder.temporary("part", self.matching.span);
        }
        let parameters = node.held.iter().map(|&value| self.variables[value]).collect();
        let body = self.decision(node.decision);
        self.matching.procedure("retry", parameters, body)
    }

    fn node(&mut self, id: NodeId) -> Expression {
        match self.joins[id] {
            Some(procedure) => self.call(procedure, &self.nodes[id].held),
            None => deeper(|| self.decision(self.nodes[id].decision)),
        }
    }

    fn decision(&mut self, decision: Decision) -> Expression {
        let span = self.matching.span;
        match decision {
            Decision::Compute(value, next) => {
                let binding =
                    (self.matching.expander.builder.temporary("part", span), self.operation(value));
                let rest = self.with(value, binding.0, next);
                self.matching.expander.builder.after(vec![binding], rest, span)
            }
            Decision::Bind(variable, value, next) => {
                self.with(variable, self.variables[value], next)
            }
            Decision::Test(test, passed, failed) => {
                let parts = [self.operation(test), self.node(passed), self.node(failed)];
                self.matching.expander.builder.branch(parts, span)
            }
            Decision::Finish(value) => self.operation(value),
        }
    }

    fn with(&mut self, value: Value, variable: Variable, next: NodeId) -> Expression {
        let old = core::mem::replace(&mut self.variables[value], variable);
        let rest = self.node(next);
        self.variables[value] = old;
        rest
    }

    fn operation(&mut self, value: Value) -> Expression {
        let Matching { ref mut expander, span, ref atoms, .. } = *self.matching;
        let mut with_index = |name, value: Value, index: usize| {
            let operands = [
                expander.builder.read(self.variables[value], span),
                expander.builder.constant(Constant::Fixnum(index as i64), span),
            ];
            expander.call_standard(name, operands, span)
        };
        match self.plan.operations[value] {
            Operation::Element(vector, index) => with_index("vector-ref", vector, index),
            Operation::HasLength(length, wanted) => with_index("eq?", length, wanted),
            Operation::Given => expander.builder.read(self.variables[value], span),
            Operation::False => expander.builder.boolean(false, span),
            Operation::Field(value, record, index) => record::record_operation(
                expander,
                record,
                RecordOperation::Read(index),
                &[self.variables[value]],
                span,
            ),
            Operation::IsRecord(value, record) => {
                record::is_record(expander, record, self.variables[value], span)
            }
            Operation::Equals(value, atom, _) => {
                let is_number = matches!(
                    atoms[atom].shape,
                    Shape::Integer(_) | Shape::Real(_) | Shape::Number(_)
                );
                conditional::is_datum(
                    expander,
                    self.variables[value],
                    atoms[atom],
                    if is_number { "eqv?" } else { "equal?" },
                )
            }
            Operation::Standard(name, ref values) => {
                let operands = self.read(values);
                self.matching.expander.call_standard(name, operands, span)
            }
            Operation::Call(procedure, ref values) => self.call(procedure, values),
        }
    }

    fn call(&mut self, procedure: Variable, values: &[Value]) -> Expression {
        self.matching.called.insert(procedure);
        let (span, operands) = (self.matching.span, self.read(values));
        let operator = self.matching.expander.builder.read(procedure, span);
        self.matching.expander.builder.call(operator, operands, span)
    }

    fn read(&mut self, values: &[Value]) -> Vec<Expression> {
        let Matching { expander, span, .. } = self.matching;
        values.iter().map(|&value| expander.builder.read(self.variables[value], *span)).collect()
    }
}
