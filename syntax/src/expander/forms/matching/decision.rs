//! Turns a plan into a graph of decisions, in which no path makes a test or an operation twice.
//!
//! It runs the plan along every path, keeping what is known so far and skipping each step that this
//! settles. Paths that reach one step with the same knowledge join, and to make that common, a fact
//! is forgotten after the last step that could use it. Some plans still need exponentially many
//! decisions, so past a generous size each clause starts afresh.

use alloc::collections::BTreeMap;

use index_vec::{IndexVec, index_vec};

use super::plan::{Plan, SUBJECT, Step, Value};
use crate::hash::Map;
use crate::prelude::*;
use crate::stack::deeper;

/// The decisions that a plan may take before it forgets, and the further ones for each step.
const ALLOWANCE: usize = 5_000;
const ALLOWANCE_PER_STEP: usize = 8;

index_vec::define_index_type! {
    /// Names a decision.
    pub(super) struct NodeId = u32;
}

pub(super) struct Node {
    pub(super) decision: Decision,
    /// The values that are at hand before it.
    pub(super) held: Vec<Value>,
    /// Whether several paths lead to it.
    pub(super) is_join: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Decision {
    Compute(Value, NodeId),
    Bind(Value, Value, NodeId),
    Test(Value, NodeId, NodeId),
    Finish(Value),
}

/// One thing that can be known.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Question {
    IsHeld(Value),
    Holds(Value),
    /// Whether one of the tests that exclude one another has held of this value.
    IsClassified(Value),
}

type Facts = BTreeMap<Question, bool>;

/// The decisions for `plan`, with the first to be made last. It fails if `spend` does.
pub(super) fn decide(
    plan: &Plan,
    spend: &mut dyn FnMut(usize) -> Option<()>,
) -> Option<IndexVec<NodeId, Node>> {
    let mut last_uses = index_vec![0; plan.operations.len()];
    for (index, &step) in plan.steps.iter().enumerate() {
        if let Step::Compute(value)
        | Step::Bind(_, value)
        | Step::Test(value, _)
        | Step::Finish(value) = step
        {
            last_uses[value] = index;
            plan.operations[value]
                .operands()
                .iter()
                .for_each(|&operand| last_uses[operand] = index);
        }
    }
    let mut decider =
        Decider { plan, last_uses, nodes: IndexVec::new(), known: Map::default(), spend };
    decider.node(0, start())?;
    Some(decider.nodes)
}

fn start() -> Facts {
    Facts::from([(Question::IsHeld(SUBJECT), true)])
}

struct Decider<'a> {
    plan: &'a Plan,
    /// The last step that mentions each value.
    last_uses: IndexVec<Value, usize>,
    nodes: IndexVec<NodeId, Node>,
    known: Map<(usize, Facts), NodeId>,
    spend: &'a mut dyn FnMut(usize) -> Option<()>,
}

impl Decider<'_> {
    fn node(&mut self, index: usize, mut facts: Facts) -> Option<NodeId> {
        let index = self.first_unsettled(index, &mut facts)?;
        facts.retain(
            |&(Question::IsHeld(value)
             | Question::Holds(value)
             | Question::IsClassified(value)),
             _| { self.last_uses[value] >= index },
        );
        (self.spend)(facts.len())?;
        let state = (index, facts);
        if let Some(&node) = self.known.get(&state) {
            self.nodes[node].is_join = true;
            return Some(node);
        }
        let decision = deeper(|| self.decision(index, state.1.clone()))?;
        let held = state.1.keys().filter_map(|question| match *question {
            Question::IsHeld(value) => Some(value),
            _ => None,
        });
        let node = self.nodes.push(Node { decision, held: held.collect(), is_join: false });
        self.known.insert(state, node);
        Some(node)
    }

    fn first_unsettled(&mut self, mut index: usize, facts: &mut Facts) -> Option<usize> {
        loop {
            (self.spend)(1)?;
            index = match self.plan.steps[index] {
                Step::BeginClause => {
                    if self.nodes.len() > ALLOWANCE + ALLOWANCE_PER_STEP * self.plan.steps.len() {
                        *facts = start();
                    }
                    index + 1
                }
                Step::Compute(value) if facts.contains_key(&Question::IsHeld(value)) => index + 1,
                Step::Jump(label) => self.plan.labels[label],
                Step::Test(test, otherwise) => match self.outcome(test, facts) {
                    Some(true) => index + 1,
                    Some(false) => self.plan.labels[otherwise],
                    None => return Some(index),
                },
                _ => return Some(index),
            };
        }
    }

    fn outcome(&self, test: Value, facts: &Facts) -> Option<bool> {
        let excluded = || {
            facts
                .get(&Question::IsClassified(self.plan.operations[test].classifies()?))
                .map(|_| false)
        };
        facts.get(&Question::Holds(test)).copied().or_else(excluded)
    }

    fn decision(&mut self, index: usize, mut facts: Facts) -> Option<Decision> {
        Some(match self.plan.steps[index] {
            Step::Compute(value) => {
                facts.insert(Question::IsHeld(value), true);
                Decision::Compute(value, self.node(index + 1, facts)?)
            }
            Step::Bind(variable, value) => {
                facts.insert(Question::IsHeld(variable), true);
                Decision::Bind(variable, value, self.node(index + 1, facts)?)
            }
            Step::Test(test, otherwise) => {
                let mut failed = facts.clone();
                failed.insert(Question::Holds(test), false);
                facts.insert(Question::Holds(test), true);
                facts.extend(
                    self.plan.operations[test]
                        .classifies()
                        .map(|it| (Question::IsClassified(it), true)),
                );
                Decision::Test(
                    test,
                    self.node(index + 1, facts)?,
                    self.node(self.plan.labels[otherwise], failed)?,
                )
            }
            Step::Finish(value) => Decision::Finish(value),
            Step::BeginClause | Step::Jump(_) => unreachable!("these are always settled"),
        })
    }
}
