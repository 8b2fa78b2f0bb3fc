//! Each property on a fixed set of inputs. The fuzz targets run the same checks on many more.

use std::ops::Range;

use exprsc::{Compilation, Options};
use exprsc_properties::program::{self, AARCH64, EVALUATING, Language, Mode, NATIVE, Outcome};
use exprsc_properties::seeded::{PROGRAM_BYTES, bytes, mutated};
use exprsc_properties::{allocator, expander, front_end, ir_text, json, liveness, loader, moves};

fn generated(language: Language, seed: u64) -> String {
    program::generate(language, &bytes(seed, PROGRAM_BYTES))
}

fn agree(modes: &'static [Mode], language: Language, seeds: Range<u64>) {
    seeds.for_each(|seed| program::check_in(modes, language, &bytes(seed, PROGRAM_BYTES)));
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
fn exprs_programs_agree_with_the_reference() {
    agree(NATIVE, Language::Exprs, 0..10);
}

#[test]
fn scheme_programs_agree_with_the_reference() {
    agree(NATIVE, Language::Scheme, 0..2);
}

/// The property lets the optimiser drop calls from a backtrace, which it seldom should.
#[test]
fn optimised_programs_list_the_same_calls() {
    let programs = (0..).map(|seed| generated(Language::Scheme, seed));
    let failing =
        programs.filter(|it| matches!(program::interpret(it), Some(Outcome::Failure(..))));
    let pairs: Vec<_> = failing.take(3).map(|it| program::backtraces(&it).unwrap()).collect();
    assert!(pairs.iter().all(|[plain, optimized]| plain == optimized), "{pairs:#?}");
    assert!(pairs.iter().any(|[plain, _]| plain.0.len() > 1), "{pairs:#?}");
}

#[test]
fn evaluated_programs_agree_with_the_reference() {
    agree(EVALUATING, Language::Scheme, 0..1);
}

#[test]
fn bytecode_programs_agree_with_the_reference() {
    static MODES: [Mode; 2] = program::bytecode(env!("CARGO_BIN_EXE_bytecode-machine"));
    agree(&MODES, Language::Exprs, 200..220);
    agree(&MODES, Language::Scheme, 200..202);
}

#[test]
fn programs_are_safe_for_space() {
    static MODES: [Mode; 2] = program::bytecode(env!("CARGO_BIN_EXE_bytecode-machine"));
    agree(NATIVE, Language::Space, 0..3);
    agree(&MODES, Language::Space, 200..203);
}

/// Nor does it say much of one that never has anything to free.
#[test]
fn most_programs_for_space_observe_structures_that_are_freed() {
    let frees = |seed| {
        let outcome = program::interpret(&generated(Language::Space, seed));
        matches!(outcome, Some(Outcome::Holding(marks)) if marks.contains("+-"))
    };
    assert!((0..20).filter(|&seed| frees(seed)).count() > 12);
}

#[test]
#[ignore = "needs qemu-aarch64 and aarch64-linux-gnu-ld"]
fn aarch64_programs_agree_with_the_reference() {
    agree(AARCH64, Language::Exprs, 100..110);
    agree(AARCH64, Language::Scheme, 100..102);
    agree(AARCH64, Language::Space, 100..102);
}

/// Agreement says nothing of a program that has no outcome.
#[test]
fn most_programs_print_a_result_and_some_fail() {
    for (language, count) in [(Language::Exprs, 200), (Language::Scheme, 30)] {
        let outcomes: Vec<_> =
            (0..count).map(|seed| program::interpret(&generated(language, seed))).collect();
        let printing = outcomes.iter().filter(|o| matches!(o, Some(Outcome::Output(_)))).count();
        let failing = outcomes.iter().filter(|o| matches!(o, Some(Outcome::Failure(..)))).count();
        assert!(
            printing as u64 > count * 6 / 10 && failing > 0,
            "{language:?}: {printing} print and {failing} fail"
        );
    }
}

#[test]
fn damaged_source_compiles_or_is_explained() {
    let values = "(module (define f (lambda (x y) (if (not (< x 1)) (let ([z (- x 1)]) \
        (call f z y)) (* y -3)))) (let ([g f]) (call g 5 7)))";
    for seed in 0..30 {
        front_end::check(&bytes(seed, seed as usize));
        front_end::check(&mutated(&generated(Language::Exprs, seed), seed));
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
fn json_is_read_as_serde_json_reads_it() {
    let valid = (0..3000).filter(|&seed| json::check(&bytes(seed, 200))).count();
    assert!((1000..2500).contains(&valid), "{valid} were valid");
    for depth in [127, 128] {
        json::check(("[".repeat(depth) + &"]".repeat(depth)).as_bytes());
    }
}

#[test]
fn damaged_ir_compiles_or_is_explained() {
    let every_spelling = include_str!("../../../ir/src/text/version-1.ir");
    (0..500).for_each(|seed| ir_text::check(&mutated(every_spelling, seed)));
}

#[test]
fn damaged_bytecode_loads_or_is_refused() {
    let every_operation = include_str!("../../../ir/src/text/version-1.ir");
    let mut options = Options::default();
    options.optimize = false;
    for source in [every_operation.into(), generated(Language::Exprs, 0)] {
        let file = Compilation::new("input", source.into(), options).unwrap().bytecode().unwrap();
        assert!(loader::loads(&file));
        for seed in 0..2000 {
            let mut damaged = file.clone();
            for &[low, high, byte] in bytes(seed, 3 << (seed % 3)).as_chunks().0 {
                damaged[usize::from(u16::from_le_bytes([low, high])) % file.len()] = byte;
            }
            assert_eq!(loader::loads(&damaged), damaged == file, "seed {seed}");
            loader::check(&damaged);
        }
    }
}
