//! The commands, their flags, where they find the source, and the status they end with.

use crate::sandbox::{EXPRSC, Sandbox, finish};

fn answer() -> Sandbox {
    Sandbox::with("answer.exprs", "(module (* 6 7))")
}

#[test]
fn run_passes_on_output_and_status_and_leaves_nothing() {
    let sandbox = answer();
    assert_eq!(sandbox.shell("TMPDIR=. $EXPRSC run answer.exprs -- -x y").output(), "42\n");
    assert_eq!(sandbox.names(), ["answer.exprs"]);
    Sandbox::with("f", "(module (error 9))").exprsc("run f").fails(9, "f:1:9");
}

#[test]
fn the_source_is_the_named_file_or_main_or_standard_input() {
    let sandbox = answer();
    assert_eq!(sandbox.shell("echo '(module 1)' | $EXPRSC run").output(), "1\n");
    sandbox.shell("echo '(module x)' | $EXPRSC check").fails(1, "<stdin>:1:9");
    sandbox.exprsc("build").fails(2, "no program");
    sandbox.write("main.exprs", "(module 2)");
    assert_eq!(sandbox.shell("echo '(module 1)' | $EXPRSC run").output(), "2\n");
    assert_eq!(sandbox.shell("echo '(module 1)' | $EXPRSC run -").output(), "1\n");
    assert_eq!(sandbox.exprsc("run answer.exprs").output(), "42\n");
}

#[test]
fn paths_may_hold_spaces_and_accents() {
    let sandbox = Sandbox::with("mon résumé.txt", "(module (error 3))");
    finish(sandbox.command(EXPRSC).args(["build", "mon résumé.txt", "-o", "ça va"])).output();
    sandbox.execute("ça va").fails(3, "mon résumé.txt:1:9");
}

#[test]
fn an_unreadable_source_gets_one_message() {
    let outcome = answer().exprsc("build missing.exprs");
    assert_eq!(outcome.stderr, "error: cannot read `missing.exprs`: No such file or directory\n");
    assert_eq!(outcome.status, Some(1));
    answer().exprsc("check .").fails(1, "Is a directory");
}

#[test]
fn check_writes_nothing_and_a_warning_does_not_fail_it() {
    let sandbox = Sandbox::with("f", "(module (car 1))");
    sandbox.exprsc("check f").fails(0, "warning: this call always fails");
    assert_eq!(sandbox.names(), ["f"]);
}

#[test]
fn bad_usage_has_status_two() {
    let sandbox = answer();
    sandbox.exprsc("").fails(2, "Usage:");
    sandbox.exprsc("biuld").fails(2, "build");
    sandbox.exprsc("build answer.exprs -O3").fails(2, "-O0 and -O1");
    sandbox.exprsc("build answer.exprs --lang cobol").fails(2, "values");
    sandbox.exprsc("build answer.exprs --target vax").fails(2, "x86_64");
    sandbox.exprsc("build answer.exprs --registers 0").fails(2, "registers");
    sandbox.exprsc("build answer.exprs --registers 1000").fails(2, "registers");
    assert_eq!(sandbox.names(), ["answer.exprs"]);
}

#[test]
fn the_last_of_a_repeated_flag_wins() {
    let sandbox = answer();
    let dump = |flags| sandbox.exprsc(&format!("dump optimized answer.exprs {flags}")).output();
    assert_eq!(dump("-O1 -O0"), dump("-O0"));
    assert_eq!(dump("-O0 -O1"), dump(""));
}

#[test]
fn the_linker_can_be_chosen_and_is_missed_clearly() {
    let sandbox = answer();
    sandbox.shell("PATH=/nonexistent $EXPRSC build answer.exprs").fails(1, "ld");
    sandbox.exprsc("build answer.exprs --linker ./my-ld").fails(1, "my-ld");
    sandbox.shell(r#"printf '#!/bin/sh\n: >used; exec ld "$@"' >my-ld; chmod +x my-ld"#).output();
    assert_eq!(sandbox.exprsc("run answer.exprs --linker ./my-ld").output(), "42\n");
    assert_eq!(sandbox.names(), ["answer.exprs", "my-ld", "used"]);
}

#[test]
fn timings_name_each_pass() {
    let outcome = answer().exprsc("build answer.exprs --timings");
    for pass in ["read", "convert closures", "optimise", "generate code", "link", "total"] {
        outcome.fails(0, &format!("\n{pass} "));
    }
}

#[test]
fn help_version_and_completions() {
    let sandbox = Sandbox::new();
    assert!(sandbox.exprsc("--help").output().contains("Examples:"));
    assert!(sandbox.exprsc("dump --help").output().contains("conflicts"));
    let version = sandbox.exprsc("--version").output();
    assert_eq!(version, format!("exprsc {}\n", env!("CARGO_PKG_VERSION")));
    for shell in ["bash", "zsh", "fish"] {
        assert!(sandbox.exprsc(&format!("completions {shell}")).output().contains("registers"));
    }
}
