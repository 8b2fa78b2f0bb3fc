//! The calls of generic arithmetic in a function, and what is known of their operands.

use exprsc_runtime::layout::FIXNUM_MAX;

use crate::analysis::Structure;
use crate::edit::CallSite;
use crate::optimize::Context;
use crate::optimize::types::{Extent, Kinds, Scope, Type};
use crate::{Function, Numeric, Operand, Operands, Value};

/// How many bits the greatest fixnum has.
pub(super) const FIXNUM_BITS: u32 = FIXNUM_MAX.count_ones();
/// How many a word has.
pub(super) const WORD_BITS: u32 = u64::BITS;

/// A call of a routine of generic arithmetic.
pub(super) struct NumericCall {
    pub site: CallSite,
    pub numeric: Numeric,
    pub numbers: [Number; 2],
    /// The arguments after those, which serve only to report a failure.
    pub others: Operands,
    /// A tail call has none.
    pub result: Option<Value>,
}

/// An operand of generic arithmetic.
#[derive(Clone, Copy)]
pub(super) struct Number {
    pub operand: Operand,
    pub values: Type,
    /// Its only value, if that is an integer.
    pub constant: Option<i128>,
    /// Whether it is likely to be an unsigned word that outgrows a fixnum.
    pub is_wide: bool,
}

/// The calls in hot blocks, each after those that give it operands.
pub(super) fn numeric_calls(
    context: &Context,
    function: &Function,
    structure: &Structure,
    mut scope: Scope,
) -> Vec<NumericCall> {
    let mut calls = Vec::new();
    for &block in structure.dominators.preorder() {
        if !scope.enter(block) || structure.cold[block] {
            continue;
        }
        for site in CallSite::direct_in(function, block).into_iter().rev() {
            let Some(numeric) = context.numerics[site.callee] else { continue };
            let (numbers, others) = site.arguments(function).split_at(2);
            let numbers = [numbers[0], numbers[1]].map(|operand| {
                let values = scope.of(operand);
                let constant = context.only_integer(values);
                Number { operand, values, constant, is_wide: values.is_wide() }
            });
            let result = function.blocks[block].instructions.get(site.index);
            let result = result.and_then(|call| call.result);
            calls.push(NumericCall { site, numeric, numbers, others: others.into(), result });
        }
    }
    calls
}

impl NumericCall {
    /// Whether the low bits of its result depend only on those of its two operands.
    pub(super) fn is_ring_operation(&self) -> bool {
        matches!(self.numeric, Numeric::Add | Numeric::Subtract | Numeric::Multiply)
    }

    /// Whether integers are what it is likely to get.
    pub(super) fn is_on_integers(&self) -> bool {
        let is_integer =
            |it: &Number| it.values.may_be(Kinds::INTEGERS) && !it.values.is_floating();
        self.numbers.iter().all(is_integer)
    }

    /// By how many places it moves a natural number to the right, if that is all that it does.
    pub(super) fn places_dropped(&self) -> Option<u32> {
        match self.numeric {
            Numeric::Shift => u32::try_from(self.numbers[1].constant?.checked_neg()?).ok(),
            Numeric::Quotient => self.numbers[1].logarithm(),
            _ => None,
        }
    }
}

impl Number {
    pub(super) fn is_natural(self) -> bool {
        self.values.is(Kinds::INTEGERS) && self.values.extent() <= Extent::Natural
    }

    /// The most bits that it has, if it is sure to fit an unsigned word.
    pub(super) fn bits(self) -> Option<u32> {
        if let Some(constant) = self.constant {
            return u64::try_from(constant).ok().map(|it| WORD_BITS - it.leading_zeros());
        }
        match self.values.extent() {
            _ if !self.is_natural() => None,
            Extent::Half => Some(WORD_BITS / 2),
            _ if self.values.is(Kinds::FIXNUM) => Some(FIXNUM_BITS),
            extent => (extent == Extent::Word).then_some(WORD_BITS),
        }
    }

    /// Its exponent, if it is a constant power of two.
    pub(super) fn logarithm(self) -> Option<u32> {
        self.constant.filter(|&n| n > 0 && n.count_ones() == 1).map(i128::trailing_zeros)
    }
}
