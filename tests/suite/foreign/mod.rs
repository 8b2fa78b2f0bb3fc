//! Calls to C: the cases in `tests/foreign`, and what takes more than one program to show.

mod linking;
mod signatures;

use std::fs;

use crate::case::{Mode, check, load_file};
use crate::sandbox::{Sandbox, repository};

const fn native(flags: &'static str, stress: bool) -> Mode {
    Mode { flags, stress, emulator: None, bytecode: false }
}

/// They are static, so that the emulator needs no libraries.
const fn emulated(flags: &'static str, stress: bool) -> Mode {
    Mode { emulator: Some("qemu-aarch64"), ..native(flags, stress) }
}

const NATIVE: [Mode; 3] =
    [native("", false), native("-O0 --static", true), native("--registers 4", true)];
const EMULATED: [Mode; 3] = [
    emulated("--target aarch64 --static", false),
    emulated("--target aarch64 --static -O0", true),
    emulated("--target aarch64 --static --registers 4", true),
];

#[test]
#[ignore = "needs cc"]
fn cases() {
    let cases = load_file("tests/foreign/calls.cases");
    NATIVE.into_iter().for_each(|mode| check(&cases, mode));
}

#[test]
#[ignore = "needs qemu-aarch64 and aarch64-linux-gnu-gcc"]
fn cases_on_aarch64() {
    let cases = load_file("tests/foreign/calls.cases");
    [EMULATED[0], EMULATED[2]].into_iter().for_each(|mode| check(&cases, mode));
}

#[test]
fn mistakes_are_refused() {
    check(&load_file("tests/foreign/refused.cases"), Mode::default());
}

#[test]
#[ignore = "needs gcc"]
fn signatures_agree_with_gcc() {
    signatures::check_signatures(&NATIVE, "gcc");
}

#[test]
#[ignore = "needs qemu-aarch64 and aarch64-linux-gnu-gcc"]
fn signatures_agree_with_gcc_on_aarch64() {
    signatures::check_signatures(&EMULATED, "aarch64-linux-gnu-gcc");
}

#[test]
#[ignore = "needs cc and libsqlite3"]
fn sqlite_query() {
    let source = fs::read(repository("examples/sqlite-query.scm")).unwrap();
    let sandbox = Sandbox::with("tool.scm", source);
    sandbox.exprsc("build tool.scm -l sqlite3 -o tool").output();
    sandbox.write(
        "script",
        "create table t (name, size); -- a comment
         insert into t values ('café', 1.5), ('a,\"b\"', 9007199254740993), ('', x'00ff'), (null, 2);",
    );
    assert_eq!(sandbox.shell("./tool -w db < script").output(), "");
    let all = "name,size\ncafé,1.5\n\"a,\"\"b\"\"\",9007199254740993\n\"\",00ff\n,2\n";
    assert_eq!(sandbox.shell("./tool db 'select * from t'").output(), all);
    let two = "./tool db 'select size from t where name = ?; select ? as a where 0' café \"'\"";
    assert_eq!(sandbox.shell(two).output(), "size\n1.5\na\n");
    sandbox.shell("./tool db 'delete from t'").fails(1, "readonly database");
    sandbox.shell("./tool db 'select * from u'").fails(1, "no such table: u");
    sandbox.shell("./tool db 'select ?'").fails(2, "more parameters than values");
    sandbox.shell("./tool absent 'select 1'").fails(1, "absent: unable to open");
    sandbox.shell("./tool -x").fails(2, "usage");
}
