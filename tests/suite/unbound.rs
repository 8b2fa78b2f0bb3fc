//! Scheme's names that nothing binds: one cause gets one error, with the hint that mends it.

use crate::sandbox::Sandbox;

/// What is said of `program`, given that it has so many errors.
fn refusal(program: &str, errors: usize) -> String {
    let outcome = Sandbox::with("main.scm", program).exprsc("check");
    let found = outcome.stderr.lines().filter(|line| line.starts_with("error")).count();
    assert_eq!((outcome.status, found), (Some(1), errors), "{}", outcome.stderr);
    outcome.stderr
}

#[test]
fn a_missing_base_library_is_one_error() {
    let program = "(import (scheme write))
        (define (total items) (let loop ((rest items)) (cond ((null? rest) 0) (else 1))))
        (define-record-type point (make-point x) point? (x x-of))
        (display (total (list (make-point 1))))";
    assert!(refusal(program, 1).contains("add `(import (scheme base))`"));
}

#[test]
fn a_missing_library_is_one_error() {
    let program = "(import (scheme base) (some tests))
        (define-suite all (a . b) ())
        (check (define x 1) => unknown)";
    assert!(refusal(program, 1).contains("there is no library `(some tests)`"));
}

#[test]
fn a_known_name_is_given_its_library_and_a_misspelling_is_still_found() {
    let program =
        "(import (scheme base) (scheme inexact)) (sort '(2 1) <) (sorted? '() <) (lenght '())";
    let message = refusal(program, 2);
    for part in ["add `(import (srfi 95))`", "did you mean `length`?", "--allow-unbound"] {
        assert!(message.contains(part), "{message}");
    }
    assert!(!message.contains("sqrt"), "{message}");
}

#[test]
fn an_empty_file_is_a_program_that_does_nothing() {
    assert_eq!(Sandbox::with("main.scm", "; nothing\n").exprsc("run").output(), "");
}

#[test]
fn a_file_that_ignores_case_is_read_so_with_a_warning() {
    let sandbox = Sandbox::with("main.scm", "(define (twice N) (* 2 n)) (display (Twice 4))");
    let outcome = sandbox.exprsc("run -O0");
    assert!(outcome.stdout == "8" && outcome.stderr.contains("case folded"), "{outcome:?}");
    assert_eq!(sandbox.exprsc("run -O0 --fold-case").output(), "8");
}

#[test]
fn libraries_are_found_as_other_systems_name_them() {
    let sandbox = Sandbox::with(
        "main.scm",
        "(import (chezscheme) (my tools) (srfi :26)) (printf \"~a\" ((cut add1 <>) one))",
    );
    sandbox.write(
        "my/tools.scm",
        "(define-library (my tools) (export one) (import (scheme base)) (begin (define one 1)))",
    );
    assert_eq!(sandbox.exprsc("run -O0").output(), "2");
}
