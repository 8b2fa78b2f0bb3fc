//! Does generic arithmetic on constant integers, so that a mask or a modulus is known however it
//! is written: `(- (expt 2 64) 1)` is as good as its digits.
//!
//! It is a pass of its own because a result may be a bignum, which is new static data.

use exprsc_runtime::layout::{FIXNUM_MAX, FIXNUM_MIN};
use index_vec::{IndexVec, index_vec};

use crate::edit::Substitution;
use crate::hash::Map;
use crate::{
    Callee, Constant, DataId, Datum, Field, Function, FunctionId, GlobalId, Numeric, Operand,
    Operation, Program, Terminator,
};

/// Yields the functions that it has changed.
pub(crate) fn fold_constants(program: &mut Program) -> Vec<FunctionId> {
    let numerics: IndexVec<FunctionId, _> = program.functions.iter().map(|it| it.numeric).collect();
    if numerics.iter().all(Option::is_none) {
        return Vec::new();
    }
    let mut stores: IndexVec<GlobalId, u32> = index_vec![0; program.globals.len()];
    for instruction in program.functions.iter().flat_map(Function::instructions) {
        if let Operation::Store(Field::Global(global)) = instruction.operation {
            stores[global] += 1;
        }
    }
    let mut folding =
        Folding { numerics, data: &mut program.data, stores, globals: Map::default() };
    let functions = program.functions.iter_mut_enumerated();
    functions.filter_map(|(id, function)| folding.function(function).then_some(id)).collect()
}

struct Folding<'a> {
    numerics: IndexVec<FunctionId, Option<Numeric>>,
    data: &'a mut IndexVec<DataId, Datum>,
    /// How many instructions store to each global.
    stores: IndexVec<GlobalId, u32>,
    /// The globals that only ever get one integer. The entry, which defines them, is folded first.
    globals: Map<GlobalId, Operand>,
}

impl Folding<'_> {
    fn function(&mut self, function: &mut Function) -> bool {
        if function.blocks[Function::ENTRY].cold {
            return false;
        }
        let (mut substitution, mut returns) = (Substitution::new(function), false);
        for block in &mut function.blocks {
            block.instructions.retain(|instruction| {
                let known = match instruction.operation {
                    Operation::Call(callee) => {
                        self.call(callee, &instruction.operands, &substitution)
                    }
                    Operation::Load(Field::Global(global)) => self.globals.get(&global).copied(),
                    Operation::Store(Field::Global(global)) if self.stores[global] == 1 => {
                        let stored = substitution.resolve(instruction.operands[0]);
                        self.globals.extend(self.integer(stored).map(|_| (global, stored)));
                        None
                    }
                    _ => None,
                };
                instruction
                    .result
                    .zip(known)
                    .map(|(old, new)| substitution.insert(old, new))
                    .is_none()
            });
            if let Terminator::TailCall(callee, arguments) = &block.terminator
                && let Some(known) = self.call(*callee, arguments, &substitution)
            {
                (block.terminator, returns) = (Terminator::Return(known), true);
            }
        }
        substitution.apply(function) || returns
    }

    fn call(
        &mut self,
        callee: Callee,
        arguments: &[Operand],
        known: &Substitution,
    ) -> Option<Operand> {
        let numeric = self.numerics[callee.function()?]?;
        let [a, b] = [0, 1].map(|index| self.integer(known.resolve(arguments[index])));
        let (a, b) = (a?, b?);
        let constant = match numeric {
            Numeric::Equal => Constant::Boolean(a == b),
            Numeric::Less => Constant::Boolean(a < b),
            Numeric::AtMost => Constant::Boolean(a <= b),
            _ => match combine(numeric, a, b)? {
                small if (FIXNUM_MIN.into()..=FIXNUM_MAX.into()).contains(&small) => {
                    Constant::Fixnum(small as i64)
                }
                large => Constant::Data(self.data.push(Datum::Bignum(large))),
            },
        };
        Some(constant.into())
    }

    fn integer(&self, operand: Operand) -> Option<i128> {
        match operand.constant()? {
            Constant::Fixnum(n) => Some(n.into()),
            Constant::Data(datum) if let Datum::Bignum(n) = self.data[datum] => Some(n),
            _ => None,
        }
    }
}

/// The result, if it is an integer of at most 128 bits.
fn combine(numeric: Numeric, a: i128, b: i128) -> Option<i128> {
    let power = |base: i128| base.checked_pow(b.try_into().ok()?);
    match numeric {
        Numeric::Add => a.checked_add(b),
        Numeric::Subtract => a.checked_sub(b),
        Numeric::Multiply => a.checked_mul(b),
        Numeric::Divide => a.checked_div(b).filter(|quotient| quotient * b == a),
        Numeric::Quotient => a.checked_div(b),
        Numeric::Remainder => a.checked_rem(b),
        Numeric::Modulo => a.checked_rem_euclid(b).filter(|_| b > 0),
        Numeric::And => Some(a & b),
        Numeric::Or => Some(a | b),
        Numeric::ExclusiveOr => Some(a ^ b),
        Numeric::Shift if b < 0 => Some(a >> b.unsigned_abs().min((i128::BITS - 1).into())),
        Numeric::Shift => a.checked_mul(power(2)?),
        Numeric::Power => power(a),
        Numeric::Equal | Numeric::Less | Numeric::AtMost => None,
    }
}
