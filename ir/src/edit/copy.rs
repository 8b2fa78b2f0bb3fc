//! Copies blocks within a function, and then restores SSA form.

use super::Variables;
use crate::hash::Map;
use crate::{BlockId, Function, Operand, Value};

/// Copies that have been made. Until [`Copies::finish`], a use outside the block that defines a
/// value names the original, and stands for whichever of its definitions ran last.
#[derive(Default)]
pub(crate) struct Copies {
    /// The block that defines each value that has been copied.
    homes: Map<Value, BlockId>,
    /// Each such value, a block that holds a copy of it, and that copy.
    definitions: Vec<(Value, BlockId, Value)>,
}

impl Copies {
    /// Adds a copy of `original` with the same successors. No edge leads to it yet.
    pub(crate) fn block(&mut self, function: &mut Function, original: BlockId) -> BlockId {
        let id = function.blocks.next_idx();
        let mut copy = function.blocks[original].clone();
        let mut renamed: Map<Value, Value> = Map::default();
        copy.change_definitions(|value| {
            let fresh = function.values.push(function.values[*value]);
            function.names.copy(*value, fresh);
            renamed.insert(*value, fresh);
            self.homes.insert(*value, original);
            self.definitions.push((*value, id, fresh));
            *value = fresh;
        });
        copy.change_uses(|operand| {
            if let Some(&fresh) = operand.value().and_then(|value| renamed.get(&value)) {
                *operand = fresh.into();
            }
        });
        function.blocks.push(copy)
    }

    /// Points every use at the definition that reaches it, now that the edges are final.
    pub(crate) fn finish(self, function: &mut Function) {
        let mut variables = Variables::new(function);
        for &(value, block, copy) in &self.definitions {
            variables.define(value, self.homes[&value], value.into());
            variables.define(value, block, copy.into());
        }
        for block in function.blocks.indices() {
            let is_stale = |operand: Operand| {
                operand
                    .value()
                    .filter(|value| self.homes.get(value).is_some_and(|&home| home != block))
            };
            let stale: Vec<Value> = function.blocks[block].uses().filter_map(is_stale).collect();
            let reaching: Map<Value, Operand> = stale
                .into_iter()
                .map(|value| (value, variables.incoming(function, value, block)))
                .collect();
            function.blocks[block].change_uses(|operand| {
                *operand = is_stale(*operand).map_or(*operand, |value| reaching[&value]);
            });
        }
        variables.finish(function);
    }
}
