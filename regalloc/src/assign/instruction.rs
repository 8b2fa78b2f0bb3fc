//! Settles where every value is during one instruction, and gathers the moves that put it there.
//!
//! Registers are claimed in the order of the nested [`Pools`]: values that live through the
//! instruction, early and tied definitions, uses that end here, and last the ordinary definitions,
//! which may take the registers of those uses.

use super::claims::{self, Claim};
use super::{Assigner, Decisions, Held};
use crate::allocation::{Location, Move, Source};
use crate::conflicts::Piece;
use crate::function::{Instruction, Operand, Variable};
use crate::pools::{Pools, Timing};
use crate::register::{Register, RegisterSet};
use crate::spill::Access;

/// A value that is in a register before the instruction, or is reloaded for it.
#[derive(Clone, Copy)]
pub(super) struct Value {
    variable: Variable,
    piece: Piece,
    /// Its register before the moves; none if it is reloaded.
    current: Option<Register>,
    survives: bool,
    /// Whether a use reads it from a register of the allocator's choice.
    is_read: bool,
    /// The position of the claim for its register during the instruction.
    claim: Option<usize>,
}

/// The use that shares its register with the tied definition.
#[derive(Clone, Copy)]
struct Tie {
    operand: usize,
    value: usize,
}

impl Assigner<'_> {
    pub(super) fn step(&mut self, instruction: Instruction) {
        self.gather_values(instruction);
        let tie = self.choose_tie(instruction);
        self.settle_registers(instruction, tie);
        self.fill_registers(instruction, tie);
        if !self.parallel.is_empty() {
            self.sequencer.run(&self.parallel, &mut |step| self.result.moves_before.push(step));
            self.parallel.clear();
        }
        self.result.moves_before.end_row();
        self.keep_survivors(instruction);
        self.receive_definitions(instruction);
    }

    fn gather_values(&mut self, instruction: Instruction) {
        let Decisions { program, plan, .. } = self.given;
        let value = |variable, piece, current| Value {
            variable,
            piece,
            current,
            survives: true,
            is_read: false,
            claim: None,
        };
        self.values.clear();
        let held = self.held.drain(..);
        self.values.extend(held.map(|held| value(held.variable, held.piece, Some(held.register))));
        for (index, operand) in program.uses(instruction) {
            if plan.access[index] == Access::InPlace {
                continue;
            }
            let position = self.value_position(operand.variable).unwrap_or_else(|| {
                self.values.push(value(operand.variable, self.piece(index), None));
                self.values.len() - 1
            });
            self.values[position].survives = !plan.ends_stay[index];
            self.values[position].is_read |= operand.constraint.fixed().is_none();
        }
    }

    /// Prefers a use that ends here, and then one that is already where the result should go.
    fn choose_tie(&self, instruction: Instruction) -> Option<Tie> {
        let program = self.given.program;
        let uses = program.tied_uses(instruction)?;
        let wanted = self.given.colours[self.piece(program.tied_definition(instruction)?)];
        let ties = uses.into_iter().filter_map(|operand| {
            let value = self.value_position(program.operands.items()[operand].variable)?;
            Some(Tie { operand, value })
        });
        ties.min_by_key(|tie| {
            let value = self.values[tie.value];
            (value.survives, value.current.or(self.given.colours[value.piece]) != wanted)
        })
    }

    fn settle_registers(&mut self, instruction: Instruction, tie: Option<Tie>) {
        let pools = Pools::at(self.given.program, instruction, self.allocatable);
        self.claims.clear();
        self.claim_for_values(instruction, &pools, |_, value| value.survives);
        let early = self.claims.len();
        self.claim_for_definitions(instruction, Timing::Early, pools.early, tie);
        let reads = self.claims.len();
        self.claim_for_values(instruction, &pools, |position, value| {
            !value.survives && value.is_read && tie.is_none_or(|tie| tie.value != position)
        });
        let late = self.claims.len();
        self.claim_for_definitions(instruction, Timing::Late, pools.written, None);

        let (environment, claims) = (self.given.environment, &mut self.claims);
        let coveted = claims::first_choices(&claims[early..]);
        let mut taken = RegisterSet::EMPTY;
        claims::settle(&mut claims[..early], &mut taken, coveted, environment);
        claims::settle(&mut claims[early..reads], &mut taken, coveted, environment);
        let mut taken_afterwards = taken;
        claims::settle(&mut claims[reads..late], &mut taken, coveted, environment);
        claims::settle(&mut claims[late..], &mut taken_afterwards, coveted, environment);
        self.locate_definitions(instruction, early, late);
    }

    /// A value that lives on heads for its colour; one that ends here is read where it is.
    fn claim_for_values(
        &mut self,
        at: Instruction,
        pools: &Pools,
        wanted: impl Fn(usize, &Value) -> bool,
    ) {
        for position in 0..self.values.len() {
            let value = self.values[position];
            if !wanted(position, &value) {
                continue;
            }
            let colour = self.given.colours[value.piece];
            let wishes = match value.survives {
                true => [colour.or(value.current), value.current],
                false => [value.current.or(colour), colour],
            };
            let pool = pools.for_value(self.given.program, at, value.variable, value.survives);
            self.values[position].claim = Some(self.claims.len());
            self.claims.push(Claim::new(self.within_class(pool, value.variable), wishes));
        }
    }

    fn claim_for_definitions(
        &mut self,
        at: Instruction,
        when: Timing,
        pool: RegisterSet,
        tie: Option<Tie>,
    ) {
        let definitions = self.given.program.definitions(at);
        for (index, operand) in definitions.filter(|(_, operand)| Timing::of(operand) == Some(when))
        {
            let mut wishes = [self.given.colours[self.piece(index)], None];
            if let Some(tie) = tie.filter(|_| operand.constraint.ties().is_some()) {
                let value = &mut self.values[tie.value];
                wishes[1] = value.current;
                value.claim.get_or_insert(self.claims.len());
            }
            self.claims.push(Claim::new(self.within_class(pool, operand.variable), wishes));
        }
    }

    /// `early` and `late` are the positions of the first claims of each timing.
    fn locate_definitions(&mut self, instruction: Instruction, mut early: usize, mut late: usize) {
        for (index, operand) in self.given.program.definitions(instruction) {
            let register = operand.constraint.fixed().unwrap_or_else(|| {
                let next = if Timing::of(&operand) == Some(Timing::Early) {
                    &mut early
                } else {
                    &mut late
                };
                *next += 1;
                self.claims[*next - 1].register()
            });
            self.result.locations[index] = Location::Register(register);
        }
    }

    /// Locates the uses, and gathers a move into each register that is needed.
    fn fill_registers(&mut self, instruction: Instruction, tie: Option<Tie>) {
        let program = self.given.program;
        let mut filled = RegisterSet::EMPTY;
        for position in 0..self.values.len() {
            let value = self.values[position];
            if let Some(register) = self.register_of(&value) {
                self.fill(register, value.variable, value.current, &mut filled);
            }
        }
        for (index, operand) in program.uses(instruction) {
            let value = self.value_position(operand.variable).map(|position| self.values[position]);
            let register = match tie {
                Some(tie) if tie.operand == index => self.tied_register(instruction),
                _ => operand.constraint.fixed().or_else(|| self.register_of(&value?)),
            };
            let Some(register) = register else {
                self.result.locations[index] = self.slot(operand.variable);
                continue;
            };
            self.result.locations[index] = Location::Register(register);
            self.fill(
                register,
                operand.variable,
                value.and_then(|value| value.current),
                &mut filled,
            );
            if let Some(value) = value.filter(|value| !value.survives) {
                self.sight(instruction, value.piece, self.register_of(&value).unwrap_or(register));
            }
        }
    }

    fn fill(
        &mut self,
        to: Register,
        variable: Variable,
        from: Option<Register>,
        filled: &mut RegisterSet,
    ) {
        if from != Some(to) && !filled.contains(to) {
            filled.insert(to);
            let from = match from {
                Some(register) => Source::Location(Location::Register(register)),
                None => self.saved(variable),
            };
            self.parallel.push(Move { from, to: Location::Register(to) });
        }
    }

    fn keep_survivors(&mut self, instruction: Instruction) {
        let program = self.given.program;
        for position in 0..self.values.len() {
            let value @ Value { variable, piece, .. } = self.values[position];
            if let Some(register) = self.register_of(&value).filter(|_| value.survives) {
                self.receive(instruction, Held { variable, piece, register }, false, true);
            }
        }
        if program.instructions[instruction].is_safepoint {
            let roots = self.held.iter().filter(|held| program.is_root(held.variable));
            self.result
                .root_registers
                .push((instruction, roots.map(|held| held.register).collect()));
        }
    }

    fn receive_definitions(&mut self, instruction: Instruction) {
        let Decisions { program, plan, .. } = self.given;
        for (index, Operand { variable, .. }) in program.definitions(instruction) {
            let register =
                self.result.locations[index].register().expect("results are in registers");
            let held = Held { variable, piece: self.piece(index), register };
            self.receive(
                instruction,
                held,
                plan.stored_at_definition[variable],
                !plan.ends_stay[index],
            );
        }
    }

    fn tied_register(&self, instruction: Instruction) -> Option<Register> {
        self.result.locations[self.given.program.tied_definition(instruction)?].register()
    }

    fn register_of(&self, value: &Value) -> Option<Register> {
        value.claim.map(|claim| self.claims[claim].register())
    }

    fn value_position(&self, variable: Variable) -> Option<usize> {
        self.values.iter().position(|value| value.variable == variable)
    }

    fn piece(&self, operand: usize) -> Piece {
        self.given.conflicts.of_operand[operand].expect("an operand in a register has a piece")
    }
}
