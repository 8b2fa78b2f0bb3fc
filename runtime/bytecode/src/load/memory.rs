//! Translates allocations, loads and stores. What is constant in an address goes into the step.

use exprsc_runtime::layout::{
    ELEMENTS, Element, HEADED_TAG, HEADER, PROCEDURE_TAG, TAG_MASK, VECTOR_TAG, WORD, sized_header,
};

use super::operands::Operand;
use super::translator::Translator;
use crate::format::Roots;
use crate::refusal::{Result, entry, require};
use crate::step::{Code, Slot, Step};

impl Translator<'_> {
    pub(super) fn new_pair(&mut self, roots: &Roots) -> Result {
        let fields = self.operands.pop::<2>()?;
        let step = Step::new(Code::NewPair, &self.slots(&fields), 0);
        self.allocate(step, &fields, roots).map(drop)
    }

    pub(super) fn new_number(&mut self, code: Code, roots: &Roots) -> Result {
        let raw = self.operands.pop::<1>()?;
        let step = Step::new(code, &self.slots(&raw), 0);
        self.allocate(step, &raw, roots).map(drop)
    }

    pub(super) fn new_uniform(&mut self, element: u32, count: u32, roots: &Roots) -> Result {
        let element = entry(&Element::ALL, element)?;
        require(element.size_shift() == 3, "a new uniform vector has narrow elements")?;
        let header = sized_header(element.header_byte(), count as usize);
        self.new_object(HEADED_TAG, header, count, roots).map(drop)
    }

    pub(super) fn new_closure(&mut self, function: u32, roots: &Roots) -> Result {
        let captures = entry(&self.module.functions, function)?.captures;
        let step = self.new_object(PROCEDURE_TAG, 0, captures, roots)?;
        self.assembly.refer(step, function);
        Ok(())
    }

    /// Returns the index of the step.
    pub(super) fn new_object(
        &mut self,
        tag: u64,
        header: u64,
        count: u32,
        roots: &Roots,
    ) -> Result<usize> {
        let fields = self.operands.pop_many(count)?;
        let step = match &self.slots(&fields)[..] {
            single @ [_] => Step::new(Code::NewSingle, single, header),
            slots => {
                let target = self.assembly.list(slots) as i32;
                Step { target, ..Step::new(Code::NewObject, &[], header) }
            }
        };
        self.allocate(Step { small: tag as u8, ..step }, &fields, roots)
    }

    /// A collection writes nothing below the frame, so no local has to be kept but the roots.
    fn allocate(&mut self, step: Step, fields: &[Operand], roots: &Roots) -> Result<usize> {
        let (landing, _) = self.landing(0, roots, fields)?;
        let step = self.assembly.add(step);
        self.assembly.add(landing);
        Ok(step)
    }

    pub(super) fn load(&mut self, tag: u64, word: usize) -> Result {
        let parts = self.operands.pop::<1>()?;
        let step = self.address(LOADS, &parts, offset(tag, word));
        self.define(step)
    }

    pub(super) fn load_element(&mut self) -> Result {
        let parts = self.operands.pop::<2>()?;
        let step = self.address(LOADS, &parts, offset(VECTOR_TAG, ELEMENTS));
        self.define(step)
    }

    pub(super) fn load_static(&mut self, address: u64) -> Result {
        self.define(Step::new(Code::LoadStatic, &[], address))
    }

    /// Loads the fixnum that is left of a header after a shift.
    pub(super) fn load_from_header(&mut self, shift: u32) -> Result {
        let [object] = self.operands.pop()?;
        let mut load = self.address(LOADS, &[object], offset(HEADED_TAG, HEADER));
        let header = Slot::new(object.home);
        load.slots[0] = header;
        self.assembly.add(load);
        let extract = Step::new(Code::Extract, &[Slot::NONE, header], !TAG_MASK);
        self.define(Step { small: shift as u8, ..extract })
    }

    pub(super) fn store(&mut self, tag: u64, word: usize) -> Result {
        let [object, value] = self.operands.pop()?;
        self.store_at(&[object], offset(tag, word), value);
        Ok(())
    }

    pub(super) fn store_element(&mut self) -> Result {
        let [vector, index, value] = self.operands.pop()?;
        self.store_at(&[vector, index], offset(VECTOR_TAG, ELEMENTS), value);
        Ok(())
    }

    pub(super) fn store_narrow(&mut self, code: Code, small: u8) -> Result {
        let [object, index, value] = self.pop_slots()?;
        self.assembly.add(Step { small, ..Step::new(code, &[value, object, index], 0) });
        Ok(())
    }

    pub(super) fn load_number(&mut self, element: u32) -> Result {
        self.binary(Code::LoadNumber, *entry(&Element::ALL, element)? as u32)
    }

    pub(super) fn store_number(&mut self, element: u32) -> Result {
        self.store_narrow(Code::StoreNumber, *entry(&Element::ALL, element)? as u8)
    }

    pub(super) fn store_global(&mut self, global: u32) -> Result {
        let value = self.pop_slots::<1>()?;
        self.assembly.add(Step::new(Code::StoreGlobal, &value, self.statics.global(global)?));
        Ok(())
    }

    fn store_at(&mut self, parts: &[Operand], offset: u64, value: Operand) {
        let mut step = self.address(STORES, parts, offset);
        step.slots[0] = value.slot(self.assembly);
        self.assembly.add(step);
    }

    /// The step for the address that is the sum of `parts` and `offset`. A fixnum is its integer
    /// times the size of a word, so an index is a part as it stands.
    fn address(&mut self, codes: [Code; 3], parts: &[Operand], offset: u64) -> Step {
        let mut step = Step::new(codes[0], &[], offset);
        let mut count = 0;
        for part in parts {
            if let Some(bits) = part.constant() {
                step.constant = step.constant.wrapping_add(bits);
            } else {
                count += 1;
                (step.code, step.slots[count]) = (codes[count], part.slot(self.assembly));
            }
        }
        step
    }
}

/// By how many parts of the address are in slots.
const LOADS: [Code; 3] = [Code::LoadStatic, Code::Load, Code::LoadIndexed];
const STORES: [Code; 3] = [Code::StoreStatic, Code::Store, Code::StoreIndexed];

/// How far a word of an object is from a reference to it.
fn offset(tag: u64, word: usize) -> u64 {
    ((word * WORD) as u64).wrapping_sub(tag)
}
