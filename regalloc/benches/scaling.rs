//! Times the allocator on each troublesome shape, at full size and at a tenth of it.

#[path = "../tests/suite/code/mod.rs"]
mod code;

use std::hint::black_box;
use std::time::Instant;

use exprsc_regalloc::{Routine, allocate};

const RUNS: usize = 5;

/// The best of several runs, in milliseconds.
fn time(functions: &[Routine]) -> f64 {
    let environment = code::machine(14);
    let run = |_| {
        let start = Instant::now();
        for function in functions {
            black_box(allocate(function, &environment).expect("the shape is well formed"));
        }
        start.elapsed().as_secs_f64() * 1e3
    };
    (0..RUNS).map(run).fold(f64::INFINITY, f64::min)
}

fn main() {
    println!("{:<12}{:>9}{:>10}{:>10}{:>7}", "shape", "size", "tenth ms", "full ms", "ratio");
    for (name, size, make) in code::shapes::SHAPES {
        let (tenth, full) = (time(&make(size / 10)), time(&make(size)));
        println!("{name:<12}{size:>9}{tenth:>10.2}{full:>10.2}{:>7.1}", full / tenth);
    }
}
