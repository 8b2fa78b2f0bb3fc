//! The state of one function's translation, and how results and jumps find their places.

use exprsc_runtime::layout::{self, RECORD_FIELD_BITS, WORD};
use exprsc_runtime::service::Service;

use super::assembly::Assembly;
use super::operands::{Operand, Operands, Source};
use super::statics::Statics;
use crate::format::{Function, Instruction, Module, Roots};
use crate::refusal::{Refusal, Result, entry, require};
use crate::step::{Code, Slot, Step};

pub(super) struct Translator<'a> {
    pub(super) module: &'a Module,
    pub(super) services: &'a [Service],
    pub(super) statics: &'a Statics,
    pub(super) function: &'a Function,
    pub(super) assembly: &'a mut Assembly,
    pub(super) operands: Operands,
    /// The number of the instruction after the one that is being translated.
    pub(super) next: usize,
    /// For each instruction that is a target, its first step, once that is known.
    labels: Vec<Option<usize>>,
    /// The steps that jump, each with its target.
    jumps: Vec<(usize, u32)>,
}

impl<'a> Translator<'a> {
    pub(super) fn new(
        module: &'a Module,
        services: &'a [Service],
        statics: &'a Statics,
        function: &'a Function,
        assembly: &'a mut Assembly,
    ) -> Result<Translator<'a>> {
        let Function { parameters, locals, arity, captures, ref code, .. } = *function;
        require(parameters <= locals, "a function has more parameters than locals")?;
        require(code.last().is_some_and(Instruction::is_final), "a function has no end")?;
        if locals as usize > Slot::MOST {
            return Err(Refusal::TooLarge);
        }
        let mut labels = vec![None; code.len()];
        for target in code.iter().filter_map(Instruction::target) {
            entry(code, target)?;
            labels[target as usize] = Some(0);
        }
        assembly.widest_frame = assembly.widest_frame.max(locals as usize);
        assembly.begin_function(arity, captures);
        let (operands, next, jumps) = (Operands::new(locals as usize), 0, Vec::new());
        Ok(Translator {
            module,
            services,
            statics,
            function,
            assembly,
            operands,
            next,
            labels,
            jumps,
        })
    }

    /// Moves on to the next instruction.
    pub(super) fn advance(&mut self) -> Result<Option<&'a Instruction>> {
        if let Some(Some(label)) = self.labels.get_mut(self.next) {
            *label = self.assembly.label();
            self.require_empty()?;
        }
        self.next += 1;
        Ok(self.function.code.get(self.next - 1))
    }

    pub(super) fn require_empty(&self) -> Result {
        require(self.operands.is_empty(), "operands are left on the stack where control moves")
    }

    /// Adds a step that may go to an instruction.
    pub(super) fn jump(&mut self, step: Step, target: u32) -> Result {
        self.jumps.push((self.assembly.add(step), target));
        self.require_empty()
    }

    pub(super) fn patch_jumps(self) {
        for (step, target) in self.jumps {
            self.assembly.aim(step, self.labels[target as usize].unwrap_or_default());
        }
    }

    pub(super) fn push(&mut self, source: Source) -> Result {
        self.operands.push(source, self.assembly)
    }

    /// Pops operands, and gives slots that hold them.
    pub(super) fn pop_slots<const COUNT: usize>(&mut self) -> Result<[Slot; COUNT]> {
        Ok(self.operands.pop()?.map(|operand| operand.slot(self.assembly)))
    }

    pub(super) fn slots(&mut self, operands: &[Operand]) -> Vec<Slot> {
        operands.iter().map(|operand| operand.slot(self.assembly)).collect()
    }

    pub(super) fn local(&self, local: u32) -> Result<usize> {
        require(local < self.function.locals, "there is no such local").and(Ok(local as usize))
    }

    /// The slot of a local, which is free to be written.
    pub(super) fn assigned(&mut self, local: u32) -> Result<Slot> {
        let local = self.local(local)?;
        self.operands.release(local, self.assembly);
        Ok(Slot::new(local))
    }

    /// If the next instruction stores the result of this one, takes over its work.
    fn stored(&mut self) -> Result<Option<Slot>> {
        match self.function.code.get(self.next) {
            Some(&Instruction::Store(local)) if self.labels[self.next].is_none() => {
                self.next += 1;
                self.assigned(local).map(Some)
            }
            _ => Ok(None),
        }
    }

    fn pushed(&mut self) -> Result<Slot> {
        let top = self.operands.top();
        self.push(Source::Slot(top)).and(Ok(Slot::new(top)))
    }

    /// The slot for the instruction's result, which may be that of one of its inputs.
    pub(super) fn result(&mut self) -> Result<Slot> {
        self.stored()?.map_or_else(|| self.pushed(), Ok)
    }

    /// Adds a step whose `a` is the instruction's result.
    pub(super) fn define(&mut self, mut step: Step) -> Result {
        step.slots[0] = self.result()?;
        self.assembly.add(step);
        Ok(())
    }

    /// The landing of a step that may collect, and the size in slots of the frame that waits.
    /// In the place of a second slot, it has the key that a backtrace knows it by.
    pub(super) fn landing(
        &mut self,
        keep: u32,
        roots: &Roots,
        held: &[Operand],
    ) -> Result<(Step, usize)> {
        let key = Slot((self.assembly.instructions + self.next) as i32);
        let stored = self.stored()?;
        if stored.is_none() {
            self.operands.make_room(self.assembly);
        }
        let frame = self.operands.frame(keep as usize, roots, held)?;
        let (size, result) = (frame.len(), stored.map_or_else(|| self.pushed(), Ok)?);
        let landing = Step::new(Code::Landing, &[result, key], ((size + 1) * WORD) as u64);
        Ok((Step { target: self.assembly.map(&frame)?, ..landing }, size))
    }

    /// The header of a type of record, and its number of fields.
    pub(super) fn record(&self, record: u32) -> Result<(u64, u32)> {
        let fields = *entry(&self.module.records, record)?;
        require(fields >> RECORD_FIELD_BITS == 0, "a record has too many fields")?;
        Ok((layout::record_header(record, fields), fields))
    }
}
