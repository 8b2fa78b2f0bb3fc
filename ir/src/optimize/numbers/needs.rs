//! Finds the results of generic arithmetic that are never needed whole, and so need no bignum.
//!
//! Hashes and generators multiply or shift, and then mask. The low bits of a sum, a product, a left
//! shift or a bitwise operation depend only on those of its operands. So all that leads only to a
//! mask may wrap around, as fixnums do or as words do.
//!
//! A product may instead be reduced by a modulus, or shifted down. The call that does so *absorbs*
//! it: it works from the factors, and the call that made the product has only to check them.

use super::calls::{Number, NumericCall, WORD_BITS};
use crate::analysis::use_counts;
use crate::hash::Map;
use crate::optimize::types::Kinds;
use crate::{Function, Numeric, Operand, Value};

/// How far below a reduction sums and products are absorbed.
const DEEPEST: usize = 3;

/// What the rest of a function needs of a call's result.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Need {
    Whole,
    /// Only so many of its low bits, which a word can hold.
    Low(u32),
    /// Nothing, since it is absorbed.
    Nothing,
}

/// A number as the call that absorbs it sees it.
pub(super) enum Term {
    Given(Number),
    /// The call with this index, and its operands.
    Made(usize, Box<[Term; 2]>),
}

/// What is to become of one call.
pub(super) struct Plan {
    pub need: Need,
    /// Its first operand, if it absorbs that.
    pub absorbed: Option<Term>,
}

/// What the calls that have been seen need of one value.
#[derive(Clone, Copy, Default)]
struct Uses {
    count: u32,
    bits: u32,
    is_absorbed: bool,
}

/// A plan for each of `calls`.
pub(super) fn plan(function: &Function, calls: &[NumericCall]) -> Vec<Plan> {
    let mut plans: Vec<_> =
        calls.iter().map(|_| Plan { need: Need::Whole, absorbed: None }).collect();
    let narrows = |call: &NumericCall| {
        matches!(call.numeric, Numeric::And | Numeric::Modulo | Numeric::Remainder)
            || call.places_dropped().is_some()
    };
    if !calls.iter().any(narrows) {
        return plans;
    }
    let counts = use_counts(function);
    let makers = calls.iter().zip(0..).filter_map(|(call, index)| Some((call.result?, index)));
    let survey = Survey { calls, makers: makers.collect(), counts: &counts.raw };
    let mut partial: Map<Value, Uses> = Map::default();
    for (call, plan) in calls.iter().zip(&mut plans).rev() {
        let uses =
            call.result.and_then(|it| partial.get(&it).filter(|uses| uses.count == counts[it]));
        let Uses { bits, is_absorbed, .. } = uses.copied().unwrap_or_default();
        plan.need = match uses {
            None => Need::Whole,
            Some(_) if is_absorbed && bits == 0 => Need::Nothing,
            Some(_) => Need::Low(bits),
        };
        let mut note = |operand: Operand, bits: u32, is_absorbed: bool| {
            let Some(value) = operand.value() else { return };
            let uses = partial.entry(value).or_default();
            uses.count += 1;
            (uses.bits, uses.is_absorbed) = (uses.bits.max(bits), uses.is_absorbed || is_absorbed);
        };
        // Whatever absorbs this call takes its operands whole.
        if is_absorbed {
            continue;
        }
        let wanted = [0, 1].map(|index| bits_wanted(call, index, plan.need));
        for (number, bits) in call.numbers.iter().zip(wanted) {
            bits.inspect(|&bits| note(number.operand, bits, false));
        }
        plan.absorbed = wanted[0].is_none().then(|| survey.absorbed_by(call)).flatten();
        if let Some(term) = &plan.absorbed {
            term.each_call(&mut |index| _ = calls[index].result.map(|it| note(it.into(), 0, true)));
        }
    }
    // A product that is made whole anyway is not worth making again.
    let is_whole: Vec<bool> = plans.iter().map(|plan| plan.need == Need::Whole).collect();
    for plan in &mut plans {
        plan.absorbed.take_if(|term| matches!(term, Term::Made(root, _) if is_whole[*root]));
    }
    plans
}

/// How many low bits of operand `index` decide what is needed of `call`, if a word holds them.
///
/// What divides a natural number asks for a whole word, because a fixnum that wraps may turn
/// negative. A sum or a product passes its need on only if it is known to be of integers.
fn bits_wanted(call: &NumericCall, index: usize, need: Need) -> Option<u32> {
    let (own, other) = (call.numbers[index], call.numbers[1 - index]);
    let needed = if let Need::Low(bits) = need { Some(bits) } else { None };
    let bits = match call.numeric {
        Numeric::And if index == mask_of(call) => needed,
        Numeric::And => needed.into_iter().chain(other.bits()).min(),
        Numeric::Or | Numeric::ExclusiveOr => needed,
        _ if call.is_ring_operation() => needed.filter(|_| other.values.is(Kinds::INTEGERS)),
        _ if index == 1 => None,
        Numeric::Modulo => other.logarithm(),
        Numeric::Remainder if own.is_natural() => other.logarithm().map(|it| it.max(WORD_BITS)),
        Numeric::Shift if other.is_natural() => needed,
        Numeric::Shift => needed?.checked_add(call.places_dropped()?),
        Numeric::Quotient if own.is_natural() => {
            Some((needed? + call.places_dropped()?).max(WORD_BITS))
        }
        _ => None,
    };
    bits.filter(|&bits| bits <= WORD_BITS)
}

/// Which operand of a conjunction is the mask for the other: the one that is known to be shorter.
pub(super) fn mask_of(call: &NumericCall) -> usize {
    let size = |it: Number| (it.bits().unwrap_or(u32::MAX), it.constant.is_none(), !it.is_wide);
    usize::from(size(call.numbers[1]) <= size(call.numbers[0]))
}

struct Survey<'a> {
    calls: &'a [NumericCall],
    /// The index of the call that makes each value.
    makers: Map<Value, usize>,
    /// How many uses each value has.
    counts: &'a [u32],
}

impl Survey<'_> {
    fn absorbed_by(&self, call: &NumericCall) -> Option<Term> {
        let [first, second] = call.numbers;
        let term = match call.numeric {
            _ if !call.is_on_integers() => return None,
            Numeric::Modulo | Numeric::Remainder => {
                let modulus = second.constant.map_or(Ok(u64::MAX), u64::try_from).ok()?;
                (modulus > 1).then(|| self.term(first, call.numeric, DEEPEST))?
            }
            _ if (1..2 * WORD_BITS).contains(&call.places_dropped()?) => {
                let index = self.maker(first)?;
                Term::Made(index, Box::new(self.calls[index].numbers.map(Term::Given)))
            }
            _ => return None,
        };
        let mut has_product = false;
        term.each_call(&mut |index| has_product |= self.calls[index].numeric == Numeric::Multiply);
        has_product.then_some(term)
    }

    /// The sum, difference or product that makes `number`.
    fn maker(&self, number: Number) -> Option<usize> {
        let index = *self.makers.get(&number.operand.value()?)?;
        (self.calls[index].is_ring_operation() && self.calls[index].is_on_integers())
            .then_some(index)
    }

    /// A remainder has the sign of its dividend, which the residues of a difference do not tell.
    fn term(&self, number: Number, reduction: Numeric, depth: usize) -> Term {
        let is_absorbed = |&index: &usize| {
            depth > 0
                && number.operand.value().is_some_and(|value| self.counts[value.index()] == 1)
                && (reduction, self.calls[index].numeric) != (Numeric::Remainder, Numeric::Subtract)
        };
        let Some(index) = self.maker(number).filter(is_absorbed) else {
            return Term::Given(number);
        };
        let parts = self.calls[index].numbers.map(|part| self.term(part, reduction, depth - 1));
        Term::Made(index, Box::new(parts))
    }
}

impl Term {
    fn each_call(&self, visit: &mut impl FnMut(usize)) {
        if let Term::Made(index, parts) = self {
            visit(*index);
            parts.iter().for_each(|part| part.each_call(visit));
        }
    }

    /// Whether `test` holds of any number that it is made from.
    pub(super) fn has(&self, test: &impl Fn(Number) -> bool) -> bool {
        match self {
            Term::Given(number) => test(*number),
            Term::Made(_, parts) => parts.iter().any(|part| part.has(test)),
        }
    }
}
