//! Scheme programs on the command line: their language, their other files and their arguments.

use std::fs;

use crate::sandbox::Sandbox;

fn project(files: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::new();
    for (name, text) in files {
        fs::create_dir_all(sandbox.path(name).parent().unwrap()).unwrap();
        sandbox.write(name, text);
    }
    sandbox
}

#[test]
fn the_first_form_tells_the_language() {
    for (source, output) in [
        ("#;(module 1) (display 2)", "2"),
        ("#;(display \")\") '(#;x module 1)", "1\n"),
        ("#!/usr/bin/env exprsc\n\"text\" (display 3)", "3"),
    ] {
        assert_eq!(Sandbox::with("f", source).exprsc("run f").output(), output);
    }
    Sandbox::with("f", "(module 1)")
        .exprsc("check f --lang scheme")
        .fails(1, "`module` is not bound");
}

#[test]
fn main_scm_is_run_with_its_arguments() {
    let sandbox = Sandbox::with("main.scm", "(write (cdr (command-line)))");
    assert_eq!(sandbox.exprsc("run -- a -b").output(), r#"("a" "-b")"#);
}

#[test]
fn libraries_are_found_beside_the_program_and_then_in_order() {
    let library = |name, value| {
        format!(
            "(define-library (my {name}) (export {name}) (import (scheme base)) (begin (define {name} {value})))"
        )
    };
    let sandbox = project(&[
        (
            "app/main.scm",
            "(import (scheme base) (scheme write) (my a) (my b) (my 1)) (write (list a b c))",
        ),
        ("app/my/a.sld", &library("a", 1)),
        ("one/my/a.sld", &library("a", 0)),
        ("one/my/b.sld", &library("b", 2)),
        ("two/my/b.sld", &library("b", 0)),
        (
            "two/my/1.sld",
            r#"(define-library (my 1) (include-library-declarations "parts/head.scm"))"#,
        ),
        ("two/my/parts/head.scm", r#"(export c) (import (scheme base)) (include-ci "body.scm")"#),
        ("two/my/parts/body.scm", "(DEFINE C 3)"),
    ]);
    assert_eq!(sandbox.exprsc("run app/main.scm -I one -Itwo").output(), "(1 2 3)");
    sandbox.exprsc("check app/main.scm").fails(1, "there is no library `(my b)`");
}

#[test]
fn a_fault_in_another_file_is_shown_there() {
    let sandbox = project(&[
        ("main.scm", r#"(include "typo.scm" "loop.scm" "folder") (import (other))"#),
        ("typo.scm", "\n(if)"),
        ("loop.scm", r#"(include "./loop.scm")"#),
        ("folder/file", ""),
        ("other.sld", "(define-library (another))"),
    ]);
    let outcome = sandbox.exprsc("check");
    for message in [
        "typo.scm:2:1",
        "includes itself",
        "not a regular file",
        "does not define the library `(other)`",
    ] {
        outcome.fails(1, message);
    }
}

#[test]
fn the_output_never_replaces_an_included_file() {
    let sandbox = project(&[("main.scm", r#"(include "part.scm")"#), ("part.scm", "1")]);
    for command in ["build", "dump core", "explore"] {
        sandbox.exprsc(&format!("{command} -o part.scm")).fails(1, "source");
        assert_eq!(sandbox.read("part.scm"), b"1");
    }
}

#[test]
fn a_failed_import_is_not_buried_under_what_follows_from_it() {
    let library = "(define-library (a) (export f) (import (scheme bsae)) (begin (define (f) 1)))";
    let outcome = Sandbox::with("f", library).exprsc("check f");
    outcome.fails(1, "there is no library `(scheme bsae)`");
    assert!(!outcome.stderr.contains("is exported"), "{}", outcome.stderr);
}
