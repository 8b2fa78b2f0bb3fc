//! A Scheme program as a process: what it is told, how it ends, and what it reports of its heap.

use crate::sandbox::Sandbox;

fn built(program: &str) -> Sandbox {
    let sandbox = Sandbox::with("main.scm", program);
    sandbox.exprsc("build main.scm -o main").output();
    sandbox
}

/// How many more bytes `(run n)` allocates for a large `n` than for a small one.
fn growth_in_allocation(definitions: &str) -> u64 {
    let sandbox = built(&format!(
        "(import (scheme base) (scheme process-context) (exprsc control) (srfi 69))
         {definitions}
         (exit (number? (run (string->number (cadr (command-line))))))"
    ));
    let [few, many] = ["000010", "100000"].map(|count| {
        let outcome = sandbox.shell(&format!("EXPRSC_STATS=1 ./main {count}"));
        assert_eq!(outcome.status, Some(0), "{outcome:?}");
        let bytes = outcome.stderr.lines().find_map(|line| line.strip_prefix("bytes allocated: "));
        bytes.unwrap().parse::<u64>().unwrap()
    });
    many - few
}

#[test]
fn statistics_count_every_byte() {
    let program = "(define (run n) (length (make-list n 0)))";
    assert_eq!(growth_in_allocation(program), 16 * (100_000 - 10));
}

#[test]
fn blocks_values_and_lookups_allocate_nothing() {
    let program = "
        (define table (alist->hash-table '((1 . 2))))
        (define (halves n) (values (quotient n 2) (remainder n 2)))
        (define (step n)
          (block found
            (let-values (((high low) (halves n)))
              (when (= low 0) (break found high))
              (hash-table-ref/default table n 0))))
        (define (run n) (do ((i 0 (+ i 1)) (sum 0 (+ sum (step i)))) ((= i n) sum)))";
    assert_eq!(growth_in_allocation(program), 0);
}

#[test]
fn arguments_and_environment() {
    let sandbox = built(
        r#"(write (list (command-line) (get-environment-variable "NAME")
                        (get-environment-variable "NAM") (assoc "EMPTY" (get-environment-variables))))"#,
    );
    let output = sandbox.shell("NAME=a=é EMPTY= ./main 'two words' ''").output();
    assert_eq!(output, r#"(("./main" "two words" "") "a=é" #f ("EMPTY" . ""))"#);
}

#[test]
fn output_survives_exhaustion() {
    let sandbox = built(
        r#"(define (deeper n) (+ 1 (deeper n)))
           (define (wider items) (if (eq? (current-jiffy) 0) items (wider (cons 0 items))))
           (display "kept")
           (write (if (null? (cdr (command-line))) (deeper 0) (wider '(0))))"#,
    );
    for (limit, argument) in [("EXPRSC_STACK", ""), ("EXPRSC_HEAP", "heap")] {
        let outcome = sandbox.shell(&format!("{limit}=4M ./main {argument}"));
        assert!(outcome.stderr.contains(limit), "{outcome:?}");
        assert_eq!((outcome.status, outcome.stdout.as_str()), (Some(70), "kept"));
    }
}

#[test]
fn a_failed_last_write_is_reported() {
    built(r#"(display "lost")"#).shell("./main > /dev/full").fails(74, "space");
}

#[test]
fn an_error_with_nowhere_to_be_reported_still_ends_the_program() {
    built(r#"(error "unseen")"#).shell("./main 2> /dev/full").fails(70, "");
}
