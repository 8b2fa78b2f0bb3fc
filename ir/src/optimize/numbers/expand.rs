//! Puts the likely cases of generic arithmetic in line, ahead of the call to the general routine.
//!
//! The operands' types, and what is needed of the result, choose the cases: unsigned words, or
//! fixnums, flonums or both. Where they leave no doubt, the tests fold away and the call with them.

use super::calls::{FIXNUM_BITS, NumericCall, numeric_calls};
use super::expansion::{Expansion, fixnum};
use super::needs::{Need, Plan, plan};
use super::rotations::rotation;
use crate::analysis::Structure;
use crate::edit::splice;
use crate::hash::{Map, Set};
use crate::optimize::Context;
use crate::optimize::types::{Kinds, Scope};
use crate::{BlockId, Function, Numeric, Operands, Value};

/// A larger function is made by a program and, as a rule, runs once, with no loop inlined into it.
const LARGEST_FUNCTION: usize = 20_000;

/// For the first block of each expansion, the cold block in it that calls the general routine.
pub(crate) type Fallbacks = Map<BlockId, BlockId>;

/// Expands the calls in hot blocks, if there are any. Blocks are left out of order.
pub(crate) fn expand_arithmetic(
    context: &Context,
    function: &mut Function,
    structure: &Structure,
    scope: Scope,
) -> Option<Fallbacks> {
    if function.size() > LARGEST_FUNCTION {
        return None;
    }
    let calls = numeric_calls(context, function, structure, scope);
    let mut wide = Set::default();
    let expand = |(index, plan): (usize, Plan)| {
        Some((calls[index].site, expansion(&calls[..=index], plan, &mut wide)?))
    };
    let expansions: Vec<_> =
        plan(function, &calls).into_iter().enumerate().filter_map(expand).collect();
    let mut fallbacks = Fallbacks::default();
    // Splicing a call leaves those before it in place.
    for (site, (body, arguments)) in expansions.iter().rev() {
        site.pass(function, arguments.clone());
        let first = splice(function, *site, body);
        let general = body.blocks.position(|block| block.cold);
        fallbacks.extend(general.map(|general| (first, first + general.index())));
    }
    (!expansions.is_empty()).then_some(fallbacks)
}

/// A function that does what the last of `calls` does, and its arguments, if some case is worth
/// having in line. The result joins `wide` if it is made from a word.
fn expansion(
    calls: &[NumericCall],
    Plan { need, absorbed }: Plan,
    wide: &mut Set<Value>,
) -> Option<(Function, Operands)> {
    let (call, earlier) = calls.split_last()?;
    let mut expansion = Expansion::new(wide);
    let (mut first, mut is_wide) = (None, false);
    if let Some(term) = absorbed {
        let whole;
        (whole, is_wide) = expansion.absorb(calls, call, &term);
        first = Some(whole);
    } else if need == Need::Nothing {
        expansion.case(true, |this| {
            this.check_integers(call);
            fixnum(0)
        });
    } else if let Some((number, places)) = rotation(earlier, call, need) {
        expansion.case(true, |this| this.rotate(number, places));
    } else if expansion.suits_words(call, need) {
        expansion.case(true, |this| {
            let result;
            (result, is_wide) = this.word_case(call, need);
            result
        });
    } else {
        let [fixnums, floats] = likely_cases(call);
        let wraps = matches!(need, Need::Low(..=FIXNUM_BITS));
        if fixnums {
            expansion.case(!floats, |this| this.fixnum_case(call, wraps));
        }
        if floats {
            expansion.case(true, |this| this.float_case(call));
        } else if !fixnums {
            return None;
        }
    }
    let first = first.unwrap_or_else(|| expansion.import(call.numbers[0].operand));
    let expanded = expansion.finish(call, first);
    wide.extend(call.result.filter(|_| is_wide));
    Some(expanded)
}

/// Whether the case of fixnums is worth having, and whether that of floats is.
fn likely_cases(call: &NumericCall) -> [bool; 2] {
    use Numeric::{Divide, Modulo, Power, Quotient, Remainder};
    let (numeric, types) = (call.numeric, call.numbers.map(|number| number.values));
    let may_be = |kinds| types.map(|operand| operand.may_be(kinds));
    let only_floats = types.iter().any(|operand| operand.is_floating() && !operand.is_counting())
        || may_be(Kinds::FIXNUM) != [true; 2];
    // Where either kind is likely, an exact constant is taken as a sign of which is meant.
    let has_constant = types.iter().any(|operand| operand.integer().is_some());
    let floats = may_be(Kinds::FLONUM) != [false; 2]
        && (only_floats
            || numeric == Divide
            || (!has_constant && types.iter().any(|operand| operand.is_floating())))
        && !matches!(numeric, Quotient | Remainder | Modulo | Power)
        && !numeric.is_bitwise();
    let fixnums = may_be(Kinds::FIXNUM) == [true; 2]
        && !(floats && only_floats)
        && numeric != Divide
        && (numeric != Power || call.numbers[0].constant == Some(2));
    [fixnums, floats]
}
