//! The heap is driven by a random program beside a model that never collects.

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;

use super::collection::POISON;
use super::*;
use crate::layout::*;
use crate::value::{is_reference, object, words};
use crate::vector::{copy_vector, make_vector};

const MIB: usize = 1 << 20;

/// What stands for the code of a procedure with as many captures as its index.
#[repr(align(8))]
struct Code(#[expect(dead_code, reason = "the collector reads it by address")] CodeHeader);
static CODE_HEADERS: [Code; 3] = {
    const fn code(captures: u32) -> Code {
        Code(CodeHeader { captures, arity: 0 })
    }
    [code(0), code(1), code(2)]
};

#[derive(Default)]
struct Registers {
    values: [u64; 16],
    minors: usize,
    majors: usize,
}

impl Roots for Registers {
    fn trace(&mut self, tracer: &mut Tracer) -> usize {
        match tracer.extent() {
            Extent::Minor => self.minors += 1,
            Extent::Major => self.majors += 1,
        }
        // SAFETY: `Program` puts only valid values in its registers.
        self.values.iter_mut().for_each(|value| unsafe { tracer.visit(value) });
        self.values.len()
    }
}

/// A heap with its roots, and the same graph in a model, where a reference is an index and a tag.
struct Program {
    heap: Heap,
    registers: Registers,
    model_registers: [u64; 16],
    /// The words of each object that are not zero.
    model: Vec<(usize, BTreeMap<usize, u64>)>,
}

impl Program {
    fn new(heap: usize, stress: bool) -> Self {
        Program {
            heap: Heap::new(Settings { stack: 0, heap, stress, statistics: false }).unwrap(),
            registers: Registers::default(),
            model_registers: [0; 16],
            model: Vec::new(),
        }
    }

    fn load(&mut self, target: usize, immediate: u64) {
        (self.registers.values[target], self.model_registers[target]) = (immediate, immediate);
    }

    fn record(&mut self, target: usize, reference: u64, size: usize, words: &[u64]) {
        self.registers.values[target] = reference;
        self.model_registers[target] = fixnum(self.model.len() as i64) | reference & TAG_MASK;
        self.model.push((size, words.iter().copied().enumerate().collect()));
    }

    /// Makes a pair or a procedure from the words in `head` and the registers in `sources`.
    fn build(
        &mut self,
        target: usize,
        tag: u64,
        head: &[u64],
        sources: &[usize],
    ) -> Result<(), Shortage> {
        let fields = |values: &[u64]| -> Vec<u64> {
            head.iter().copied().chain(sources.iter().map(|&source| values[source])).collect()
        };
        let modelled = fields(&self.model_registers);
        // SAFETY: the registers are all the roots, and the object is initialised at once.
        let new = unsafe {
            let new = self.heap.allocate(modelled.len(), &mut self.registers)?;
            new.copy_from(fields(&self.registers.values).as_ptr(), modelled.len());
            new
        };
        self.record(target, new as u64 | tag, modelled.len(), &modelled);
        Ok(())
    }

    fn cons(&mut self, target: usize, car: usize, cdr: usize) -> Result<(), Shortage> {
        self.build(target, PAIR_TAG, &[], &[car, cdr])
    }

    fn close(&mut self, target: usize, captures: &[usize]) -> Result<(), Shortage> {
        let code = (&raw const CODE_HEADERS[captures.len()]).wrapping_add(1);
        self.build(target, PROCEDURE_TAG, &[code as u64], captures)
    }

    fn vector(&mut self, target: usize, length: usize) -> Result<(), Shortage> {
        let header = fixnum(length as i64);
        // SAFETY: the registers are all the roots.
        let vector = unsafe { make_vector(&mut (&mut self.heap, &mut self.registers), header)? };
        self.record(target, vector, ELEMENTS + length, &[header]);
        Ok(())
    }

    /// Exchanges a register with a slot of the object in another, if that has any.
    fn exchange(&mut self, holder: usize, choice: usize, other: usize) {
        let (reference, modelled) = (self.registers.values[holder], self.model_registers[holder]);
        if !is_reference(reference) {
            return;
        }
        let (size, model) = &mut self.model[(modelled >> TAG_BITS) as usize];
        let first = usize::from(reference & TAG_MASK != PAIR_TAG);
        if *size > first {
            let word = first + choice % (*size - first);
            self.model_registers[other] =
                model.insert(word, self.model_registers[other]).unwrap_or(0);
            // SAFETY: that is a slot of a live object.
            unsafe {
                let slot = object(reference).add(word);
                let value = core::mem::replace(&mut self.registers.values[other], *slot);
                self.heap.store(slot, value);
            }
        }
    }

    /// Checks that the heap is the model's graph, with the same sharing.
    fn verify(&self) {
        let mut matched = BTreeMap::new();
        let mut pending: Vec<_> =
            self.registers.values.into_iter().zip(self.model_registers).collect();
        while let Some((real, modelled)) = pending.pop() {
            if !is_reference(modelled) {
                assert_eq!(real, modelled);
            } else if let Some(earlier) = matched.insert(modelled, real) {
                assert_eq!(real, earlier);
            } else {
                assert_eq!(real & TAG_MASK, modelled & TAG_MASK);
                let (size, model) = &self.model[(modelled >> TAG_BITS) as usize];
                // SAFETY: the reference is reachable from the roots.
                let found = unsafe { core::slice::from_raw_parts(object(real), words(real)) };
                assert_eq!(found.len(), *size);
                let set = |word: &&u64| **word != 0;
                assert_eq!(found.iter().filter(set).count(), model.values().filter(set).count());
                pending.extend(model.iter().map(|(&word, &value)| (found[word], value)));
            }
        }
    }

    fn run_at_random(&mut self, steps: usize) {
        let mut state = 1_u64;
        let mut below = |bound: usize| {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            (state >> 33) as usize % bound
        };
        for step in 1..=steps {
            let [a, b, c] = [0; 3].map(|_| below(16));
            match below(200) {
                0 => self.vector(a, LARGE_WORDS - 2 + below(3) * below(4000)).unwrap(),
                1..10 => self.vector(a, below(3) * below(150)).unwrap(),
                10..20 => self.close(a, &[b, c][..below(3)]).unwrap(),
                20..50 => self.cons(a, b, c).unwrap(),
                // A fixnum or an error value may have the bits of an address in the heap.
                50..60 => self.load(a, self.heap.pointer as u64),
                60..70 => self.load(a, self.heap.pointer as u64 & !0xff | ERROR_BYTE),
                _ => self.exchange(a, below(5) * 2000 + below(2), b),
            }
            if step % (steps / 20) == 0 {
                self.verify();
            }
        }
    }
}

#[test]
fn a_random_program_keeps_its_graph() {
    let mut program = Program::new(16 * MIB, false);
    program.run_at_random(200_000);
    assert!(program.registers.minors > 10 && program.registers.majors > 1);
}

#[test]
fn stress_collects_at_every_allocation_and_keeps_the_graph() {
    let mut program = Program::new(16 * MIB, true);
    program.run_at_random(20_000);
    let Registers { minors, majors, .. } = program.registers;
    assert!(minors + majors >= program.model.len() && majors > 10);
}

#[test]
fn stress_poisons_what_it_frees() {
    let mut program = Program::new(MIB, true);
    program.cons(0, 1, 1).unwrap();
    let stale = object(program.registers.values[0]);
    program.cons(1, 0, 0).unwrap();
    // SAFETY: the nursery is still mapped.
    assert_eq!(unsafe { *stale }, POISON);
}

#[test]
fn an_old_vector_keeps_young_objects_alive() {
    let mut program = Program::new(64 * MIB, false);
    program.vector(0, 50_000).unwrap();
    for index in 0..50_000 {
        program.load(1, fixnum(index as i64));
        program.cons(1, 1, 1).unwrap();
        program.exchange(0, index, 1);
    }
    assert!(program.registers.minors > 0);
    program.verify();
}

#[test]
fn a_large_object_stays_in_place_and_a_dead_one_is_reused() {
    let mut program = Program::new(16 * MIB, false);
    program.vector(0, 50_000).unwrap();
    let kept = program.registers.values[0];
    for _ in 0..200 {
        program.load(1, 0);
        program.vector(1, 50_000).unwrap();
        assert!(program.registers.values[1].abs_diff(kept) < 4 * MIB as u64);
        program.verify();
        program.load(2, TRUE);
        program.exchange(1, 49_999, 2);
    }
    assert_eq!(program.registers.values[0], kept);
}

#[test]
fn a_dead_young_large_object_keeps_nothing_alive() {
    let mut program = Program::new(16 * MIB, false);
    program.vector(0, 50_000).unwrap();
    program.cons(1, 2, 2).unwrap();
    program.exchange(0, 7, 1);
    program.load(0, 0);
    program.vector(0, 100_000).unwrap();
    assert_eq!((program.registers.minors, program.heap.occupancy().small), (1, 0));
}

#[test]
fn a_request_larger_than_the_nursery_is_met() {
    let mut program = Program::new(64 * MIB, false);
    let words = 8 * MIB / WORD;
    // SAFETY: there are no references, and the words written are those allocated.
    unsafe { program.heap.allocate(words, &mut program.registers).unwrap().write_bytes(0, words) };
    assert!(program.heap.pointer >= program.heap.bounds.limit as usize);
}

#[test]
fn a_full_heap_says_so_and_recovers() {
    let mut program = Program::new(2 * MIB, false);
    let full = Shortage { limit: Limit::Heap, size: 2 * MIB, refused: false };
    assert_eq!(program.vector(1, FIXNUM_MAX as usize), Err(full));
    assert_eq!((0..).find_map(|_| program.cons(0, 1, 0).err()), Some(full));
    assert!(program.model.len() * 2 * WORD > 3 * MIB / 4);
    program.verify();
    program.load(0, EMPTY);
    program.vector(0, MIB / WORD).unwrap();
}

#[test]
fn a_template_is_copied() {
    let mut program = Program::new(MIB, false);
    let template = vec![fixnum(2), TRUE, fixnum(7)];
    let reference = template.as_ptr() as u64 | VECTOR_TAG;
    // SAFETY: the template is a vector outside the heap.
    let copy = unsafe { copy_vector(&mut (&mut program.heap, &mut program.registers), reference) }
        .unwrap();
    program.record(0, copy, 3, &template);
    assert_ne!(copy, reference);
    program.verify();
}

#[test]
#[cfg(target_os = "linux")]
fn the_old_space_grows_into_the_pages_that_a_major_collection_frees() {
    let mut program = Program::new(256 * MIB, false);
    let (heap, registers) = (&mut program.heap, &mut program.registers);
    let mut lengthen = |heap: &mut Heap, words: usize| {
        // SAFETY: each vector is whole before the next allocation, and refers to the one before.
        unsafe {
            let vector = heap.allocate(words, registers).unwrap();
            core::slice::from_raw_parts_mut(vector, words).fill(TRUE);
            (*vector, *vector.add(1)) = (fixnum(words as i64 - 1), registers.values[0]);
            registers.values[0] = vector as u64 | VECTOR_TAG;
        }
        registers.majors
    };
    while lengthen(heap, 1024) < 3 {}
    let unused = heap.old.start() + heap.old_bytes.next_multiple_of(HUGE_PAGE);
    // SAFETY: the old space is mapped beyond its objects.
    let inherited = unsafe { core::slice::from_raw_parts(unused as *const u64, 4) };
    assert!(inherited.contains(&TRUE));
    assert!(heap.old.mapped() <= heap.policy.threshold().next_multiple_of(HUGE_PAGE) + 16 * MIB);
}
