//! Looks for miscompiled programs, and prints each one reduced.
//!
//! `search FIRST COUNT` tries the programs of that many seeds, `search SEED` prints the program of
//! one, and `search FILE` tries a program that is written in the generator's subset of Exprs.

use std::error::Error;
use std::process::ExitCode;

use exprsc_properties::program::{NATIVE, compare, generate, interpret};
use exprsc_properties::seeded;

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let program = |seed| generate(&seeded::bytes(seed, seeded::PROGRAM_BYTES));
    let failures = match &std::env::args().skip(1).collect::<Vec<_>>()[..] {
        [first, count] => {
            let seeds = (first.parse()?..).take(count.parse()?);
            search(seeds.map(|seed| (format!("seed {seed}"), program(seed))))
        }
        [only] if let Ok(seed) = only.parse() => {
            println!("{}", program(seed));
            0
        }
        [file] => search([(file.clone(), std::fs::read_to_string(file)?)]),
        _ => return Err("usage: search FIRST COUNT | search SEED | search FILE".into()),
    };
    Ok(if failures == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// Gives the number of failures.
fn search(programs: impl IntoIterator<Item = (String, String)>) -> usize {
    let (mut agreed, mut skipped, mut failures) = (0, 0, 0);
    for (name, source) in programs {
        if interpret(&source).is_none() {
            skipped += 1;
        } else if let Some(disagreement) = compare(&source, NATIVE) {
            println!("; {name}");
            println!("{}", disagreement.reduced());
            failures += 1;
        } else {
            agreed += 1;
        }
    }
    println!("; {agreed} agreed, {failures} failed, {skipped} too long or unspecified");
    failures
}
