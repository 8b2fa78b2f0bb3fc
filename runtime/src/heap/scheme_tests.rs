//! Scheme's objects under the collector: those with raw data, and those with identities.

use alloc::vec::Vec;

use super::*;
use crate::abi::StackMap;
use crate::frame::{CALLER, Frame, SLOTS};
use crate::layout::*;
use crate::mutator::Mutator;
use crate::value::{self, object};

struct Registers(Vec<u64>);

impl Roots for Registers {
    fn trace(&mut self, tracer: &mut Tracer) -> usize {
        // SAFETY: the tests keep only valid values here.
        self.0.iter_mut().for_each(|value| unsafe { tracer.visit(value) });
        self.0.len()
    }
}

fn heap() -> Heap {
    Heap::new(Settings { stack: 0, heap: 64 << 20, stress: false, statistics: false }).unwrap()
}

fn collect_each_way(heap: &mut Heap, registers: &mut Registers) {
    for extent in [Extent::Minor, Extent::Major, Extent::Major, Extent::Major] {
        // SAFETY: the registers are all the roots.
        unsafe { heap.collect(extent, registers).unwrap() };
        heap.open_nursery(0).unwrap();
    }
}

#[test]
fn data_that_looks_like_a_reference_is_left_alone() {
    let (mut heap, mut registers) = (heap(), Registers(Vec::new()));
    // SAFETY: nothing here fills the nursery, and afterwards objects are found through the roots.
    unsafe {
        let mut program = (&mut heap, &mut registers);
        let target = program.new_flonum(1e100).unwrap();
        let [small, large] = [3, LARGE_WORDS].map(|count| target.to_le_bytes().repeat(count));
        let objects = [
            program.bytevector_from(&small),
            program.bytevector_from(&large),
            program.bignum_from(true, [target; 2].into_iter()),
            program.new_flonum(f64::from_bits(target)),
            program.string_from("λ x"),
            program.string_from(""),
            Ok(target),
        ];
        registers.0.extend(objects.map(Result::unwrap));
        collect_each_way(&mut heap, &mut registers);
        let moved = &registers.0;
        assert_ne!(moved[6], target);
        assert_eq!(value::flonum(moved[6]), 1e100);
        assert_eq!([moved[0], moved[1]].map(|bytes| value::bytevector(bytes)), [&small, &large]);
        assert_eq!(value::bignum(moved[2]), (true, &[target; 2][..]));
        assert_eq!(value::flonum(moved[3]).to_bits(), target);
        assert_eq!(value::string(moved[4]), ['λ', ' ', 'x']);
        assert_eq!(value::string(moved[5]), []);
    }
}

#[test]
fn flonums_keep_their_bits_in_either_form() {
    let (mut heap, mut registers) = (heap(), Registers(Vec::new()));
    let sizes = (0..0x1000_u64).flat_map(|top| [top << 52, top << 52 | ((1 << 52) - 1)]);
    let doubles: Vec<u64> = sizes.collect();
    // SAFETY: as above.
    unsafe {
        for &bits in &doubles {
            let flonum = (&mut heap, &mut registers).new_flonum(f64::from_bits(bits)).unwrap();
            registers.0.push(flonum);
        }
        collect_each_way(&mut heap, &mut registers);
        assert!(registers.0.iter().all(|&flonum| value::is_flonum(flonum)));
        assert!(registers.0.iter().map(|&flonum| value::flonum(flonum).to_bits()).eq(doubles));
    }
    let needs_object = |x: f64| self_tagged(x.to_bits()).is_none();
    assert!(
        ![0.0, -0.0, 5e-324, 1.1e-19, -1.0, 3.6e19, f64::INFINITY]
            .map(needs_object)
            .contains(&true)
    );
    assert_eq!([1e-19, 3.7e19, -1e100].map(needs_object), [true; 3]);
}

#[test]
fn only_the_live_slots_of_a_continuation_are_followed() {
    #[repr(C)]
    struct Map(StackMap, u64);
    static MAP: Map = Map(StackMap { frame_words: 3, registers: 0 }, 0b010);
    let (mut heap, mut registers) = (heap(), Registers(Vec::new()));
    // SAFETY: as above, and the continuations are laid out by their map.
    unsafe {
        let mut program = (&mut heap, &mut registers);
        let target = program.new_flonum(1e100).unwrap();
        let header = Frame { slots: core::ptr::null_mut(), map: (&raw const MAP).cast() }.header();
        let newest = (0..2).fold(FALSE, |caller, _| {
            let continuation = program.new_object(HEADED_TAG, header, SLOTS + 3).unwrap();
            *object(continuation).add(CALLER) = caller;
            object(continuation).add(SLOTS).cast::<[u64; 3]>().write([target; 3]);
            continuation
        });
        registers.0.extend([newest, target]);
        collect_each_way(&mut heap, &mut registers);
        let oldest = *object(registers.0[0]).add(CALLER);
        let slots = object(oldest).add(SLOTS).cast::<[u64; 3]>().read();
        assert_eq!(slots, [target, registers.0[1], target]);
    }
}

#[test]
fn identities_follow_objects_and_are_not_inherited() {
    let (mut heap, mut registers) = (heap(), Registers(Vec::new()));
    let mut numbers = Vec::new();
    for _ in 0..50 {
        // SAFETY: the registers are all the roots.
        let string = unsafe { (&mut heap, &mut registers).new_string(1).unwrap() };
        registers.0.push(string);
        // SAFETY: it has just been made.
        numbers.push(unsafe { heap.identity(string) });
        collect_each_way(&mut heap, &mut registers);
    }
    // SAFETY: the registers hold valid values.
    let identities = registers.0.iter().map(|&string| unsafe { heap.identity(string) });
    assert!(identities.eq(numbers.iter().copied()));
    assert!(numbers.is_sorted_by(|a, b| a < b), "each was born where the one before it was");
}
