//! Translates calls and returns. A call with few arguments passes them itself, and any other has a
//! step before it that puts them in place.

use super::operands::Operand;
use super::translator::Translator;
use crate::format::{Position, Roots};
use crate::refusal::{Result, entry, require};
use crate::step::Code::{self, *};
use crate::step::{STEP_SLOTS, Slot, Step};

/// The codes of one kind of call, by how many arguments they pass.
type Family = [Code; STEP_SLOTS + 1];

const CALLS: Family = [Call0, Call1, Call2, Call3, Call4];
const TAIL_CALLS: Family = [Jump, TailCall1, TailCall2, TailCall3, TailCall4];
const CLOSURE_CALLS: Family =
    [CallClosure0, CallClosure1, CallClosure2, CallClosure3, CallClosure4];
const CLOSURE_TAIL_CALLS: Family =
    [TailCallClosure0, TailCallClosure1, TailCallClosure2, TailCallClosure3, TailCallClosure4];

impl Translator<'_> {
    pub(super) fn call(&mut self, function: u32, keep: u32, roots: &Roots) -> Result {
        let count = entry(&self.module.functions, function)?.parameters;
        let step = self.call_and_land(CALLS, count, keep, roots)?;
        self.assembly.refer(step, function);
        Ok(())
    }

    pub(super) fn call_closure(&mut self, count: u32, keep: u32, roots: &Roots) -> Result {
        require(count > 0, "a call has no procedure")?;
        self.call_and_land(CLOSURE_CALLS, count, keep, roots).map(drop)
    }

    pub(super) fn serve(&mut self, service: u32, count: u32, keep: u32, roots: &Roots) -> Result {
        let service = *entry(self.services, service)?;
        require(count as usize == service.parameters(), "a service has the wrong arguments")?;
        let arguments = self.operands.pop_many(count)?;
        let step = Step::new(CallService, &self.slots(&arguments), service as u64);
        let (landing, _) = self.landing(keep, roots, &[])?;
        self.assembly.add(step);
        self.assembly.add(landing);
        Ok(())
    }

    pub(super) fn last_call(&mut self, function: u32) -> Result {
        self.call(function, 0, &Roots::default())?;
        self.operands.pop::<1>()?;
        self.unreachable()
    }

    pub(super) fn tail_call(&mut self, function: u32) -> Result {
        let arguments =
            self.operands.pop_many(entry(&self.module.functions, function)?.parameters)?;
        let step = self.pass(TAIL_CALLS, &arguments, 0, 0);
        self.assembly.refer(step, function);
        Ok(())
    }

    pub(super) fn tail_call_closure(&mut self, count: u32) -> Result {
        require(count > 0, "a call has no procedure")?;
        let arguments = self.operands.pop_many(count)?;
        self.pass(CLOSURE_TAIL_CALLS, &arguments, 0, 0);
        Ok(())
    }

    pub(super) fn leave(&mut self) -> Result {
        let [result] = self.operands.pop()?;
        let step = match result.constant() {
            Some(bits) => Step::new(ReturnConstant, &[], bits),
            None => Step::new(Return, &[result.slot(self.assembly)], 0),
        };
        self.assembly.add(step);
        Ok(())
    }

    pub(super) fn unreachable(&mut self) -> Result {
        let lines = &self.function.lines;
        let place = match lines[..lines.partition_point(|it| (it.start as usize) < self.next)] {
            [.., ref latest] => {
                let Position { file, line, column } = latest.position;
                format!("{:.4096}:{line}:{column}: ", entry(&self.module.texts, file)?)
            }
            [] => String::new(),
        };
        self.assembly.add(Step::new(Unreachable, &[], self.assembly.messages.len() as u64));
        self.assembly.messages.push(place + "the program has reached code that cannot be reached");
        Ok(())
    }

    /// Returns the index of the call's step.
    fn call_and_land(
        &mut self,
        codes: Family,
        count: u32,
        keep: u32,
        roots: &Roots,
    ) -> Result<usize> {
        let arguments = self.operands.pop_many(count)?;
        let (landing, frame) = self.landing(keep, roots, &[])?;
        let step = self.pass(codes, &arguments, frame + 1, landing.constant);
        self.assembly.add(landing);
        Ok(step)
    }

    /// Adds a call whose callee finds its first argument in slot `first` of this frame.
    fn pass(&mut self, codes: Family, arguments: &[Operand], first: usize, constant: u64) -> usize {
        let slots = self.slots(arguments);
        if let Some(&code) = codes.get(slots.len()) {
            return self.assembly.add(Step::new(code, &slots, constant));
        }
        let list = self.assembly.list(&slots) as u64;
        self.assembly.add(Step::new(Spread, &[Slot::new(first)], list));
        self.assembly.add(Step::new(codes[0], &[Slot::new(first + slots.len() - 1)], constant))
    }
}
