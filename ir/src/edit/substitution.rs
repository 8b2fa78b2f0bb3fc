//! Replaces values by other operands, throughout a function at once.

use index_vec::{IndexVec, index_vec};

use crate::{Alias, Function, Operand, Value};

/// Replacements that are yet to be made. One may lead to another, but never in a circle.
pub(crate) struct Substitution {
    replacements: IndexVec<Value, Option<Operand>>,
    empty: bool,
}

impl Substitution {
    pub(crate) fn new(function: &Function) -> Substitution {
        Substitution { replacements: index_vec![None; function.values.len()], empty: true }
    }

    pub(crate) fn insert(&mut self, value: Value, replacement: Operand) {
        self.replacements[value] = Some(self.resolve(replacement));
        self.empty = false;
    }

    pub(crate) fn replaces(&self, value: Value) -> bool {
        self.replacements[value].is_some()
    }

    pub(crate) fn resolve(&self, mut operand: Operand) -> Operand {
        while let Some(&Some(next)) = operand.value().and_then(|value| self.replacements.get(value))
        {
            operand = next;
        }
        operand
    }

    /// Rewrites every use, and says whether there was anything to replace.
    pub(crate) fn apply(&self, function: &mut Function) -> bool {
        if !self.empty {
            for block in &mut function.blocks {
                block.change_uses(|operand| *operand = self.resolve(*operand));
            }
        }
        if !self.empty && !function.names.is_empty() {
            for value in self.replacements.indices().filter(|&value| self.replaces(value)) {
                function.names.replace(value, self.resolve(value.into()));
            }
            function.names.change_aliases(|value| match self.resolve(value.into()) {
                Operand::Value(value) => Alias::Value(value),
                Operand::Constant(constant) => Alias::Constant(constant),
            });
        }
        !self.empty
    }
}
