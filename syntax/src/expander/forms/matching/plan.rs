//! What matching does if it tries one clause after another: a list of steps that only jump forward.
//!
//! Equal operations on equal values are one value, which is how two clauses are seen to ask the
//! same question.

use core::hash::{Hash, Hasher};

use exprsc_base::RecordId;
use index_vec::{IndexVec, index_vec};

use crate::hash::Map;
use crate::prelude::*;
use crate::reader::Symbol;
use crate::tree::Variable;

index_vec::define_index_type! {
    /// Names the result of an operation.
    pub(super) struct Value = u32;
}
index_vec::define_index_type! {
    /// Names a place among the steps.
    pub(super) struct Label = u32;
}

/// The value that is matched.
pub(super) const SUBJECT: Value = Value::from_raw_unchecked(0);

/// The library's predicates that hold of no atom, of no user's record, and of nothing that another
/// of them holds of.
pub(super) const TYPE_TESTS: [&str; 4] = ["pair?", "null?", "vector?", "hash-table?"];

pub(super) struct Plan {
    pub(super) operations: IndexVec<Value, Operation>,
    pub(super) steps: Vec<Step>,
    pub(super) labels: IndexVec<Label, usize>,
    values: Map<Operation, Value>,
    /// The variables of the current clause.
    variables: Map<Symbol, Value>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Operation {
    /// The subject, or a variable of a pattern.
    Given,
    False,
    /// Calls a procedure of the library.
    Standard(&'static str, Vec<Value>),
    Call(Variable, Vec<Value>),
    Element(Value, usize),
    Field(Value, RecordId, u32),
    IsRecord(Value, RecordId),
    HasLength(Value, usize),
    /// Compares with the atom that has this index, and says whether it equals no other atom.
    Equals(Value, usize, bool),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Step {
    BeginClause,
    Compute(Value),
    /// Gives a variable a value.
    Bind(Value, Value),
    /// Goes to the label if the operation yields false.
    Test(Value, Label),
    Jump(Label),
    /// The operation gives the result.
    Finish(Value),
}

impl Operation {
    pub(super) fn operands(&self) -> &[Value] {
        match self {
            Operation::Given | Operation::False => &[],
            Operation::Standard(_, values) | Operation::Call(_, values) => values,
            Operation::Element(value, _)
            | Operation::Field(value, ..)
            | Operation::IsRecord(value, _)
            | Operation::HasLength(value, _)
            | Operation::Equals(value, ..) => core::slice::from_ref(value),
        }
    }

    /// The value that it tests, if no two such tests can hold of one value.
    pub(super) fn classifies(&self) -> Option<Value> {
        match *self {
            Operation::Standard(name, ref values) if TYPE_TESTS.contains(&name) => Some(values[0]),
            Operation::IsRecord(value, _)
            | Operation::HasLength(value, _)
            | Operation::Equals(value, _, true) => Some(value),
            _ => None,
        }
    }
}

impl Default for Plan {
    fn default() -> Plan {
        let (steps, labels, values, variables) = Default::default();
        Plan { operations: index_vec![Operation::Given], steps, labels, values, variables }
    }
}

impl Plan {
    /// Gives the label to place after the clause.
    pub(super) fn begin_clause(&mut self) -> Label {
        self.variables = Map::default();
        self.steps.push(Step::BeginClause);
        self.label()
    }

    pub(super) fn label(&mut self) -> Label {
        self.labels.push(0)
    }

    pub(super) fn place(&mut self, label: Label) {
        self.labels[label] = self.steps.len();
    }

    pub(super) fn variable(&mut self, name: Symbol) -> Value {
        *self.variables.entry(name).or_insert_with(|| self.operations.push(Operation::Given))
    }

    pub(super) fn compute(&mut self, operation: Operation) -> Value {
        let value = self.value(operation);
        self.steps.push(Step::Compute(value));
        value
    }

    pub(super) fn test(&mut self, operation: Operation, otherwise: Label) {
        let value = self.value(operation);
        self.steps.push(Step::Test(value, otherwise));
    }

    pub(super) fn finish(&mut self, operation: Operation) {
        let value = self.value(operation);
        self.steps.push(Step::Finish(value));
    }

    fn value(&mut self, operation: Operation) -> Value {
        *self.values.entry(operation).or_insert_with_key(|it| self.operations.push(it.clone()))
    }

    /// All that tells it from another plan, which the names of its variables do not.
    fn identity(&self) -> impl Eq + Hash {
        (&self.operations, &self.steps, &self.labels)
    }
}

impl PartialEq for Plan {
    fn eq(&self, other: &Plan) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Plan {}

impl Hash for Plan {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}
