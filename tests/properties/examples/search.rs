//! Looks for miscompiled programs, and prints each one reduced.
//!
//! `search FIRST COUNT` tries the programs of that many seeds, `search SEED` prints the program of
//! one, and `search FILE` tries a program that is written in the generator's subset.
//! Seeds give Exprs, or Scheme after `--scheme`, or after `--space` Scheme that looks for leaks.
//! After `--aarch64`, programs are built for that target and run under its emulator.
//! After `--bytecode`, they run on this package's `bytecode-machine`, which must have been built.
//! After `--scheme --eval`, they run through `eval`, wholly and in part.

use std::error::Error;
use std::process::ExitCode;

use exprsc_properties::program::{
    AARCH64, EVALUATING, Language, Mode, NATIVE, bytecode, compare, generate, interpret,
};
use exprsc_properties::seeded;

const USAGE: &str = "usage: search [--scheme | --space] [--aarch64 | --bytecode | --eval] (FIRST COUNT | SEED | FILE)";

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1).peekable();
    let languages = [("--scheme", Language::Scheme), ("--space", Language::Space)];
    let named = languages.into_iter().find(|(flag, _)| arguments.next_if_eq(flag).is_some());
    let language = named.map_or(Language::Exprs, |(_, language)| language);
    let program = |seed| generate(language, &seeded::bytes(seed, seeded::PROGRAM_BYTES));
    let modes = if arguments.next_if_eq("--aarch64").is_some() {
        AARCH64
    } else if language == Language::Scheme && arguments.next_if_eq("--eval").is_some() {
        EVALUATING
    } else if arguments.next_if_eq("--bytecode").is_some() {
        let machine = std::env::current_exe()?.with_file_name("../bytecode-machine");
        Vec::from(bytecode(machine.display().to_string().leak())).leak()
    } else {
        NATIVE
    };
    let failures = match &arguments.collect::<Vec<_>>()[..] {
        [first, count] => {
            let seeds = (first.parse()?..).take(count.parse()?);
            search(modes, seeds.map(|seed| (format!("seed {seed}"), program(seed))))
        }
        [only] if let Ok(seed) = only.parse() => {
            println!("{}", program(seed));
            0
        }
        [file] => search(modes, [(file.clone(), std::fs::read_to_string(file)?)]),
        _ => return Err(USAGE.into()),
    };
    Ok(if failures == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// Gives the number of failures.
fn search(modes: &'static [Mode], programs: impl IntoIterator<Item = (String, String)>) -> usize {
    let (mut agreed, mut skipped, mut failures) = (0, 0, 0);
    for (name, source) in programs {
        if interpret(&source).is_none() {
            skipped += 1;
        } else if let Some(disagreement) = compare(&source, modes) {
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
