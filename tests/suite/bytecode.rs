//! The bytecode target: its programs behave as native ones do, and its files are checked.

use std::fs;

use exprsc_bytecode::format::{Condition, Constant, Datum, HEADER_BYTES, Instruction, Module};

use crate::case::Mode;
use crate::cases::check_all;
use crate::operations::check_operand_forms;
use crate::sandbox::{Sandbox, files, repository};
use crate::scheme_operations::check_scheme_operations;

const SQUARES: &str = "(module
  (define (squares n) (if (eq? n 0) empty (cons (* n n) (squares (- n 1)))))
  (squares 3))";

fn interpreted(flags: &'static str) -> Mode {
    Mode { flags, bytecode: true, ..Mode::default() }
}

/// A sandbox with `program` in `main.exprs`, and its bytecode in `main.xbc`.
fn built(program: &str) -> Sandbox {
    let sandbox = Sandbox::with("main.exprs", program);
    sandbox.shell("PATH= $EXPRSC build main.exprs --target bytecode -c").output();
    sandbox
}

#[test]
fn optimized() {
    check_all(interpreted(""));
}

#[test]
fn unoptimized_under_stress() {
    check_all(Mode { stress: true, ..interpreted("-O0") });
}

#[test]
fn operations() {
    check_operand_forms(interpreted("-O0"));
    check_scheme_operations(interpreted("-O0"));
}

#[test]
fn it_runs_from_a_file_a_pipe_or_its_source() {
    let sandbox = built(SQUARES);
    for command in ["run main.xbc", "run - <main.xbc", "run --target bytecode -g --registers 4"] {
        assert_eq!(sandbox.shell(&format!("PATH= $EXPRSC {command}")).output(), "(9 4 1)\n");
    }
}

#[test]
fn the_same_source_gives_the_same_bytes() {
    assert_eq!(built(SQUARES).read("main.xbc"), built(SQUARES).read("main.xbc"));
}

#[test]
fn run_falls_back_to_it_without_a_linker_and_says_so() {
    let sandbox = Sandbox::with("main.exprs", SQUARES);
    let outcome = sandbox.shell("PATH=/nowhere $EXPRSC run");
    assert_eq!((outcome.status, &*outcome.stdout), (Some(0), "(9 4 1)\n"));
    assert!(outcome.stderr.starts_with("note: running as bytecode"), "{outcome:?}");
    sandbox.shell("PATH=/nowhere $EXPRSC build").fails(1, "cannot find the linker");
    sandbox.exprsc("run --linker ./chosen").fails(1, "cannot find the linker `./chosen`");
}

#[test]
fn it_ends_in_every_way_as_an_executable_does() {
    let deep =
        "(module (define (f n) (if (eq? n 0) empty (cons n (f (- n 1))))) (car (f 3000000)))";
    let long = "(module (make-vector 1000000))";
    let process = r#"(import (scheme base) (scheme write) (scheme process-context))
        (write (list (cdr (command-line)) (get-environment-variable "V") (read-line)))
        (vector-ref (vector) (length (command-line)))"#;
    let trials: [(&str, &[&str]); 4] = [
        ("(module (define (f x)\n  (car x)) (cons 1 (f 2)))", &["@", "EXPRSC_HEAP=lots @"]),
        (
            deep,
            &[
                "@",
                "EXPRSC_STACK=1M EXPRSC_BACKTRACE=0 @",
                "EXPRSC_HEAP=8M @",
                "EXPRSC_STATS=1 @ 2>&1 | head -2",
            ],
        ),
        (long, &["(@; echo $? >&2) | head -c 5", "@ >/dev/full", "ulimit -f 1; @ >file"]),
        (process, &["echo line | V=1 @ a 'b c'"]),
    ];
    for (program, scripts) in trials {
        let sandbox = built(program);
        sandbox.exprsc("build main.exprs").output();
        for script in scripts {
            let [native, bytecode] = ["./a.out", "$EXPRSC run main.xbc --"].map(|command| {
                let outcome = sandbox.shell(&script.replace('@', command));
                (outcome.status, outcome.stdout, outcome.stderr)
            });
            assert_eq!(bytecode, native, "{script}");
        }
    }
}

#[test]
fn a_file_that_is_not_whole_is_refused() {
    let sandbox = built(SQUARES);
    let whole = sandbox.read("main.xbc");
    let refused = |name, file: &[u8], message| {
        sandbox.write(name, file);
        sandbox.exprsc(&format!("run {name}")).fails(1, message);
    };
    for length in [1, 7, 11, HEADER_BYTES - 1, HEADER_BYTES, whole.len() - 1] {
        refused("cut", &whole[..length], "the bytecode file is truncated");
    }
    let last = whole.len() - 1;
    let changes =
        [(0, "magic"), (8, "newer"), (12, "damaged"), (20, "checksum"), (last, "checksum")];
    for (place, message) in changes {
        let mut file = whole.clone();
        file[place] ^= 4;
        refused("changed", &file, message);
    }
    refused("longer", &[&whole[..], b"\n"].concat(), "damaged");
    refused("text.xbc", b"hello", "not a bytecode file");
    let mut module = Module::from_file(&whole).unwrap();
    module.services.push("teleport".into());
    refused("later", &module.to_file(), "the service `teleport` of a newer runtime");
    sandbox.exprsc("build main.xbc").fails(1, "it is bytecode, not source");
}

#[test]
fn the_listing_has_the_source_lines_and_no_registers() {
    let sandbox = Sandbox::with("main.exprs", SQUARES);
    let listing = sandbox.exprsc("dump asm --target bytecode --function squares").output();
    assert!(listing.contains("; main.exprs:2: (define (squares n)"), "{listing}");
    assert!(listing.contains("fixnum.multiply") && listing.contains("new_pair"), "{listing}");
    for stage in ["liveness", "conflicts", "allocation"] {
        sandbox.exprsc(&format!("dump {stage} --target bytecode")).fails(2, "no registers");
    }
}

/// The files in `tests/stored` are never built again: every later release must run them.
#[test]
fn files_of_earlier_releases_still_run() {
    let mut stored = files(&repository("tests/stored"));
    stored.retain(|path| path.extension().is_some_and(|extension| extension == "xbc"));
    assert!(!stored.is_empty());
    for path in stored {
        let outcome =
            Sandbox::with("stored.xbc", fs::read(&path).unwrap()).exprsc("run stored.xbc");
        let expected = fs::read_to_string(path.with_extension("out")).unwrap();
        assert_eq!(outcome.stdout + &outcome.stderr, expected, "{}", path.display());
    }
}

#[test]
fn the_manual_has_every_code() {
    let page = fs::read_to_string(repository("docs/bytecode.md")).unwrap();
    for (code, name, operands) in
        [Constant::ROWS, Condition::ROWS, Instruction::ROWS, Datum::ROWS].concat()
    {
        let row = format!("`{code:02x} {}`", [&[name], operands].concat().join(" "));
        assert!(page.contains(&row), "{row} is missing");
    }
}

#[test]
fn the_explorer_page_has_the_listing() {
    let page =
        Sandbox::with("main.exprs", SQUARES).exprsc("explore --target bytecode -o -").output();
    assert!(page.contains("fixnum.multiply") && !page.contains(r#""frameBytes":"#));
}
