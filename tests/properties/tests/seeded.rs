//! Each property on a fixed set of inputs. The fuzz targets run the same checks on many more.

use exprsc_properties::program::{self, Outcome};
use exprsc_properties::seeded::{PROGRAM_BYTES, bytes, mutated};
use exprsc_properties::{allocator, expander, front_end, ir_text, liveness, moves};

fn generated(seed: u64) -> String {
    program::generate(&bytes(seed, PROGRAM_BYTES))
}

/// Runs `check` on inputs of many lengths.
fn sample(count: u64, check: fn(&[u8])) {
    for seed in 0..count {
        println!("seed {seed}");
        check(&bytes(seed, 40 << (seed % 7)));
    }
}

#[test]
fn allocations_pass_the_checker() {
    sample(140, allocator::check);
}

#[test]
fn liveness_agrees_with_its_definition() {
    sample(140, liveness::check);
}

#[test]
fn parallel_moves_keep_their_meaning() {
    sample(2000, moves::check);
}

#[test]
fn compiled_programs_agree_with_the_reference() {
    (0..10).for_each(|seed| program::check(&bytes(seed, PROGRAM_BYTES)));
}

#[test]
#[ignore = "needs qemu-aarch64 and aarch64-linux-gnu-ld"]
fn aarch64_programs_agree_with_the_reference() {
    (100..110).for_each(|seed| program::check_in(program::AARCH64, &bytes(seed, PROGRAM_BYTES)));
}

/// Agreement says nothing of a program that has no outcome.
#[test]
fn most_programs_print_a_result_and_some_fail() {
    let outcomes: Vec<_> = (0..200).map(|seed| program::interpret(&generated(seed))).collect();
    let printing = outcomes.iter().filter(|o| matches!(o, Some(Outcome::Output(_)))).count();
    let failing = outcomes.iter().filter(|o| matches!(o, Some(Outcome::Failure(..)))).count();
    assert!(printing > 130 && failing > 10, "{printing} print and {failing} fail");
}

#[test]
fn damaged_source_compiles_or_is_explained() {
    let values = "(module (define f (lambda (x y) (if (not (< x 1)) (let ([z (- x 1)]) \
        (call f z y)) (* y -3)))) (let ([g f]) (call g 5 7)))";
    for seed in 0..30 {
        front_end::check(&bytes(seed, seed as usize));
        front_end::check(&mutated(&generated(seed), seed));
        front_end::check(&mutated(values, seed));
        front_end::check(&mutated(expander::SAMPLES, seed));
    }
}

#[test]
fn shuffled_scheme_compiles_or_is_explained() {
    let accepted = (0..80).filter(|&seed| expander::check(&bytes(seed, 64))).count();
    assert!((5..75).contains(&accepted), "{accepted} were accepted");
}

/// With no choices left after the first, a sample is left as it is.
#[test]
fn every_sample_of_scheme_is_valid() {
    for first in 0..expander::SAMPLES.matches("\n\n").count() as u8 {
        assert!(expander::check(&[first]), "{}", expander::generate(&[first]));
    }
}

#[test]
fn damaged_ir_compiles_or_is_explained() {
    let every_spelling = include_str!("../../../ir/src/text/version-1.ir");
    (0..500).for_each(|seed| ir_text::check(&mutated(every_spelling, seed)));
}
