//! Puts the likely cases of generic arithmetic in line, ahead of the call to the general routine.
//!
//! The operands' types choose the cases: fixnums, flonums, or both. Where they leave no doubt, the
//! tests fold away and the call with them. A fixnum that meets a flonum is converted.

use super::masks::{NumericCall, masked_results};
use crate::analysis::Structure;
use crate::edit::{CallSite, splice};
use crate::hash::Map;
use crate::optimize::Context;
use crate::optimize::types::{Kinds, Scope, Type};
use crate::{
    Arithmetic, BlockId, Builder, Callee, Condition, Constant, Conversion, Field, FloatArithmetic,
    FloatOrder, Function, Kind, Numeric, Operand, Operation, Representation, Shape, Span,
    Terminator,
};

/// A larger function is made by a program and, as a rule, runs once. Its loops are not inlined into it.
const LARGEST_FUNCTION: usize = 20_000;
/// The greatest count that a shift of a fixnum takes.
const LONGEST_SHIFT: i64 = 60;

/// For the first block of each expansion, the cold block in it that calls the general routine.
pub(crate) type Fallbacks = Map<BlockId, BlockId>;

/// Expands the calls in hot blocks, if there are any. Blocks are left out of order.
pub(crate) fn expand_arithmetic(
    context: &Context,
    function: &mut Function,
    structure: &Structure,
    mut scope: Scope,
) -> Option<Fallbacks> {
    if function.size() > LARGEST_FUNCTION {
        return None;
    }
    let mut calls: Vec<NumericCall> = Vec::new();
    for &block in structure.dominators.preorder() {
        if !scope.enter(block) || structure.cold[block] {
            continue;
        }
        for site in CallSite::direct_in(function, block) {
            let Some(numeric) = context.numerics[site.callee] else { continue };
            let arguments = site.arguments(function);
            let types = [scope.of(arguments[0]), scope.of(arguments[1])];
            calls.push(NumericCall { site, numeric, types });
        }
    }
    let masked = masked_results(function, &calls);
    let expand = |call: &NumericCall| {
        let wraps = call.result(function).is_some_and(|result| masked.contains(&result));
        Some((call.site, expansion(function, call, wraps)?))
    };
    let sites: Vec<(CallSite, Function)> = calls.iter().filter_map(expand).collect();
    let mut fallbacks = Fallbacks::default();
    for (site, body) in &sites {
        let first = splice(function, *site, body);
        fallbacks.extend(
            body.blocks
                .position(|block| block.cold)
                .map(|general| (first, first + general.index())),
        );
    }
    (!sites.is_empty()).then_some(fallbacks)
}

/// A function that does what `call` does, if some case is worth having in line.
fn expansion(function: &Function, call: &NumericCall, wraps: bool) -> Option<Function> {
    let &NumericCall { site, numeric, types } = call;
    let may_be = |kinds| types.map(|operand| operand.may_be(kinds));
    let only_floats = types.iter().any(|operand| operand.is_floating() && !operand.is_counting())
        || may_be(Kinds::FIXNUM) != [true; 2];
    // Where either kind is likely, an exact constant is taken as a sign of which is meant.
    let has_constant = types.iter().any(|operand| operand.integer().is_some());
    let floats = may_be(Kinds::FLONUM) != [false; 2]
        && (only_floats
            || numeric == Numeric::Divide
            || (!has_constant && types.iter().any(|operand| operand.is_floating())))
        && !matches!(numeric, Numeric::Quotient | Numeric::Remainder | Numeric::Modulo)
        && !numeric.is_bitwise();
    let fixnums = may_be(Kinds::FIXNUM) == [true; 2]
        && !(floats && only_floats)
        && numeric != Numeric::Divide;
    if !floats && !fixnums {
        return None;
    }

    let mut builder = Builder::new("".into(), Span::default(), Representation::Tagged);
    let arguments: Vec<Operand> = (0..site.arguments(function).len())
        .map(|_| builder.parameter(Function::ENTRY, Representation::Tagged).into())
        .collect();
    let general = builder.cold_block();
    let mut expansion = Expansion {
        builder,
        numeric,
        types,
        operands: [arguments[0], arguments[1]],
        general,
        wraps,
    };
    if fixnums {
        let otherwise = if floats { expansion.builder.block() } else { general };
        expansion.on_fixnums(otherwise);
        expansion.builder.enter(otherwise);
    }
    if floats {
        expansion.on_floats();
    }
    expansion.builder.enter(general);
    expansion
        .builder
        .terminate(Terminator::TailCall(Callee::Function(site.callee), arguments.into()));
    Some(expansion.builder.finish())
}

struct Expansion {
    builder: Builder,
    numeric: Numeric,
    types: [Type; 2],
    operands: [Operand; 2],
    general: BlockId,
    /// Whether only the low bits of the result are used, so that it may overflow.
    wraps: bool,
}

impl Expansion {
    /// Goes on if the condition's answer is `wanted`.
    fn require(
        &mut self,
        condition: Condition,
        operands: &[Operand],
        wanted: bool,
        otherwise: BlockId,
    ) {
        let next = self.builder.block();
        self.builder.branch(
            condition,
            operands,
            if wanted { [next, otherwise] } else { [otherwise, next] },
        );
        self.builder.enter(next);
    }

    fn require_kind(&mut self, index: usize, kind: Kind, otherwise: BlockId) {
        if !self.types[index].is(Kinds::of(kind)) {
            self.require(Condition::Is(kind), &[self.operands[index]], true, otherwise);
        }
    }

    fn tagged(&mut self, operation: Operation, operands: &[Operand]) -> Operand {
        self.builder.compute(Representation::Tagged, operation, operands.iter().copied())
    }

    fn answer(&mut self, condition: Condition, [a, b]: [Operand; 2], if_so: bool) -> Operand {
        self.tagged(
            Operation::Select(condition),
            &[a, b, Constant::Boolean(if_so).into(), Constant::Boolean(!if_so).into()],
        )
    }

    fn on_fixnums(&mut self, otherwise: BlockId) {
        (0..2).for_each(|index| self.require_kind(index, Kind::Fixnum, otherwise));
        let [a, b] = self.operands;
        let result = match self.numeric {
            Numeric::Add => self.exactly(Arithmetic::Add),
            Numeric::Subtract => self.exactly(Arithmetic::Subtract),
            Numeric::Multiply => self.exactly(Arithmetic::Multiply),
            Numeric::Quotient | Numeric::Divide => self.divide(Arithmetic::Quotient),
            Numeric::Remainder => self.divide(Arithmetic::Remainder),
            Numeric::Modulo => self.modulo(),
            Numeric::And => self.tagged(Operation::Arithmetic(Arithmetic::And), &[a, b]),
            Numeric::Or => self.tagged(Operation::Arithmetic(Arithmetic::Or), &[a, b]),
            Numeric::ExclusiveOr => {
                self.tagged(Operation::Arithmetic(Arithmetic::ExclusiveOr), &[a, b])
            }
            Numeric::Shift => self.shift(),
            Numeric::Equal => self.answer(Condition::Equal, [a, b], true),
            Numeric::Less => self.answer(Condition::Less, [a, b], true),
            Numeric::AtMost => self.answer(Condition::Less, [b, a], false),
        };
        self.builder.terminate(Terminator::Return(result));
    }

    fn exactly(&mut self, arithmetic: Arithmetic) -> Operand {
        if !self.wraps {
            self.require(Condition::Overflows(arithmetic), &{ self.operands }, false, self.general);
        }
        self.tagged(Operation::Arithmetic(arithmetic), &{ self.operands })
    }

    /// A positive divisor rules out both division by zero and the one quotient that overflows.
    fn divide(&mut self, arithmetic: Arithmetic) -> Operand {
        self.require(
            Condition::Less,
            &[Constant::Fixnum(0).into(), self.operands[1]],
            true,
            self.general,
        );
        self.tagged(Operation::Arithmetic(arithmetic), &{ self.operands })
    }

    fn modulo(&mut self) -> Operand {
        let [a, b] = self.operands;
        if let Some(divisor) =
            self.types[1].integer().filter(|&divisor| divisor > 0 && divisor.count_ones() == 1)
        {
            return self.tagged(
                Operation::Arithmetic(Arithmetic::And),
                &[a, Constant::Fixnum(divisor - 1).into()],
            );
        }
        let remainder = self.divide(Arithmetic::Remainder);
        let raised = self.tagged(Operation::Arithmetic(Arithmetic::Add), &[remainder, b]);
        self.tagged(
            Operation::Select(Condition::Less),
            &[remainder, Constant::Fixnum(0).into(), raised, remainder],
        )
    }

    /// A constant count folds the direction away.
    fn shift(&mut self) -> Operand {
        use Arithmetic::{ShiftLeft, ShiftRight, Subtract};
        let [a, count] = self.operands;
        let [zero, most] = [0, LONGEST_SHIFT].map(|n| Operand::from(Constant::Fixnum(n)));
        let leftwards = self.builder.block();
        self.require(Condition::Less, &[count, zero], true, leftwards);
        let places = self.tagged(Operation::Arithmetic(Subtract), &[zero, count]);
        let places =
            self.tagged(Operation::Select(Condition::Below), &[places, most, places, most]);
        let halved = self.tagged(Operation::Arithmetic(ShiftRight), &[a, places]);
        self.builder.terminate(Terminator::Return(halved));

        self.builder.enter(leftwards);
        self.require(Condition::Less, &[most, count], false, self.general);
        let doubled = self.tagged(Operation::Arithmetic(ShiftLeft), &[a, count]);
        if !self.wraps {
            let back = self.tagged(Operation::Arithmetic(ShiftRight), &[doubled, count]);
            self.require(Condition::Equal, &[back, a], true, self.general);
        }
        doubled
    }

    fn on_floats(&mut self) {
        let floats = [self.float(0), self.float(1)];
        let result = match self.numeric {
            Numeric::Equal => self.answer(Condition::Float(FloatOrder::Equal), floats, true),
            Numeric::Less => self.answer(Condition::Float(FloatOrder::Less), floats, true),
            Numeric::AtMost => self.answer(Condition::Float(FloatOrder::AtMost), floats, true),
            Numeric::Add => self.flonum(FloatArithmetic::Add, floats),
            Numeric::Subtract => self.flonum(FloatArithmetic::Subtract, floats),
            Numeric::Multiply => self.flonum(FloatArithmetic::Multiply, floats),
            _ => self.flonum(FloatArithmetic::Divide, floats),
        };
        self.builder.terminate(Terminator::Return(result));
    }

    fn flonum(&mut self, arithmetic: FloatArithmetic, floats: [Operand; 2]) -> Operand {
        let float =
            self.builder.compute(Representation::Float, Operation::Float(arithmetic), floats);
        self.tagged(Operation::Allocate(Shape::Flonum), &[float])
    }

    /// Operand `index` as a float. A fixnum will do only if the other operand cannot be taken as
    /// one too, and for a comparison only if it is small enough to convert exactly.
    fn float(&mut self, index: usize) -> Operand {
        let (own, other, operand) =
            (self.types[index], self.types[1 - index], self.operands[index]);
        let compares = matches!(self.numeric, Numeric::Equal | Numeric::Less | Numeric::AtMost);
        let converts = own.may_be(Kinds::FIXNUM)
            && (!own.may_be(Kinds::FLONUM) || !other.may_be(Kinds::FIXNUM))
            && (!compares || own.integer().is_some());
        let joined = self.builder.block();
        let float = self.builder.parameter(joined, Representation::Float);
        let finish = |builder: &mut Builder, operation| {
            let float = builder.compute(Representation::Float, operation, [operand]);
            builder.jump(joined, [float]);
        };
        if own.may_be(Kinds::FLONUM) || !converts {
            let otherwise = if converts { self.builder.block() } else { self.general };
            self.require_kind(index, Kind::Flonum, otherwise);
            finish(&mut self.builder, Operation::Load(Field::Float));
            self.builder.enter(otherwise);
        }
        if converts {
            self.require_kind(index, Kind::Fixnum, self.general);
            finish(&mut self.builder, Operation::Convert(Conversion::ToFloat));
        }
        self.builder.enter(joined);
        float.into()
    }
}
