//! The cases of a call that has [absorbed](super::needs) a product: a reduction by a modulus, or a
//! shift to the right. The product has two words at most, and is never made as a number.

use super::calls::{FIXNUM_BITS, Number, NumericCall, WORD_BITS};
use super::expansion::Expansion;
use super::needs::Term;
use super::words::Word;
use crate::optimize::types::Kinds;
use crate::{Arithmetic, Callee, Condition, Kind, Numeric, Operand, Operation, Unsigned};

/// The product of two residues is a fixnum if the modulus has no more bits than this.
const SMALL_BITS: u32 = FIXNUM_BITS / 2;

impl Expansion<'_> {
    /// Adds the cases of `call`, whose first operand is `term`. Gives that operand as the general
    /// routines make it, and says whether the likely result may be a bignum.
    pub(super) fn absorb(
        &mut self,
        calls: &[NumericCall],
        call: &NumericCall,
        term: &Term,
    ) -> (Operand, bool) {
        let (second, dropped) = (call.numbers[1], call.places_dropped());
        let is_signed = |number: Number| number.constant.is_some() && number.bits().is_none();
        let has_words = !term.has(&is_signed);
        let is_wide =
            term.has(&|number| self.is_wide(number)) || (dropped.is_none() && self.is_wide(second));
        let has_fixnums = !(has_words && is_wide);
        let is_product =
            matches!(term, Term::Made(root, _) if calls[*root].numeric == Numeric::Multiply);
        // Where the product is likely to overflow a fixnum, a test for that would be mispredicted.
        let is_large = match dropped {
            Some(places) => places > SMALL_BITS,
            None => is_product && second.bits().is_none_or(|bits| bits > SMALL_BITS),
        };
        let mut order = [(false, has_fixnums), (true, has_words)];
        order.rotate_left(is_large.into());
        let mut cases = order.into_iter().filter(|&(_, is_wanted)| is_wanted).peekable();
        let mut is_boxed = false;
        while let Some((on_words, _)) = cases.next() {
            self.case(cases.peek().is_none(), |this| {
                if !on_words {
                    let operands =
                        [this.fixnum_of(calls, term), this.of_kind(second, Kind::Fixnum)];
                    return this.combine_fixnums(call, operands, false);
                }
                let word = match dropped {
                    Some(places) => this.upper_part(term, places, is_wide),
                    None => this.reduction(calls, term, second),
                };
                let result;
                (result, is_boxed) = this.integer(word);
                result
            });
        }
        (self.whole(calls, term), is_boxed)
    }

    /// All that is left of an absorbed call: the general routine still refuses what is no number.
    pub(super) fn check_integers(&mut self, call: &NumericCall) {
        for number in call.numbers.into_iter().filter(|it| !it.values.is(Kinds::INTEGERS)) {
            let operand = [self.import(number.operand)];
            let [checked, other] = [(); 2].map(|()| self.builder.block());
            self.builder.branch(Condition::Is(Kind::Fixnum), &operand, [checked, other]);
            self.builder.enter(other);
            self.builder.branch(Condition::Is(Kind::Bignum), &operand, [checked, self.general]);
            self.builder.enter(checked);
        }
    }

    fn whole(&mut self, calls: &[NumericCall], term: &Term) -> Operand {
        match term {
            Term::Given(number) => self.import(number.operand),
            Term::Made(index, parts) => {
                let numbers = parts.each_ref().map(|part| self.whole(calls, part));
                let arguments = self.arguments(&calls[*index], numbers);
                self.tagged(
                    Operation::Call(Callee::Function(calls[*index].site.callee)),
                    &arguments,
                )
            }
        }
    }

    fn fixnum_of(&mut self, calls: &[NumericCall], term: &Term) -> Operand {
        match term {
            Term::Given(number) => self.of_kind(*number, Kind::Fixnum),
            Term::Made(index, parts) => {
                let operands = parts.each_ref().map(|part| self.fixnum_of(calls, part));
                self.combine_fixnums(&calls[*index], operands, false)
            }
        }
    }

    /// A product without its lowest `places`. That has to be a fixnum unless it `is_wide`.
    fn upper_part(&mut self, product: &Term, places: u32, is_wide: bool) -> Word {
        let Term::Made(_, parts) = product else { unreachable!("a product is made") };
        let [Term::Given(a), Term::Given(b)] = **parts else {
            unreachable!("its factors are given")
        };
        let [a, b] = [a, b].map(|factor| self.word(factor, false));
        let bits = (a.bits + b.bits).saturating_sub(places);
        let lower = self.on_words(Arithmetic::Multiply, a, b);
        let upper = self.unsigned(Unsigned::MultiplyHigh, [a, b]);
        let part = if a.bits + b.bits <= WORD_BITS {
            self.shift_down(lower, places)
        } else if places >= WORD_BITS {
            self.shift_down(upper, places - WORD_BITS)
        } else {
            self.require(
                Condition::Below,
                &[upper.operand, Word::constant(1 << places).operand],
                true,
            );
            let gap = Word::constant((WORD_BITS - places).into());
            let (upper, lower) =
                (self.on_words(Arithmetic::ShiftLeft, upper, gap), self.shift_down(lower, places));
            self.on_words(Arithmetic::Or, upper, lower)
        };
        if is_wide || bits <= FIXNUM_BITS {
            return part.within(bits);
        }
        self.require(
            Condition::Below,
            &[part.operand, Word::constant(1 << FIXNUM_BITS).operand],
            true,
        );
        part.within(FIXNUM_BITS)
    }

    fn reduction(&mut self, calls: &[NumericCall], term: &Term, modulus: Number) -> Word {
        let modulus = self.word(modulus, false);
        self.require(Condition::Equal, &[modulus.operand, Word::constant(0).operand], false);
        self.residue(calls, term, modulus).within(modulus.bits)
    }

    /// The word below `modulus` that is congruent to `term`.
    fn residue(&mut self, calls: &[NumericCall], term: &Term, modulus: Word) -> Word {
        use Arithmetic::{Add, Subtract};
        let (numeric, [a, b]) = match term {
            Term::Made(index, parts) => (calls[*index].numeric, &**parts),
            Term::Given(number) => {
                let word = self.word(*number, false);
                return self.reduced(word, modulus);
            }
        };
        if numeric == Numeric::Multiply {
            let factors = [a, b].map(|factor| match factor {
                Term::Given(number) => self.word(*number, false),
                made => self.residue(calls, made, modulus).within(modulus.bits),
            });
            return self.product_residue(factors, modulus);
        }
        // A sum is the difference with a complement, which cannot carry.
        let [a, b] = [a, b].map(|part| self.residue(calls, part, modulus));
        let b = if numeric == Numeric::Add { self.on_words(Subtract, modulus, b) } else { b };
        let difference = self.on_words(Subtract, a, b);
        let raised = self.on_words(Add, difference, modulus);
        self.if_below([a, b, raised, difference])
    }

    fn reduced(&mut self, word: Word, modulus: Word) -> Word {
        self.either_word((Condition::Below, [word, modulus]), |this, is_below| match is_below {
            true => word,
            false => this.divide_words(word, modulus)[1],
        })
    }

    /// Where the product is likely to be one word, a constant modulus needs no division.
    fn product_residue(&mut self, [a, b]: [Word; 2], modulus: Word) -> Word {
        let short = |this: &mut Self| {
            let product = this.on_words(Arithmetic::Multiply, a, b);
            this.divide_words(product, modulus)[1]
        };
        let long = |this: &mut Self| {
            let [a, b] = if b.value().is_some() { [b, a] } else { [a, b] };
            let a = this.reduced(a, modulus);
            this.unsigned(Unsigned::ProductRemainder, [a, b, modulus])
        };
        if a.bits + b.bits <= WORD_BITS {
            return short(self);
        }
        if modulus.value().is_none() || modulus.bits > WORD_BITS / 2 {
            return long(self);
        }
        let question =
            (Condition::Equal, [self.unsigned(Unsigned::MultiplyHigh, [a, b]), Word::constant(0)]);
        self.either_word(question, |this, is_short| if is_short { short(this) } else { long(this) })
    }
}
