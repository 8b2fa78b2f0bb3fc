//! What is written where, and what is left alone.

use std::io::pipe;

use crate::sandbox::{EXPRSC, Sandbox};

const SOURCE: &str = "(module (* 6 7))";

fn sandbox() -> Sandbox {
    Sandbox::with("answer.exprs", SOURCE)
}

#[test]
fn the_default_outputs() {
    let sandbox = sandbox();
    sandbox.exprsc("build answer.exprs").output();
    assert_eq!(sandbox.execute("a.out").output(), "42\n");
    sandbox.shell("PATH=/nonexistent $EXPRSC build -c answer.exprs").output();
    let object = sandbox.read("answer.o");
    assert_eq!((&object[..4], object[16]), (&b"\x7fELF"[..], 1), "a relocatable ELF file");
    assert_eq!(sandbox.names(), ["a.out", "answer.exprs", "answer.o"]);
}

#[test]
fn the_same_input_gives_the_same_bytes() {
    let sandbox = sandbox();
    for flags in ["", "-g", "-c"] {
        sandbox.exprsc(&format!("build answer.exprs {flags} -o first")).output();
        sandbox.exprsc(&format!("build answer.exprs {flags} -o second")).output();
        assert!(sandbox.read("first") == sandbox.read("second"), "with {flags:?}");
    }
}

#[test]
fn a_failed_build_leaves_the_old_output() {
    let sandbox = sandbox();
    sandbox.write("a.out", "old");
    sandbox.write("bad.exprs", "(module x)");
    sandbox.exprsc("build bad.exprs").fails(1, "not bound");
    sandbox.exprsc("dump ssa bad.exprs -o a.out").fails(1, "not bound");
    sandbox.exprsc("build answer.exprs --linker false").fails(1, "false");
    assert_eq!(sandbox.read("a.out"), b"old");
    assert_eq!(sandbox.names(), ["a.out", "answer.exprs", "bad.exprs"]);
}

#[test]
fn the_source_is_never_overwritten() {
    let sandbox = sandbox();
    sandbox.shell("ln -s answer.exprs soft; ln answer.exprs hard; ln answer.exprs a.out").output();
    for arguments in [
        "build answer.exprs -o ./answer.exprs",
        "build answer.exprs -c -o soft",
        "build soft -o hard",
        "build a.out",
        "dump ssa answer.exprs -o answer.exprs",
        "build -o answer.exprs <answer.exprs",
    ] {
        sandbox.shell(&format!("$EXPRSC {arguments}")).fails(1, "it is the source");
    }
    assert_eq!(sandbox.read("answer.exprs"), SOURCE.as_bytes());
}

#[test]
fn an_unwritable_output_gets_one_message() {
    let sandbox = sandbox();
    let outcome = sandbox.exprsc("build answer.exprs -o missing/a");
    assert_eq!(outcome.stderr, "error: cannot write `missing/a`: No such file or directory\n");
    sandbox.exprsc("build answer.exprs -o .").fails(1, "it is a directory");
    sandbox.shell("TMPDIR=missing $EXPRSC run answer.exprs").fails(1, "TMPDIR");
    sandbox.shell("$EXPRSC dump ssa answer.exprs >/dev/full").fails(1, "No space left");
}

#[test]
fn a_link_is_kept_and_its_target_is_replaced() {
    let sandbox = sandbox();
    sandbox.shell("mkdir bin; ln -s real bin/link").output();
    sandbox.exprsc("build answer.exprs -o bin/link").output();
    assert!(sandbox.path("bin/link").is_symlink());
    assert_eq!(sandbox.execute("bin/real").output(), "42\n");
}

#[test]
fn pipes_and_open_files_are_written_to_and_not_replaced() {
    let sandbox = sandbox();
    sandbox.exprsc("build answer.exprs").output();
    let script = "mkfifo pipe; cat pipe >piped & $EXPRSC build answer.exprs -o pipe; wait
        test -p pipe && $EXPRSC build answer.exprs -o - >standard
        echo before >log; ln -s /proc/self/fd/1 out; $EXPRSC dump core answer.exprs -o out >>log";
    sandbox.shell(script).output();
    assert!(sandbox.read("piped") == sandbox.read("a.out"));
    assert!(sandbox.read("standard") == sandbox.read("a.out"));
    let core = sandbox.exprsc("dump core answer.exprs").output();
    assert_eq!(sandbox.read("log"), format!("before\n{core}").as_bytes());
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    for arguments in ["dump ssa answer.exprs", "completions bash", "--help"] {
        let (sandbox, (_, writer)) = (sandbox(), pipe().unwrap());
        let outcome = sandbox.command(EXPRSC).args(arguments.split(' ')).stdout(writer).output();
        let outcome = outcome.unwrap();
        assert!(outcome.status.success() && outcome.stderr.is_empty(), "{outcome:?}");
    }
}
