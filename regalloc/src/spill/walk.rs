//! Runs through each block, keeping the variables in registers few enough for every instruction.
//!
//! A use that is not in a register is reloaded then and no sooner. When too many values are live,
//! the one whose register is worth least is evicted; a call, which leaves no register alone, is
//! just the extreme case. Afterwards the values at each instruction fit its [`Pools`].

use super::entry::Entrances;
use super::next_use::{NextUse, NextUses};
use super::plan::{Access, Arrival, Departure, Origin, Plan};
use crate::error::Error;
use crate::function::{Block, Constraint, Instruction, Variable};
use crate::journal::{Cause, Denial, Journal};
use crate::liveness::Liveness;
use crate::pools::{Pools, Timing};
use crate::program::Program;
use crate::register::{Class, Environment, RegisterSet};

/// What a constant costs to load again, and a value to store, if a reload costs 1.
const CONSTANT_COST: f32 = 0.5;
const STORE_COST: f32 = 1.0;

/// A variable that is in a register.
#[derive(Clone, Copy)]
struct Resident {
    variable: Variable,
    class: Class,
    origin: Origin,
    is_saved: bool,
    next: NextUse,
    /// Whether it keeps its register after the current instruction.
    survives: bool,
    /// Whether the current instruction reads it from a register of the allocator's choice.
    is_read: bool,
    /// Whether the current instruction could put its tied definition in the same register.
    is_tied: bool,
}

struct Walk<'a> {
    program: &'a Program,
    liveness: &'a Liveness,
    next_uses: &'a NextUses,
    banks: [RegisterSet; 2],
    plan: Plan,
    block: Block,
    residents: Vec<Resident>,
    denials: &'a mut Journal<Denial>,
}

pub(super) fn walk(
    program: &Program,
    liveness: &Liveness,
    next_uses: &NextUses,
    entrances: &mut Entrances,
    environment: &Environment,
    denials: &mut Journal<Denial>,
) -> Result<Plan, Error> {
    let mut walk = Walk {
        program,
        liveness,
        next_uses,
        banks: Class::ALL.map(|class| environment.allocatable_in(class)),
        plan: Plan::new(program),
        block: Block::new(0),
        residents: Vec::with_capacity(16),
        denials,
    };
    for block in program.blocks.indices() {
        walk.enter(block, entrances);
        program.instructions_of(block).try_for_each(|instruction| walk.step(instruction))?;
        walk.leave();
    }
    Ok(walk.plan)
}

impl Walk<'_> {
    fn enter(&mut self, block: Block, entrances: &mut Entrances) {
        self.block = block;
        for (position, kept) in (0..).zip(entrances.choose(block, &self.plan, self.denials)) {
            let variable = kept.variable;
            let is_saved = kept.unsaved == 0.0 && !self.program.is_parameter_of(block, variable);
            self.admit(variable, Origin::Arrived(position), is_saved, kept.next);
            self.plan.arrivals.push(Arrival {
                variable,
                is_saved,
                is_stored: false,
                is_read: false,
            });
        }
        self.plan.arrivals.end_row();
    }

    fn leave(&mut self) {
        self.plan.departures.push_row(self.residents.drain(..).map(|resident| Departure {
            variable: resident.variable,
            origin: resident.origin,
            is_saved: resident.is_saved,
            is_read: false,
        }));
    }

    fn step(&mut self, instruction: Instruction) -> Result<(), Error> {
        let program = self.program;
        let first_reloaded = self.residents.len();
        self.reload(instruction);
        self.read_uses(instruction, first_reloaded);
        let pools = Pools::at(program, instruction, self.banks[0] | self.banks[1]);
        for class in Class::ALL {
            self.make_room(instruction, class, &pools)?;
        }
        self.residents.retain_mut(|resident| {
            (resident.is_read, resident.is_tied) = (false, false);
            resident.survives
        });
        for (index, operand) in program.definitions(instruction) {
            if !self.liveness.dies[index] {
                let next = self.next_uses.after_operand[index];
                self.admit(operand.variable, Origin::Defined, false, next);
            }
        }
        Ok(())
    }

    fn admit(&mut self, variable: Variable, origin: Origin, is_saved: bool, next: NextUse) {
        self.residents.push(Resident {
            variable,
            class: self.program.kind(variable).class,
            origin,
            is_saved,
            next,
            survives: true,
            is_read: false,
            is_tied: false,
        });
    }

    fn position(&self, variable: Variable) -> Option<usize> {
        self.residents.iter().position(|resident| resident.variable == variable)
    }

    /// Brings in the uses that must be in a register, and those that may as well be.
    fn reload(&mut self, instruction: Instruction) {
        let program = self.program;
        for (index, operand) in program.uses(instruction) {
            let variable = operand.variable;
            let is_wanted = self.position(variable).is_none()
                && match operand.constraint {
                    Constraint::Fixed(_) => false,
                    Constraint::RegisterOrSlot if !program.is_constant(variable) => {
                        self.next_uses.after_operand[index].chance > 0.5 && self.has_room(variable)
                    }
                    _ => true,
                };
            if is_wanted {
                self.admit(variable, Origin::Reloaded, true, NextUse::default());
            }
        }
        if let Some(tied) = program.tied_variables(instruction)
            && tied.iter().all(|&variable| self.position(variable).is_none())
        {
            self.admit(tied[0], Origin::Reloaded, true, NextUse::default());
        }
    }

    /// Whether a register is free for the variable, with one left over for a result.
    fn has_room(&self, variable: Variable) -> bool {
        let class = self.program.kind(variable).class;
        let used = self.residents.iter().filter(|resident| resident.class == class).count();
        used + 1 < self.banks[class as usize].len()
    }

    fn read_uses(&mut self, instruction: Instruction, first_reloaded: usize) {
        let program = self.program;
        let tied = program.tied_variables(instruction);
        for (index, operand) in program.uses(instruction) {
            let Some(position) = self.position(operand.variable) else {
                self.plan.access[index] = Access::InPlace;
                continue;
            };
            if position >= first_reloaded {
                self.plan.access[index] = Access::Reload;
            }
            let resident = &mut self.residents[position];
            resident.next = self.next_uses.after_operand[index];
            resident.survives = match program.is_constant(operand.variable) {
                true => resident.next.chance > 0.0,
                false => !self.liveness.dies[index],
            };
            resident.is_read |= operand.constraint.fixed().is_none();
            resident.is_tied = tied.is_some_and(|tied| tied.contains(&operand.variable));
            if let Origin::Arrived(arrival) = resident.origin {
                self.plan.arrivals[self.block][usize::from(arrival)].is_read = true;
            }
        }
    }

    /// Evicts residents of the class until all that the instruction needs fits its pools.
    fn make_room(&mut self, at: Instruction, class: Class, pools: &Pools) -> Result<(), Error> {
        let size = |pool: RegisterSet| (pool & self.banks[class as usize]).len();
        let through = size(pools.through);
        if self.residents.len() + self.program.operands[at].len() <= through {
            return Ok(());
        }
        let [early, read, written] = [pools.early, pools.read, pools.written].map(size);
        let early_results = self.count_results(at, class, Timing::Early);
        let late_results = self.count_results(at, class, Timing::Late);
        loop {
            let (survivors, last_reads) = self.count_residents(class);
            let held = survivors + early_results;
            let is_full_after =
                survivors > through || held > early || held + late_results > written;
            if !is_full_after && held + last_reads <= read {
                return Ok(());
            }
            let helps =
                |resident: &Resident| is_full_after || !resident.is_read || resident.is_tied;
            let victim = self.cheapest(at, |resident| resident.class == class && helps(resident));
            let original = self.program.instructions[at].original;
            let victim = victim.ok_or(Error::TooFewRegisters(original))?;
            self.denials.note(|| {
                let cause = if through == 0 { Cause::Clobbered } else { Cause::Crowded };
                Denial { variable: self.residents[victim].variable, block: self.block, at, cause }
            });
            self.evict(victim);
        }
    }

    fn count_results(&self, instruction: Instruction, class: Class, timing: Timing) -> usize {
        let results = self.program.definitions(instruction).map(|(_, operand)| operand);
        let in_class = results.filter(|result| self.program.kind(result.variable).class == class);
        in_class.filter(|result| Timing::of(result) == Some(timing)).count()
    }

    /// The residents that survive, and those that need a register of their own only to be read.
    fn count_residents(&self, class: Class) -> (usize, usize) {
        let (mut survivors, mut last_reads, mut shares_tie) = (0, 0, false);
        for resident in self.residents.iter().filter(|resident| resident.class == class) {
            survivors += usize::from(resident.survives);
            last_reads += usize::from(!resident.survives && resident.is_read);
            shares_tie |= !resident.survives && resident.is_tied;
        }
        (survivors, last_reads - usize::from(shares_tie))
    }

    fn cheapest(&self, now: Instruction, eligible: impl Fn(&Resident) -> bool) -> Option<usize> {
        let cost = |resident: &Resident| {
            self.eviction_cost(resident) * (resident.next.urgency(now.index()) + f32::MIN_POSITIVE)
        };
        let residents = self.residents.iter().enumerate();
        let costs = residents
            .filter(|(_, resident)| resident.survives && eligible(resident))
            .map(|(position, resident)| (position, cost(resident)));
        costs.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(position, _)| position)
    }

    /// A value defined outside a loop is stored outside it too, for next to nothing.
    fn eviction_cost(&self, resident: &Resident) -> f32 {
        let frequency = |block: Block| self.program.blocks[block].frequency;
        match self.program.variables[resident.variable].home {
            None => CONSTANT_COST,
            Some(_) if resident.is_saved => 1.0,
            Some(home) => 1.0 + STORE_COST * (frequency(home) / frequency(self.block)).min(1.0),
        }
    }

    /// Asks for a store too, which is withdrawn later if the value turns out to be saved already.
    fn evict(&mut self, position: usize) {
        let resident = &mut self.residents[position];
        resident.survives = false;
        match resident.origin {
            Origin::Arrived(arrival) => {
                self.plan.arrivals[self.block][usize::from(arrival)].is_stored = true;
            }
            Origin::Defined => self.plan.stored_at_definition[resident.variable] = true,
            Origin::Reloaded => {}
        }
    }
}
