//! Every case file, in every way of building and running it.

use crate::case::{Case, Mode, check, load};
use crate::sandbox::{files, repository};

/// Ends the names of the files whose cases allocate too much to collect at every allocation.
const SPACE: &str = "-space";
/// Their cases never reach the passes that a mode affects.
const REJECTED: [&str; 2] = ["exprs-rejected", "scheme-rejected"];

/// Checks every file that `mode` suits.
pub fn check_all(mode: Mode) {
    let paths = files(&repository("tests/cases"));
    let names = paths.iter().map(|path| path.file_stem().unwrap().to_str().unwrap());
    let suited =
        names.filter(|&name| !(REJECTED.contains(&name) || mode.stress && name.ends_with(SPACE)));
    check(&suited.flat_map(load).collect::<Vec<Case>>(), mode);
}

#[test]
fn rejected() {
    REJECTED.iter().for_each(|name| check(&load(name), Mode::default()));
}

#[test]
fn optimized() {
    check_all(Mode::default());
}

#[test]
fn unoptimized() {
    check_all(Mode { flags: "-O0", ..Mode::default() });
}

#[test]
fn four_registers() {
    check_all(Mode { flags: "--registers 4", ..Mode::default() });
}

#[test]
fn collector_stress() {
    check_all(Mode { stress: true, ..Mode::default() });
}
