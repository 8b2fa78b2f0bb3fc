//! Finds the results of generic arithmetic of which only the low bits are used.
//!
//! Hashes and generators multiply or shift, and then mask. The low bits of a sum, a product, a left
//! shift or a bitwise operation depend only on those of its operands. So where the mask is a
//! fixnum, all that leads only to it may wrap around as fixnums do, and needs no bignum.

use crate::analysis::use_counts;
use crate::edit::CallSite;
use crate::hash::Set;
use crate::optimize::types::{Kinds, Type};
use crate::{Function, Numeric, Operand, Value};

/// A call of a routine of generic arithmetic, and the types of its two numbers.
pub(super) struct NumericCall {
    pub site: CallSite,
    pub numeric: Numeric,
    pub types: [Type; 2],
}

impl NumericCall {
    /// A tail call has none.
    pub(super) fn result(&self, function: &Function) -> Option<Value> {
        function.blocks[self.site.block].instructions.get(self.site.index)?.result
    }

    /// Whether the high bits of operand `index` do not matter, given whether those of the result
    /// do not. A sum or a product passes that on only if it is known to be of integers.
    fn drops_high_bits(&self, operands: &[Operand], index: usize, is_masked: bool) -> bool {
        let natural = operands[1 - index].integer().and_then(|n| u64::try_from(n).ok());
        match self.numeric {
            Numeric::And => is_masked || natural.is_some(),
            Numeric::Or | Numeric::ExclusiveOr => is_masked,
            Numeric::Modulo => index == 0 && natural.is_some_and(u64::is_power_of_two),
            Numeric::Shift => is_masked && index == 0 && natural.is_some(),
            Numeric::Add | Numeric::Subtract | Numeric::Multiply => {
                is_masked && self.types[1 - index].is(Kinds::INTEGERS)
            }
            _ => false,
        }
    }
}

/// The values whose every use is one of `calls` that drops its high bits. The calls go down the
/// dominator tree, and backwards within a block.
pub(super) fn masked_results(function: &Function, calls: &[NumericCall]) -> Set<Value> {
    let mut masked = Set::default();
    if !calls.iter().any(|call| matches!(call.numeric, Numeric::And | Numeric::Modulo)) {
        return masked;
    }
    let mut whole_uses = use_counts(function);
    for call in calls.chunk_by(|a, b| a.site.block == b.site.block).rev().flatten() {
        let is_masked = call.result(function).is_some_and(|result| masked.contains(&result));
        let operands = call.site.arguments(function);
        for index in (0..2).filter(|&index| call.drops_high_bits(operands, index, is_masked)) {
            if let Operand::Value(value) = operands[index] {
                whole_uses[value] -= 1;
                masked.extend((whole_uses[value] == 0).then_some(value));
            }
        }
    }
    masked
}
