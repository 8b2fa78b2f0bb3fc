//! Removes the checks of bounds and for overflow that earlier comparisons and the steps of a loop's
//! variable imply.
//!
//! Each check is a claim that is proved on demand, from the branches that dominate it and from the
//! definitions of its operands, and by induction where a variable goes round a loop. Sums wrap, so
//! a step counts only where its operand is known to be far enough from the end of the range.

use crate::analysis::{Definition, Definitions, Structure};
use crate::hash::Map;
use crate::{
    Arithmetic, Block, BlockId, Condition, Constant, Conversion, Element, Field, Function, Operand,
    Operation, Terminator, Value,
};

/// No vector is longer, and two numbers up to this can be added without wrapping.
const SMALL: i64 = 1 << 58;
/// How many steps one proof may take.
const FUEL: u32 = 200;

/// Says whether any check was removed.
pub(crate) fn remove_bounds_checks(function: &mut Function) -> bool {
    let is_check = |block: &Block| {
        matches!(
            block.terminator,
            Terminator::Branch(Condition::Below | Condition::Overflows(_), ..)
        )
    };
    if !function.blocks.iter().any(is_check) {
        return false;
    }
    let structure = Structure::new(function);
    let facts = facts(function, &structure);
    let mut prover = Prover {
        function,
        structure: &structure,
        definitions: Definitions::new(function),
        facts,
        assumed: Vec::new(),
        fuel: 0,
    };
    let mut settled: Vec<(BlockId, usize)> = Vec::new();
    for (id, block) in function.blocks.iter_enumerated().filter(|(_, block)| is_check(block)) {
        prover.fuel = FUEL;
        match block.terminator {
            Terminator::Branch(Condition::Overflows(arithmetic), ref operands, _) => {
                settled.extend(
                    prover.is_exact(arithmetic, operands[0], operands[1], id).then_some((id, 1)),
                );
            }
            ref check => {
                let [index, length] = [check.operands()[0], check.operands()[1]];
                let is_within = prover.prove(index, Claim::Under(length), id)
                    && prover.prove(index, Claim::Natural, id);
                settled.extend(is_within.then_some((id, 0)));
            }
        }
    }
    for &(id, taken) in &settled {
        function.blocks[id].terminator =
            Terminator::Jump(function.blocks[id].terminator.edges()[taken].clone());
    }
    !settled.is_empty()
}

/// How a value compares with another.
#[derive(Clone, Copy, PartialEq)]
enum Order {
    Less,
    AtMost,
    Greater,
    AtLeast,
    Unequal,
    /// Less, when both are read as unsigned.
    Below,
}

/// What a branch shows of a value, in the blocks that `since` dominates.
#[derive(Clone, Copy)]
struct Fact {
    order: Order,
    other: Operand,
    since: BlockId,
}

fn facts(function: &Function, structure: &Structure) -> Map<Value, Vec<Fact>> {
    let mut facts: Map<Value, Vec<Fact>> = Map::default();
    for block in &function.blocks {
        let Terminator::Branch(condition, operands, [then, otherwise]) = &block.terminator else {
            continue;
        };
        let shown: &[(BlockId, usize, Order)] = match condition {
            Condition::Less => &[
                (then.target, 0, Order::Less),
                (then.target, 1, Order::Greater),
                (otherwise.target, 0, Order::AtLeast),
                (otherwise.target, 1, Order::AtMost),
            ],
            Condition::Equal => {
                &[(otherwise.target, 0, Order::Unequal), (otherwise.target, 1, Order::Unequal)]
            }
            Condition::Below => &[(then.target, 0, Order::Below)],
            _ => &[],
        };
        for &(since, subject, order) in
            shown.iter().filter(|(since, ..)| structure.predecessors.only(*since).is_some())
        {
            if let Operand::Value(value) = operands[subject] {
                facts.entry(value).or_default().push(Fact {
                    order,
                    other: operands[1 - subject],
                    since,
                });
            }
        }
    }
    facts
}

/// Something to be shown of an integer.
#[derive(Clone, Copy, PartialEq)]
enum Claim {
    Natural,
    /// It is at most [`SMALL`].
    Small,
    Under(Operand),
    AtMost(Operand),
}

struct Prover<'a> {
    function: &'a Function,
    structure: &'a Structure,
    definitions: Definitions,
    facts: Map<Value, Vec<Fact>>,
    /// The claims about parameters whose proofs by induction are under way.
    assumed: Vec<(Value, Claim)>,
    fuel: u32,
}

impl Prover<'_> {
    /// Whether `claim` holds of `subject` throughout block `at`.
    fn prove(&mut self, subject: Operand, claim: Claim, at: BlockId) -> bool {
        let Some(fuel) = self.fuel.checked_sub(1) else { return false };
        self.fuel = fuel;
        match (subject, claim) {
            (_, Claim::AtMost(limit)) if subject == limit => true,
            (Operand::Constant(_), _) => {
                subject.integer().is_some_and(|n| self.of_constant(n, claim, at))
            }
            (Operand::Value(value), _) => {
                self.assumed.contains(&(value, claim))
                    || self.by_definition(value, claim, at)
                    || self
                        .known(value, at)
                        .into_iter()
                        .any(|fact| self.by_fact(value, fact, claim, at))
                    || self.by_induction(value, claim)
            }
        }
    }

    /// Whether `a` and `b` combine without wrapping.
    fn is_exact(&mut self, arithmetic: Arithmetic, a: Operand, b: Operand, at: BlockId) -> bool {
        let facts = a.value().map(|a| self.known(a, at)).unwrap_or_default();
        let is_limited = |this: &mut Self, fact: &Fact, step| match (fact.order, step) {
            (Order::Less, 1) | (Order::Greater, -1) => true,
            (Order::Unequal, 1) => this.prove(a, Claim::Under(fact.other), at),
            _ => false,
        };
        match (arithmetic, b.integer()) {
            (Arithmetic::Add, Some(step))
                if facts.iter().any(|fact| is_limited(self, fact, step)) =>
            {
                true
            }
            (Arithmetic::Add, Some(..0)) => self.prove(a, Claim::Natural, at),
            (Arithmetic::Add, Some(..=SMALL)) => self.prove(a, Claim::Small, at),
            (Arithmetic::Add, None) => self.of_sum(a, b, Claim::Natural, at),
            (Arithmetic::Subtract, _) => {
                self.prove(a, Claim::Natural, at) && self.prove(b, Claim::Natural, at)
            }
            _ => false,
        }
    }

    /// The facts about `value` that hold in block `at`.
    fn known(&self, value: Value, at: BlockId) -> Vec<Fact> {
        let facts = self.facts.get(&value).into_iter().flatten().take(FUEL as usize);
        facts.filter(|fact| self.structure.dominators.dominates(fact.since, at)).copied().collect()
    }

    fn of_constant(&mut self, n: i64, claim: Claim, at: BlockId) -> bool {
        match claim {
            Claim::Natural => n >= 0,
            Claim::Small => n <= SMALL,
            Claim::Under(limit) if let Some(limit) = limit.integer() => n < limit,
            Claim::AtMost(limit) if let Some(limit) = limit.integer() => n <= limit,
            Claim::AtMost(limit) => n <= 0 && self.prove(limit, Claim::Natural, at),
            Claim::Under(_) => false,
        }
    }

    fn by_fact(
        &mut self,
        value: Value,
        Fact { order, other, .. }: Fact,
        claim: Claim,
        at: BlockId,
    ) -> bool {
        match (order, claim) {
            (Order::Below, _) => {
                self.prove(other, Claim::Natural, at)
                    && (claim == Claim::Natural
                        || self.by_fact(
                            value,
                            Fact { order: Order::Less, other, since: at },
                            claim,
                            at,
                        ))
            }
            (Order::Greater, Claim::Natural) if other.integer() == Some(-1) => true,
            (Order::Greater | Order::AtLeast, Claim::Natural) => self.prove(other, claim, at),
            (Order::Less, Claim::Under(limit)) => self.prove(other, Claim::AtMost(limit), at),
            (Order::Less | Order::AtMost, Claim::Small | Claim::Under(_) | Claim::AtMost(_)) => {
                self.prove(other, claim, at)
            }
            (Order::Unequal, Claim::Under(limit)) => {
                other == limit && self.prove(value.into(), Claim::AtMost(limit), at)
            }
            _ => false,
        }
    }

    fn by_definition(&mut self, value: Value, claim: Claim, at: BlockId) -> bool {
        let Some(made) = self.definitions.instruction(self.function, value.into()) else {
            return false;
        };
        match (made.operation, &made.operands[..], claim) {
            (
                Operation::Load(Field::Length | Field::Size | Field::Byte)
                | Operation::Load(Field::Uniform(Element::U16 | Element::U32))
                | Operation::Convert(Conversion::ToNumber),
                _,
                Claim::Natural | Claim::Small,
            ) => true,
            (Operation::Arithmetic(Arithmetic::And), &[_, mask], _) => {
                self.prove(mask, Claim::Natural, at) && self.prove(mask, claim, at)
            }
            (Operation::Arithmetic(Arithmetic::Add), &[base, step], _) => {
                self.of_sum(base, step, claim, at)
            }
            _ => false,
        }
    }

    fn of_sum(&mut self, base: Operand, step: Operand, claim: Claim, at: BlockId) -> bool {
        let has = |this: &Self, wanted: &dyn Fn(Fact) -> bool| {
            base.value().is_some_and(|base| this.known(base, at).into_iter().any(wanted))
        };
        match (step.integer(), claim) {
            (Some(1), Claim::AtMost(limit)) => self.prove(base, Claim::Under(limit), at),
            (Some(1), Claim::Natural) if has(self, &|fact| fact.order == Order::Less) => {
                self.prove(base, claim, at)
            }
            (Some(-1), Claim::Natural) => {
                let zero = Constant::Fixnum(0).into();
                let is_positive = |fact: Fact| {
                    fact.other == zero && matches!(fact.order, Order::Unequal | Order::Greater)
                };
                has(self, &is_positive) && self.prove(base, claim, at)
            }
            (Some(step), Claim::Under(limit) | Claim::AtMost(limit))
                if (-SMALL..0).contains(&step) =>
            {
                self.prove(base, Claim::Natural, at)
                    && (self.prove(base, Claim::AtMost(limit), at)
                        || self.prove(base, Claim::Under(limit), at))
            }
            (_, Claim::Natural) => [Claim::Small, Claim::Natural]
                .into_iter()
                .all(|claim| self.prove(step, claim, at) && self.prove(base, claim, at)),
            _ => false,
        }
    }

    /// A claim holds of a parameter if it holds of every argument, given that it held before. Its
    /// limit must be the same number all the while.
    fn by_induction(&mut self, value: Value, claim: Claim) -> bool {
        let Definition::Parameter(block, index) = self.definitions.of(value) else { return false };
        if let Claim::Under(Operand::Value(limit)) | Claim::AtMost(Operand::Value(limit)) = claim
            && let home = self.definitions.block(limit)
            && (home == block || !self.structure.dominators.dominates(home, block))
        {
            return false;
        }
        let sources = self.structure.predecessors.of(block);
        if sources.is_empty() || sources.len() > FUEL as usize {
            return false;
        }
        self.assumed.push((value, claim));
        let holds = sources.iter().all(|&from| {
            let mut edges = self.function.blocks[from]
                .terminator
                .edges()
                .iter()
                .filter(|edge| edge.target == block);
            edges.all(|edge| self.prove(edge.arguments[index as usize], claim, from))
        });
        self.assumed.pop();
        holds
    }
}
