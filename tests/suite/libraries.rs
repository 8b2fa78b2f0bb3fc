//! The tests of Scheme's libraries: each program in `tests/libraries` checks one, and prints "ok".

use std::fs;

use crate::case::{Case, Mode, check};
use crate::sandbox::{files, repository};

fn check_libraries(mode: Mode) {
    let folder = repository("tests/libraries");
    let support = fs::read_to_string(folder.join("support/check.sld")).unwrap();
    let case = |path: std::path::PathBuf| Case {
        name: path.display().to_string(),
        program: fs::read_to_string(path).unwrap(),
        files: [("support/check.sld".into(), support.clone())].into(),
        out: "ok\n".into(),
        ..Case::default()
    };
    let programs = files(&folder).into_iter().filter(|path| path.is_file());
    check(&programs.map(case).collect::<Vec<_>>(), mode);
}

#[test]
fn optimized() {
    check_libraries(Mode::default());
}

#[test]
fn unoptimized_bytecode() {
    check_libraries(Mode { flags: "-O0", bytecode: true, ..Mode::default() });
}
